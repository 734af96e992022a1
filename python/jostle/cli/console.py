"""Prints for the command. Results go to standard output, and everything else to standard error."""

import re
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import click

from jostle.base.naming import visible

DONE, NOTHING_DONE, WRONG_USAGE, SOME_REFUSED, INTERRUPTED = 0, 1, 2, 3, 130  # exit statuses
WIDTH, GAP, WIDEST_NAME = 80, 2, 50  # characters


def _wrap(text: str, indent: int = 0) -> str:
    wrapper = textwrap.TextWrapper(WIDTH, break_on_hyphens=False, break_long_words=False)
    wrapper.subsequent_indent = " " * indent
    return wrapper.fill(visible(text))


def say(text: str = "") -> None:
    """Print a line. Only a terminal gets a long line wrapped, so a script can read it whole.

    If the line starts with an indented keyword, it continues under the text after that keyword.
    """
    keyword = re.match(r"  \S+ +|", text)
    click.echo(_wrap(text, keyword.end()) if keyword and sys.stdout.isatty() else visible(text))


def say_wrapped(text: str) -> None:
    """Print a paragraph, which is always wrapped."""
    click.echo(_wrap(text))


def complain(kind: str, text: str) -> None:
    """Print a line such as "warning: …" on standard error."""
    line = f"{kind}: {text}"
    click.echo(_wrap(line, 2) if sys.stderr.isatty() else visible(line), err=True)


def list_refusals(refused: Iterable[tuple[str, str]]) -> None:
    for trip, reason in refused:
        complain("refused", f"{trip}: {reason}")


def conclude(warnings: Iterable[str], refused: Sequence[tuple[str, str]]) -> int:
    """Print the warnings and the refusals, and return the exit status."""
    for warning in warnings:
        complain("warning", warning)
    list_refusals(refused)
    return SOME_REFUSED if refused else DONE


def _blocks(widths: Sequence[int]) -> Iterator[list[int]]:
    """Yield the indices of the columns in blocks that fit the width. Each repeats column 0."""
    block = [0]
    for index in range(1, len(widths)):
        if sum(widths[i] + GAP for i in block) + widths[index] > WIDTH:
            yield block
            block = [0]
        block.append(index)
    yield block


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]], texts: int = 1) -> None:
    """Print a table whose first `texts` columns are aligned left.

    No cell is cut, or read as markup. A long text continues on the next line, and a wide table
    continues in another table below it.
    """
    from rich import box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    heads = ["\n".join(map(visible, header.split("\n"))) for header in headers]
    cells = [list(map(visible, row)) for row in rows]
    widths = [
        max(cell_len(line) for cell in column for line in cell.split("\n"))
        for column in zip(heads, *cells, strict=True)
    ]
    if sum(widths) + GAP * (len(widths) - 1) > WIDTH:
        widths[0] = min(widths[0], WIDEST_NAME)
        widths[1:] = (min(width, WIDTH - GAP - widths[0]) for width in widths[1:])
    for number, block in enumerate(_blocks(widths)):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for i in block:
            side: Literal["left", "right"] = "left" if i < texts else "right"
            table.add_column(Text(heads[i]), justify=side, max_width=widths[i], overflow="fold")
        for row in cells:
            table.add_row(*(Text(row[i]) for i in block))
        if number:
            say()
        Console(file=sys.stdout, width=2 * WIDTH).print(table)
