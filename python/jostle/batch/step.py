"""A `Step` is a method's part in the pipeline. It joins the method's `step.py` to the settings."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from typing import Any, cast

from jostle import _core
from jostle.base.types import Floats, Table
from jostle.engine import load_core, uses_twins
from jostle.errors import warn
from jostle.methods import METHODS
from jostle.settings import Settings
from jostle.signal.streams import Notes, Streams, signals_of
from jostle.storage.layout import Layout, PackedRows, Tables
from jostle.trip import Stream, Trip

# A report has the rows of each table, the notes, and the error that stopped the method, if any.
Report = tuple[list[PackedRows], Notes, Exception | None]


def _read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view


def _private_copy(trip: Trip) -> Trip:
    """Return a copy through which a method cannot change what another method reads."""
    private = copy(trip)
    private.quality, private.tags = trip.quality.copy(), dict(trip.tags)
    if trip.idle is not None:
        private.idle = _read_only(trip.idle)
    if trip.location:
        private.location = Stream(*map(_read_only, trip.location))
    return private


def streams_of(signals: _core.Signals, settings: Settings, trip: Trip) -> Streams:
    """Return the streams as the engine in use derives them. Their flags are added to `trip`."""
    if not uses_twins():
        return Streams(signals, settings, trip)
    from jostle.signal.twin.streams import TwinStreams

    return TwinStreams(signals, settings, trip)


class Step:
    """What a method's `step.py` does and declares. docs/architecture.md describes that file.

    Attributes
    ----------
    layouts
        The tables that the step fills.
    in_core
        The method as the core runs it, or None if it is written in Python.
    works_in_python
        Python runs the method, or finishes the core's rows.
    follower
        The class that finishes the core's rows as they come, for `Live`, or None.
    only_linear
        The step needs no other stream if `linear` was recorded.
    location
        The step reads `trip.location`.
    flags_last
        The step's flags are stored after those of the other steps.
    """

    def __init__(self, name: str, settings: Settings) -> None:
        module = METHODS[name].part("step")
        assert module
        twin = METHODS[name].part("twin_step") if uses_twins() else None
        self._settings, self._module = settings, twin or module
        self.follower: Callable[[Trip, Settings], Any] | None = getattr(module, "Follower", None)
        self.layouts: list[Layout] = module.layouts(settings)
        self.only_linear: bool = getattr(module, "ONLY_LINEAR", False)
        self.location: bool = getattr(module, "LOCATION", False)
        self.flags_last: bool = getattr(module, "FLAGS_LAST", False)
        self.in_core: _core.TripMethod | None = None
        if not hasattr(self._module, "run"):
            load_core()
            self.in_core = _core.method(name, settings)
        self.works_in_python = not self.in_core or hasattr(module, "finish")

    def packed(self, tables: Tables) -> list[PackedRows]:
        """Return the rows of each layout, from tables by their group."""
        return [layout.packed(tables.get(layout.group)) for layout in self.layouts]

    def completed(self, report: Report, signals: _core.Signals, trip: Trip) -> Report:
        """Return the core's report, after the method's work in Python, if it has any."""
        rows, notes, error = report
        if error or not self.works_in_python:
            return report
        trip = _private_copy(trip)
        streams = streams_of(signals, self._settings, trip)
        try:
            rows = self.packed(self._tables(rows, streams, trip))
        except Exception as failure:
            rows, error = [], failure
        return rows, [*notes, *trip.quality.flags, *streams.derived.values()], error

    def _tables(self, rows: list[PackedRows], streams: Streams, trip: Trip) -> Tables:
        """Finish the core's rows, or else run the whole method."""
        if self.in_core:
            return cast(Tables, self._module.finish(rows, streams, trip))
        if getattr(self._module, "WITHOUT_IDLE", False):
            streams.leave_out_idle()
        if hasattr(self._module, "check"):
            self._module.check(streams)
        return cast(Tables, self._module.run(streams, trip))


def complete_reports(
    steps: Iterable[Step], from_core: Sequence[Report], signals: _core.Signals, trip: Trip
) -> Iterator[Report]:
    """Yield the report of each step. `from_core` has those of the steps that the core has run."""
    waiting = iter(from_core)
    for step in steps:
        yield step.completed(next(waiting) if step.in_core else ([], [], None), signals, trip)


def run_steps(steps: Sequence[Step], signals: _core.Signals, trip: Trip) -> list[Report]:
    """Run the steps on clean signals. `trip` has the facts about them, and no streams."""
    from_core = _core.run_methods([step.in_core for step in steps if step.in_core], signals)
    return list(complete_reports(steps, from_core, signals, trip))


def tables_of_arrays(
    name: str, recorded: dict[str, Stream], trip: Trip, settings: Settings
) -> dict[str, Table]:
    """Run one method for a function on arrays, which has checked them, and return its tables.

    The method's error is raised, and its flags become warnings.
    """
    step = Step(name, settings)
    ((rows, notes, error),) = run_steps([step], signals_of(recorded, settings, trip), trip)
    if error:
        raise error
    for flag in dict.fromkeys(note for note in notes if isinstance(note, str)):
        warn(flag)
    return {
        each.group: each.unpacked(table) for each, table in zip(step.layouts, rows, strict=True)
    }
