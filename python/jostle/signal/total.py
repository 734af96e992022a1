"""Describes how a trip's `total` was sampled, for the twins of the methods of wearables."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.settings import Settings
from jostle.signal.spans import cells
from jostle.signal.streams import Streams
from jostle.signal.timing import Timing, mean_timing, resample_evenly
from jostle.signal.wrong_units import check_time, check_total
from jostle.trip import Stream

HIGHEST_RATE = 1e5  # Hz
RATE_ERROR = 0.03  # A sensor may miss its nominal rate by this share.


class Sampling(NamedTuple):
    """The time steps of `total`, and the spans of time in which it has samples."""

    timing: Timing
    recorded: Floats  # Each span ends one time step after its last sample.

    def require_rate(self, least: float) -> None:
        """Skip the trip if its rate is below `least` Hz, or too high to be real."""
        rate = 1 / self.timing.dt
        if not least * (1 - RATE_ERROR) <= rate <= HIGHEST_RATE:
            if rate < least:
                raise Reason.RATE_TOO_LOW.skip(limit=least, rate=rate)
            raise Reason.RATE_TOO_HIGH.skip(limit=HIGHEST_RATE, rate=rate)

    def cells(self, origin: float, size: float) -> Floats:
        """Return the numbers of the cells that have samples, on a grid that starts at `origin`."""
        return cells(self.recorded, origin, size, self.timing.dt)


def sampling_of(streams: Streams) -> Sampling:
    """Measure how `total` was sampled."""
    time = streams.total().time
    steps = mean_timing(time, streams.settings)
    spans = kernels.piece_times(time, steps.longest_step) if steps.gaps else time[[[0, -1]]]
    return Sampling(steps, spans + np.array([0, steps.dt]))


def even_total(streams: Streams) -> Stream:
    """Return `total`, resampled to even time steps if its rate changes."""
    return resample_evenly(streams.total(), streams.once(sampling_of).timing, streams.settings)


def whole_epoch(settings: Settings) -> float:
    """Return the epoch in seconds, or skip the trip if that is not a whole number."""
    if settings.epoch % 1:
        raise Reason.FRACTIONAL_EPOCH.skip(epoch=settings.epoch)
    return settings.epoch


def streams_from_arrays(time: ArrayLike, total: ArrayLike, settings: Settings) -> Streams:
    """Check the arguments of a function on arrays, and return them as a trip's streams."""
    time = arrays.increasing("time", time, 2)
    total = arrays.vectors("total", total, len(time))
    check_total(total, check_time(time, slow=True))
    return Streams.of({"total": Stream(time, total)}, settings)
