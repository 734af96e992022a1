"""The twin of the ISO 2631-1 weighting, in the frequency domain. See cpp/core/methods/comfort."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.engine.twin.samples import equal_parts, lengths, pieces
from jostle.settings import Settings
from jostle.signal.timing import interpolate, resample_evenly, timing
from jostle.trip import Stream

LONGEST_PART = 1 << 20  # samples, as in cpp/core/methods/comfort/comfort.cpp


def _response(
    frequency: NDArray[np.floating], weighting: Sequence[float]
) -> NDArray[np.complex128]:
    """Return the complex gain of a weighting at each frequency in Hz."""
    f1, f2, f3, f4, q4, f5, q5, f6, q6 = weighting
    s = 1j * frequency  # Every term is a ratio, so 2π cancels.
    response = s**2 / (s**2 + 2**0.5 * f1 * s + f1**2)
    response /= 1 + 2**0.5 * s * (1 / f2) + s**2 * (1 / f2**2)
    response *= (1 + s * (1 / f3)) / (1 + s * (1 / (q4 * f4)) + s**2 * (1 / f4**2))
    if np.isfinite(f5 + f6):
        response *= (s**2 + f5 * s / q5 + f5**2) / (s**2 + f6 * s / q6 + f6**2)
    return np.asarray(response)


def _weighted(values: Floats, dt: float, weighting: Sequence[float]) -> Floats:
    response = _response(np.fft.rfftfreq(values.shape[-1], dt), weighting)
    return np.fft.irfft(np.fft.rfft(values) * response, values.shape[-1])


def ride_comfort(
    time: Floats, linear: Floats, up: Floats, settings: Settings
) -> tuple[float, float, float, float]:
    """Return the weighted vertical and horizontal RMS, the VDV and the MSDV.

    Their units are m/s², m/s², m/s^1.75 and m/s^1.5.
    """
    steps = timing(time, settings)
    even = resample_evenly(Stream(time, linear), steps, settings)
    up = interpolate(up, time, even.time, steps)
    (time, linear), dt = even, steps.dt
    up = up / lengths(up)[:, None]
    along = np.einsum("ij,ij->i", linear, up)
    across = linear - along[:, None] * up
    sums = np.zeros(4)
    for piece in pieces(time, steps.longest_step):
        for part in equal_parts(piece, LONGEST_PART):
            vertical = _weighted(along[part], dt, settings.wk) ** 2
            horizontal = _weighted(across[part].T, dt, settings.wd)
            sickness = _weighted(along[part], dt, settings.wf)
            sums += vertical.sum(), (horizontal**2).sum(), (vertical**2).sum(), (sickness**2).sum()
    squares, horizontal_squares, fourth_powers, doses = sums.tolist()
    return (
        (squares / len(time)) ** 0.5,
        (horizontal_squares / len(time)) ** 0.5,
        (fourth_powers * dt) ** 0.25,
        (doses * dt) ** 0.5,
    )
