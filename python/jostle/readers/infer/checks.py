"""This module checks the streams of one recording against each other."""

from math import degrees
from typing import NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.readers.infer import physics
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.scales import ACCELERATION, SI, G, Levels, Unit
from jostle.readers.infer.sensor import Channel
from jostle.trip import Stream

MOST_LEAN = np.radians(20)  # An attitude whose vertical is further off than this does not fit.


class StreamWithUnit(NamedTuple):
    """A stream with its values as the file has them, and their unit."""

    stream: Stream
    unit: Evidence[Unit]


def linear_unit(
    linear: StreamWithUnit, total: StreamWithUnit, gravity: StreamWithUnit | None, case: Case
) -> Evidence[Unit]:
    """Decide the unit of linear acceleration by comparing it with total acceleration.

    Linear acceleration holds no gravity that would show its unit, but it has to follow the total.
    """
    subtracted = gravity.stream if gravity and gravity.unit.value == total.unit.value else None
    fit = physics.fit_linear_to_total(linear.stream, total.stream, subtracted)
    source = "total minus gravity" if subtracted else "the changes of total"
    for unit in (linear.unit.value, SI, G, ACCELERATION["mg"]):
        factor = unit.scale / total.unit.value.scale
        if fit and fit.shows(-factor, 2, 0.8):
            case.quality.add(Finding.OPPOSITE_SIGN, stream="linear", evidence=source)
        elif not (fit and fit.shows(factor, 2, 0.7)):
            continue
        if unit == linear.unit.value:
            return linear.unit if linear.unit.sure else Evidence(unit, source)
        if linear.unit.sure:
            case.quality.add(
                Finding.LINEAR_UNIT_DIFFERS,
                stream="linear",
                unit=str(unit),
                evidence=source,
                stated=str(linear.unit.value),
                stated_by=linear.unit.source,
            )
        return Evidence(unit, source)
    return linear.unit


def gyro_like_gravity(gyro: Stream, channel: Channel, case: Case) -> None:
    """Flag a gyroscope whose values look like gravity, since some exports swap their headers.

    Call it for a recording in which no acceleration holds gravity.
    """
    levels = Levels.of(gyro)
    if levels.spread < 0.3 * levels.median and levels.gravity_unit():
        columns = ",".join(str(index + 1) for index in channel.columns)
        case.quality.add(
            Finding.GYRO_LIKE_GRAVITY, stream="gyro", level=levels.steady, columns=columns
        )


def fitting_attitude(attitude: Stream, total: Stream, case: Case) -> Stream | None:
    """Return the attitude or its inverse if it agrees with total acceleration, and else None.

    Gravity would be derived from the attitude, and makers differ in the direction and the frame of
    their quaternions.
    """
    lean = physics.mean_lean(attitude, total)
    if not lean > MOST_LEAN:
        return attitude
    inverse = Stream(attitude.time, attitude.values * [-1, -1, -1, 1])
    if physics.mean_lean(inverse, total) < MOST_LEAN / 2:
        case.quality.add(Finding.ATTITUDE_INVERTED, stream="attitude")
        return inverse
    case.quality.add(Finding.ATTITUDE_UNUSED, stream="attitude", degrees=degrees(lean))
    return None
