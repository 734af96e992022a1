"""This module puts a recording's streams on one time axis and in SI units, and makes the trip."""

from datetime import UTC, datetime

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.zones import OFFSET
from jostle.errors import InputError
from jostle.readers.assemble.dating import CLOCKS_AGREE
from jostle.readers.assemble.identifying import KnownStream, main_stream
from jostle.readers.infer import checks
from jostle.readers.infer.clock.axis import Axis, compare_rate
from jostle.readers.infer.evidence import Evidence
from jostle.readers.infer.platform import platform_of
from jostle.readers.infer.rotation import rotation_unit
from jostle.readers.infer.scales import G, Unit
from jostle.readers.infer.unit import flag_options
from jostle.trip import WIDTHS, Stream, Trip, needed_streams


def axis_shift(axis: Axis, main: Axis) -> float:
    """Return the seconds to add to the times of `axis`, so that they lie on the `main` axis.

    Two clocks may count from different moments. Their dates decide if they show that this is so.
    """
    shift = float(axis.origin - main.origin)
    by_dates = axis.date.seconds - main.date.seconds if axis.date and main.date else shift
    return by_dates if abs(by_dates - shift) > CLOCKS_AGREE else shift


def _on_main_axis(known: KnownStream, main: KnownStream) -> KnownStream:
    shift = axis_shift(known.axis, main.axis)
    time, values = known.stream
    return known._replace(stream=Stream(time + shift, values)) if shift else known


def _cut_to_excerpt(streams: dict[str, KnownStream]) -> dict[str, KnownStream]:
    """Cut all streams to the time of the excerpt, and drop those with under two samples in it."""
    times = [known.stream.time for known in streams.values() if known.from_excerpt]
    first, last = min(time[0] for time in times), max(time[-1] for time in times)
    cut = {}
    for name, known in streams.items():
        time, values = known.stream
        rows = slice(np.searchsorted(time, first), np.searchsorted(time, last, "right"))
        if rows.stop - rows.start > 1:
            cut[name] = known._replace(stream=Stream(time[rows].copy(), values[rows].copy()))
    return cut


def _with_unit(known: KnownStream, unit: Evidence[Unit]) -> KnownStream:
    return known._replace(meaning=known.meaning._replace(unit=unit))


def _settle_units(streams: dict[str, KnownStream]) -> None:
    """Decide the units that only other streams reveal. Drop a gyroscope that has no usable unit."""
    measured = {
        name: checks.StreamWithUnit(known.stream, known.unit) for name, known in streams.items()
    }
    if "linear" in streams and "total" in streams:
        linear = streams["linear"]
        compared = (measured["linear"], measured["total"], measured.get("gravity"))
        streams["linear"] = _with_unit(linear, checks.linear_unit(*compared, linear.case))
    if gyro := streams.pop("gyro", None):
        total = streams["total"].stream if "total" in streams else None
        gravity = streams["gravity"].stream if "gravity" in streams else None
        if not (total or gravity):
            checks.gyro_like_gravity(gyro.stream, gyro.channel, gyro.case)
        try:
            unit = rotation_unit(gyro.channel, gyro.stream, total, gravity, gyro.case)
            streams["gyro"] = _with_unit(gyro, unit)
        except InputError as error:
            gyro.case.quality.add(Finding.UNUSABLE_PART, stream="gyro", reason=str(error))


def _record_decisions(name: str, known: KnownStream) -> None:
    """Record a stream's repairs and decisions, and flag the decisions with weak evidence."""
    case, quality = known.case, known.case.quality
    gravity, unit = known.meaning
    for cause, rows in known.repairs.items():
        quality.count(name, cause, rows)
    sensor = "acceleration" if name in ("linear", "total") else name
    case.record(name, "sensor", Evidence(sensor, known.channel.source))
    if name != "attitude":
        case.record(name, "unit", unit)
        if not unit.sure:
            option = "--gyro-units" if name == "gyro" else "--units"
            quality.add(Finding.UNSURE_UNIT, stream=name, unit=str(unit.value), option=option)
    if name in ("linear", "total"):
        state = "included" if name == "total" else "removed"
        case.record(name, "gravity", Evidence(state, gravity.source))
        flag_options(known.meaning, case)
        if not gravity.sure:
            quality.add(Finding.UNSURE_GRAVITY, stream=name, gravity=state, evidence=gravity.source)
    case.record(name, "clock", known.axis.clock)
    if known.channel.last_resort:
        quality.add(Finding.UNCALIBRATED, stream=name)


def _empty_trip(main: KnownStream) -> Trip:
    """Return a trip that has the recording's date, zone and device, but no streams yet.

    --timezone replaces UTC or a bare offset, but not a zone that the file names.
    """
    case, date, stated = main.case, main.axis.date, main.case.stated
    given_zone = case.options.timezone
    timezone = stated.timezone or (date.timezone if date else None)
    if given_zone and (timezone in (None, "UTC") or OFFSET.match(timezone or "")):
        timezone = given_zone
    elif given_zone not in (None, timezone):
        case.overrule("timezone", Finding.TIMEZONE_UNUSED, zone=timezone)
    order = case.date_order
    if case.options.date_order not in (None, order):
        case.overrule("date_order", Finding.DATE_ORDER_UNUSED, where=stated.where, order=order)
    if date:
        utc = datetime.fromtimestamp(date.seconds, UTC)
        case.record("trip", "date", Evidence(f"{utc:%Y-%m-%d %H:%M:%S} UTC", date.source))
    elif stated.ambiguous_start:
        case.quality.add(Finding.AMBIGUOUS_START, text=stated.ambiguous_start)
    start = date.seconds if date else None
    return Trip(start=start, timezone=timezone, device=stated.device, quality=case.quality)


def join_streams(streams: dict[str, KnownStream], only_linear: bool) -> Trip:
    """Return the trip of these streams, which must include the linear or the total acceleration.

    Their values are converted in place to SI units and to Android's signs.
    """
    main = main_stream(streams)
    streams = {name: _on_main_axis(known, main) for name, known in streams.items()}
    if any(known.from_excerpt for known in streams.values()):
        streams = _cut_to_excerpt(streams)
    _settle_units(streams)
    trip = _empty_trip(main)
    in_g = any(known.unit.value == G for known in streams.values())
    platform = platform_of({name: known.stream for name, known in streams.items()}, in_g, main.case)
    main.case.record("trip", "signs", platform)
    timed = streams.get("total") or main
    compare_rate(timed.stream.time, timed.axis, timed.case)

    for name, known in streams.items():
        turned = platform.value == "ios" and name in ("linear", "total", "gravity")
        scale = -known.unit.value.scale if turned else known.unit.value.scale
        if scale != 1:
            np.multiply(known.stream.values, scale, out=known.stream.values)
    if "attitude" in streams and "total" in streams and "gravity" not in streams:
        attitude = streams.pop("attitude")
        if fitting := checks.fitting_attitude(attitude.stream, streams["total"].stream, main.case):
            streams["attitude"] = attitude._replace(stream=fitting)
    for name in WIDTHS:
        if name in streams:
            _record_decisions(name, streams[name])
    for name in needed_streams(streams, only_linear):
        setattr(trip, name, streams[name].stream)
    return trip
