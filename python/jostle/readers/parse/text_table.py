"""Delimited text, parsed by the core a chunk at a time."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cached_property, partial
from typing import Any

import numpy as np

from jostle import _core
from jostle.engine.parallel import ordered_map
from jostle.errors import InputError
from jostle.readers.parse import dialect
from jostle.readers.parse.decoding import CHUNK, FIRST_CHUNK, Chunks, whole_lines
from jostle.readers.parse.header_lines import FAILED_CELL, split
from jostle.readers.parse.table import HEAD_ROWS, Cells, Form, Group, Labels, Table, check_rows

MOST_UNREADABLE = 0.05  # of the rows; beyond that the file is misunderstood, not damaged
COMPARED = 8000  # bytes above a last line that show whether it is whole
_FAILED_FIRST = re.compile(f"(?m)^{FAILED_CELL}".encode())


def _quoted(text: bytes) -> str:
    """Long numbers show only their shape, since they may be where someone lives.

    >>> _quoted(b"n/a 1"), _quoted(b"0.1;48.85837")
    ("'n/a 1'", "the form '#.#;##.#####'")
    """
    shown = text.decode(errors="replace")
    if re.search(r"\d[.,]?\d{3}", shown):
        return f"the form {re.sub('[0-9]', '#', shown)!r}"
    return repr(shown)


class TextTable(Table):
    def __init__(self, name: str, chunks: Chunks, from_cells: bool = False) -> None:
        """`from_cells` if tabs stand for a sheet's columns, so that no cell can have shifted."""
        self.name, self.chunks, self._from_cells = name, chunks, from_cells

    def _lines(self, size: int) -> list[str]:
        head = b""
        with closing(self.chunks()) as chunks:
            for piece in whole_lines(chunks):
                head += piece
                if (len(head) > size / 2 and head.count(b"\n") > 12) or len(
                    head
                ) > 4 * _core.LONGEST_LINE:
                    break
        return head.decode(errors="replace").removesuffix("\n").split("\n")

    @cached_property
    def top_lines(self) -> list[str]:
        return self._lines(FIRST_CHUNK)

    @cached_property
    def _dialect(self) -> dialect.Dialect:
        return dialect.sniff(self.top_lines)

    @cached_property
    def titles(self) -> list[str]:  # type: ignore[override]
        return [line.strip("\r") for line in self.top_lines[: self._dialect.first_line]]

    @cached_property
    def _head(self) -> "TextTable":
        text, wanted = b"", self._dialect.first_line + HEAD_ROWS
        with closing(self.chunks()) as chunks:
            for piece in whole_lines(chunks):
                text += piece
                if text.count(b"\n") > wanted or len(text) > 2 * CHUNK:
                    text = b"\n".join([*text.split(b"\n", wanted)[:-1], b""])
                    break
        head = TextTable(self.name, lambda: (each for each in [text]), self._from_cells)
        head.__dict__["_dialect"] = self._dialect
        return head

    def head(self) -> Table:
        return self._head

    @property
    def header(self) -> tuple[str, ...]:
        return self._dialect.header

    @property
    def first_row(self) -> list[str]:
        return self._dialect.first_row

    def lines_with(self, label: str, name: str) -> "TextTable":
        """The rows with a cell that holds `label`, as a table with columns of its own."""
        edge = (
            rb"[ \t]"
            if self._dialect.delimiter == " "
            else re.escape(self._dialect.delimiter.encode())
        )
        cell = rb'[ "]*%s[ "]*' % re.escape(label.encode())
        own = re.compile(rb"^(?!#)(?:.*?%s)??%s%s.*\n?" % (edge, cell, edge), re.MULTILINE)
        table = TextTable(name, lambda: (b"".join(own.findall(text)) for text in self._data([])))
        table.folder = self.folder
        return table

    def records(self) -> list[dict[str, str]]:
        lines = [line for line in self._lines(_core.LONGEST_LINE) if line.strip(' \t\r,;"')]
        delimiter = max(",;\t", key="".join(lines[:3]).count)
        rows = [row for line in lines if sum(map(bool, row := split(line, delimiter))) > 1]
        return [dict(zip(rows[0], row, strict=False)) for row in rows[1:]]

    def _data(self, cut: list[memoryview]) -> Iterator[memoryview]:
        """The lines after the header. A last line that was cut short goes to `cut`."""
        skip, previous = self._dialect.first_line, b""
        for piece in whole_lines(self.chunks()):
            if skip:
                parts = bytes(piece).split(b"\n", skip)
                skip -= len(parts) - 1
                piece = memoryview(b"" if skip else parts[-1])
            piece = self._dialect.plain(piece)
            if piece and piece[-1] != ord("\n") and self._is_cut(bytes(piece), previous):
                cut.append(piece)
            elif piece:
                yield piece
                previous = previous[-COMPARED:] + piece[-COMPARED:]

    def _is_cut(self, line: bytes, before: bytes) -> bool:
        """A number that lost its last digits still parses, but is shorter than those above it."""
        texts = [*before[-COMPARED:].split(b"\n")[1:-1], line]
        *above, last = (
            split(text.decode(errors="replace"), self._dialect.delimiter) for text in texts
        )
        above = [row for row in above if any(row)]
        if len(above) < 5 or not any(last):
            return False
        if len(last) < min(map(len, above)):
            return True
        *lengths, length = (len(row[-1].lstrip("-−")) for row in [*above, last])
        return length < min(lengths) - (2 if len(set(lengths)) > 1 else 0)

    def _parsed(self, text: bytes | memoryview, groups: Sequence[Group], day_first: bool) -> Any:
        delimiter, decimal, header, *_ = self._dialect
        parsed = _core.parse_rows(text, delimiter, decimal, day_first, len(header), groups)
        arrays, lines, _, failures, *_ = parsed
        if failures and self._from_cells and delimiter == "\t":  # notes may stand beside the table
            widest = max(line.count(b"\t") + 1 for line in bytes(text).split(b"\n"))
            fields = max(widest, len(header))
            parsed = _core.parse_rows(text, delimiter, decimal, day_first, fields, groups)
        if len(arrays[0]) < lines and _FAILED_FIRST.search(text):
            return self._parsed(_FAILED_FIRST.sub(b"NaN", text), groups, day_first)
        return parsed

    def read(
        self,
        groups: Sequence[Group],
        day_first: bool = True,
        threads: int = 1,
        lenient: bool = False,
    ) -> Cells:
        line = self._dialect.first_line
        parse = partial(self._parsed, groups=groups, day_first=day_first)
        cut: list[memoryview] = []
        pieces = (
            ordered_map(parse, self._data(cut), threads, ahead=4)
            if threads > 1
            else map(parse, self._data(cut))
        )
        parts, form, rows, unreadable, example = [parse(b"")[0]], 0, 0, 0, ""
        for arrays, lines, forms, failures, failed_line, failed_text, _ in pieces:
            if failures and not unreadable:
                example = f"line {line + failed_line} has {_quoted(failed_text)}"
            parts.append(arrays)
            form, line, unreadable = form | forms, line + lines, unreadable + failures
            check_rows(rows := rows + len(arrays[0]))
        if not lenient and unreadable > max(2, MOST_UNREADABLE * rows):
            raise InputError(
                f"{unreadable} of {rows} rows do not fit the header or hold no number: {example}; "
                "check the delimiter and decimal mark"
            )
        return Cells(
            [np.concatenate(group) for group in zip(*parts, strict=True)], Form(form), bool(cut)
        )

    def labels(self, column: int) -> Labels:
        parts, found = [np.empty((0, 1))], dict[float, bytes]()
        for text in self._data([]):
            (cells,), *_, texts = self._parsed(text, [("label", [column])], True)
            parts.append(cells)
            found |= texts
        numbers, codes = np.unique(np.concatenate(parts).ravel(), return_inverse=True)
        raw = (found.get(number, b"").replace(b'""', b'"') for number in numbers)
        names, merged = np.unique(
            np.array([text.decode(errors="replace") for text in raw], object), return_inverse=True
        )
        return Labels(merged[codes], names.tolist())
