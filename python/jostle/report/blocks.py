"""Defines the parts of a page. All their text is plain, because the template escapes it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import isnan

from jostle.base.naming import format_count, format_number
from jostle.report.figures import PageFigure
from jostle.signal.confidence import enough_for_interval

MOST_ROWS = 60
BOUND_SUFFIXES = ("", "_low", "_high")  # suffixes for the columns of a mean and its interval


@dataclass
class Listing:
    """A table on a page, with a `note` below it.

    The first `texts` columns hold names, the last `notes` columns hold sentences, and the others
    hold numbers. A `folded` table is hidden until the reader opens it.
    """

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    texts: int = 1
    notes: int = 0
    folded: bool = False


@dataclass
class Section:
    """A section of a page, whose `parts` are its subsections.

    A `folded` part is hidden until the reader opens it. A section that `leads` answers the user's
    main question, so it comes first.
    """

    title: str
    paragraphs: list[str] = field(default_factory=list)
    figures: list[PageFigure] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    parts: list["Section"] = field(default_factory=list)
    folded: bool = False
    leads: bool = False


def rows_of(columns: dict[str, list[str]]) -> list[tuple[str, ...]]:
    """Turn the cells of a table from columns into rows."""
    return list(zip(*columns.values(), strict=True))


def left_out_note(shown: int, total: int, noun: str, table: str) -> str:
    """Say how many items a page leaves out, and which exported `table` has them all."""
    if shown >= total:
        return ""
    share = f"{total - shown:,} of {format_count(total, noun)}"
    return f"Left out: {share}. jostle export writes them all to {table}.csv."


def join_sentences(*texts: str) -> str:
    """Join the texts that are not empty."""
    return " ".join(filter(None, texts))


def format_with_interval(mean_and_bounds: Iterable[float], trips: int) -> str:
    """Write a mean, and below it either its confidence interval or why that is not shown."""
    mean, low, high = mean_and_bounds
    if isnan(mean):
        return format_number(mean)
    if not enough_for_interval(trips):
        return f"{format_number(mean)}\n(only {format_count(trips, 'trip')})"
    if high / 100 < low:
        return f"{format_number(mean)}\n({format_number(low, 2)}–{format_number(high, 2)})"
    return f"{format_number(mean)}\n(too uncertain)"


def bar_height(modes: int, bars: int) -> float:
    """Return the height in inches of a bar chart that has this many `bars` for each mode."""
    return max(3.4, 1.2 + modes * (0.1 + 0.11 * min(bars, 5)))
