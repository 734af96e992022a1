"""Cuts a trip into windows, and finds the features that tell the mode of each."""

from typing import NamedTuple

import numpy as np

from jostle import _core
from jostle.base.types import Floats
from jostle.batch.step import streams_of
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.settings import Settings
from jostle.signal.open_trip import OpenTrip
from jostle.signal.quality import survey_trip
from jostle.signal.timing import HIGHEST_RATE, resample_evenly, timing
from jostle.trip import Stream

HOP, SEGMENT = 2.0, 4.0  # s, as in cpp/core/journeys/window_features.hpp
LOWEST_RATE = 15  # Hz. The features reach up to 9 Hz.
STALLED_RATE = 12  # Hz. A sensor that runs slower than this has stalled.
STALL_STEPS = 16  # That rate is measured over this many time steps.
FEATURES = (
    *(f"level_{hertz}" for hertz in (0.25, 0.5, 1, 1.5, 2.25, 3.25, 5, 7)),
    *("rhythm_low", "rhythm_high"),
    *("directness_low", "directness_middle", "directness_high"),
    *("alignment_low", "alignment_high"),
    "unevenness",
)


class Windows(NamedTuple):
    """The windows of a trip, with the `time` of each one's middle and a row of its FEATURES.

    `pieces` has the start and end of each part of the trip between long gaps. `stalled` is the time
    that was left out for its low rate.
    """

    time: Floats  # s
    features: Floats
    pieces: Floats  # s
    rate: float  # Hz
    stalled: float  # s


def linear_of(opened: OpenTrip, settings: Settings) -> Stream:
    """Return the repaired linear acceleration, derived if need be."""
    found = survey_trip(opened, settings, only_linear=True)
    signals = _core.Signals(found.sources, settings, opened.trip)
    return streams_of(signals, settings, opened.trip).linear()


def _without_stalls(linear: Stream) -> tuple[Stream, float]:
    """Return the stream without the samples at too low a rate, and their duration in seconds.

    A phone may slow its sensor when the screen goes off, and a ride then seems still.
    """
    time, values = linear
    firsts = STALL_STEPS * np.flatnonzero(np.diff(time[::STALL_STEPS]) > STALL_STEPS / STALLED_RATE)
    rows = firsts[:, None] + np.arange(STALL_STEPS)
    time_steps = np.median(time[rows + 1] - time[rows], axis=1)  # It ignores gaps and bursts.
    stalled = time_steps > 1 / STALLED_RATE
    if not stalled.any() or len(time) - rows[stalled].size < SEGMENT * LOWEST_RATE:
        return linear, 0.0
    kept = np.delete(np.arange(len(time)), rows[stalled].ravel())
    return Stream(time[kept], values[kept]), float(STALL_STEPS * time_steps[stalled].sum())


def stall_note(seconds: float) -> str:
    """Return the warning for time that was left out for its low rate."""
    return f"{seconds:.0f} s run at under {STALLED_RATE} Hz, too slow to label, and count as a gap"


def windows_of(linear: Stream, settings: Settings) -> Windows:
    """Return the windows of a stream. Refuse it if it is too short or its rate does not suit."""
    linear, stalled = _without_stalls(linear)
    steps = timing(linear.time, settings)
    rate = 1 / steps.dt
    if not 0.97 * LOWEST_RATE <= rate <= HIGHEST_RATE:
        bound = f"at least {LOWEST_RATE}" if rate < LOWEST_RATE else f"at most {HIGHEST_RATE:g}"
        raise InputError(f"telling modes apart needs {bound} Hz, and it runs at {rate:.3g} Hz")
    time, values = resample_evenly(linear, steps, settings)
    rows = kernels.window_features(time, values, steps.dt, settings.longest_gap)
    if not len(rows):
        raise InputError(f"too short: telling its mode needs {SEGMENT:g} s of samples")
    pieces = kernels.piece_times(time, settings.longest_gap) if steps.gaps else time[[[0, -1]]]
    pieces[:, 1] += steps.dt  # The last sample stands for one more time step.
    return Windows(rows[:, 0], rows[:, 1:], pieces, rate, stalled)
