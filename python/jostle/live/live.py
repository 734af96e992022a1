"""`Live` takes samples as they arrive, and returns each row of results once it is final."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from jostle import _core
from jostle.arguments.settings import GivenSettings, warn_of_unused, with_settings
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag, Origin
from jostle.base.rules import checked, number, one_of, several
from jostle.base.showing import ShownTable
from jostle.base.types import Table
from jostle.batch.step import Report, Step
from jostle.engine.times import SharedAxis
from jostle.errors import InputError, MissingStreamError, SettingError, warn
from jostle.live.checks import Watch, checked_samples
from jostle.live.windows import SlidingWindows
from jostle.methods import METHODS, batch_methods
from jostle.settings import Settings, warnings_of_implausible
from jostle.signal.streams import Notes
from jostle.trip import Trip

Found = Iterator[tuple[str, Table]]  # These are groups of the results, each with some new rows.
UNIX_TIME = 5e8  # s; no recording is that long, so a larger time must be a Unix time
_rate_rule = number("a rate from 0.001 to 100,000 Hz", lambda x: 1e-3 <= x <= 1e5)


def _require_live(name: str, step: Step) -> None:
    """Refuse a method that can neither stream nor run on windows."""
    if not (step.in_core and step.in_core.streams) and not METHODS[name].has("live"):
        why = METHODS[name].why_not_live
        raise SettingError(f"{name} cannot run live, as {why}; use analyze when the trip has ended")


class Live:
    """An analysis of samples as they arrive, in constant memory.

    It runs the methods that a batch runs, and its rows do not depend on how the samples are cut
    into pushes. Nothing is repaired, and faults of the sensor are not looked for. A method's
    quality flags become warnings.

    Parameters
    ----------
    methods : str or list of str
        Any of "activity", "counts", "steps", "days", "shakes", "features" and "linear".
    rate : float
        The sensor's rate in Hz. A warning comes if the samples' times show another one.
    start : float or datetime, optional
        The date at the time 0, or its Unix time in seconds. The method "days" needs it. If
        the times are Unix times, give 0.
    timezone : str, optional
        The time zone, such as "Europe/Paris". By default it is that of `start`, or else UTC.
    **settings
        The methods' settings, as keywords or as ``settings=Settings(...)``.

    Raises
    ------
    SettingError
        If a method or ``calibrate`` needs the whole trip. The message gives the reason.
    InputError
        If a method cannot work at this rate, or needs `start`.

    References
    ----------
    .. [1] docs/live.md gives the delay of each table, and follows a growing file.

    Examples
    --------
    A synthetic sensor at rest sends one second at a time.

    >>> import numpy as np
    >>> import jostle
    >>> live = jostle.Live("activity", rate=50, epoch=2)
    >>> for second in range(5):
    ...     time = second + np.arange(50) / 50
    ...     rows = live.push(time, total=np.tile([0, 0, 9.80665], (50, 1)))
    ...     if "activity" in rows:
    ...         print(second, rows["activity"]["start"], rows["activity"]["mean"].round(3))
    2 [0.] [1.]
    4 [2.] [1.]
    >>> live.finish()["activity"]["samples"]
    array([50])
    """

    def __init__(
        self,
        methods: str | Iterable[str],
        *,
        rate: float,
        start: Any = None,
        timezone: Any = None,
        **settings: Any,
    ) -> None:
        known = batch_methods()
        wanted = checked("methods", several(one_of(*known, "all")), methods)
        names = [name for name in known if name in wanted or "all" in wanted]
        rate = checked("rate", _rate_rule, rate)
        self._settings = _settings_for(names, settings.pop("settings", None), settings)
        self._trip = Trip(start=start, timezone=timezone)
        self._steps = {name: Step(name, self._settings) for name in names}
        for name, step in self._steps.items():
            _require_live(name, step)
        self._streaming = {
            name: step for name, step in self._steps.items() if not METHODS[name].has("live")
        }
        in_core = [step.in_core for step in self._streaming.values() if step.in_core]
        self._core = _core.LiveTrip(in_core, rate, self._settings, self._trip)
        self._followers = {
            name: step.follower(self._trip, self._settings)
            for name, step in self._streaming.items()
            if step.follower
        }
        self._windows: dict[str, SlidingWindows] = {}
        borrowed = [other for name in names for other in METHODS[name].borrows]
        self._watch = Watch(rate, self._settings, by_number="counts" in {*names, *borrowed})
        self._names: list[str] = []  # the streams that were pushed first
        self._warned: set[str] = set()
        self._ended = False
        self._lock = threading.Lock()

    def push(
        self,
        time: ArrayLike,
        *,
        total: ArrayLike | None = None,
        linear: ArrayLike | None = None,
        gyro: ArrayLike | None = None,
    ) -> dict[str, ShownTable]:
        """Take the next samples, and return the rows that they make final.

        Every push must have the same streams. If it raises InputError, none of its samples were
        taken, and the analysis can go on.

        Parameters
        ----------
        time : array_like
            The times in seconds from `start`, or as timedeltas or dates, of shape (n,), or the time
            of one sample. They must go on increasing, and may have gaps.
        total, linear : array_like, optional
            The acceleration with and without gravity in m/s², of shape (n, 3). Only "shakes" and
            "linear" can do without `total`.
        gyro : array_like, optional
            The rotation rate in rad/s at the same times, of shape (n, 3). Only "features" and
            "linear" use it.

        Returns
        -------
        dict
            The new rows of each table that has any, under the table's name in the results.
        """
        given = {"total": total, "linear": linear, "gyro": gyro}
        given = {name: values for name, values in given.items() if values is not None}
        with self._lock:
            self._require_open()
            axis = SharedAxis(self._trip.start, self._trip.timezone)
            time, streams = checked_samples(time, given, self._watch.latest, axis)
            if not len(time):
                return {}
            if not self._names:
                self._begin(list(streams), float(time[0]), axis)
            if list(streams) != self._names:
                raise InputError(f"every push needs the same streams: {', '.join(self._names)}")
            self._watch.add(time, streams)
            notes: Notes = []
            reports = self._core.push(time, streams[self._names[0]])
            found = list(self._streamed(reports, notes))
            for name, windows in self._windows.items():
                found += self._windowed(name, windows.push(time, streams, notes))
            return self._tables(found, notes)

    def finish(self) -> dict[str, ShownTable]:
        """End the trip, and return all the rows that were still waiting.

        Returns
        -------
        dict
            The last rows of each table that has any, under the table's name in the results.
        """
        with self._lock:
            self._require_open()
            self._ended = True
            if not self._names:
                return {}
            self._watch.check()
            notes: Notes = []
            found = list(self._streamed(self._core.finish(), notes))
            for name, windows in self._windows.items():
                found += self._windowed(name, windows.finish(notes))
            return self._tables(found, notes)

    def _require_open(self) -> None:
        if self._ended:
            raise InputError("this analysis has finished; make a new Live for more samples")

    def _begin(self, names: list[str], first_time: float, axis: SharedAxis) -> None:
        """Check that the first push has what the methods need, and prepare the windows."""
        for name in self._steps:
            enough = {"total", "linear"} if METHODS[name].takes_linear else {"total"}
            if not enough & set(names):
                raise MissingStreamError(
                    f"the method {name} needs {' or '.join(sorted(enough))} in each push"
                )
        if min(first_time, self._trip.start or 0) > UNIX_TIME:
            warn("time and start both look like Unix times, and are added; if so, give start=0")
        if self._trip.start is None:  # Times that are dates give the trip its date.
            self._trip.start, self._trip.timezone = axis.start, axis.timezone
        for name, step in self._steps.items():
            if module := METHODS[name].part("live"):
                windowing = module.windowing(self._trip, first_time, self._settings)
                self._windows[name] = SlidingWindows(step, windowing, names, self._settings)
        self._names = names

    def _streamed(self, reports: list[Report], notes: Notes) -> Found:
        for (name, step), (rows, own_notes, error) in zip(
            self._streaming.items(), reports, strict=True
        ):
            notes += own_notes
            if error:
                notes.append(f"{name} has no more rows, as {error}")
                continue
            if follower := self._followers.get(name):
                if not self._ended and not any(table.size for table in rows):
                    continue
                rows = step.packed(follower.finish(rows) if self._ended else follower.add(rows))
            for layout, table in zip(step.layouts, rows, strict=True):
                if table.size:
                    yield layout.group, layout.unpacked(table)

    def _windowed(self, name: str, parts: list[Table]) -> Found:
        if parts:
            joined = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
            if len(next(iter(joined.values()))):
                yield self._steps[name].layouts[0].group, joined

    def _tables(self, found: list[tuple[str, Table]], notes: Notes) -> dict[str, ShownTable]:
        """Warn of each new flag, and name the tables as `open_results` does."""
        for note in notes:
            if not isinstance(note, Origin) and note not in self._warned:
                self._warned.add(note)
                if isinstance(note, Flag) and note.finding is Finding.COUNTS_RESAMPLED:
                    self._watch.by_number = False
                warn(note)
        return {group.replace("/", "_"): ShownTable(table) for group, table in found}


def _settings_for(names: list[str], settings: GivenSettings, keywords: dict[str, Any]) -> Settings:
    """Return the settings of a live analysis, and warn of those that it does not use."""
    values = with_settings(settings, keywords)
    chosen = Settings.of(**values)
    warn_of_unused(f"a live analysis by {', '.join(names)}", keywords, names)
    for message in warnings_of_implausible(values):
        warn(message)
    if chosen.calibrate:
        raise SettingError(
            "calibrate cannot run live, as it needs the still periods of the whole trip; find the "
            "correction with jostle.calibrate, and apply it to each push"
        )
    return chosen
