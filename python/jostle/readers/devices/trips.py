"""This module makes a trip from a logger's file, dates it, and records decisions and damage."""

from datetime import datetime, timedelta

from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.flags.records import Flag
from jostle.base.naming import format_count
from jostle.errors import InputError
from jostle.readers.apps.app import ANY_TABLE
from jostle.readers.devices import zones
from jostle.readers.devices.device import Decoded, Device
from jostle.readers.devices.source import LoggerFile
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.stated import StatedFacts, offset_name
from jostle.readers.options import ReadOptions
from jostle.readers.start_option import flag_unused_start
from jostle.signal.open_trip import OpenTrip
from jostle.trip import MOST_STREAMED_SAMPLES, Quality, Trip

LONGEST_WAIT = timedelta(days=366)  # from the set-up to the start; no battery lasts longer
# These options may be meant for other files in the folder. A logger's file ignores and flags them.
_FIXED_BY_FORMAT = ("rate", "units", "gyro_units", "counts_per_g", "gravity", "signs", "time_unit")
_ONLY_FOR_TABLES = ("columns", "gyro_columns", "label_column", "split_by")


def _set_up_time(decoded: Decoded, clock_start: float) -> Evidence[datetime]:
    """Return when the clock was set. A stated time after the start, or long before it, is wrong."""
    start = zones.wall_clock(clock_start)
    if decoded.set_up and timedelta() <= start - decoded.set_up <= LONGEST_WAIT:
        return Evidence(decoded.set_up, "the last change in its header")
    return Evidence(start.replace(microsecond=0), "its start, for lack of an earlier time")


def _start_and_zone(decoded: Decoded, case: Case) -> tuple[float, str | None]:
    """Return the trip's start as a Unix time, and its zone, and record how they were found.

    A logger ignores daylight saving, so one offset from UTC holds for the whole recording.
    """
    clock_start = decoded.clock_zero + decoded.log.start
    set_up = _set_up_time(decoded, clock_start)
    offset, given_zone = decoded.utc_offset, case.options.timezone
    start, evidence = clock_start, "its clock"
    if decoded.on_utc:
        evidence += ", which was set to UTC"
    elif offset is not None:
        start = clock_start - offset
        evidence += f", which was set to {offset_name(offset)}"
    elif given_zone:
        start = zones.unix_time(clock_start, zones.offset_at(set_up.value, given_zone))
        evidence += f", and {offset_name(clock_start - start)} from --timezone when it was set up"
    else:
        case.quality.add(Finding.LOGGER_WITHOUT_ZONE)
    if given_zone and offset is not None:
        zones.check_offset(offset, start, given_zone, case.quality)
    utc = zones.wall_clock(start)
    case.record("trip", "date", Evidence(f"{utc:%Y-%m-%d %H:%M:%S} UTC", evidence))
    stated_zone = None if offset is None else offset_name(offset)
    if stated_zone:
        case.record("trip", zones.STATED_OFFSET, Evidence(stated_zone, "the logger's settings"))
    elif not decoded.on_utc:
        case.record("trip", zones.SET_UP, set_up)
    if case.options.start is not None:
        flag_unused_start(case.options.start, case.quality)
    return start, given_zone or stated_zone


def _flag_losses(decoded: Decoded, file: LoggerFile, quality: Quality) -> None:
    """Flag the damage and add the decoder's flags. All causes of a lost end share one flag."""
    log = decoded.log
    if log.damaged:
        quality.add(Finding.DAMAGED_PIECES, count=log.damaged, piece=decoded.block_word)
    if log.unfilled:
        quality.add(Finding.SLEEP_NOT_FILLED, seconds=log.unfilled)
    quality.count("total", "clock ran back", log.misplaced)
    causes = [flag for flag in decoded.flags if flag.kind is Kind.CUT_SHORT]
    if log.cut_short:
        causes.append(Flag.of(Finding.ENDS_INSIDE, piece=decoded.block_word))
    causes += [Flag.of(finding) for finding in Finding if finding in file.damage]
    if causes:
        quality.add(Finding.CUT_SHORT, causes=[cause.details for cause in causes])
    if file.wrong_checksum:
        quality.add(Finding.WRONG_ZIP_CHECKSUM)
    quality.extend(flag for flag in decoded.flags if flag.kind is not Kind.CUT_SHORT)


def _record_decisions(name: str, device: Device, decoded: Decoded, case: Case) -> None:
    """Record how the stream of this name was read."""
    by_format = f"the format, {device.format}"
    case.record(name, "sensor", Evidence("acceleration" if name == "total" else name, by_format))
    case.record(name, "unit", decoded.unit)
    case.record(name, "clock", decoded.clock)
    if name == "total":
        case.record(name, "gravity", Evidence("included", by_format))
        case.record("trip", "signs", Evidence("the maker's own", by_format))


def device_trip(
    device: Device, file: LoggerFile, options: ReadOptions, most_samples: int
) -> OpenTrip:
    """Decode a file that the device has recognised. Its samples stay counts until they are read."""
    decoded = device.decode(file, most_samples)
    log = decoded.log
    if max(log.samples, log.stored) > most_samples:
        in_memory = most_samples < MOST_STREAMED_SAMPLES
        advice = " in memory; ingest and analyze read a longer file in blocks" if in_memory else ""
        raise InputError(f"more samples than the limit of {most_samples:,}{advice}")
    if log.samples < 2:
        damaged = format_count(log.damaged, f"damaged {decoded.block_word}")
        raise InputError("it holds no samples" + (f", only {damaged}" if log.damaged else ""))
    case = Case(options, ANY_TABLE, StatedFacts(), Quality())
    start, timezone = _start_and_zone(decoded, case)
    _flag_losses(decoded, file, case.quality)
    for option in (*_FIXED_BY_FORMAT, *_ONLY_FOR_TABLES):
        case.overrule(option, Finding.NO_SUCH_CHOICE, file_format=device.format)

    trip = Trip(
        start=start,
        timezone=timezone,
        device=decoded.model,
        quality=case.quality,
        idle=log.filled(),
    )
    sources = log.take_sources(decoded.scale.offset, decoded.scale.matrix)
    for name in sources:
        _record_decisions(name, device, decoded, case)
    return OpenTrip(trip, sources)
