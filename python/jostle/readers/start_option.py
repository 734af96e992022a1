"""The value of --start. It is kept as text or a number, which results can store as it is."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from numbers import Real
from typing import Any, NamedTuple

from jostle.base.flags.catalogue import Finding
from jostle.base.zones import name_at, zone
from jostle.trip import Quality

LATEST = 1e10  # s since 1970; a larger number is probably in milliseconds
_WANTED = "a date and time such as 2024-03-01T08:30:00 or 2024-03-01T08:30+01:00, or Unix seconds"
_NAMED_ZONE = re.compile(r"(.+)\[(.+)\]")  # as in RFC 9557


class Start(NamedTuple):
    moment: datetime  # it has no tzinfo if no offset was given
    timezone: str | None  # the zone that was given with it
    has_time: bool  # false for a date alone


def parsed_start(value: str | float) -> Start:
    """
    >>> parsed_start("2024-03-01T08:30+01:00").timezone, parsed_start("2024-03-01").has_time
    ('UTC+01:00', False)
    """
    if not isinstance(value, str):
        return Start(datetime.fromtimestamp(value, zone("UTC")), None, True)
    with suppress(ValueError):
        return Start(datetime.combine(date.fromisoformat(value), time()), None, False)
    named = _NAMED_ZONE.fullmatch(value)
    moment = datetime.fromisoformat(named[1] if named else value)
    if not named:
        return Start(moment, moment.tzname(), True)
    return Start(moment.replace(tzinfo=moment.tzinfo or zone(named[2])), str(zone(named[2])), True)


def _with_zone_name(moment: datetime) -> str:
    """An offset alone would lose the zone's later changes of daylight saving."""
    name = name_at(moment.tzinfo, moment.timestamp())
    is_offset = not name or name.startswith("UTC")
    return moment.isoformat() if is_offset else f"{moment.isoformat()}[{name}]"


def _standard_form(value: Any) -> str | float:
    if getattr(getattr(value, "dtype", None), "kind", "") == "M":
        value = value.astype("M8[us]").item()
    if isinstance(value, datetime) and value.tzinfo:
        return _with_zone_name(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, str) and not re.fullmatch(r"\d{9,}(\.\d*)?", value.strip()):
        return value.strip()
    if isinstance(value, bool) or not isinstance(value, Real | str):
        raise ValueError(_WANTED)
    return float(value)


def start_rule(value: Any) -> str | float:
    """Takes ISO 8601 text, a datetime, a date, a datetime64 or Unix seconds."""
    with suppress(ValueError, KeyError, OSError, OverflowError):
        standard = _standard_form(value)
        start = parsed_start(standard)
        zone(start.timezone or "UTC")
        if 0 <= start.moment.replace(tzinfo=zone("UTC")).timestamp() < LATEST:
            return standard
    raise ValueError(_WANTED)


def option_text(start: str | float) -> str:
    return f"--start {start if isinstance(start, str) else format(start, '.16g')}"


def flag_unused_start(given: str | float, quality: Quality) -> None:
    quality.add(Finding.START_UNUSED, option=option_text(given))
