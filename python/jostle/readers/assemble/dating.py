"""This module applies --start and --timezone to a trip from a file, an archive or memory."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from jostle import _core
from jostle.base.flags import released
from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.types import Floats
from jostle.base.zones import zone
from jostle.errors import InputError
from jostle.readers.options import ReadOptions
from jostle.readers.start_option import GivenStart, flag_unused_start, option_text, parse_start
from jostle.signal.repair import repair
from jostle.trip import Decision, Quality, Stream, Trip

STOPWATCH = 3600  # s; a clock that starts below this may show the time since it was started
CLOCKS_AGREE = 60  # s; two clocks agree if they differ by no more than this
FIRST_ROWS = 1 << 18  # The first usable sample of a long stream is sought among this many.
FetchDecisions = Callable[[], Sequence[Decision]]
Sources = Mapping[str, _core.SampleSource]


class FirstSample(NamedTuple):
    """A recording's first sample. It lies before a trip that is a later part of the recording."""

    time: float  # s on the trip's time axis
    time_of_day: float | None = None  # s since midnight, if the recording's clock shows that


def _usable_times(name: str, source: _core.SampleSource) -> Floats:
    """Return the times that a repair keeps. For a long stream in order, the first ones may do."""
    if len(source) > FIRST_ROWS and _core.time_extent(source)[2]:
        with suppress(InputError):  # Only the whole stream can show that it must be refused.
            repaired, peak = repair(name, Stream(*source.read(0, FIRST_ROWS)), Quality())
            if peak and len(repaired.time) > FIRST_ROWS / 2:
                return repaired.time
    return repair(name, Stream(*source.hold()), Quality())[0].time


def _first_acceleration(trip: Trip, sources: Sources) -> FirstSample | None:
    """Return the first sample of acceleration that a batch would not drop, as for a stray time."""
    if trip.recording_span and trip.recording_span.first is not None:
        return FirstSample(trip.recording_span.first)  # A stretch begins later than its recording.
    if trip.excerpt and trip.excerpt.first_time is not None:
        return FirstSample(trip.excerpt.first_time)
    for name in ("linear", "total"):
        if name in sources:
            time = _usable_times(name, sources[name])
            if len(time):
                return FirstSample(float(time[0]))
    return None


def _first_moment(start: GivenStart, first: FirstSample, trip: Trip) -> datetime:
    """Return when the first sample was taken. The recording's clock completes a date alone."""
    moment = start.moment
    if first.time_of_day is None:
        if not start.has_time:
            trip.quality.add(Finding.START_AT_MIDNIGHT)
        return moment
    if moment.tzinfo and trip.timezone:
        moment = moment.astimezone(zone(trip.timezone))
    midnight = moment.replace(hour=0, minute=0, second=0, microsecond=0)
    by_clock = midnight + timedelta(seconds=first.time_of_day)
    if not start.has_time:
        return by_clock
    if first.time_of_day >= STOPWATCH and abs((by_clock - moment).total_seconds()) > CLOCKS_AGREE:
        trip.quality.add(Finding.START_AGAINST_CLOCK, time=f"{by_clock:%H:%M:%S}")
    return moment


def date_by_option(
    trip: Trip, given: str | float, timezone: str | None, first: FirstSample
) -> None:
    """Date an undated trip, so that its `first` sample lies at the `given` value of --start.

    `timezone` is the value of --timezone.
    """
    start = parse_start(given)
    trip.quality.drop(Kind.UNDATED)
    trip.timezone = trip.timezone or timezone or start.timezone
    moment = _first_moment(start, first, trip)
    if not moment.tzinfo:
        if not trip.timezone:
            trip.quality.add(Finding.START_WITHOUT_ZONE)
        moment = moment.replace(tzinfo=zone(trip.timezone or "UTC"))
    trip.start = moment.timestamp() - first.time
    date_text = f"{moment.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
    trip.quality.dated_by = given
    trip.quality.decisions.append(Decision("trip", "date", date_text, option_text(given)))


def _apply_timezone(trip: Trip, given: str, decisions: FetchDecisions) -> None:
    """Apply --timezone to a logger's trip or to one without a zone. Otherwise flag it as unused."""
    if trip.device:
        # The devices are slow to import, and most archives have no use for them.
        from jostle.readers.devices import is_logger, zones

        if is_logger(trip.device):
            zones.rezone(trip, given, decisions())
    trip.timezone = trip.timezone or given
    if trip.timezone != given:
        trip.quality.add(Finding.TIMEZONE_UNUSED, option=f"--timezone {given}", zone=trip.timezone)


def _is_dated_by(start: str | float, quality: Quality, decisions: FetchDecisions) -> bool:
    """Return whether the trip got its date from this same value of --start."""
    if quality.dated_by is not None:
        return quality.dated_by == start
    return released.was_dated_by(start, (decision.evidence for decision in decisions()))


def apply_date_options(
    trip: Trip, sources: Sources, options: ReadOptions, decisions: FetchDecisions
) -> None:
    """Apply --timezone and --start to a trip. A trip that was read with them does not change.

    The `sources` of its streams are read only if --start has to date it. `decisions` fetches its
    decisions, which an archive reads only on request.
    """
    if trip.start is None and options.start is not None:
        # The zone that an undated trip was stored with has dated nothing, so a new one replaces it.
        trip.timezone = options.timezone or trip.timezone
    if options.timezone and options.timezone != trip.timezone:
        _apply_timezone(trip, options.timezone, decisions)
    if options.start is None:
        return
    if trip.start is None:
        if first := _first_acceleration(trip, sources):
            date_by_option(trip, options.start, options.timezone, first)
    elif not _is_dated_by(options.start, trip.quality, decisions):
        flag_unused_start(options.start, trip.quality)
