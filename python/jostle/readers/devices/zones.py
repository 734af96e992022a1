"""Dates a logger's trip by a zone that the user gives, when it is read or from an archive.

A logger's clock ignores daylight saving, so it keeps the offset from UTC that it was set up with.
The trip's decisions record that offset, or else the time of the set-up, so that an archive can be
given another zone later.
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

# The topics of the two decisions. A trip has one of them.
STATED_OFFSET, SET_UP = "offset", "set up"


def on_the_clock(shown: float) -> datetime:
    """The date and time, without a zone, of a clock that shows so many seconds since 1970."""
    return datetime.fromtimestamp(shown, UTC).replace(tzinfo=None)


def offset_at(set_up: datetime, given: str) -> int:
    """The offset from UTC in seconds of a clock that was set to this time of that zone."""
    return int((set_up.replace(tzinfo=zone(given)).utcoffset() or timedelta()).total_seconds())


def unix_start(shown: float, offset: int) -> float:
    return on_the_clock(shown).replace(tzinfo=timezone(timedelta(seconds=offset))).timestamp()


def check_offset(offset: int, start: float, given: str, quality: Quality) -> None:
    if (local := utc_offset(start, zone(given))) != offset:
        quality.add(
            Finding.LOGGER_IN_OTHER_ZONE,
            offset=offset_name(offset),
            zone=given,
            local=offset_name(local),
        )


def rezone(trip: Trip, given: str, decisions: Sequence[Decision]) -> None:
    """Gives a logger's trip the start, the zone and the flags of its file read with `given`."""
    if trip.start is None:
        return
    facts = {each.topic: each.value for each in decisions if each.subject == "trip"}
    was_flagged = trip.quality.has(Kind.ZONE)
    trip.quality.drop(Kind.ZONE)
    before, trip.timezone = trip.timezone, given
    offset_before = utc_offset(trip.start, zone(before or "UTC"))

    set_up = None
    with suppress(KeyError, ValueError):
        set_up = datetime.fromisoformat(facts[SET_UP])
    # Archives of jostle 0.1.0 have neither decision. It took the zone's offset at the start.
    states_no_offset = trip.device.startswith(axivity.DEVICE.maker) and "date" in facts
    if set_up:
        offset_before = offset_at(set_up, before or "UTC")
    elif (states_no_offset and before) or (was_flagged and not before):
        set_up = on_the_clock(trip.start + offset_before)

    stated = utc_offset_in(facts.get(STATED_OFFSET, ""))
    if set_up:
        trip.start = unix_start(trip.start + offset_before, offset_at(set_up, given))
    elif stated is not None:
        check_offset(stated, trip.start, given, trip.quality)
    elif was_flagged:
        trip.quality.add(Finding.LOGGER_ZONE_UNKNOWN, zone=given)
    elif before:
        check_offset(offset_before, trip.start, given, trip.quality)
