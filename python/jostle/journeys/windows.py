"""A trip as windows, each with the features that tell its mode."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.settings import Settings
from jostle.signal.quality import take_clean_streams
from jostle.signal.streams import Streams
from jostle.signal.timing import evened, timing
from jostle.signal.total import HIGHEST_RATE
from jostle.trip import Stream, Trip

HOP, SEGMENT = 2.0, 4.0  # s; see cpp/core/journeys/window_features.hpp
LOWEST_RATE = 15  # Hz; the features reach up to 9 Hz
STALLED_RATE, RUN = 12, 16  # Hz, and the steps over which it is judged
FEATURES = (
    *(f"level_{hertz}" for hertz in (0.25, 0.5, 1, 1.5, 2.25, 3.25, 5, 7)),
    *("rhythm_low", "rhythm_high"),
    *("directness_low", "directness_middle", "directness_high"),
    *("alignment_low", "alignment_high"),
    "unevenness",
)


class Windows(NamedTuple):
    time: Floats  # s, the middle of each
    features: Floats  # a column for each of FEATURES
    stretches: Floats  # the start and end of each part of the trip between long gaps
    rate: float  # Hz
    stalled: float  # s that were left out for their low rate


def linear_of(trip: Trip, settings: Settings) -> Stream:
    """Repaired, and derived if it was not recorded. The trip is left as it is."""
    trip = replace(trip, quality=trip.quality.copy())
    recorded, _ = take_clean_streams(trip, settings, only_linear=True)
    return Streams(recorded, settings, trip.quality).linear()


def _without_stalls(linear: Stream) -> tuple[Stream, float]:
    """A phone may slow its sensor when the screen goes off, and a ride then seems still."""
    time, values = linear
    firsts = RUN * np.flatnonzero(np.diff(time[::RUN]) > RUN / STALLED_RATE)
    rows = firsts[:, None] + np.arange(RUN)
    steps = np.median(time[rows + 1] - time[rows], axis=1)  # a gap or a burst is no low rate
    stalled = steps > 1 / STALLED_RATE
    if not stalled.any() or len(time) - rows[stalled].size < SEGMENT * LOWEST_RATE:
        return linear, 0.0
    kept = np.delete(np.arange(len(time)), rows[stalled].ravel())
    return Stream(time[kept], values[kept]), float(RUN * steps[stalled].sum())


def stall_note(seconds: float) -> str:
    return f"{seconds:.0f} s run at under {STALLED_RATE} Hz, too slow to label, and count as a gap"


def windows_of(linear: Stream, settings: Settings) -> Windows:
    linear, stalled = _without_stalls(linear)
    steps = timing(linear.time, settings)
    if not 0.97 * LOWEST_RATE <= (rate := 1 / steps.dt) <= HIGHEST_RATE:
        bound = f"at least {LOWEST_RATE}" if rate < LOWEST_RATE else f"at most {HIGHEST_RATE:g}"
        raise InputError(f"telling modes apart needs {bound} Hz, and it runs at {rate:.3g} Hz")
    time, values = evened(linear, steps, settings)
    rows = kernels.window_features(time, values, steps.dt, settings.longest_gap)
    if not len(rows):
        raise InputError(f"too short: telling its mode needs {SEGMENT:g} s of samples")
    stretches = kernels.piece_times(time, settings.longest_gap) if steps.gaps else time[[[0, -1]]]
    stretches[:, 1] += steps.dt  # the last sample lasts a step
    return Windows(rows[:, 0], rows[:, 1:], stretches, rate, stalled)
