"""Measures the time step and the gaps of a stream, and resamples it if its rate changes."""

from math import inf
from typing import NamedTuple

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.settings import Settings
from jostle.trip import Stream

HIGHEST_RATE = 1e5  # Hz; no real sensor runs faster


class Timing(NamedTuple):
    """The time steps of a stream: their usual length, their spread, and the gaps among them."""

    dt: float  # s
    jitter: float  # s, the standard deviation of the time steps that are not gaps
    gaps: int
    gap_seconds: float
    longest_step: float  # s; any longer time step is a gap


def mean_timing(time: Floats, settings: Settings) -> Timing:
    """Measure the time steps. `dt` is their mean without the gaps, whatever `timestep` says."""
    return Timing(*kernels.timing(time, gap=settings.gap, gap_steps=settings.gap_steps))


def timing(time: Floats, settings: Settings) -> Timing:
    """Measure the time steps. `dt` is their mean or their median, as `timestep` says."""
    steps = mean_timing(time, settings)
    return steps._replace(dt=kernels.median_step(time)) if settings.timestep == "median" else steps


def needs_even_steps(time: Floats, steps: Timing, settings: Settings) -> bool:
    """Return whether the rate changes, and the settings allow the stream to be resampled."""
    longest_step = steps.longest_step if steps.gaps else inf
    rule = settings.rate_window, settings.rate_tolerance
    is_allowed = settings.timestep == "mean"
    return is_allowed and kernels.changing_rate(time, steps.dt, longest_step, *rule) is not None


def resample_evenly(stream: Stream, steps: Timing, settings: Settings) -> Stream:
    """Resample a stream to even time steps if its rate changes, or else return the same object."""
    if not needs_even_steps(stream.time, steps, settings):
        return stream
    time = kernels.even_times(stream.time, steps.dt, steps.longest_step)
    return Stream(time, interpolate(stream.values, stream.time, time, steps))


def interpolate(values: Floats, time: Floats, wanted: Floats, steps: Timing) -> Floats:
    """Interpolate `values` from the times `time` to the times `wanted`, with a spline."""
    return values if wanted is time else kernels.spline(time, values, steps.longest_step, wanted)
