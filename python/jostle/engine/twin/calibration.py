"""The twin of the calibration. See cpp/core/stages/calibration.hpp."""

from collections.abc import Sequence

import numpy as np

from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.engine.twin.epochs import epochs_of
from jostle.engine.twin.samples import awake_rows
from jostle.settings import STANDARD_GRAVITY, Settings

REACH = 0.3  # g; for a fit of each axis, still periods must reach this on both of its sides
WORST_CONDITION = 100  # Beyond this, the poses do not determine three offsets and three gains.


def fit_calibration(
    time: Floats, total: Floats, idle: Sequence[Sequence[float]], settings: Settings, /
) -> tuple[Sequence[float], Sequence[float], bool, int, float, float]:
    """Return the fields of a `Calibration`, from the still windows outside idle sleep."""
    parts = awake_rows(time, np.array(idle)) if idle else [slice(None)]
    windows = np.vstack(
        [_windows(time[part], total[part], settings.still_window) for part in parts]
    )
    samples = windows[:, 0]
    means, sds = np.hsplit(windows[:, 1:] / STANDARD_GRAVITY, 2)  # g
    filled = samples >= max(5, np.median(samples) / 2)
    plausible = np.abs(np.linalg.norm(means, axis=1) - 1) < 0.5
    still = means[filled & plausible & (sds < settings.still_sd).all(axis=1)]
    if not len(still):
        raise Reason.NEVER_STILL.refusal(window=settings.still_window)

    per_axis = _covers_the_sphere(still)
    if per_axis:
        offset, gain = _fit_axes(still)
    else:
        moduli = np.linalg.norm(still, axis=1)
        offset, gain = np.zeros(3), np.full(3, moduli.sum() / (moduli @ moduli))
    before, after = _rms_error(still), _rms_error((still + offset) * gain)
    return (offset * STANDARD_GRAVITY).tolist(), gain.tolist(), per_axis, len(still), before, after


def _rms_error(points: Floats) -> float:
    """Return the RMS distance of the points from the unit sphere."""
    return float(np.sqrt(np.mean((np.linalg.norm(points, axis=1) - 1) ** 2)))


def _covers_the_sphere(still: Floats) -> bool:
    """Return whether the poses differ enough to fit an offset and a gain for each axis."""
    if (still.min(axis=0) > -REACH).any() or (still.max(axis=0) < REACH).any():
        return False
    poses = np.unique(np.round(still * 5) / 5, axis=0)  # A night in one pose counts once.
    return len(poses) >= 6 and bool(np.linalg.cond(np.hstack([poses, poses**2])) < WORST_CONDITION)


def _fit_axes(still: Floats) -> tuple[Floats, Floats]:
    """Return the offsets and gains that bring the points onto the unit sphere, by Gauss-Newton."""
    offset, gain = np.zeros(3), np.ones(3)
    for _ in range(20):
        shifted = still + offset
        moduli = np.linalg.norm(shifted * gain, axis=1, keepdims=True)
        jacobian = np.hstack([shifted * gain**2, shifted**2 * gain]) / moduli
        change = np.linalg.lstsq(jacobian, 1 - moduli[:, 0])[0]
        offset, gain = offset + change[:3], gain + change[3:]
        if np.abs(change).max() < 1e-12:
            break
    return offset, gain


def _windows(time: Floats, total: Floats, epoch: float) -> Floats:
    """Return a row for each epoch: the sample count, then three means and three deviations."""
    _, firsts, counts = epochs_of(time, epoch)
    mean = np.add.reduceat(total, firsts) / counts[:, None]
    squares = np.add.reduceat((total - np.repeat(mean, counts, axis=0)) ** 2, firsts)
    return np.column_stack([counts, mean, np.sqrt(squares / counts[:, None])])
