"""`split_journeys`: from recordings or archives to a trip list of their legs, and a page."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sized
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from jostle.base.naming import counted, label
from jostle.base.progress import progress_bar
from jostle.base.rules import checked, one_of
from jostle.base.showing import Overview, Shown, ShownTable, table_overview
from jostle.base.types import Table
from jostle.batch.inputs import Inputs, list_sources
from jostle.batch.job import RUN_KEYS, PathLike, split_options, with_config
from jostle.batch.listing import listed_names
from jostle.batch.sources import Source
from jostle.batch.visiting import visited
from jostle.engine.parallel import thread_count
from jostle.errors import InputError, NothingDoneError
from jostle.journeys.journey import Journey, journey_of
from jostle.journeys.leg_list import COLUMNS, check_leg_list, write_leg_list
from jostle.journeys.model import ModeModel
from jostle.journeys.splitting import model_from
from jostle.journeys.windows import SEGMENT, stall_note
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.trip import UNKNOWN_MODE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SURE_RATE = 19  # Hz


@dataclass(eq=False, repr=False)
class Journeys(Shown):
    """What `split_journeys` found. `.legs` is a trip list, for `analyze` or `ingest`."""

    model: ModeModel
    by_trip: dict[str, Journey] = field(default_factory=dict)
    refused: list[tuple[str, str]] = field(default_factory=list)  # with the reason
    warnings: list[str] = field(default_factory=list)
    written: list[Path] = field(default_factory=list)

    @property
    def legs(self) -> Table:
        parts = [each.legs for each in self.by_trip.values()]
        trips = np.repeat(np.array([*self.by_trip], object), [len(each["to"]) for each in parts])
        joined = {name: np.concatenate([each[name] for each in parts]) for name in COLUMNS[1:]}
        return ShownTable({"trip": trips} | joined)

    @property
    def summary(self) -> str:
        return f"{counted(len(self.legs['to']), 'leg')} in {counted(len(self.by_trip), 'journey')}"

    def plot(self, ax: Axes | None = None, *, trip: str | None = None) -> Axes:
        """A journey as a strip of legs over its g-force; by default the first."""
        from jostle.journeys.page import strip

        if (trip := trip or next(iter(self.by_trip))) not in self.by_trip:
            raise InputError(f"there is no journey {trip!r}; give it as in .legs")
        return strip(self.by_trip, ax, trip=trip, modes=self.model.modes)

    def _overview(self) -> Overview:
        title = f"jostle.Journeys: {self.summary}, {len(self.refused):,} refused"
        return table_overview(title, self.legs)


def _alike(first: Journey, second: Journey) -> bool:
    return np.array_equal(first.g_force, second.g_force, equal_nan=True)


def _shortened(by_trip: dict[str, Journey]) -> dict[str, Journey]:
    """A recording without a mode goes by its name, so that it may be given in another way later."""
    names = [name.partition("/")[2] for name in by_trip]
    if len(set(names)) < len(names) or any("/" in name for name in names):
        return by_trip
    return {name.removeprefix(f"{UNKNOWN_MODE}/"): each for name, each in by_trip.items()}


def _find(
    sources: Iterable[Source],
    done: Journeys,
    settings: Settings,
    reading: ReadOptions,
    threads: int,
) -> Iterator[None]:
    """Yields after each source."""
    names: deque[str] = deque()

    def noted() -> Iterator[Source]:
        for source, name in listed_names(sources):
            names.append(name)
            yield source

    named = list(noted()) if isinstance(sources, Sized) else noted()
    for source, found in visited(
        named, lambda _, trip: journey_of(trip, done.model, settings), reading, threads
    ):
        name = names.popleft()
        if not isinstance(found, str) and not _alike(done.by_trip.setdefault(name, found), found):
            found = "another recording has this name, and a trip list could not tell them apart"
        if isinstance(found, str):
            done.refused.append((label(source.mode, source.name), found))
        yield


def _cautions(done: Journeys, settings: Settings) -> Iterator[str]:
    for name, journey in done.by_trip.items():
        if journey.rate < SURE_RATE:
            yield f"{name} runs at {journey.rate:.3g} Hz, and its labels are less sure below 20 Hz"
        if journey.stalled > SEGMENT:
            yield f"{name}: {stall_note(journey.stalled)}"
        if journey.unlabelled > 1:
            yield f"{name}: {journey.unlabelled:.0f} s between gaps are too short to be in a leg"
    lasts, least = done.legs["to"] - done.legs["from"], 2 * settings.clip + 4
    if short := int(np.sum(lasts < least)):
        yield (
            f"{counted(short, 'leg')} under {least:g} s will be too short for spectra, "
            "unless they are analysed with a smaller --clip"
        )


def split_journeys(
    inputs: Inputs,
    legs: PathLike | None = None,
    *,
    learn_from: Inputs | ModeModel | None = None,
    page: bool | None = None,
    threads: int | None = None,
    config: PathLike | None = None,
    progress: bool = False,
    **options: Any,
) -> Journeys:
    """Runs `split` on every trip of `inputs`, which are as for `analyze`.

    Given a path, writes the `legs` there as CSV, and unless `page` is false draws them beside it.
    A refused trip does not stop the others; if all are refused, NothingDoneError is raised.
    """
    notes: list[str] = []
    given = {"learn_from": learn_from, "threads": threads, "page": page}
    chosen, path = with_config(config, given, options, notes), Path(legs) if legs else None
    settings, reading = split_options({k: v for k, v in chosen.items() if k not in RUN_KEYS})
    workers = thread_count(chosen.get("threads"))
    page = checked("page", one_of(True, False), chosen.get("page", True))
    if path:
        check_leg_list(path)
    if path and page:
        from jostle.journeys.page import check_page_beside, write_journeys

        check_page_beside(path)
    model = model_from(chosen.get("learn_from"), settings, workers)
    done = Journeys(model, warnings=[*notes, *model.warnings])
    sources = list_sources(inputs, reading, None, path, done.warnings)
    total = len(sources) if isinstance(sources, Sized) else None
    with progress_bar("Splitting", total, progress) as advance:
        for _ in _find(sources, done, settings, reading, workers):
            advance(1)
    if not done.by_trip:
        raise NothingDoneError("no journey could be split", done.refused)
    done.by_trip = _shortened(done.by_trip)
    done.warnings += _cautions(done, settings)
    if path:
        if kept := write_leg_list(done.legs, path):
            done.warnings.append(f"the list that was in {path} differs, and is kept as {kept}")
        done.written.append(path)
    if path and page:
        done.written.append(write_journeys(done.by_trip, done.legs, model, path))
    return done
