"""Time zones by name. The computer's own zone is never used."""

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
    """An IANA name, or a fixed offset such as UTC+05:30."""
    if fixed := OFFSET.match(name):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset)
    if name == "localtime":
        raise ValueError(name)
    return UTC if name == "UTC" else ZoneInfo(name)


def _is_zone(name: str) -> bool:
    try:
        zone(name)
    except (KeyError, OSError, ValueError):
        return False
    return True


def _possible_names(value: object) -> Iterator[str]:
    """The likeliest first. zoneinfo and pytz print a zone's name, and dateutil does not."""
    if not isinstance(value, timezone):  # its own name may be anything, such as CET for +01:00
        yield str(value).removeprefix("dateutil/")  # pandas' way to ask for dateutil's zone
    if not isinstance(value, tzinfo):
        return
    if isinstance(file := getattr(value, "_filename", None), str):  # that dateutil has read
        for path in (file, os.path.realpath(file)):
            parts = PurePath(path).parts
            yield from ("/".join(parts[first:]) for first in range(len(parts)))
    if (offset := value.utcoffset(None)) is not None:  # only a fixed offset needs no date
        yield str(timezone(offset))


def zone_name(value: object) -> str:
    """The rule for a time zone, which may also be given as a tzinfo.

    >>> zone_name(timezone(timedelta(hours=1), "CET"))
    'UTC+01:00'
    """
    for name in _possible_names(value):
        if _is_zone(name):
            return name
    raise ValueError("an IANA time zone such as Europe/Paris")


def name_at(where: object, unix: float) -> str | None:
    """The name of a zone. One that has none is called by its offset at that time."""
    with suppress(ValueError):
        return zone_name(where)
    if not isinstance(where, tzinfo):
        return None
    return str(timezone(timedelta(minutes=round(utc_offset(unix, where) / 60))))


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
