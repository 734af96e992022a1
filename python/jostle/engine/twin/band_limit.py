"""The twin of the resampling to a uniform 30 Hz. See cpp/core/signal/band_limit.hpp."""

from math import ceil

import numpy as np

from jostle.base.types import Floats

RATE = 30  # Hz
BLOCK = 1 << 14  # outputs that are computed at a time


def band_limited(time: Floats, vectors: Floats, dt: float) -> Floats:
    """Resample one piece without gaps, by a Kaiser-windowed sinc with its cutoff at 10 Hz."""
    half, phases = ceil(max(0.18 / dt, 6) - 1e-6), ceil(max(12800 * dt, 1) - 1e-6)
    taps = np.arange(1 - half, half + 1)
    x = taps - np.arange(phases + 1)[:, None] / phases
    weights = np.i0(5.65 * np.sqrt(np.maximum(1 - (x / half) ** 2, 0)))
    weights *= np.sinc(2 * min(10 * dt, 0.5) * x)
    weights /= weights.sum(axis=1, keepdims=True)

    times = time[0] + np.arange(int((time[-1] - time[0] + dt) * RATE + 0.5)) / RATE
    before = np.searchsorted(time, times, "right") - 1
    share = (times - time[before]) / np.diff(time, append=np.inf)[before]
    phase, out = (share * phases + 0.501).astype(np.intp), np.empty((len(times), 3))
    for first in range(0, len(out), BLOCK):
        block = slice(first, first + BLOCK)
        near = vectors.take(before[block, None] + taps, axis=0, mode="clip")
        out[block] = np.einsum("kt,kta->ka", weights[phase[block]], near)
    return out
