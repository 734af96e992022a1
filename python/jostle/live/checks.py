"""Checks the samples of a live trip, which cannot be surveyed or repaired beforehand."""

from math import inf
from typing import Any

import numpy as np

from jostle import _core
from jostle.base.naming import format_duration
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.engine.times import SharedAxis
from jostle.errors import InputError, warn
from jostle.settings import Settings
from jostle.signal.timing import mean_timing
from jostle.signal.wrong_units import check_linear, check_total

CHECKED_SECONDS, FEWEST_CHECKED = 10.0, 20  # The rate is measured over this time and these steps.
RATE_ERROR = 0.03  # A sensor may miss its declared rate by this share.
LARGEST_LAG = 1.0  # s


def checked_samples(
    time: Any, given: dict[str, Any], latest: float, axis: SharedAxis
) -> tuple[Floats, dict[str, Floats]]:
    """Return one push as arrays, or raise InputError. `latest` is the last time pushed before."""
    is_one_sample = np.ndim(time) == 0
    time = [time] if is_one_sample else time
    seconds = axis.seconds("time", time)
    # Dates are rounded to nanoseconds, so that their seconds do not depend on the push's first.
    time = arrays.increasing("time", time if seconds is time else np.round(seconds, 9), 0)
    if not len(time):
        return time, {}
    if time[0] <= latest:
        raise InputError(f"time must increase, but {time[0]} follows {latest}")
    streams = {}
    for name, values in given.items():
        array = arrays.real(name, values)
        array = array[None] if is_one_sample and array.ndim == 1 else array
        streams[name] = arrays.vectors(name, array, len(time))
        if (peak := kernels.peak(streams[name])) > _core.largest_possible(name):
            raise InputError(f"{name} holds {peak:.3g}, which is physically impossible")
    return time, streams


class Watch:
    """Warns once of a unit that looks wrong, and once of a rate that is not the declared one.

    `by_number` says that a method goes by the number of samples, so that even a slow drift matters.
    """

    def __init__(self, rate: float, settings: Settings, by_number: bool) -> None:
        self._rate, self._settings, self.by_number = rate, settings, by_number
        self._lag = 0.0  # s by which the samples are later than the declared rate would have them
        self._enough = max(round(CHECKED_SECONDS * rate), FEWEST_CHECKED) + 1
        self._times: list[Floats] = []
        self._opening: list[dict[str, Floats]] | None = []
        self._count = 0
        self._warned = False
        self.latest = -inf

    def add(self, time: Floats, streams: dict[str, Floats]) -> None:
        if time[-1] - self.latest > _core.STRAY_DISTANCE and self._count:
            step = np.diff(time, prepend=self.latest).max()
            if step > _core.STRAY_DISTANCE:
                warn(f"the time jumps ahead by {format_duration(step)}, and cannot go back again")
        self.latest = float(time[-1])
        self._times.append(time.copy())
        self._count += len(time)
        if self._opening is not None:
            self._opening.append(
                {name: rows[: self._enough].copy() for name, rows in streams.items()}
            )
        if self._count >= self._enough:
            self.check()

    def check(self) -> None:
        """Judge the samples since the last check."""
        times, count, opening = self._times, self._count, self._opening
        # The last time stays, so that the next check has the step from it.
        self._times, self._count, self._opening = [np.array([self.latest])], 1, None
        if count < FEWEST_CHECKED:
            return
        if not self._warned and (opening or count >= self._enough):
            self._check_rate(np.concatenate(times))
        if opening:
            streams = {name: np.vstack([each[name] for each in opening]) for name in opening[0]}
            if "total" in streams:
                check_total(streams["total"], 1 / self._rate)
            if "linear" in streams:
                check_linear("linear", streams["linear"], 1 / self._rate)

    def _check_rate(self, time: Floats) -> None:
        steps = mean_timing(time, self._settings)
        measured = 1 / steps.dt
        self._lag += (len(time) - 1 - steps.gaps) * (steps.dt - 1 / self._rate)
        drifted = self.by_number and abs(self._lag) > LARGEST_LAG
        if drifted or abs(measured / self._rate - 1) > RATE_ERROR:
            self._warned = True
            warn(
                f"the samples up to {time[-1]:.1f} s come at {measured:.5g} Hz, but rate is "
                f"{self._rate:g}; the results need the true rate, and times in seconds"
            )
