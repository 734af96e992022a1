"""Runs a method that needs samples on both sides on one window of a live trip after another."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats, Table
from jostle.batch.step import Step, run_steps
from jostle.settings import Settings
from jostle.signal.streams import Notes, signals_of
from jostle.trip import Stream, Trip

FILTER_PERIODS = 18  # A zero-phase filter has forgotten the window's end after so many periods.
TILT_HISTORY = 600.0  # s in which the tilt filter learns the gyroscope's bias


class Windowing(NamedTuple):
    """How a method's one table is computed in parts. Times are seconds on the trip's axis.

    Attributes
    ----------
    trip
        The facts that the method gets with each window.
    lowest_cutoff
        The lowest cut-off of the method's zero-phase filters, in Hz.
    end_of_part
        Returns the end of the part that holds a time.
    rows_within
        Returns those rows of a window's table that belong from one time up to another.
    """

    trip: Trip
    lowest_cutoff: float
    end_of_part: Callable[[float], float]
    rows_within: Callable[[Table, float, float], Table]


class _Recent:
    """The latest samples, in one array with the time in its first column."""

    def __init__(self, width: int) -> None:
        self._room, self._size = np.empty((0, width)), 0

    @property
    def rows(self) -> Floats:
        return self._room[: self._size]

    def append(self, rows: Floats) -> None:
        size = self._size + len(rows)
        if size > len(self._room):
            self._room = np.vstack([self.rows, np.empty((size, rows.shape[1]))])
        self._room[self._size : size] = rows
        self._size = size

    def between(self, start: float, end: float) -> Floats:
        time = self.rows[:, 0]
        return self.rows[time.searchsorted(start) : time.searchsorted(end)]

    def drop_before(self, moment: float) -> None:
        self._room = self.between(moment, inf)
        self._size = len(self._room)


class SlidingWindows:
    """Gives the rows of each part once the samples after it have arrived.

    The windows follow from the samples' times alone, so the rows do not depend on how the samples
    were cut into pushes. `names` are the streams that every push has.
    """

    def __init__(self, step: Step, windowing: Windowing, names: list[str], settings: Settings):
        self._step, self._windowing, self._names, self._settings = step, windowing, names, settings
        self._ahead = FILTER_PERIODS / windowing.lowest_cutoff
        self._behind = max(self._ahead, TILT_HISTORY if "gyro" in names else 0)
        self._recent = _Recent(1 + 3 * len(names))
        self._done = -inf  # All rows before this time have been given.

    def push(self, time: Floats, streams: dict[str, Floats], notes: Notes) -> list[Table]:
        """Take the next samples, and return the rows of the parts that they complete."""
        self._recent.append(np.column_stack([time, *(streams[name] for name in self._names)]))
        return self._parts_up_to(time[-1] - self._ahead, notes)

    def finish(self, notes: Notes) -> list[Table]:
        """Return the rows of all the remaining parts."""
        return self._parts_up_to(inf, notes)

    def _parts_up_to(self, latest: float, notes: Notes) -> list[Table]:
        parts = []
        while len(waiting := self._recent.between(self._done, inf)):
            first = float(waiting[0, 0])
            end = self._windowing.end_of_part(first)
            if end > latest:
                break
            window = self._recent.between(first - self._behind, end + self._ahead)
            if table := self._table_of(window, notes):
                parts.append(self._windowing.rows_within(table, self._done, end))
            self._done = end
            self._recent.drop_before(end - self._behind)
        return parts

    def _table_of(self, window: Floats, notes: Notes) -> Table | None:
        """Run the method. If it cannot use the window, note that, and go on with the next one."""
        time, trip = window[:, 0].copy(), self._windowing.trip
        left_out = f"the samples from {time[0]:.1f} to {time[-1]:.1f} s are left out"
        if len(time) < 2:
            notes.append(left_out)
            return None
        columns = np.hsplit(window[:, 1:], len(self._names))
        streams = {
            name: Stream(time, values) for name, values in zip(self._names, columns, strict=True)
        }
        signals = signals_of(streams, self._settings, trip)
        ((rows, found, error),) = run_steps([self._step], signals, trip)
        notes += found
        if error:
            notes.append(f"{left_out}: {error}")
            return None
        return self._step.layouts[0].unpacked(rows[0])
