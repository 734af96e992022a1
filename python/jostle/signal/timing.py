"""The step of a time axis, its gaps, and even steps where its rate changes."""

from math import inf
from typing import NamedTuple

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.settings import Settings
from jostle.trip import Stream


class Timing(NamedTuple):
    dt: float  # s
    jitter: float  # s, the standard deviation of the steps that are not gaps
    gaps: int
    gap_seconds: float
    longest_step: float  # s; any longer step is a gap


def timing(time: Floats, settings: Settings) -> Timing:
    found = Timing(*kernels.timing(time, settings.gap, settings.gap_steps))
    return found._replace(dt=kernels.median_step(time)) if settings.timestep == "median" else found


def changing_rate(time: Floats, steps: Timing, settings: Settings) -> tuple[float, float] | None:
    """The lowest and highest rate in Hz, unless it is steady. `steps.dt` must be the mean."""
    longest_step = steps.longest_step if steps.gaps else inf
    return kernels.changing_rate(
        time, steps.dt, longest_step, settings.rate_window, settings.rate_tolerance
    )


def needs_even_steps(time: Floats, steps: Timing, settings: Settings) -> bool:
    return settings.timestep == "mean" and changing_rate(time, steps, settings) is not None


def evened(stream: Stream, steps: Timing, settings: Settings) -> Stream:
    """The stream on even steps if its rate changes, and otherwise the very same object."""
    if not needs_even_steps(stream.time, steps, settings):
        return stream
    time = kernels.even_times(stream.time, steps.dt, steps.longest_step)
    return Stream(time, moved(stream.values, stream.time, time, steps))


def moved(values: Floats, time: Floats, wanted: Floats, steps: Timing) -> Floats:
    """Takes `values` from `time` to `wanted`: onto even steps, or back from them."""
    return values if wanted is time else kernels.spline(time, values, steps.longest_step, wanted)
