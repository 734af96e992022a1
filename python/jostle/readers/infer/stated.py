"""This module holds what a recording states about itself, in title rows or metadata tables."""

import re
from dataclasses import dataclass, field

import numpy as np

from jostle.base.types import Floats
from jostle.base.zones import OFFSET
from jostle.readers.parse.table import parse_texts


@dataclass(frozen=True)
class StatedFacts:
    """The facts that a recording states about itself.

    Attributes
    ----------
    where
        The place of these facts, as messages name it.
    rate, unit
        The sampling rate in Hz, and the unit of acceleration.
    date_order
        The order of dates, "dmy" or "mdy".
    start, local
        The start as a Unix time, or as seconds since 1970 on the wall clock if `local` is true.
    start_at_zero
        `start` is the date of the clock's zero, and not of the first sample.
    ambiguous_start
        The text of a start that may have its day or its month first.
    device
        The model of the device. Identifiers are never read.
    resumed
        For a clock that stops during a pause, its time and the Unix time at each start.
    notes
        Any further facts, for the app's own module.
    """

    where: str = "the title rows"
    rate: float | None = None
    unit: str | None = None
    date_order: str | None = None
    start: float | None = None
    local: bool = False
    start_at_zero: bool = True
    ambiguous_start: str = ""
    timezone: str | None = None
    device: str = ""
    resumed: tuple[tuple[float, float], ...] = ()
    notes: dict[str, str] = field(default_factory=dict)

    def with_pauses(self, time: Floats, origin: float) -> Floats:
        """Return the times with the pauses put back. `time` counts from `origin` on the clock."""
        if len(self.resumed) < 2:
            return time
        elapsed, unix = np.array(self.resumed).T
        paused = np.maximum.accumulate((unix - unix[0]) - (elapsed - elapsed[0]))
        piece = np.maximum(np.searchsorted(elapsed - origin, time, "right") - 1, 0)
        return np.asarray(time + paused[piece])


def exact_number(text: str) -> float | None:
    """Parse a number. Return None for other text, or if a spreadsheet rounded it to 1.73E+18."""
    mantissa, exponent, _ = text.lower().partition("e")
    value = float(parse_texts([text])[0][0, 0])
    rounded = exponent and value > 1e8 and sum(map(str.isdigit, mantissa)) < 12
    return value if np.isfinite(value) and not rounded else None


def offset_in(text: str) -> str | None:
    """Return the name of the UTC offset at the end of a date and time, if it has one."""
    match = OFFSET.search(text.strip()) if ":" in text else None
    return offset_from_match(match) if match else None


def offset_from_match(match: re.Match[str]) -> str:
    """Name the UTC offset of a match whose groups are the sign, the hours and the minutes."""
    return f"UTC{match[1]}{int(match[2]):02}:{match[3] or '00'}"


def offset_name(seconds: float) -> str:
    """Return the name of a UTC offset, such as UTC+01:00."""
    hours, minutes = divmod(round(abs(seconds) / 60), 60)
    return f"UTC{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}"
