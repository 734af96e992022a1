"""Holds a recording's streams against each other."""

from math import degrees
from typing import NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.readers.infer import physics
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.scales import ACCELERATION, Levels, Unit
from jostle.readers.infer.sensor import Channel
from jostle.trip import Stream

MOST_LEAN = np.radians(20)


class Measured(NamedTuple):
    """A stream as the file has it."""

    stream: Stream
    unit: Evidence[Unit]


def linear_unit(
    linear: Measured, total: Measured, gravity: Measured | None, case: Case
) -> Evidence[Unit]:
    """Linear acceleration holds no gravity to tell its unit by, but it has to follow total."""
    same_unit = gravity and gravity.unit.value == total.unit.value
    fit = physics.following(
        linear.stream, total.stream, gravity.stream if gravity and same_unit else None
    )
    source = "total minus gravity" if same_unit else "the changes of total"
    for unit in (linear.unit.value, *map(ACCELERATION.__getitem__, ("m/s2", "g", "mg"))):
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
    """For a recording in which no acceleration holds any: some exports swap their headers."""
    levels = Levels.of(gyro)
    if levels.spread < 0.3 * levels.median and levels.gravity_unit():
        columns = ",".join(str(index + 1) for index in channel.columns)
        case.quality.add(
            Finding.GYRO_LIKE_GRAVITY, stream="gyro", level=levels.steady, columns=columns
        )


def fitting_attitude(attitude: Stream, total: Stream, case: Case) -> Stream | None:
    """Gravity would come from it, and makers differ in their quaternions' direction and frame."""
    lean = physics.mean_lean(attitude, total)
    if not lean > MOST_LEAN:
        return attitude
    inverse = Stream(attitude.time, attitude.values * [-1, -1, -1, 1])
    if physics.mean_lean(inverse, total) < MOST_LEAN / 2:
        case.quality.add(Finding.ATTITUDE_INVERTED, stream="attitude")
        return inverse
    case.quality.add(Finding.ATTITUDE_UNUSED, stream="attitude", degrees=degrees(lean))
    return None
