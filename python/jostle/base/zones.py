"""Finds time zones by name, and their names. The computer's own zone is never used."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from pathlib import PurePath
from zoneinfo import ZoneInfo

from jostle.errors import InputError

OFFSET = re.compile(r"(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?$")


def zone(name: str) -> tzinfo:
    """Return the zone for an IANA name, or for a fixed offset such as UTC+05:30."""
    if fixed := OFFSET.match(name):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset)
    if name == "localtime":
        raise ValueError(name)
    return UTC if name == "UTC" else ZoneInfo(name)


def _possible_names(value: object) -> Iterator[str]:
    """Yield the names that a zone may have, with the most likely first.

    zoneinfo and pytz print a zone's name. dateutil does not, but it keeps the path of the zone's
    file.
    """
    if not isinstance(value, timezone):  # Its own name may be anything, such as CET for +01:00.
        yield str(value).removeprefix("dateutil/")  # pandas uses this prefix.
    if not isinstance(value, tzinfo):
        return
    file = getattr(value, "_filename", None)
    if isinstance(file, str):
        for path in (file, os.path.realpath(file)):
            parts = PurePath(path).parts
            yield from ("/".join(parts[first:]) for first in range(len(parts)))
    if (offset := value.utcoffset(None)) is not None:  # Only a fixed offset needs no date.
        yield str(timezone(offset))


def zone_name(value: object) -> str:
    """Check a time zone, which is a name or a tzinfo, and return its name.

    >>> zone_name(timezone(timedelta(hours=1), "CET"))
    'UTC+01:00'
    """
    for name in _possible_names(value):
        with suppress(KeyError, OSError, ValueError):
            zone(name)
            return name
    raise ValueError("an IANA time zone such as Europe/Paris")


def name_at(where: object, unix: float) -> str | None:
    """Return the name of a zone. A zone without one is named by its offset at that Unix time."""
    with suppress(ValueError):
        return zone_name(where)
    if not isinstance(where, tzinfo):
        return None
    return str(timezone(timedelta(minutes=round(utc_offset(unix, where) / 60))))


def utc_offset(unix: float, where: tzinfo) -> int:
    """Return a zone's offset at a Unix time, in seconds east of Greenwich."""
    try:
        offset = datetime.fromtimestamp(unix, where).utcoffset()
    except (OverflowError, OSError, ValueError):
        raise InputError(f"{unix:g} is not a Unix time in seconds") from None
    return int(offset.total_seconds()) if offset else 0


def format_start(start: float | None, name: str | None) -> str:
    """Write a Unix time in the zone called `name`. An unknown time gives an empty text.

    >>> format_start(0, "Europe/Paris"), format_start(None, None)
    ('1970-01-01 01:00:00 Europe/Paris', '')
    """
    with suppress(ValueError, OverflowError, OSError):
        if start is not None:
            where = name or "UTC"
            return f"{datetime.fromtimestamp(start, zone(where)):%Y-%m-%d %H:%M:%S} {where}"
    return ""
