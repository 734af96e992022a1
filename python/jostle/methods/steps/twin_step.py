"""The twin of the step counter. cpp/core/methods/steps names and explains its constants."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import convolve1d

from jostle.base.types import Floats
from jostle.engine.twin.band_limit import band_limited
from jostle.engine.twin.samples import pieces
from jostle.settings import STANDARD_GRAVITY, Settings
from jostle.signal.spans import cells
from jostle.signal.streams import Streams
from jostle.signal.timing import mean_timing, resample_evenly
from jostle.signal.twin.sampling import recorded_spans, usable_timing, whole_epoch
from jostle.storage.layout import Tables
from jostle.trip import Trip

_HANN = np.sin(np.pi * (np.arange(60) + 0.5) / 60) ** 2 / 30


def _bin_of_steps(magnitude: Floats, axes: Floats) -> int:
    """Return the bin of the step frequency, from amplitude spectra in g with bins of 0.05 Hz."""

    def near(place: int) -> int:
        first = min(place, 98) - 1
        return first + int(magnitude[first : first + 3].argmax())

    lowest = next((k for k in range(14, 21) if magnitude[k] >= magnitude[k - 1]), 21)
    strongest = lowest + int(magnitude[lowest:71].argmax())
    doubled, halved = near(2 * strongest), near((strongest + 1) // 2)
    two_thirds, share = near((2 * strongest + 1) // 3), magnitude / magnitude[strongest]
    arm_swings = (axes[:, strongest] ** 2).sum() > (1 + 0.8**2) * magnitude[strongest] ** 2
    may_be_stride = strongest <= 24 or (strongest < 34 and magnitude[doubled] > 0.4)
    enough_if_slow, enough_otherwise = (0, 0.2) if arm_swings else (0.55, 0.85)
    enough = enough_if_slow if strongest < 21 else enough_otherwise
    too_slow = strongest < (21 if magnitude[strongest] > 0.4 else 16)
    if too_slow or (may_be_stride and share[doubled] >= enough):
        return doubled
    if two_thirds >= 21 and share[two_thirds] >= (0.3 if strongest > 44 else 0.6):
        return two_thirds
    too_weak_for_running = strongest >= 60 and magnitude[strongest] < 0.4
    return halved if too_weak_for_running and share[halved] >= 0.6 else strongest


def _rhythm(window: Floats) -> tuple[float, float, float]:
    """Return the cadence in steps per second, the amplitude in g, and the regularity."""
    spectra = 2 * np.abs(np.fft.rfft((window - (window @ _HANN)[:, None]) * _HANN, 200))
    magnitude = spectra[0]
    best = _bin_of_steps(magnitude, spectra[1:])
    before, at, after = magnitude[best - 1 : best + 2]
    curvature = before - 2 * at + after
    shift = (before - after) / (2 * curvature) if curvature < 0 else 0
    stride = (best + np.clip(shift, -0.499, 0.499)) / 2
    harmonics = np.arange(stride, 100, stride)
    power = (magnitude[(harmonics[harmonics >= 10] + 0.5).astype(np.intp)] ** 2).sum()
    share, chance = 5 * power / (magnitude[10:] ** 2).sum(), 5 / stride
    return stride / 10, at, (share - chance) / (1 - chance)


def _cadences(even: Floats, settings: Settings) -> Iterator[tuple[int, float]]:
    """Yield the number and the cadence of each second on foot, from vectors at 30 Hz."""
    count = (len(even) + 15) // 30
    if count == 0:
        return
    signals = np.column_stack([np.linalg.norm(even, axis=1), even]) / STANDARD_GRAVITY
    tenths = convolve1d(signals, np.array([1, 2, 3, 2, 1]) / 9, axis=0, mode="nearest")[1::3]
    padded = np.pad(tenths, ((25, 35), (0, 0)), mode="edge")
    windows = sliding_window_view(padded, 60, axis=0)[::10][:count]
    moving = np.ptp(windows[:, 0, 25:35], axis=1) >= settings.step_span
    rhythms = np.zeros((count, 3))
    for second in np.flatnonzero(moving):
        rhythms[second] = _rhythm(windows[second])
    cadence, amplitude, regularity = rhythms.T
    rhythmic = moving & (amplitude >= settings.step_amplitude) & (regularity >= 0.15)
    linked = rhythmic[1:] & rhythmic[:-1] & (np.abs(np.diff(cadence)) <= 0.15)
    end = 0
    for bout in np.split(np.arange(count), np.flatnonzero(~linked) + 1):
        if (
            len(bout) < settings.step_bout
            or not rhythmic[bout[0]]
            or regularity[bout].mean() < settings.step_regularity
        ):
            continue
        if end and bout[0] - end <= settings.step_pause:
            between = (cadence[end - 1] + cadence[bout[0]]) / 2
            yield from ((second, between) for second in range(end, bout[0]) if moving[second])
        yield from zip(bout, cadence[bout], strict=True)
        end = bout[-1] + 1


def walking_of(streams: Streams) -> tuple[Floats, Floats]:
    """Return the middle of each second on foot, and the whole steps in it."""
    steps = usable_timing(streams.total().time, streams.settings, 10)
    time, total = resample_evenly(streams.total(), steps, streams.settings)
    rows = []
    for piece in pieces(time, max(steps.longest_step, 1)):
        cadences = _cadences(band_limited(time[piece], total[piece], steps.dt), streams.settings)
        rows += [(time[piece.start] + second + 0.5, cadence) for second, cadence in cadences]
    middles, fractional_steps = np.reshape(rows, (-1, 2)).T
    return middles, np.diff(np.rint(np.cumsum(fractional_steps)), prepend=0)


def run(streams: Streams, trip: Trip) -> Tables:
    epoch, time = whole_epoch(streams.settings), streams.total().time
    middles, counted = walking_of(streams)
    timing = mean_timing(time, streams.settings)
    starts = time[0] + epoch * cells(recorded_spans(time, timing), time[0], epoch, timing.dt)
    epochs = np.searchsorted(starts, middles, "right") - 1
    steps, walking = (np.bincount(epochs, each, len(starts)) for each in (counted, None))
    return {"steps": {"start": starts, "steps": steps, "walking": walking}}
