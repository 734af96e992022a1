"""How streams of one recording have to agree. Each check looks at a bounded number of samples."""

from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.trip import Stream

STRETCHES, STRETCH = 6, 1000  # so many runs of so many samples
TURN_SECONDS = 0.3  # over which gravity is averaged, so that vibration does not count as turning
LONGEST_STEP = 0.5  # s that a stream is interpolated across
FASTEST_SWING = 5.0  # rad/s of a device that hangs on a swing or a pendulum


class Fit(NamedTuple):
    """Of observed = factor × predicted."""

    factor: float
    correlation: float
    points: int

    def shows(self, factor: float, within: float, correlation: float) -> bool:
        """Whether the factor is `factor`, give or take a ratio of `within`, beyond chance."""
        significant = abs(self.correlation) > max(correlation, 5 / np.sqrt(self.points))
        return bool(significant and 1 / within < self.factor / factor < within)


def _fit(observed: Floats, predicted: Floats) -> Fit | None:
    usable = np.isfinite(observed + predicted).all(axis=1)
    if np.count_nonzero(usable) < 10:
        return None
    # Less their means, which a sensor's bias goes into.
    y, x = (each[usable] - each[usable].mean(axis=0) for each in (observed, predicted))
    xx, xy, yy = np.vdot(x, x), np.vdot(x, y), np.vdot(y, y)
    return Fit(xy / xx, xy / np.sqrt(xx * yy), x.size) if xx > 0 and yy > 0 else None


def _stretches(stream: Stream) -> Stream:
    """Times of shape (stretches, n), and their values."""
    size = min(STRETCH, len(stream.time))
    starts = np.linspace(0, len(stream.time) - size, min(STRETCHES, len(stream.time) // size))
    rows = starts.astype(np.int64)[:, None] + np.arange(size)
    return Stream(stream.time[rows], stream.values[rows])


def _at(stream: Stream, time: Floats) -> Floats:
    """NaN where the stream has no samples."""
    values, covered = kernels.resample(*stream, LONGEST_STEP, 0.0, time.ravel())
    values[~covered] = np.nan
    return values.reshape(*time.shape, -1)


def _block_means(values: Floats, time: Floats, seconds: float) -> Floats:
    size = max(1, round(seconds / kernels.median_step(time[0])))
    whole = values[:, : values.shape[1] // size * size]
    return np.asarray(whole.reshape(len(values), -1, size, values.shape[2]).mean(axis=2))


def _turns(gyro: Stream, up: Stream) -> tuple[Floats, Floats] | None:
    """How the direction of up changes in each TURN_SECONDS, and how it would with gyro in rad/s.

    Seen from the device, up changes by up × gyro.
    """
    time, rates = _stretches(gyro)
    direction = _at(up, time)
    if not (size := np.nanmedian(np.append(np.linalg.norm(direction[:, ::8], axis=2), 0))):
        return None
    direction /= size
    steps = np.diff(time, prepend=time[:, :1])[..., None]
    turned = np.cumsum(np.nan_to_num(np.cross(direction, rates)) * steps, axis=1)
    direction[steps[..., 0] > LONGEST_STEP] = np.nan
    observed, predicted = (
        np.diff(_block_means(each, time, TURN_SECONDS), axis=1).reshape(-1, 3)
        for each in (direction, turned)
    )
    return observed, predicted


def turning(gyro: Stream, up: Stream) -> Fit | None:
    """The factor takes the gyroscope to rad/s."""
    turns = _turns(gyro, up)
    return _fit(*turns) if turns else None


def turn_sizes(gyro: Stream, up: Stream) -> tuple[float, float] | None:
    """The angles in radians by which up does turn, and would turn with gyro in rad/s.

    Each is the upper quartile, which neither a stop nor a single jolt moves.
    """
    if not (turns := _turns(gyro, up)):
        return None
    angles = np.linalg.norm(turns, axis=2)
    angles = angles[:, np.isfinite(angles).all(axis=0)]
    if angles.shape[1] < 5:
        return None
    observed, predicted = np.quantile(angles, 0.75, axis=1)
    return float(observed), float(predicted)


def swings(gyro: Stream, total: Stream) -> bool:
    """Whether the device hangs and swings, so that total keeps to the rope while it turns.

    The pull on the rope then rises and falls with the square of the rate of turn.
    """
    time, rates = _stretches(gyro)
    squares = np.sum(rates**2, axis=2).reshape(-1, 1)
    pull = np.linalg.norm(_at(total, time), axis=2).reshape(-1, 1)
    fit = _fit(pull, squares)
    return bool(fit and fit.correlation > 0.6 and squares.max() < FASTEST_SWING**2)


def following(linear: Stream, total: Stream, gravity: Stream | None) -> Fit | None:
    """Of total − gravity on linear. Gravity changes slowly, so quick changes do without it."""
    time, values = _stretches(linear)
    moved = _at(total, time) - (_at(gravity, time) if gravity else 0)
    observed, predicted = (
        np.diff(_block_means(each, time, 0.05), axis=1).reshape(-1, 3) for each in (moved, values)
    )
    return _fit(observed, predicted)


def lean(attitude: Stream, up: Stream) -> float:
    """The median angle in radians between `up` and the attitude's vertical."""
    every = len(up.time) // 500 + 1
    turned, covered = kernels.resample(*attitude, 1.0, 0.0, up.time[::every].copy())
    return kernels.gravity_lean(turned[covered], up.values[::every][covered])


def mean_lean(attitude: Stream, total: Stream) -> float:
    """The angle from the vertical of the mean in the earth's frame, which motion leaves alone."""
    every = len(total.time) // 2000 + 1
    turned, covered = kernels.resample(*attitude, 1.0, 0.0, total.time[::every].copy())
    if np.count_nonzero(covered) < 10:
        return np.nan
    x, y, z = kernels.rotate(turned[covered], total.values[::every][covered]).mean(axis=0)
    return float(np.arctan2(np.hypot(x, y), z))
