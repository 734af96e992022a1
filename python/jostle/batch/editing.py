"""`remove` and `relabel`: edits of an archive, whole or not at all."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from jostle.arguments.public import public
from jostle.base.identity import Names, may_be_one_trip
from jostle.base.naming import comparable, label, printable
from jostle.base.rules import checked, text
from jostle.batch.archive import Archive
from jostle.batch.job import PathLike
from jostle.errors import InputError, SettingError
from jostle.storage.archive.editing import Move, rewrite
from jostle.storage.archive.listing import Listed
from jostle.storage.archive.publishing import finish_interrupted_edit
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.output import Output


def _named(archive: Archive, trips: str | Iterable[str], outcome: str) -> dict[str, Listed]:
    """`outcome` ends the message if a trip is not there."""
    names = [
        checked("a trip", text, each) for each in ([trips] if isinstance(trips, str) else trips)
    ]
    if not names:
        raise SettingError("name at least one trip, as MODE/TRIP")
    try:
        return {label(each.mode, each.name): each for each in map(archive.listed, names)}
    except KeyError as error:
        raise InputError(f"{error.args[0]} {outcome}") from None


def _moves(archive: Archive, named: dict[str, Listed], mode: str) -> dict[str, Move]:
    """A trip keeps its name, and gets a number if a trip with other tags has that name already."""
    holders = {
        comparable(each.name): each for each in map(archive.listed, archive) if each.mode == mode
    }
    names, moves = Names((mode, each.name) for each in named.values()), {}
    for name in holders:
        names.keep(mode, name)
    with ArchiveReader() as reader:
        for was, trip in named.items():
            if trip.mode == mode:
                continue
            holder = holders.setdefault(comparable(trip.name), trip)
            if holder is not trip and may_be_one_trip(
                *(reader.tags(t.place) for t in (holder, trip))
            ):
                raise InputError(
                    f"{was} cannot become {label(mode, trip.name)}, as that name is taken, "
                    "and no tag tells the two trips apart"
                )
            own_name = reader.own_name(trip.name, trip.place)
            moves[was] = Move(was, mode, names.take(mode, trip.name, own_name), own_name)
    return moves


def _edit(archive: PathLike, trips: str | Iterable[str], mode: str | None) -> list[str]:
    """Without a `mode`, the trips are removed. Returns their labels."""
    path = Path(archive).absolute()
    Archive(path)  # This refuses a wrong path before a lock makes its folder.
    with Output(path / "part" if path.is_dir() else path) as lock:  # `ingest` takes the same.
        outcome = "Nothing was changed."
        if path.is_dir() and finish_interrupted_edit(lock):
            outcome = "An interrupted edit was finished, and nothing else was changed."
        opened = Archive(path)
        named = _named(opened, trips, outcome)
        moves = _moves(opened, named, mode) if mode else {}
        by_file: dict[Path, dict[bytes, Move | None]] = {}
        for was in moves if mode else named:
            place = named[was].place
            by_file.setdefault(place.file, {})[place.group] = moves.get(was)
        if by_file:
            rewrite(by_file, lock)
    return [label(moves[was].mode, moves[was].name) if was in moves else was for was in named]


@public
def remove(archive: PathLike, trips: str | Iterable[str], *more: str) -> list[str]:
    """Takes trips out of an archive for good, and returns their labels.

    Name each as "MODE/TRIP", or with its tags, as in "Bus/ride[person=p2]". If one of them is
    not there, nothing changes.
    """
    return _edit(archive, [*([trips] if isinstance(trips, str) else trips), *more], None)


@public
def relabel(archive: PathLike, trips: str | Iterable[str], mode: str) -> list[str]:
    """Gives trips of an archive another mode, and returns their new labels.

    Name the trips as for `remove`. Ingesting their recordings again does not bring the old mode
    back.
    """
    return _edit(archive, trips, comparable(printable(checked("mode", text, mode))))
