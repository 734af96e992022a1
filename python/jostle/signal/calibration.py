"""Makes an accelerometer read 1 g when it is still."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.flags.catalogue import Finding
from jostle.base.showing import Shown
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.errors import InputError
from jostle.settings import STANDARD_GRAVITY, STILLNESS, Settings
from jostle.signal.idle import awake_parts
from jostle.signal.slips import check_time, check_total
from jostle.signal.streams import Streams
from jostle.trip import Stream

REACH = 0.3  # g that still periods must pass on both sides of every axis
WORST_CONDITION = 100  # beyond this the orientations leave the six unknowns open


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Shown):
    """calibrated = (total + offset) * gain"""

    offset: Floats  # (3,) m/s²
    gain: Floats  # (3,)
    per_axis: bool  # False if the still periods allowed only one gain
    still_periods: int
    error_before: float  # g, the RMS distance of still periods from 1 g
    error_after: float

    def apply(self, total: ArrayLike) -> Floats:
        calibrated = arrays.vectors("total", total) + self.offset
        calibrated *= self.gain
        return calibrated


@overload
def calibrate(
    time: TimedValues, *, idle: ArrayLike | None = ..., **settings: Any
) -> Calibration: ...
@overload
def calibrate(
    time: Times, total: ArrayLike, *, idle: ArrayLike | None = ..., **settings: Any
) -> Calibration: ...
@public
@obeys(STILLNESS, "calibrate")
def calibrate(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    *,
    idle: ArrayLike | None = None,
    **settings: Any,
) -> Calibration:
    """Fits an offset and a gain per axis if still periods cover enough orientations, else one gain.

    `idle` is a trip's, and is left out. Raises ValueError if the sensor is never still.
    """
    chosen = chosen_settings(calibrate, **settings)
    time, total = times_and_values(time, total, "total")
    time = arrays.increasing("time", time)
    total = arrays.vectors("total", total, len(time))
    check_total(total, check_time(time, slow=True))
    asleep = None if idle is None else arrays.stretches("idle", idle)
    return fit(Stream(time, total), chosen, asleep)


def calibration_of(streams: Streams) -> Calibration | None:
    """A trip's, if the settings ask for one and it can be found."""
    if not streams.settings.calibrate:
        return None
    total = streams.total()
    try:
        return fit(total, streams.settings, streams.idle)
    except InputError as error:
        streams.quality.add(Finding.NO_CALIBRATION, reason=str(error))
        return None


def fit(total: Stream, settings: Settings, idle: Floats | None = None) -> Calibration:
    parts = [total] if idle is None else awake_parts(total, idle)
    windows = np.vstack([kernels.axis_windows(*part, settings.still_window) for part in parts])
    samples, means, sds = windows[:, 0], *np.hsplit(windows[:, 1:] / STANDARD_GRAVITY, 2)
    filled = samples >= max(5, np.median(samples) / 2)
    plausible = np.abs(np.linalg.norm(means, axis=1) - 1) < 0.5
    still = means[filled & plausible & (sds < settings.still_sd).all(axis=1)]
    if not len(still):
        raise InputError(f"the sensor is never still near 1 g for {settings.still_window:g} s")

    moduli = np.linalg.norm(still, axis=1)
    per_axis = _covers_the_sphere(still)
    offset, gain = (
        _fit_axes(still)
        if per_axis
        else (np.zeros(3), np.full(3, moduli.sum() / (moduli @ moduli)))
    )
    before, after = _error(still), _error((still + offset) * gain)
    return Calibration(offset * STANDARD_GRAVITY, gain, per_axis, len(still), before, after)


def _error(points: Floats) -> float:
    return float(np.sqrt(np.mean((np.linalg.norm(points, axis=1) - 1) ** 2)))


def _covers_the_sphere(still: Floats) -> bool:
    if (still.min(axis=0) > -REACH).any() or (still.max(axis=0) < REACH).any():
        return False
    poses = np.unique(np.round(still * 5) / 5, axis=0)  # a night in one pose counts once
    return len(poses) >= 6 and bool(np.linalg.cond(np.hstack([poses, poses**2])) < WORST_CONDITION)


def _fit_axes(still: Floats) -> tuple[Floats, Floats]:
    """Gauss-Newton on the distances from the unit sphere."""
    offset, gain = np.zeros(3), np.ones(3)
    for _ in range(20):
        shifted = still + offset
        moduli = np.linalg.norm(shifted * gain, axis=1, keepdims=True)
        slopes = np.hstack([shifted * gain**2, shifted**2 * gain]) / moduli
        step = np.linalg.lstsq(slopes, 1 - moduli[:, 0])[0]
        offset, gain = offset + step[:3], gain + step[3:]
        if np.abs(step).max() < 1e-12:
            break
    return offset, gain
