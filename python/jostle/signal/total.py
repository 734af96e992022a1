"""A trip's `total` with its clock, found once for all the methods of wearables."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.errors import MissingStreamError
from jostle.settings import Settings
from jostle.signal.slips import check_time, check_total
from jostle.signal.spans import cells
from jostle.signal.streams import Streams
from jostle.signal.timing import Timing, evened
from jostle.trip import Quality, Stream

HIGHEST_RATE = 1e5  # Hz
RATE_ERROR = 0.03  # by which a sensor may miss its nominal rate


class Clock(NamedTuple):
    steps: Timing
    recorded: Floats  # spans; the last sample of each lasts one step

    def require_rate(self, least: float) -> None:
        if not least * (1 - RATE_ERROR) <= (rate := 1 / self.steps.dt) <= HIGHEST_RATE:
            bound = f"at least {least:g}" if rate < least else f"at most {HIGHEST_RATE:g}"
            raise MissingStreamError(f"it needs {bound} Hz, and total runs at {rate:.3g} Hz")

    def cells(self, origin: float, size: float) -> Floats:
        return cells(self.recorded, origin, size, self.steps.dt)


def clock_of(streams: Streams) -> Clock:
    time, settings = streams.total().time, streams.settings
    steps = Timing(*kernels.timing(time, settings.gap, settings.gap_steps))
    spans = kernels.piece_times(time, steps.longest_step) if steps.gaps else time[[[0, -1]]]
    return Clock(steps, spans + np.array([0, steps.dt]))


def steady_total(streams: Streams) -> Stream:
    """On even steps, if its rate changes."""
    return evened(streams.total(), streams.once(clock_of).steps, streams.settings)


def whole_epoch(settings: Settings) -> float:
    if settings.epoch % 1:
        raise MissingStreamError(f"it needs an epoch of whole seconds, not {settings.epoch:g}")
    return settings.epoch


def given_total(time: ArrayLike, total: ArrayLike, settings: Settings) -> Streams:
    """From a function's arguments, which are checked."""
    time = arrays.increasing("time", time, 2)
    total = arrays.vectors("total", total, len(time))
    check_total(total, check_time(time, slow=True))
    return Streams({"total": Stream(time, total)}, settings, Quality())
