"""This module checks and parses the value of --start.

The value is kept as a text or a number, because a results file can store those unchanged.
"""

import re
from contextlib import suppress
from datetime import date, datetime, time
from numbers import Real
from typing import Any, NamedTuple

from jostle.base.flags.catalogue import Finding
from jostle.base.zones import name_at, zone
from jostle.trip import Quality

LATEST = 1e10  # s since 1970; a larger number is probably in milliseconds
_EXPECTED = "a date and time such as 2024-03-01T08:30:00 or 2024-03-01T08:30+01:00, or Unix seconds"
_NAMED_ZONE = re.compile(r"(.+)\[(.+)\]")  # as in RFC 9557


class GivenStart(NamedTuple):
    """The value of --start, parsed."""

    moment: datetime  # It has no tzinfo if no offset was given.
    timezone: str | None  # This is the zone that was given with it, if any.
    has_time: bool  # This is false for a date alone.


def parse_start(value: str | float) -> GivenStart:
    """Parse ISO 8601 text, which may end with a zone's name in brackets, or Unix seconds.

    >>> parse_start("2024-03-01T08:30+01:00").timezone, parse_start("2024-03-01").has_time
    ('UTC+01:00', False)
    """
    if not isinstance(value, str):
        return GivenStart(datetime.fromtimestamp(value, zone("UTC")), None, True)
    with suppress(ValueError):
        return GivenStart(datetime.combine(date.fromisoformat(value), time()), None, False)
    if match := _NAMED_ZONE.fullmatch(value):
        moment, named_zone = datetime.fromisoformat(match[1]), zone(match[2])
        return GivenStart(moment.replace(tzinfo=moment.tzinfo or named_zone), str(named_zone), True)
    moment = datetime.fromisoformat(value)
    return GivenStart(moment, moment.tzname(), True)


def _with_zone_name(moment: datetime) -> str:
    """Return ISO 8601 text with the zone's name, as an offset says nothing of daylight saving."""
    name = name_at(moment.tzinfo, moment.timestamp())
    is_offset = not name or name.startswith("UTC")
    return moment.isoformat() if is_offset else f"{moment.isoformat()}[{name}]"


def _standard_form(value: Any) -> str | float:
    """Return the value as text or as Unix seconds. A text of nine digits or more is seconds."""
    if hasattr(value, "dtype") and getattr(value.dtype, "kind", "") == "M":  # a NumPy datetime64
        value = value.astype("M8[us]").item()
    if isinstance(value, datetime) and value.tzinfo:
        return _with_zone_name(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, str) and not re.fullmatch(r"\d{9,}(\.\d*)?", value.strip()):
        return value.strip()
    if isinstance(value, bool) or not isinstance(value, Real | str):
        raise ValueError(_EXPECTED)
    return float(value)


def start_rule(value: Any) -> str | float:
    """Check a value of --start, and return it as text or as Unix seconds.

    It may be ISO 8601 text, a datetime, a date, a datetime64 or Unix seconds.
    """
    with suppress(ValueError, KeyError, OSError, OverflowError):
        standard = _standard_form(value)
        start = parse_start(standard)
        zone(start.timezone or "UTC")  # This raises an error if the zone is unknown.
        if 0 <= start.moment.replace(tzinfo=zone("UTC")).timestamp() < LATEST:
            return standard
    raise ValueError(_EXPECTED)


def option_text(start: str | float) -> str:
    """Return the option as a user would type it, for a flag or a decision."""
    return f"--start {start if isinstance(start, str) else format(start, '.16g')}"


def flag_unused_start(given: str | float, quality: Quality) -> None:
    """Flag that --start was ignored, because the recording has a date of its own."""
    quality.add(Finding.START_UNUSED, option=option_text(given))
