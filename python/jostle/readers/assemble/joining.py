"""Puts a recording's streams on one time axis and in SI units, and notes every decision."""

from datetime import UTC, datetime

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.zones import OFFSET
from jostle.errors import InputError
from jostle.readers.assemble.found import Found
from jostle.readers.infer import checks
from jostle.readers.infer.clock.axis import Axis, compare_rate
from jostle.readers.infer.evidence import Evidence
from jostle.readers.infer.platform import platform_of
from jostle.readers.infer.rotation import rotation_unit
from jostle.readers.infer.scales import G, Unit
from jostle.readers.infer.unit import flag_options
from jostle.trip import WIDTHS, Stream, Trip, needed_streams

ACCELERATIONS = ("linear", "total", "gravity")
CLOCKS_AGREE = 60  # s between two streams' dates for the same time on a shared clock


def axis_shift(axis: Axis, main: Axis) -> float:
    """What takes its times to the main axis."""
    shift = float(axis.origin - main.origin)
    if axis.date and main.date:  # their clocks may count from different moments
        by_dates = axis.date.seconds - main.date.seconds
        return by_dates if abs(by_dates - shift) > CLOCKS_AGREE else shift
    return shift


def _on_main_axis(found: Found, main: Found) -> Found:
    shift = axis_shift(found.axis, main.axis)
    time, values = found.stream
    return found._replace(stream=Stream(time + shift, values)) if shift else found


def _framed(streams: dict[str, Found]) -> dict[str, Found]:
    times = [found.stream.time for found in streams.values() if found.framing]
    first, last = min(time[0] for time in times), max(time[-1] for time in times)
    framed = {}
    for name, found in streams.items():
        time, values = found.stream
        rows = slice(np.searchsorted(time, first), np.searchsorted(time, last, "right"))
        if rows.stop - rows.start > 1:
            framed[name] = found._replace(stream=Stream(time[rows].copy(), values[rows].copy()))
    return framed


def _with_unit(found: Found, unit: Evidence[Unit]) -> Found:
    return found._replace(meaning=found.meaning._replace(unit=unit))


def _cross_check(streams: dict[str, Found]) -> None:
    """Settles the units that only other streams can tell."""
    measured = {name: checks.Measured(found.stream, found.unit) for name, found in streams.items()}
    if (linear := streams.get("linear")) and "total" in streams:
        compared = measured["linear"], measured["total"], measured.get("gravity")
        streams["linear"] = _with_unit(linear, checks.linear_unit(*compared, linear.case))
    if gyro := streams.pop("gyro", None):
        total, gravity = (
            streams[name].stream if name in streams else None for name in ("total", "gravity")
        )
        if not (total or gravity):
            checks.gyro_like_gravity(gyro.stream, gyro.channel, gyro.case)
        try:
            unit = rotation_unit(gyro.channel, gyro.stream, total, gravity, gyro.case)
            streams["gyro"] = _with_unit(gyro, unit)
        except InputError as error:
            gyro.case.quality.add(Finding.UNUSABLE_PART, stream="gyro", reason=str(error))


def _note(name: str, found: Found) -> None:
    case, (stream, unit) = found.case, found.meaning
    for cause, rows in found.repairs.items():
        case.quality.count(name, cause, rows)
    sensor = "acceleration" if name in ("linear", "total") else name
    case.record(name, "sensor", Evidence(sensor, found.channel.source))
    if name != "attitude":
        case.record(name, "unit", unit)
        if not unit.sure:
            option = "--gyro-units" if name == "gyro" else "--units"
            case.quality.add(Finding.UNSURE_UNIT, stream=name, unit=str(unit.value), option=option)
    if name in ("linear", "total"):
        held = "included" if name == "total" else "removed"
        case.record(name, "gravity", stream._replace(value=held))
        flag_options(found.meaning, case)
        if not stream.sure:
            case.quality.add(
                Finding.UNSURE_GRAVITY, stream=name, gravity=held, evidence=stream.source
            )
    case.record(name, "clock", found.axis.clock)
    if found.channel.last_resort:
        case.quality.add(Finding.UNCALIBRATED, stream=name)


def _dated(main: Found) -> Trip:
    case, date, given = main.case, main.axis.date, main.case.options.timezone
    timezone = case.stated.timezone or (date.timezone if date else None)
    if given and (timezone in (None, "UTC") or OFFSET.match(timezone or "")):
        timezone = given
    elif given not in (None, timezone):
        case.overrule("timezone", Finding.TIMEZONE_UNUSED, zone=timezone)
    if case.options.date_order not in (None, case.date_order):
        case.overrule(
            "date_order", Finding.DATE_ORDER_UNUSED, where=case.stated.where, order=case.date_order
        )
    if date:
        first = datetime.fromtimestamp(date.seconds, UTC)
        case.record("trip", "date", Evidence(f"{first:%Y-%m-%d %H:%M:%S} UTC", date.source))
    elif text := case.stated.ambiguous_start:
        case.quality.add(Finding.AMBIGUOUS_START, text=text)
    start = date.seconds if date else None
    return Trip(start=start, timezone=timezone, device=case.stated.device, quality=case.quality)


def joined(found: dict[str, Found], only_linear: bool) -> Trip:
    """`found` has linear or total acceleration. Its values are changed in place."""
    main = found.get("linear") or found["total"]
    streams = {name: _on_main_axis(each, main) for name, each in found.items()}
    if any(each.framing for each in streams.values()):
        streams = _framed(streams)
    _cross_check(streams)
    trip, in_g = _dated(main), any(each.unit.value == G for each in streams.values())
    platform = platform_of({name: each.stream for name, each in streams.items()}, in_g, main.case)
    main.case.record("trip", "signs", platform)
    timed = streams.get("total") or main
    compare_rate(timed.stream.time, timed.axis, timed.case)

    for name, each in streams.items():
        turned = platform.value == "ios" and name in ACCELERATIONS
        if (scale := each.unit.value.scale * (-1 if turned else 1)) != 1:
            np.multiply(each.stream.values, scale, out=each.stream.values)
    if "attitude" in streams and "total" in streams and "gravity" not in streams:
        attitude = streams.pop("attitude")
        if fitting := checks.fitting_attitude(attitude.stream, streams["total"].stream, main.case):
            streams["attitude"] = attitude._replace(stream=fitting)
    for name in filter(streams.__contains__, WIDTHS):
        _note(name, streams[name])
    for name in needed_streams(streams, only_linear):
        setattr(trip, name, streams[name].stream)
    return trip
