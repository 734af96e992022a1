"""A table of delimited text, which the core parses one chunk at a time."""

import re
from collections.abc import Iterator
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
from jostle.readers.parse.limits import check_rows
from jostle.readers.parse.table import HEAD_ROWS, Cells, Form, Groups, Labels, Table

MOST_UNREADABLE = 0.05  # of the rows. With more, the file is misunderstood rather than damaged.
BYTES_COMPARED = 8000  # This many bytes above the last line show whether that line is whole.
_FAILED_FIRST = re.compile(f"(?m)^{FAILED_CELL}".encode())


def _quoted(text: bytes) -> str:
    """Quote text for a message. Long numbers are hidden, as they may show where someone lives.

    >>> _quoted(b"n/a 1"), _quoted(b"0.1;48.85837")
    ("'n/a 1'", "the form '#.#;##.#####'")
    """
    shown = text.decode(errors="replace")
    if re.search(r"\d[.,]?\d{3}", shown):
        return f"the form {re.sub('[0-9]', '#', shown)!r}"
    return repr(shown)


class TextTable(Table):
    """A table of delimited text. Each read parses the text again, one chunk at a time.

    `from_cells` says that the text was made from a sheet, with tabs between its columns. Then no
    cell can have moved to another column.
    """

    def __init__(self, name: str, chunks: Chunks, from_cells: bool = False) -> None:
        self.name, self.chunks, self._from_cells = name, chunks, from_cells

    def _first_lines(self, size: int) -> list[str]:
        """Return the first whole lines. They cover about `size` bytes, or more if they are long."""
        head = b""
        with closing(self.chunks()) as chunks:
            for block in whole_lines(chunks):
                head += block
                enough = len(head) > size / 2 and head.count(b"\n") > 12
                if enough or len(head) > 4 * _core.LONGEST_LINE:
                    break
        return head.decode(errors="replace").removesuffix("\n").split("\n")

    @cached_property
    def top_lines(self) -> list[str]:
        """The first lines of the file, with the titles and the header."""
        return self._first_lines(FIRST_CHUNK)

    @cached_property
    def _dialect(self) -> dialect.Dialect:
        return dialect.sniff(self.top_lines)

    @cached_property
    def titles(self) -> list[str]:  # type: ignore[override]
        return [line.strip("\r") for line in self.top_lines[: self._dialect.first_line]]

    @cached_property
    def _head(self) -> "TextTable":
        text = b""
        wanted = self._dialect.first_line + HEAD_ROWS
        with closing(self.chunks()) as chunks:
            for block in whole_lines(chunks):
                text += block
                if text.count(b"\n") > wanted or len(text) > 2 * CHUNK:
                    text = b"\n".join([*text.split(b"\n", wanted)[:-1], b""])
                    break
        head = TextTable(self.name, lambda: (chunk for chunk in [text]), self._from_cells)
        head._dialect = self._dialect
        return head

    def head(self) -> Table:
        return self._head

    @cached_property
    def header(self) -> tuple[str, ...]:  # type: ignore[override]
        return self._dialect.header

    @cached_property
    def first_row(self) -> list[str]:  # type: ignore[override]
        return self._dialect.first_row

    def lines_with(self, label: str, name: str) -> "TextTable":
        """Return the rows in which a cell holds `label`, as a table with its own columns."""
        delimiter = self._dialect.delimiter.encode()
        edge = rb"[ \t]" if delimiter == b" " else re.escape(delimiter)
        cell = rb'[ "]*%s[ "]*' % re.escape(label.encode())
        row = re.compile(rb"^(?!#)(?:.*?%s)??%s%s.*\n?" % (edge, cell, edge), re.MULTILINE)
        table = TextTable(name, lambda: (b"".join(row.findall(b)) for b in self._data_blocks([])))
        table.folder = self.folder
        return table

    def records(self) -> list[dict[str, str]]:
        lines = [line for line in self._first_lines(_core.LONGEST_LINE) if line.strip(' \t\r,;"')]
        delimiter = max(",;\t", key="".join(lines[:3]).count)
        rows = [split(line, delimiter) for line in lines]
        rows = [row for row in rows if len(row) - row.count("") > 1]
        return [dict(zip(rows[0], row, strict=False)) for row in rows[1:]]

    def _data_blocks(self, cut_lines: list[memoryview]) -> Iterator[memoryview]:
        """Yield the lines after the header. A last line that was cut short goes to `cut_lines`."""
        skip = self._dialect.first_line
        previous = b""
        for block in whole_lines(self.chunks()):
            if skip:
                parts = bytes(block).split(b"\n", skip)
                skip -= len(parts) - 1
                block = memoryview(b"" if skip else parts[-1])
            block = self._dialect.normalise(block)
            if block and block[-1] != ord("\n") and self._is_cut_short(bytes(block), previous):
                cut_lines.append(block)
            elif block:
                yield block
                previous = previous[-BYTES_COMPARED:] + block[-BYTES_COMPARED:]

    def _is_cut_short(self, line: bytes, before: bytes) -> bool:
        """Return whether the last `line` of the file is incomplete, judged by the text `before` it.

        A number that lost its last digits can still be parsed, but is shorter than those above it.
        """
        texts = [*before[-BYTES_COMPARED:].split(b"\n")[1:-1], line]
        delimiter = self._dialect.delimiter
        *above, last = (split(text.decode(errors="replace"), delimiter) for text in texts)
        above = [row for row in above if any(row)]
        if len(above) < 5 or not any(last):
            return False
        if len(last) < min(map(len, above)):
            return True
        *lengths, length = (len(row[-1].lstrip("-−")) for row in [*above, last])
        return length < min(lengths) - (2 if len(set(lengths)) > 1 else 0)

    def _parse(self, text: bytes | memoryview, groups: Groups, day_first: bool) -> Any:
        """Return what `_core.parse_rows` gives for a block of whole lines."""
        delimiter, decimal, header, *_ = self._dialect
        parsed = _core.parse_rows(text, delimiter, decimal, day_first, len(header), groups)
        arrays, lines, _, failures, *_ = parsed
        if failures and self._from_cells and delimiter == "\t":  # Notes may stand beside the table.
            widest = max(line.count(b"\t") + 1 for line in bytes(text).split(b"\n"))
            fields = max(widest, len(header))
            parsed = _core.parse_rows(text, delimiter, decimal, day_first, fields, groups)
        if len(arrays[0]) < lines and _FAILED_FIRST.search(text):
            return self._parse(_FAILED_FIRST.sub(b"NaN", text), groups, day_first)
        return parsed

    def read(
        self, groups: Groups, day_first: bool = True, threads: int = 1, lenient: bool = False
    ) -> Cells:
        parse = partial(self._parse, groups=groups, day_first=day_first)
        cut_lines: list[memoryview] = []
        blocks = self._data_blocks(cut_lines)
        parsed = ordered_map(parse, blocks, threads, ahead=4) if threads > 1 else map(parse, blocks)
        parts = [parse(b"")[0]]  # These empty arrays give the shapes if there are no rows.
        line = self._dialect.first_line
        form = rows = unreadable = 0
        example = ""
        for arrays, lines, forms, failures, failed_line, failed_text, _ in parsed:
            if failures and not unreadable:
                example = f"line {line + failed_line} has {_quoted(failed_text)}"
            parts.append(arrays)
            form |= forms
            line += lines
            unreadable += failures
            rows += len(arrays[0])
            check_rows(rows)
        if not lenient and unreadable > max(2, MOST_UNREADABLE * rows):
            raise InputError(
                f"{unreadable} of {rows} rows do not fit the header or hold no number: {example}; "
                "check the delimiter and decimal mark"
            )
        joined = [np.concatenate(group) for group in zip(*parts, strict=True)]
        return Cells(joined, Form(form), cut_short=bool(cut_lines))

    def labels(self, column: int) -> Labels:
        parts = [np.empty((0, 1))]
        text_by_number: dict[float, bytes] = {}  # The core gives a number in place of each text.
        for block in self._data_blocks([]):
            (cells,), *_, new_texts = self._parse(block, [("label", [column])], True)
            parts.append(cells)
            text_by_number |= new_texts
        numbers, codes = np.unique(np.concatenate(parts).ravel(), return_inverse=True)
        raw = (text_by_number.get(number, b"").replace(b'""', b'"') for number in numbers)
        texts = np.array([text.decode(errors="replace") for text in raw], object)
        different, merged = np.unique(texts, return_inverse=True)
        return Labels(merged[codes], different.tolist())
