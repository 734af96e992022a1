"""Makes a trip of a decoded file: dates it, and notes the decisions and the damage."""

from datetime import UTC, datetime, timedelta

from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.flags.records import Flag
from jostle.base.naming import counted
from jostle.errors import InputError
from jostle.readers.apps.app import ANY_TABLE
from jostle.readers.devices.device import Decoded, Device
from jostle.readers.devices.source import Source
from jostle.readers.devices.zones import (
    SET_UP,
    STATED_OFFSET,
    check_offset,
    offset_at,
    on_the_clock,
    unix_start,
)
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.stated import Stated, offset_name
from jostle.readers.options import ReadOptions
from jostle.readers.start_option import flag_unused_start
from jostle.trip import MOST_SAMPLES, Quality, Stream, Trip

LONGEST_WAIT = timedelta(days=366)  # from the set-up to the start; no battery lasts longer
# What the format settles, so that an option for other files in the folder has no say.
_SETTLED = ("rate", "units", "gyro_units", "counts_per_g", "gravity", "signs", "time_unit")
_OF_TABLES = ("columns", "gyro_columns", "label_column", "split_by")


def _set_up(decoded: Decoded, shown: float) -> Evidence[datetime]:
    """When the clock was set. A time after the start, or long before it, cannot be that."""
    start = on_the_clock(shown)
    if decoded.set_up and timedelta() <= start - decoded.set_up <= LONGEST_WAIT:
        return Evidence(decoded.set_up, "the last change in its header")
    return Evidence(start.replace(microsecond=0), "its start, for lack of an earlier time")


def _dated(decoded: Decoded, case: Case) -> tuple[float, str | None]:
    """The start and the zone. A logger ignores daylight saving, so one offset holds throughout."""
    shown, offset = decoded.epoch + decoded.log.start, decoded.utc_offset
    given, set_up = case.options.timezone, _set_up(decoded, shown)
    if decoded.on_utc:
        start, source = shown, "its clock, which was set to UTC"
    elif offset is not None:
        start, source = shown - offset, f"its clock, which was set to {offset_name(offset)}"
    elif given:
        start = unix_start(shown, offset_at(set_up.value, given))
        source = f"its clock, and {offset_name(shown - start)} from --timezone when it was set up"
    else:
        start, source = shown, "its clock"
        case.quality.add(Finding.LOGGER_WITHOUT_ZONE)
    if given and offset is not None:
        check_offset(offset, start, given, case.quality)
    first = datetime.fromtimestamp(start, UTC)
    case.record("trip", "date", Evidence(f"{first:%Y-%m-%d %H:%M:%S} UTC", source))
    if offset is not None:
        case.record("trip", STATED_OFFSET, Evidence(offset_name(offset), "the logger's settings"))
    elif not decoded.on_utc:
        case.record("trip", SET_UP, set_up)
    if case.options.start is not None:
        flag_unused_start(case.options.start, case.quality)
    return start, given or (None if offset is None else offset_name(offset))


def _note_losses(decoded: Decoded, source: Source, quality: Quality) -> None:
    log = decoded.log
    if log.damaged:
        quality.add(Finding.DAMAGED_PIECES, count=log.damaged, piece=decoded.piece)
    if log.unfilled:
        quality.add(Finding.SLEEP_NOT_FILLED, seconds=log.unfilled)
    quality.count("total", "clock ran back", log.misplaced)
    causes = [flag for flag in decoded.flags if flag.kind is Kind.CUT_SHORT]
    if log.cut_short:
        causes.append(Flag.of(Finding.ENDS_INSIDE, piece=decoded.piece))
    causes += [Flag.of(finding) for finding in Finding if finding in source.troubles]
    if causes:
        quality.add(Finding.CUT_SHORT, causes=[cause.details for cause in causes])
    if source.wrong_checksum:
        quality.add(Finding.WRONG_ZIP_CHECKSUM)
    quality.extend(flag for flag in decoded.flags if flag.kind is not Kind.CUT_SHORT)


def _note_decisions(name: str, device: Device, decoded: Decoded, case: Case) -> None:
    by_format = f"the format, {device.format}"
    case.record(name, "sensor", Evidence("acceleration" if name == "total" else name, by_format))
    case.record(name, "unit", decoded.unit)
    case.record(name, "clock", decoded.clock)
    if name == "total":
        case.record(name, "gravity", Evidence("included", by_format))
        case.record("trip", "signs", Evidence("the maker's own", by_format))


def device_trip(device: Device, source: Source, options: ReadOptions) -> Trip:
    decoded, case = device.decode(source), Case(options, ANY_TABLE, Stated(), Quality())
    log = decoded.log
    if max(log.samples, log.stored) > MOST_SAMPLES:
        raise InputError(f"more samples than the limit of {MOST_SAMPLES:,}")
    if log.samples < 2:
        damage = f", only {counted(log.damaged, f'damaged {decoded.piece}')}" * bool(log.damaged)
        raise InputError(f"it holds no samples{damage}")
    start, timezone = _dated(decoded, case)
    _note_losses(decoded, source, case.quality)
    for option in (*_SETTLED, *_OF_TABLES):
        case.overrule(option, Finding.NO_SUCH_CHOICE, file_format=device.format)

    matrix, offset = decoded.calibration
    idle = log.filled()
    time, total, gyro = log.take_samples(offset, matrix)
    trip = Trip(
        total=Stream(time, total),
        gyro=Stream(time, gyro) if len(gyro) else None,
        start=start,
        timezone=timezone,
        device=decoded.model,
        quality=case.quality,
        idle=idle,
    )
    for name in trip.streams:
        _note_decisions(name, device, decoded, case)
    return trip
