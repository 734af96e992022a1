"""This module measures how well the streams of one recording agree with each other.

Each measure looks at a bounded number of samples. An `up` argument is gravity or total
acceleration.
"""

from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.trip import Stream

WINDOWS, WINDOW_SAMPLES = 6, 1000
TURN_SECONDS = 0.3  # Gravity is averaged over this, so that vibration does not count as turning.
LONGEST_STEP = 0.5  # s. A stream is not interpolated across a longer time step.
FASTEST_SWING = 5.0  # rad/s. A device on a swing or a pendulum turns no faster.


class Fit(NamedTuple):
    """A least-squares fit of observed = factor × predicted."""

    factor: float
    correlation: float
    points: int

    def shows(self, factor: float, within: float, correlation: float) -> bool:
        """Return whether the fit gives `factor`, to a ratio of `within`, beyond chance.

        `correlation` is the weakest correlation that counts.
        """
        significant = abs(self.correlation) > max(correlation, 5 / np.sqrt(self.points))
        return bool(significant and 1 / within < self.factor / factor < within)


def _fit(observed: Floats, predicted: Floats) -> Fit | None:
    """Fit two (n, k) arrays, or return None if they have too few finite rows or never change.

    Their means are subtracted first, which removes a sensor's bias.
    """
    usable = np.isfinite(observed + predicted).all(axis=1)
    if np.count_nonzero(usable) < 10:
        return None
    y, x = (values[usable] - values[usable].mean(axis=0) for values in (observed, predicted))
    xx, xy, yy = np.vdot(x, x), np.vdot(x, y), np.vdot(y, y)
    return Fit(xy / xx, xy / np.sqrt(xx * yy), x.size) if xx > 0 and yy > 0 else None


def _windows(stream: Stream) -> Stream:
    """Return evenly spaced windows of a stream. The times have the shape (windows, samples)."""
    size = min(WINDOW_SAMPLES, len(stream.time))
    starts = np.linspace(0, len(stream.time) - size, min(WINDOWS, len(stream.time) // size))
    rows = starts.astype(np.int64)[:, None] + np.arange(size)
    return Stream(stream.time[rows], stream.values[rows])


def _interpolate(stream: Stream, time: Floats) -> Floats:
    """Interpolate a stream at these times. The result is NaN where the stream has no samples."""
    values, covered = kernels.resample(*stream, LONGEST_STEP, 0.0, time.ravel())
    values[~covered] = np.nan
    return values.reshape(*time.shape, -1)


def _mean_changes(values: Floats, time: Floats, seconds: float) -> Floats:
    """Average each window in blocks of `seconds`, and return the changes from block to block."""
    size = max(1, round(seconds / kernels.median_step(time[0])))
    whole = values[:, : values.shape[1] // size * size]
    means = whole.reshape(len(values), -1, size, values.shape[2]).mean(axis=2)
    return np.asarray(np.diff(means, axis=1).reshape(-1, 3))


def _turns(gyro: Stream, up: Stream) -> tuple[Floats, Floats] | None:
    """Return the observed and the predicted change of the upward direction in each TURN_SECONDS.

    The prediction takes the gyroscope to be in rad/s. Seen from the device, up changes by up ×
    gyro.
    """
    time, rates = _windows(gyro)
    direction = _interpolate(up, time)
    size = np.nanmedian(np.append(np.linalg.norm(direction[:, ::8], axis=2), 0))
    if not size:
        return None
    direction /= size
    steps = np.diff(time, prepend=time[:, :1])[..., None]
    turned = np.cumsum(np.nan_to_num(np.cross(direction, rates)) * steps, axis=1)
    direction[steps[..., 0] > LONGEST_STEP] = np.nan
    return _mean_changes(direction, time, TURN_SECONDS), _mean_changes(turned, time, TURN_SECONDS)


def fit_turning(gyro: Stream, up: Stream) -> Fit | None:
    """Fit the turning of gravity to the gyroscope. The factor converts the gyroscope to rad/s."""
    turns = _turns(gyro, up)
    return _fit(*turns) if turns else None


def turn_sizes(gyro: Stream, up: Stream) -> tuple[float, float] | None:
    """Return the angles in radians by which `up` turns, and would turn with `gyro` in rad/s.

    Each angle is an upper quartile, which neither a stop nor a single jolt moves.
    """
    turns = _turns(gyro, up)
    if not turns:
        return None
    angles = np.linalg.norm(turns, axis=2)
    angles = angles[:, np.isfinite(angles).all(axis=0)]
    if angles.shape[1] < 5:
        return None
    observed, predicted = np.quantile(angles, 0.75, axis=1)
    return float(observed), float(predicted)


def swings(gyro: Stream, total: Stream) -> bool:
    """Return whether the device hangs and swings, so that `total` points along the rope.

    The pull on the rope then rises and falls with the square of the rate of turn.
    """
    time, rates = _windows(gyro)
    squares = np.sum(rates**2, axis=2).reshape(-1, 1)
    pull = np.linalg.norm(_interpolate(total, time), axis=2).reshape(-1, 1)
    fit = _fit(pull, squares)
    return bool(fit and fit.correlation > 0.6 and squares.max() < FASTEST_SWING**2)


def fit_linear_to_total(linear: Stream, total: Stream, gravity: Stream | None) -> Fit | None:
    """Fit the quick changes of total − gravity to those of linear acceleration.

    Gravity changes slowly, so the fit also works without it.
    """
    time, values = _windows(linear)
    moved = _interpolate(total, time) - (_interpolate(gravity, time) if gravity else 0)
    return _fit(_mean_changes(moved, time, 0.05), _mean_changes(values, time, 0.05))


def lean(attitude: Stream, up: Stream) -> float:
    """Return the median angle in radians between `up` and the attitude's vertical."""
    stride = len(up.time) // 500 + 1
    quaternions, covered = kernels.resample(*attitude, 1.0, 0.0, up.time[::stride].copy())
    return kernels.gravity_lean(quaternions[covered], up.values[::stride][covered])


def mean_lean(attitude: Stream, total: Stream) -> float:
    """Return the angle in radians between the vertical and the mean of `total`.

    The mean is taken in the earth's frame, where motion averages out. The angle is NaN if the
    streams hardly overlap.
    """
    stride = len(total.time) // 2000 + 1
    quaternions, covered = kernels.resample(*attitude, 1.0, 0.0, total.time[::stride].copy())
    if np.count_nonzero(covered) < 10:
        return np.nan
    x, y, z = kernels.rotate(quaternions[covered], total.values[::stride][covered]).mean(axis=0)
    return float(np.arctan2(np.hypot(x, y), z))
