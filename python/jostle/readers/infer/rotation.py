"""This module decides a gyroscope's unit, if possible by comparing it with how gravity turns."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.readers.infer.evidence import Case, Evidence, evidence_if_known
from jostle.readers.infer.physics import Fit, fit_turning, swings, turn_sizes
from jostle.readers.infer.scales import ROTATION, SI, G, Levels, Unit, whole_numbers
from jostle.readers.infer.sensor import Channel
from jostle.trip import Stream

FASTEST_TURN = 36.0  # rad/s. The range of gyroscopes ends at 2000°/s.
# A turn of this many radians within physics.TURN_SECONDS is large enough to show in gravity.
VISIBLE_TURN = 0.1
RADIANS, DEGREES = ROTATION["rad/s"], ROTATION["deg/s"]


def is_gravity(channel: Channel, stream: Stream, case: Case) -> bool:
    """Return whether the columns gx, gy, gz hold gravity. Gyroscopes use these names too."""
    if channel.subject != "g" or channel.unit or case.options.gyro_units or case.app.gyro_unit:
        return False
    levels = Levels.of(stream)
    return levels.spread < 0.01 * levels.median and any(map(levels.holds_gravity, (SI, G)))


def _unit_by_fit(fit: Fit | None, within: float, correlation: float) -> Evidence[Unit] | None:
    """Return the unit that the fit shows, if it shows one. See `Fit.shows` for the limits."""
    for unit in (RADIANS, DEGREES):
        if fit and fit.shows(unit.scale, within, correlation):
            return Evidence(unit, "the turning of gravity")
    return None


def _refutes_radians(gyro: Stream, total: Stream | None, gravity: Stream | None) -> bool:
    """Return whether gravity turns far less than it would if the gyroscope were in rad/s.

    In real recordings in rad/s, the gyroscope's turns are less than three times those of `total`. A
    stream of gravity may have been smoothed, so it needs a wider margin.
    """
    up = total or gravity
    sizes = turn_sizes(gyro, up) if up else None
    if not sizes:
        return False
    observed, predicted = sizes
    if predicted < max(VISIBLE_TURN, (4 if total else 15) * observed):
        return False
    return not (total and swings(gyro, total))


def _unit_by_size(gyro: Stream, total: Stream | None, gravity: Stream | None) -> Evidence[Unit]:
    """Guess the unit from the size of the values, and refuse raw counts.

    A device that turns at several rad/s for most of the time is also shaken. So such values beside
    a calm acceleration are in deg/s.
    """
    sampled = gyro.values[:: len(gyro.values) // 20000 + 1]
    fastest = float(np.quantile(np.abs(sampled), 0.999))
    if whole_numbers(sampled) and fastest > 0:
        raise InputError(
            "gyro holds only whole numbers, which look like raw counts of an unknown scale; "
            "if they are in rad/s or deg/s, give --gyro-units"
        )
    if fastest > FASTEST_TURN:
        return Evidence(DEGREES, f"values up to {fastest:.3g}", sure=False)
    typical = float(np.median(kernels.lengths(np.ascontiguousarray(sampled), 1.0)))
    up = gravity or total
    levels = Levels.of(up) if up and typical > 5 else None
    if levels and levels.spread < 0.02 * levels.median:
        return Evidence(DEGREES, f"a median of {typical:.3g} while at ease", sure=False)
    if _refutes_radians(gyro, total, gravity):
        return Evidence(
            DEGREES, "gravity, which would turn far more if it were in rad/s", sure=False
        )
    return Evidence(RADIANS, "small values alone", sure=False)


def _looks_like_degrees(gyro: Stream, total: Stream | None, gravity: Stream | None) -> bool:
    """Return whether a gyroscope that is said to be in rad/s seems to be in deg/s.

    The comparison with gravity is skipped if the values are small.
    """
    sampled = gyro.values[:: len(gyro.values) // 500 + 1]
    return bool(np.abs(sampled).max() > 2 * np.pi and _refutes_radians(gyro, total, gravity))


def rotation_unit(
    channel: Channel, gyro: Stream, total: Stream | None, gravity: Stream | None, case: Case
) -> Evidence[Unit]:
    """Decide the gyroscope's unit, and flag evidence against it.

    The header comes first, then the app, then --gyro-units. A clear fit to the turning of gravity
    corrects the first two. `total` and `gravity` may be in any unit.
    """
    given = case.option("gyro_units")
    named = evidence_if_known(channel.unit if channel.unit in ROTATION else None, "the header")
    claim = named or case.fact("gyro_unit") or given
    up = gravity or total
    fit = fit_turning(gyro, up) if up else None
    if not claim:
        fitted = _unit_by_fit(fit, within=2.5, correlation=0.4)
        return fitted or _unit_by_size(gyro, total, gravity)
    decided = Evidence(ROTATION[claim.value], claim.source, claim.sure)
    fitted = _unit_by_fit(fit, within=1.4, correlation=0.8)
    if fitted and fitted.value != decided.value:
        unit, stated = str(fitted.value), str(decided.value)
        if given and given.value == claim.value:
            case.quality.add(Finding.GYRO_UNIT_DIFFERS, stream="gyro", unit=unit, stated=stated)
        else:
            case.quality.add(Finding.GYRO_UNIT_CORRECTED, stream="gyro", unit=unit, stated=stated)
            decided = fitted
    elif decided.value == RADIANS and not fitted and _looks_like_degrees(gyro, total, gravity):
        case.quality.add(Finding.GYRO_LIKE_DEGREES, stream="gyro", evidence=claim.source)
    if given and given.value != decided.value.name:
        case.overrule("gyro_units", Finding.UNIT_UNUSED, stream="gyro", unit=str(decided.value))
    return decided
