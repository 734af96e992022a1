"""The twins of the Butterworth filters, by SciPy. See cpp/core/signal/sections.hpp."""

import numpy as np
import scipy  # It imports `scipy.signal`, which takes a second, only on first use.

from jostle.base.types import Floats
from jostle.engine.twin.samples import pieces


def butterworth(kind: str, order: int, cutoff: float, upper: float) -> Floats:
    """Return second-order sections. The cut-off frequencies are in cycles per sample."""
    edges = [cutoff, upper] if kind.startswith("band") else cutoff
    return np.asarray(scipy.signal.butter(order, edges, kind, fs=1, output="sos"))


def filter_padding(sos: Floats) -> int:
    """Return the number of rows by which `sosfiltfilt` extends each end by default."""
    return 3 * (2 * len(sos) + 1 - int(min((sos[:, 2] == 0).sum(), (sos[:, 5] == 0).sum())))


def filter_forward(sos: Floats, values: Floats) -> Floats:
    return np.ascontiguousarray(scipy.signal.sosfilt(sos, values, axis=0))


def filter_zero_phase(sos: Floats, values: Floats) -> Floats:
    if not len(sos):
        return values
    padding = min(filter_padding(sos), len(values) - 1)
    with np.errstate(invalid="ignore"):
        return np.ascontiguousarray(scipy.signal.sosfiltfilt(sos, values, axis=0, padlen=padding))


def filter_level(
    sos: Floats, time: Floats, values: Floats, longest_step: float, padding: int
) -> Floats:
    """Filter each piece forward and backward, with its ends extended by even reflection."""
    signal, level = scipy.signal, np.empty_like(values)
    steady = signal.sosfilt_zi(sos)[:, :, None]
    for piece in pieces(time, longest_step):
        rows = max(1, min(padding, len(values[piece]) - 1))
        padded = np.pad(values[piece], ((rows, rows), (0, 0)), "reflect")
        forward, _ = signal.sosfilt(sos, padded, axis=0, zi=steady * padded[:rows].mean(axis=0))
        backward, _ = signal.sosfilt(sos, forward[::-1], axis=0, zi=steady * forward[-1])
        level[piece] = backward[::-1][rows:-rows]
    return level
