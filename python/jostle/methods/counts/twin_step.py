"""The twin of ActiGraph's counts, stage by stage as published. See cpp/core/methods/counts."""

import numpy as np
from scipy.signal import lfilter, lfilter_zi, upfirdn

from jostle.base.flags.catalogue import Finding
from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.engine.twin.band_limit import band_limited
from jostle.engine.twin.samples import pieces
from jostle.settings import EDGE_SLACK, STANDARD_GRAVITY
from jostle.signal.streams import Streams
from jostle.signal.timing import resample_evenly
from jostle.signal.twin.sampling import usable_timing, whole_epoch
from jostle.storage.layout import Tables
from jostle.trip import Trip

_NUMERATOR = (
    *(-0.009341062898525, -0.025470289659360, -0.004235264826105, 0.044152415456420),
    *(0.036493718347760, -0.011893961934740, -0.022917390623150, -0.006788163862310),
)
_DENOMINATOR = (
    *(1, -3.63367395910957, 5.03689812757486, -3.09612247819666),
    *(0.50620507633883, 0.32421701566682, -0.15685485875559, 0.0194913020589),
)
_GAIN = (3 / 4096) / (2.6 / 256) * 237.5
_POWERS_OF_TWO = (32, 64, 128, 256)  # Hz
_RATES = (*range(30, 101, 10), *_POWERS_OF_TWO)  # Hz, at which ActiGraph's loggers record
_PASS = 0.307990357416655  # the share of each new value in the low-pass at 256 Hz
_CLOCK_SLACK = 1e-3 + EDGE_SLACK  # s
_LARGEST_SHIFT = 0.25  # s by which all wrong time steps together may move a sample
_SEARCHED = 4096  # times searched at once, so that many errors do not take quadratic time


def _timing_errors(lateness: Floats, largest_shift: float, most: int) -> float:
    """Count the times or time steps that miss a uniform clock; infinity if the clock drifts."""
    count, shift, index = 0, 0.0, 1
    while index < len(lateness) and count <= most:
        off = np.abs(lateness[index : index + _SEARCHED] - shift) > _CLOCK_SLACK
        if not off.any():
            index += _SEARCHED
            continue
        stray = index + int(off.argmax())
        count, index = count + 1, stray + 1
        if index < len(lateness) and abs(lateness[index] - shift) <= _CLOCK_SLACK:
            continue  # Only this one time is wrong.
        shift = lateness[stray]
        if abs(shift - lateness[stray - 1]) <= _CLOCK_SLACK or abs(shift) > largest_shift:
            return np.inf
    return count


def _keeps_rate(time: Floats, rate: float, longest_step: float) -> bool:
    """Return whether each piece is sampled at `rate` Hz, apart from a few timing errors."""
    most, largest_shift = 3 + len(time) // 1000, min(_LARGEST_SHIFT, longest_step)
    parts = (time[piece] for piece in pieces(time, longest_step))
    latenesses = (part - part[0] - np.arange(len(part)) / rate for part in parts)
    return sum(_timing_errors(lateness, largest_shift, most) for lateness in latenesses) <= most


def _at_256_hz(g: Floats, rate: int) -> Floats:
    """Upsample by a sinc with its cutoff at 16 Hz, under a Kaiser window for 90 dB.

    The weights are rounded to six decimals.
    """
    if rate == 256:
        return g
    factor, lags = 256 // rate, np.arange(-127, 128)
    weights = np.round(np.sinc(lags / 8) / 8 * np.kaiser(len(lags), 0.1102 * (90 - 8.7)), 6)
    return np.asarray(upfirdn(factor * weights, g, factor, axis=0)[127 : 127 + factor * len(g)])


def _from_power_of_two(g: Floats, rate: int) -> Floats:
    """Resample to 30 Hz in ActiGraph's order of operations, as a last bit may decide a rounding."""
    decay = 1 - _PASS
    scaled = _PASS * _at_256_hz(g, rate) / decay
    steady = decay * decay / (1 - decay) * scaled[:1]
    smooth = lfilter([decay], [1, -decay], scaled, axis=0, zi=steady)[0]
    resampled = np.zeros((len(smooth) * 30 // 256, 3))  # ActiGraph leaves the last row at zero.
    places = 256 / 30 * np.arange(1, len(resampled))
    steps = places.astype(np.intp)
    slopes = smooth[steps] - smooth[steps - 1]
    resampled[:-1] = places[:, None] * slopes + (smooth[steps - 1] - slopes * steps[:, None])
    return resampled


def _at_30_hz(g: Floats, rate: int) -> Floats:
    """Resample from 30, 40 ... 100 Hz to 30 Hz."""
    if rate % 30 == 0:
        return g[:: rate // 30]
    tripled = np.zeros((3 * len(g), 3))
    tripled[::3] = g
    a, b = np.pi / (np.pi + 6), (np.pi - 6) / (np.pi + 6)
    return np.asarray(lfilter([3 * a, 3 * a], [1, b], tripled, axis=0)[:: rate // 10])


def _tenths(total: Floats, rate: int) -> Floats:
    """Return the counts of each axis in each tenth of a second."""
    if rate in _POWERS_OF_TWO:
        g = np.round(_from_power_of_two(np.round(total / STANDARD_GRAVITY, 12), rate), 3)
    else:
        g = np.round(_at_30_hz(np.round(total / STANDARD_GRAVITY, 9), rate), 3)
    steady = lfilter_zi(_NUMERATOR, _DENOMINATOR)[:, None] * g[:1] if len(g) else np.zeros((7, 3))
    level = np.abs(lfilter(_NUMERATOR, _DENOMINATOR, g, axis=0, zi=steady)[0] * _GAIN)
    level = np.floor(np.where(level < 4, 0, np.minimum(level, 128)))
    return np.asarray(level[: len(g) // 3 * 3].reshape(-1, 3, 3).sum(axis=1) // 3)


def count_epochs(streams: Streams, epoch: float) -> Floats:
    """Return a row for each epoch: its start in s, its tenths of a second, and three counts."""
    (time, total), settings = streams.total(), streams.settings
    steps = usable_timing(time, settings, 20)
    dt, longest_step = steps.dt, steps.longest_step
    rate = min(_RATES, key=lambda nominal: abs(nominal - 1 / dt))
    if not _keeps_rate(time, rate, longest_step):
        (time, total), rate = resample_evenly(streams.total(), steps, settings), 0
        streams.quality.add(Finding.COUNTS_RESAMPLED, stream="total", rate=1 / dt)
    numbers, tenths = [], []
    for piece in pieces(time, longest_step):
        vectors = total[piece] if rate else band_limited(time[piece], total[piece], dt)
        found = _tenths(vectors, rate or 30)
        tenths.append(found)
        first = np.floor((time[piece][0] - time[0]) * 10 + 0.5)
        numbers.append((first + np.arange(len(found))) // (10 * epoch))
    epochs, places, sizes = np.unique(
        np.concatenate(numbers), return_inverse=True, return_counts=True
    )
    sums = (np.bincount(places, axis, len(epochs)) for axis in np.concatenate(tenths).T)
    return np.column_stack([time[0] + epochs * epoch, sizes, *sums])


def run(streams: Streams, trip: Trip) -> Tables:
    epoch = whole_epoch(streams.settings)
    rows = count_epochs(streams, epoch)
    start, _, x, y, z = rows[rows[:, 1] >= 10 * epoch].T
    if not len(start):
        raise Reason.NO_WHOLE_EPOCH.skip(epoch=epoch)
    magnitude = np.sqrt(x * x + y * y + z * z)
    return {"counts": {"start": start, "x": x, "y": y, "z": z, "magnitude": magnitude}}
