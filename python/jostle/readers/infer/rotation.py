"""Decides a gyroscope's unit, against the turning of gravity where that can tell."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.readers.infer.evidence import Case, Evidence, told_by
from jostle.readers.infer.physics import Fit, swings, turn_sizes, turning
from jostle.readers.infer.scales import ROTATION, SI, G, Levels, Unit, whole_numbers
from jostle.readers.infer.sensor import Channel
from jostle.trip import Stream

FASTEST_TURN = 36.0  # rad/s; gyroscopes end at 2000°/s
PLAIN_TURN = 0.1  # rad in physics.TURN_SECONDS; gravity has to show a turn of this size
RADIANS, DEGREES = ROTATION["rad/s"], ROTATION["deg/s"]


def is_gravity(channel: Channel, stream: Stream, case: Case) -> bool:
    """Columns gx, gy, gz are as often gravity as a gyroscope."""
    if channel.subject != "g" or channel.unit or case.options.gyro_units or case.app.gyro_unit:
        return False
    levels = Levels.of(stream)
    return levels.spread < 0.01 * levels.median and any(map(levels.holds_gravity, (SI, G)))


def _fitting(fit: Fit | None, within: float, correlation: float) -> Evidence[Unit] | None:
    for unit in (RADIANS, DEGREES):
        if fit and fit.shows(unit.scale, within, correlation):
            return Evidence(unit, "the turning of gravity")
    return None


def _refutes_radians(gyro: Stream, total: Stream | None, gravity: Stream | None) -> bool:
    """Whether gravity turns far less than it would if the gyroscope were in rad/s.

    In real recordings in rad/s, the gyroscope's turns are less than three times those of total.
    A stream of gravity may have been smoothed, so it needs a wider margin.
    """
    up = total or gravity
    sizes = turn_sizes(gyro, up) if up else None
    if not sizes:
        return False
    observed, predicted = sizes
    if predicted < max(PLAIN_TURN, (4 if total else 15) * observed):
        return False
    return not (total and swings(gyro, total))


def _by_size(gyro: Stream, total: Stream | None, gravity: Stream | None) -> Evidence[Unit]:
    sampled = gyro.values[:: len(gyro.values) // 20000 + 1]
    fastest = float(np.quantile(np.abs(sampled), 0.999))
    if whole_numbers(sampled) and fastest > 0:
        raise InputError(
            "gyro holds whole numbers, so raw counts of an unknown scale (--gyro-units if not)"
        )
    if fastest > FASTEST_TURN:
        return Evidence(DEGREES, f"values up to {fastest:.3g}", False)
    # Whatever turns at several rad/s for most of the time is flung about, too.
    typical = float(np.median(kernels.lengths(np.ascontiguousarray(sampled), 1.0)))
    up = gravity or total
    if up and typical > 5 and (levels := Levels.of(up)).spread < 0.02 * levels.median:
        return Evidence(DEGREES, f"a median of {typical:.3g} while at ease", False)
    if _refutes_radians(gyro, total, gravity):
        return Evidence(DEGREES, "gravity, which would turn far more if it were in rad/s", False)
    return Evidence(RADIANS, "small values alone", False)


def _looks_like_degrees(gyro: Stream, total: Stream | None, gravity: Stream | None) -> bool:
    """For a gyroscope that is said to be in rad/s. Small values spare the closer look."""
    sampled = gyro.values[:: len(gyro.values) // 500 + 1]
    return bool(np.abs(sampled).max() > 2 * np.pi and _refutes_radians(gyro, total, gravity))


def rotation_unit(
    channel: Channel, gyro: Stream, total: Stream | None, gravity: Stream | None, case: Case
) -> Evidence[Unit]:
    """`total` and `gravity` may be in any unit."""
    given, up = case.option("gyro_units"), gravity or total
    named = told_by(channel.unit if channel.unit in ROTATION else None, "the header")
    claim = named or case.fact("gyro_unit") or given
    fit = turning(gyro, up) if up else None
    if not claim:
        return _fitting(fit, 2.5, 0.4) or _by_size(gyro, total, gravity)
    decided = Evidence(ROTATION[claim.value], claim.source, claim.sure)
    if (shown := _fitting(fit, 1.4, 0.8)) and shown.value != decided.value:
        unit, stated = str(shown.value), str(decided.value)
        if given and given.value == claim.value:
            case.quality.add(Finding.GYRO_UNIT_DIFFERS, stream="gyro", unit=unit, stated=stated)
        else:
            case.quality.add(Finding.GYRO_UNIT_CORRECTED, stream="gyro", unit=unit, stated=stated)
            decided = shown
    elif decided.value == RADIANS and not shown and _looks_like_degrees(gyro, total, gravity):
        case.quality.add(Finding.GYRO_LIKE_DEGREES, stream="gyro", evidence=claim.source)
    if given and given.value != decided.value.name:
        case.overrule("gyro_units", Finding.UNIT_UNUSED, stream="gyro", unit=str(decided.value))
    return decided
