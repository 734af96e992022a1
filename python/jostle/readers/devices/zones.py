"""This module dates a logger's trip by a zone that the user gives, for a file or for an archive.

A logger's clock ignores daylight saving, so it keeps the offset from UTC that it was set up with.
A trip has a decision with the topic `STATED_OFFSET`, which records that offset, or else one with
the topic `SET_UP`, which records the time of the set-up. So an archive can be given another zone
later.
"""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone

from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.zones import utc_offset, zone
from jostle.readers.devices import axivity
from jostle.readers.devices.fields import utc_offset_in
from jostle.readers.infer.stated import offset_name
from jostle.trip import Decision, Quality, Trip

STATED_OFFSET, SET_UP = "offset", "set up"


def wall_clock(seconds: float) -> datetime:
    """Return the date and time, without a zone, of a clock that shows these seconds since 1970."""
    return datetime.fromtimestamp(seconds, UTC).replace(tzinfo=None)


def offset_at(set_up: datetime, zone_name: str) -> int:
    """Return the offset from UTC in seconds of a clock that was set to this time of that zone."""
    return int((set_up.replace(tzinfo=zone(zone_name)).utcoffset() or timedelta()).total_seconds())


def unix_time(seconds: float, offset: int) -> float:
    """Return the Unix time at which a clock with this offset from UTC shows these seconds."""
    return wall_clock(seconds).replace(tzinfo=timezone(timedelta(seconds=offset))).timestamp()


def check_offset(offset: int, start: float, zone_name: str, quality: Quality) -> None:
    """Flag a clock whose offset from UTC is not that of the zone at the Unix time `start`."""
    local_offset = utc_offset(start, zone(zone_name))
    if local_offset != offset:
        stated, local = offset_name(offset), offset_name(local_offset)
        quality.add(Finding.LOGGER_IN_OTHER_ZONE, offset=stated, zone=zone_name, local=local)


def rezone(trip: Trip, new_zone: str, decisions: Sequence[Decision]) -> None:
    """Give a logger's trip the start, zone and flags that reading its file in `new_zone` would."""
    if trip.start is None:
        return
    facts = {decision.topic: decision.value for decision in decisions if decision.subject == "trip"}
    was_flagged = trip.quality.has(Kind.ZONE)
    trip.quality.drop(Kind.ZONE)
    old_zone, trip.timezone = trip.timezone, new_zone
    old_offset = utc_offset(trip.start, zone(old_zone or "UTC"))

    set_up = None
    with suppress(KeyError, ValueError):
        set_up = datetime.fromisoformat(facts[SET_UP])
    # Archives of jostle 0.1.0 have neither decision. That version took the offset at the start.
    states_no_offset = trip.device.startswith(axivity.DEVICE.maker) and "date" in facts
    if set_up:
        old_offset = offset_at(set_up, old_zone or "UTC")
    elif (states_no_offset and old_zone) or (was_flagged and not old_zone):
        set_up = wall_clock(trip.start + old_offset)

    stated_offset = utc_offset_in(facts.get(STATED_OFFSET, ""))
    if set_up:
        trip.start = unix_time(trip.start + old_offset, offset_at(set_up, new_zone))
    elif stated_offset is not None:
        check_offset(stated_offset, trip.start, new_zone, trip.quality)
    elif was_flagged:
        trip.quality.add(Finding.LOGGER_ZONE_UNKNOWN, zone=new_zone)
    elif old_zone:
        check_offset(old_offset, trip.start, new_zone, trip.quality)
