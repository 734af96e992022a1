"""Writes names and numbers for people to read, and brings names to a form for comparing."""

import math
import re
import unicodedata
from collections.abc import Iterator
from itertools import count
from typing import SupportsIndex

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def printable(text: str) -> str:
    """Return text that UTF-8 and HDF5 can hold. Invalid bytes of a file name become escapes."""
    if not text.isascii():
        try:
            text = text.encode(errors="surrogateescape").decode(errors="backslashreplace")
        except UnicodeEncodeError:
            text = text.encode(errors="backslashreplace").decode()
    return text.replace("\0", "\\x00")


def label(mode: str, name: str) -> str:
    """Return the label of a trip, which is MODE/TRIP."""
    return f"{mode}/{name}"


def comparable(name: str) -> str:
    """Join each accent to its letter, as keyboards do. macOS stores the two apart."""
    return unicodedata.normalize("NFC", name)


def fold_case(name: str) -> str:
    """Return a name in a form that ignores letter case, for names that are typed by hand."""
    return comparable(name).casefold()


def numbered_names(name: str) -> Iterator[str]:
    """Yield the names to try when `name` is taken: "name (2)", "name (3)" and so on."""
    return (f"{name} ({number})" for number in count(2))


def format_count(number: SupportsIndex, noun: str) -> str:
    """Write a number with its noun, in the singular or the plural.

    >>> format_count(1, "trip"), format_count(1200, "trip")
    ('1 trip', '1,200 trips')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def format_duration(seconds: float) -> str:
    """Write a duration in a suitable unit. A negative or unknown duration becomes a dash.

    >>> format_duration(45), format_duration(600), format_duration(9000)
    ('45 s', '10.0 min', '2.5 h')
    """
    if not seconds >= 0:
        return "–"
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 5400 else f"{seconds / 3600:,.1f} h"


def visible(text: str, longest: int | None = None) -> str:
    """Escape control characters for a terminal or a figure, and cut a long text in the middle.

    >>> visible("a\\tb"), visible("abcdefghij", 7)
    ('a\\\\tb', 'abc…hij')
    """
    text = _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
    if longest and len(text) > longest:
        return f"{text[: longest // 2]}…{text[-((longest - 1) // 2) :]}"
    return text


def format_number(value: float, digits: int = 3) -> str:
    """Write a number with `digits` significant digits, or with all its digits before the point.

    >>> [format_number(value) for value in (0.012345, 0.5, 12345.6, float("nan"))]
    ['0.0123', '0.500', '12,346', '–']
    """
    if math.isnan(value):
        return "–"
    if value == 0 or 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:,.0f}"
    return f"{value:#.{digits}g}".removesuffix(".")


def band_range(low: float, high: float) -> str:
    """Write the range of a frequency band, with two significant digits.

    >>> band_range(0, 0.316), band_range(0.316, 5.62), band_range(5.62, float("inf"))
    ('below 0.32 Hz', '0.32–5.6 Hz', 'above 5.6 Hz')
    """
    lower, upper = (f"{float(f'{edge:.2g}'):g}" for edge in (low, high))
    if high == math.inf:
        return f"above {lower} Hz"
    return f"{lower}–{upper} Hz" if low else f"below {upper} Hz"
