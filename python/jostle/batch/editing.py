"""`remove` and `relabel`: edits of an archive, whole or not at all."""

from collections.abc import Iterable
from pathlib import Path

from jostle.base.naming import label, printable
from jostle.base.rules import checked, text
from jostle.batch.archive import Archive
from jostle.batch.job import PathLike
from jostle.errors import InputError, SettingError
from jostle.storage.archive import Listed
from jostle.storage.archive_editing import rewrite
from jostle.storage.output import Output


def _named(archive: Archive, trips: str | Iterable[str]) -> dict[str, Listed]:
    names = [
        checked("a trip", text, each) for each in ([trips] if isinstance(trips, str) else trips)
    ]
    if not names:
        raise SettingError("name at least one trip, as MODE/TRIP")
    try:
        return {label(each.mode, each.name): each for each in map(archive.listed, names)}
    except KeyError as error:
        raise InputError(f"{error.args[0]} Nothing was changed.") from None


def _edit(archive: PathLike, trips: str | Iterable[str], mode: str | None) -> list[str]:
    Archive(path := Path(archive).absolute())  # before a lock makes its folder
    with Output(path / "part" if path.is_dir() else path) as output:  # the lock that ingest takes
        named = _named(opened := Archive(path), trips)
        after = [label(mode or each.mode, each.name) for each in named.values()]
        moved = {name: each for name, each in named.items() if each.mode != mode}
        for name, each in moved.items() if mode else ():
            if (new := label(mode or "", each.name)) in opened or after.count(new) > 1:
                raise InputError(f"{name} cannot become {new}, as that name is taken")
        by_file: dict[Path, dict[bytes, tuple[str, str] | None]] = {}
        for name, (_, _, place) in moved.items():
            by_file.setdefault(place.file, {})[place.group] = (name, mode) if mode else None
        if by_file:
            rewrite(by_file, {path: output})
    return after


def remove(archive: PathLike, trips: str | Iterable[str], *more: str) -> list[str]:
    """Takes trips, each as "MODE/TRIP", out of an archive for good, and returns their names.

    If one of them is not there, nothing changes.
    """
    return _edit(archive, [*([trips] if isinstance(trips, str) else trips), *more], None)


def relabel(archive: PathLike, trips: str | Iterable[str], mode: str) -> list[str]:
    """Gives trips of an archive another mode, and returns their new names.

    Ingesting their recordings again does not bring the old mode back.
    """
    return _edit(archive, trips, printable(checked("mode", text, mode)))
