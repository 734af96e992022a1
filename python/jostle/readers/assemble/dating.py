"""What --start and --timezone do to a trip, be it from a file, from an archive or in memory."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from jostle.base.flags import released
from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.zones import zone
from jostle.readers.options import ReadOptions
from jostle.readers.start_option import Start, flag_unused_start, option_text, parsed_start
from jostle.signal.repair import repair
from jostle.trip import Decision, Quality, Trip

STOPWATCH = 3600  # s; a clock that starts below this may show the time since it was started
CLOCKS_AGREE = 60  # s between --start and the recording's own time of day


class FirstSample(NamedTuple):
    """Of a recording. It lies before the trip if that is only a part of the recording."""

    time: float  # s on the trip's time axis
    time_of_day: float | None = None  # s since midnight, if the recording's clock shows that


def first_sample_of(trip: Trip) -> FirstSample | None:
    """Of the acceleration. A row that a batch would drop, as for a stray time, does not count."""
    for name in ("linear", "total"):
        if name in trip.streams:
            time = repair(name, trip.streams[name], Quality())[0].time
            if len(time):
                return FirstSample(float(time[0]))
    return None


def _with_time_of_day(start: Start, first: FirstSample, trip: Trip) -> datetime:
    """The first sample's moment. A date alone takes its time from the recording's clock."""
    quality, moment = trip.quality, start.moment
    if first.time_of_day is None:
        if not start.has_time:
            quality.add(Finding.START_AT_MIDNIGHT)
        return moment
    if moment.tzinfo and trip.timezone:
        moment = moment.astimezone(zone(trip.timezone))
    midnight = moment.replace(hour=0, minute=0, second=0, microsecond=0)
    shown = midnight + timedelta(seconds=first.time_of_day)
    if not start.has_time:
        return shown
    if first.time_of_day >= STOPWATCH and abs((shown - moment).total_seconds()) > CLOCKS_AGREE:
        quality.add(Finding.START_AGAINST_CLOCK, time=f"{shown:%H:%M:%S}")
    return moment


def date_by_option(
    trip: Trip, given: str | float, timezone: str | None, first: FirstSample
) -> None:
    """Puts the `first` sample of an undated trip at the moment that --start has `given`."""
    start, quality = parsed_start(given), trip.quality
    quality.drop(Kind.UNDATED)
    trip.timezone = trip.timezone or timezone or start.timezone
    moment = _with_time_of_day(start, first, trip)
    if not moment.tzinfo:
        if not trip.timezone:
            quality.add(Finding.START_WITHOUT_ZONE)
        moment = moment.replace(tzinfo=zone(trip.timezone or "UTC"))
    trip.start = moment.timestamp() - first.time
    shown = f"{moment.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
    quality.dated_by = given
    quality.decisions.append(Decision("trip", "date", shown, option_text(given)))


def _apply_timezone(trip: Trip, given: str, decisions: Callable[[], Sequence[Decision]]) -> None:
    if trip.device:
        # The devices are slow to import, and most archives have no use for them.
        from jostle.readers.devices import is_logger
        from jostle.readers.devices.zones import rezone

        if is_logger(trip.device):
            rezone(trip, given, decisions())
    trip.timezone = trip.timezone or given
    if trip.timezone != given:
        trip.quality.add(Finding.TIMEZONE_UNUSED, option=f"--timezone {given}", zone=trip.timezone)


def _is_dated_by(
    start: str | float, quality: Quality, decisions: Callable[[], Sequence[Decision]]
) -> bool:
    if quality.dated_by is not None:
        return quality.dated_by == start
    return released.was_dated_by(start, (each.evidence for each in decisions()))


def apply_date_options(
    trip: Trip, options: ReadOptions, decisions: Callable[[], Sequence[Decision]]
) -> None:
    """Applies --timezone and --start to a trip. One that was read with them does not change.

    `decisions` fetches the trip's decisions, which an archive reads only on request.
    """
    if trip.start is None and options.start is not None:
        # The zone that an undated trip was stored with has dated nothing, so a new one replaces it.
        trip.timezone = options.timezone or trip.timezone
    if options.timezone and options.timezone != trip.timezone:
        _apply_timezone(trip, options.timezone, decisions)
    if options.start is None:
        return
    if trip.start is None:
        if first := first_sample_of(trip):
            date_by_option(trip, options.start, options.timezone, first)
    elif not _is_dated_by(options.start, trip.quality, decisions):
        flag_unused_start(options.start, trip.quality)
