"""What a recording says of itself, in title rows or in tables of metadata."""

from dataclasses import dataclass, field

import numpy as np

from jostle.base.types import Floats
from jostle.base.zones import OFFSET
from jostle.readers.parse.table import parse_texts


@dataclass(frozen=True)
class Stated:
    where: str = "the title rows"
    rate: float | None = None  # Hz
    unit: str | None = None  # of acceleration
    date_order: str | None = None
    start: float | None = None  # Unix time, or seconds since 1970 on the wall clock if `local`
    local: bool = False
    start_at_zero: bool = True  # it dates the clock's zero, and not the first sample
    ambiguous_start: str = ""  # a date that may have its day or its month first
    timezone: str | None = None
    device: str = ""  # the model; identifiers are never read
    # For a clock that stops during a pause: (time on that clock, Unix time) at each start.
    resumed: tuple[tuple[float, float], ...] = ()
    notes: dict[str, str] = field(default_factory=dict)  # for the app's own module

    def with_pauses(self, time: Floats, origin: float) -> Floats:
        """`time` counts from `origin` on the recording's clock."""
        if len(self.resumed) < 2:
            return time
        elapsed, unix = np.array(self.resumed).T
        paused = np.maximum.accumulate((unix - unix[0]) - (elapsed - elapsed[0]))
        stretch = np.maximum(np.searchsorted(elapsed - origin, time, "right") - 1, 0)
        return np.asarray(time + paused[stretch])


def exact_number(text: str) -> float | None:
    """None where a spreadsheet has rounded it, as to 1.73E+18."""
    mantissa, exponent, _ = text.lower().partition("e")
    value = float(parse_texts([text])[0][0, 0])
    rounded = exponent and value > 1e8 and sum(map(str.isdigit, mantissa)) < 12
    return value if np.isfinite(value) and not rounded else None


def offset_in(text: str) -> str | None:
    """The UTC offset at the end of a date and time."""
    found = OFFSET.search(text.strip()) if ":" in text else None
    return f"UTC{found[1]}{int(found[2]):02}:{found[3] or '00'}" if found else None


def offset_name(seconds: float) -> str:
    hours, minutes = divmod(round(abs(seconds) / 60), 60)
    return f"UTC{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}"
