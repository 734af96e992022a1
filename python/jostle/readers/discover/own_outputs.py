"""Tells jostle's own tables and pages, so that none is taken for a recording beside it."""

import re
from codecs import BOM_UTF8
from contextlib import suppress
from pathlib import Path

LEG_LIST = re.compile(rb'"?trip"?[,;]"?from"?[,;]"?to"?[,;]"?mode"?[,;]"?confidence')
EXPORTED_TABLE = re.compile(rb"mode,name,(trip,|[\d.e+-]+ Hz)|name,(frequency,|low,high)")
_PAGE = re.compile(rb'<!doctype html>.{0,100}<meta name="generator" content="jostle">', re.DOTALL)


def head_of(path: Path, size: int = 200) -> bytes:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb", buffering=0) as file:
                return bytes(file.read(size).removeprefix(BOM_UTF8))
    return b""


def _exported(folder: Path) -> set[str]:
    """An export lists its tables in columns.csv."""
    listed = head_of(folder / "columns.csv", 1 << 24)
    if not re.match(rb"table[,;]column[,;]units\r?\n", listed):
        return set()
    tables = {name.decode() for name in re.findall(rb"^(\w+)[,;]", listed, re.MULTILINE)[1:]}
    return {f"{name}.csv" for name in (*tables, "columns", "settings")}


def without_outputs(files: list[Path]) -> list[Path]:
    """Of the files in one folder."""
    exported = _exported(files[0].parent) if files else set()

    def is_own(file: Path) -> bool:
        head = head_of(file) if file.suffix.lower() == ".csv" else b""
        left_over = exported and EXPORTED_TABLE.match(head)  # of an earlier export
        return bool(file.name in exported or left_over or LEG_LIST.match(head) or _PAGE.match(head))

    return [file for file in files if not is_own(file)]
