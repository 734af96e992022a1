"""This module recognises jostle's own tables and pages, so that none is read as a recording."""

import re
from codecs import BOM_UTF8
from contextlib import suppress
from pathlib import Path

LEG_LIST = re.compile(rb'"?trip"?[,;]"?from"?[,;]"?to"?[,;]"?mode"?[,;]"?confidence')
EXPORTED_TABLE = re.compile(rb"mode,name,(trip,|[\d.e+-]+ Hz)|name,(frequency,|low,high)")
_PAGE = re.compile(rb'<!doctype html>.{0,100}<meta name="generator" content="jostle">', re.DOTALL)


def first_bytes(path: Path, size: int = 200) -> bytes:
    """Return the first bytes of a file without a byte order mark, or none if it is unreadable."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb", buffering=0) as file:
                return bytes(file.read(size).removeprefix(BOM_UTF8))
    return b""


def _exported_names(folder: Path) -> set[str]:
    """Return the names of the files that `jostle export` wrote here, as columns.csv lists them."""
    listed = first_bytes(folder / "columns.csv", 1 << 24)
    if not re.match(rb"table[,;]column[,;]units\r?\n", listed):
        return set()
    tables = {name.decode() for name in re.findall(rb"^(\w+)[,;]", listed, re.MULTILINE)[1:]}
    return {f"{name}.csv" for name in (*tables, "columns", "settings")}


def without_outputs(files: list[Path]) -> list[Path]:
    """Return the files that jostle did not write. All of `files` must be in one folder."""
    exported = _exported_names(files[0].parent) if files else set()

    def is_output(file: Path) -> bool:
        head = first_bytes(file) if file.suffix.lower() == ".csv" else b""
        # An earlier export may have left tables that columns.csv no longer lists.
        if exported and (file.name in exported or EXPORTED_TABLE.match(head)):
            return True
        return bool(LEG_LIST.match(head) or _PAGE.match(head))

    return [file for file in files if not is_output(file)]
