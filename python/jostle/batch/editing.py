"""`remove` and `relabel` edit an archive. An edit is made completely or not at all."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from jostle.arguments.public import public
from jostle.base.identity import Names, has_number, may_be_one_trip, without_numbers
from jostle.base.naming import comparable, label, printable
from jostle.base.rules import checked, text
from jostle.base.tags import format_tags
from jostle.batch.archive import Archive
from jostle.batch.job import PathLike
from jostle.errors import InputError, SettingError, warn
from jostle.storage.archive.editing import Move, rewrite_files
from jostle.storage.archive.listing import ListedTrip
from jostle.storage.archive.publishing import finish_interrupted_edit
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.output import Output


def _as_list(trips: str | Iterable[str]) -> list[str]:
    return [trips] if isinstance(trips, str) else list(trips)


def _find_trips(
    archive: Archive, trips: str | Iterable[str], outcome: str
) -> dict[str, ListedTrip]:
    """Return the named trips by label. If one is missing, `outcome` ends the error message."""
    names = [checked("a trip", text, name) for name in _as_list(trips)]
    if not names:
        raise SettingError("name at least one trip, as MODE/TRIP")
    try:
        return {label(trip.mode, trip.name): trip for trip in map(archive.listed, names)}
    except KeyError as error:
        raise InputError(f"{error.args[0]} {outcome}") from None


def _plan_moves(archive: Archive, named: dict[str, ListedTrip], mode: str) -> dict[str, Move]:
    """Return the move of each named trip that is not yet in `mode`, by its old label.

    A trip keeps its name, and gets a number if a trip with other tags has that name already.
    """
    stored = map(archive.listed, archive)
    holders = {comparable(trip.name): trip for trip in stored if trip.mode == mode}
    names = Names((mode, trip.name) for trip in named.values())
    moves = {}
    for name in holders:
        names.keep(mode, name)
    with ArchiveReader() as reader:
        for old, trip in named.items():
            if trip.mode == mode:
                continue
            holder = holders.setdefault(comparable(trip.name), trip)
            if holder is not trip and may_be_one_trip(
                reader.tags(holder.place), reader.tags(trip.place)
            ):
                raise InputError(
                    f"{old} cannot become {label(mode, trip.name)}, as that name is taken, "
                    "and no tag tells the two trips apart"
                )
            own_name = reader.own_name(trip.name, trip.place)
            moves[old] = Move(old, mode, names.take(mode, trip.name, own_name), own_name)
    return moves


def _warn_of_shared_names(
    archive: Archive, typed: Iterable[str], named: dict[str, ListedTrip]
) -> None:
    """Say whose trip a plain name meant, if other trips have that name too."""
    shared = {without_numbers(name) for name in archive if has_number(name)}
    with ArchiveReader() as reader:
        for name in sorted(shared.intersection(typed, named)):
            if tags := reader.tags(named[name].place):
                warn(f"several trips are called {name}; this is the one with {format_tags(tags)}")


def _edit(archive: PathLike, trips: str | Iterable[str], mode: str | None) -> list[str]:
    """Move the trips to `mode`, or remove them if it is None. Return their labels after that."""
    path = Path(archive).absolute()
    trips = _as_list(trips)
    Archive(path)  # The path is checked first, as taking the lock would create a missing folder.
    # A folder is locked through the name `part` inside it, as `ingest` does.
    with Output(path / "part" if path.is_dir() else path) as lock:
        outcome = "Nothing was changed."
        if path.is_dir() and finish_interrupted_edit(lock):
            outcome = "An interrupted edit was finished, and nothing else was changed."
        opened = Archive(path)
        named = _find_trips(opened, trips, outcome)
        _warn_of_shared_names(opened, trips, named)
        moves = _plan_moves(opened, named, mode) if mode else {}
        by_file: dict[Path, dict[bytes, Move | None]] = {}
        changed = moves if mode else named
        for old in changed:
            place = named[old].place
            by_file.setdefault(place.file, {})[place.group] = moves.get(old)
        if by_file:
            rewrite_files(by_file, lock)
    return [label(moves[old].mode, moves[old].name) if old in moves else old for old in named]


@public
def remove(archive: PathLike, trips: str | Iterable[str], *more: str) -> list[str]:
    """Remove trips from an archive permanently.

    Each file that holds one of the trips is written again, so nothing of a removed trip stays in
    it. If any of the trips is not found, nothing changes.

    Parameters
    ----------
    archive : str or path-like
        The archive's file or folder.
    trips : str or iterable of str
        One trip or several. Name a trip by its label, "MODE/TRIP", or with its tags, as in
        "Bus/ride[person=p2]".
    *more : str
        Further trips.

    Returns
    -------
    list of str
        The labels of the removed trips.

    Raises
    ------
    InputError
        If the path is not an archive, or a name matches no trip or several.
    OutputError
        If the archive cannot be written.

    References
    ----------
    .. [1] docs/commands.md, "Editing an archive".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = {f"Bus/ride-{n}": synthetic_trip("Bus", 30, seed=n) for n in (1, 2)}
    >>> _ = jostle.ingest(trips, "archive.h5")
    >>> jostle.remove("archive.h5", "Bus/ride-1")
    ['Bus/ride-1']
    >>> list(jostle.open_archive("archive.h5"))
    ['Bus/ride-2']
    """
    return _edit(archive, [*_as_list(trips), *more], None)


@public
def relabel(archive: PathLike, trips: str | Iterable[str], mode: str) -> list[str]:
    """Give trips of an archive another mode.

    A trip keeps its name. It gets a number, as in "ride (2)", if a trip with other tags has that
    name in the new mode. Ingesting its recording again does not bring the old mode back.

    Parameters
    ----------
    archive : str or path-like
        The archive's file or folder.
    trips : str or iterable of str
        One trip or several, named as for `remove`.
    mode : str
        The new mode.

    Returns
    -------
    list of str
        The new labels of the trips.

    Raises
    ------
    InputError
        If the path is not an archive, or a name matches no trip or several. It is also raised if
        a new label is taken by a trip that no tag tells apart. Then no trip is changed.
    OutputError
        If the archive cannot be written.

    References
    ----------
    .. [1] docs/commands.md, "Editing an archive".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> _ = jostle.ingest({"Car/ride": synthetic_trip("Bus", 30, seed=0)}, "archive.h5")
    >>> jostle.relabel("archive.h5", "Car/ride", "Bus")
    ['Bus/ride']
    """
    return _edit(archive, trips, comparable(printable(checked("mode", text, mode))))
