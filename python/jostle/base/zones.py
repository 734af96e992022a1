"""Time zones by name. The computer's own zone is never used."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from jostle.errors import InputError

OFFSET = re.compile(r"(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?$")


def zone(name: str) -> tzinfo:
    """An IANA name, or a fixed offset such as UTC+05:30."""
    if fixed := OFFSET.match(name):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset)
    if name == "localtime":
        raise ValueError(name)
    return UTC if name == "UTC" else ZoneInfo(name)


def zone_name(value: object) -> str:
    """The rule for a time zone, which may also be given as a tzinfo."""
    try:
        zone(str(value))
    except (KeyError, OSError, ValueError):
        raise ValueError("an IANA time zone such as Europe/Paris") from None
    return str(value)


def utc_offset(unix: float, where: tzinfo) -> int:
    """In seconds east of Greenwich."""
    try:
        offset = datetime.fromtimestamp(unix, where).utcoffset()
    except (OverflowError, OSError, ValueError):
        raise InputError(f"{unix:g} is not a Unix time in seconds") from None
    return int(offset.total_seconds()) if offset else 0


def spoken_start(start: float | None, name: str | None) -> str:
    """
    >>> spoken_start(0, "Europe/Paris"), spoken_start(None, None)
    ('1970-01-01 01:00:00 Europe/Paris', '')
    """
    with suppress(ValueError, OverflowError, OSError):
        if start is not None:
            where = name or "UTC"
            return f"{datetime.fromtimestamp(start, zone(where)):%Y-%m-%d %H:%M:%S} {where}"
    return ""
