"""The step of a time axis, and its gaps."""

from typing import NamedTuple

from jostle.arrays import Floats
from jostle.engine import kernels
from jostle.errors import InputError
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


def clipped(stream: Stream, settings: Settings) -> Stream:
    """Without the handling of the phone at both ends."""
    time, values = stream
    first, last = kernels.clip(time, settings.clip)
    if last - first < settings.min_samples:
        raise InputError(
            f"too short: it lasts {time[-1] - time[0]:.1f} s, and --clip {settings.clip:g} leaves "
            f"{last - first} of its {len(time)} samples where {settings.min_samples} are needed"
        )
    return Stream(time[first:last], values[first:last])
