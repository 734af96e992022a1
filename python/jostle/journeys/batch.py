"""`split_journeys`: from recordings or archives to a trip list of their legs, and a page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sized
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from jostle.arguments.public import public
from jostle.arguments.settings import (
    GivenSettings,
    warn_of_unused,
    with_settings,
)
from jostle.base.defaults import is_given
from jostle.base.naming import counted
from jostle.base.progress import progress_bar
from jostle.base.rules import checked, one_of
from jostle.base.showing import Overview, Shown, ShownTable, table_overview
from jostle.batch.job import RUN_KEYS, PathLike, split_options, with_config
from jostle.batch.sources.inputs import Inputs, list_sources
from jostle.batch.sources.row_matching import RowName, row_names
from jostle.batch.sources.source import Source
from jostle.batch.sources.trip_index import Entry, entries_of
from jostle.batch.visiting import visited
from jostle.engine.parallel import thread_count
from jostle.errors import InputError, NothingDoneError
from jostle.journeys.journey import Journey, journey_of
from jostle.journeys.leg_list import COLUMNS, check_leg_list, write_leg_list
from jostle.journeys.model import ModeModel
from jostle.journeys.splitting import model_from
from jostle.journeys.windows import SEGMENT, stall_note
from jostle.readers.options import ReadOptions
from jostle.settings import Settings, implausible
from jostle.storage.archive.reader import ArchiveReader
from jostle.trip import UNKNOWN_MODE, Trip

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
    row_names: dict[str, RowName] = field(default_factory=dict)  # how `.legs` names each journey

    @property
    def legs(self) -> ShownTable:
        """Its further columns are the trips' tags, which tell namesakes apart."""
        parts = [each.legs for each in self.by_trip.values()]
        names = [self.row_names.get(key, RowName(key, {})) for key in self.by_trip]

        def for_each_leg(texts: list[str]) -> NDArray[Any]:
            return np.repeat(np.array(texts, object), [len(each["to"]) for each in parts])

        table = {"trip": for_each_leg([name.trip for name in names])}
        table |= {name: np.concatenate([each[name] for each in parts]) for name in COLUMNS[1:]}
        for tag in sorted({tag for name in names for tag in name.tags}):
            table[tag] = for_each_leg([name.tags.get(tag, "") for name in names])
        return ShownTable(table)

    @property
    def summary(self) -> str:
        return f"{counted(len(self.legs['to']), 'leg')} in {counted(len(self.by_trip), 'journey')}"

    def plot(self, ax: Axes | None = None, *, trip: str | None = None) -> Axes:
        """A journey as a strip of legs over its g-force; by default the first."""
        from jostle.journeys.page import strip

        if (trip := trip or next(iter(self.by_trip))) not in self.by_trip:
            raise InputError(f"there is no journey {trip!r}; give it as in .by_trip")
        return strip(self.by_trip, ax, trip=trip, modes=self.model.modes)

    def _overview(self) -> Overview:
        title = f"jostle.Journeys: {self.summary}, {len(self.refused):,} refused"
        return table_overview(title, self.legs)


def _alike(first: Journey, second: Journey) -> bool:
    return np.array_equal(first.g_force, second.g_force, equal_nan=True)


def _shorten(done: Journeys) -> None:
    """A recording without a mode goes by its name, so that it may be given in another way later."""
    names = [name.partition("/")[2] for name in done.by_trip]
    if len(set(names)) < len(names) or any("/" in name for name in names):
        return

    def short(name: str) -> str:
        return name.removeprefix(f"{UNKNOWN_MODE}/")

    done.by_trip = {short(name): each for name, each in done.by_trip.items()}
    done.row_names = {
        short(name): each._replace(trip=short(each.trip)) for name, each in done.row_names.items()
    }


def _find(
    sources: Iterable[Source],
    done: Journeys,
    settings: Settings,
    reading: ReadOptions,
    threads: int,
) -> Iterator[None]:
    """Yields after each source."""
    entries: list[Entry] = []

    def noted() -> Iterator[Source]:
        for source, entry in entries_of(sources, reader):
            entries.append(entry)
            yield source

    def split(_: Source, trip: Trip) -> Journey:
        return journey_of(trip, done.model, settings)

    with ArchiveReader() as reader:
        named = list(noted()) if isinstance(sources, Sized) else noted()
        for position, (_, found) in enumerate(visited(named, split, reading, threads)):
            name = entries[position].label
            if isinstance(found, str):
                done.refused.append((name, found))
            elif not _alike(done.by_trip.setdefault(name, found), found):
                why = "another recording has this name, and a trip list could not tell them apart"
                done.refused.append((name, why))
            yield
        done.row_names = row_names(entries)


def _cautions(done: Journeys, settings: Settings) -> Iterator[str]:
    for name, journey in done.by_trip.items():
        if journey.rate < SURE_RATE:
            yield f"{name} runs at {journey.rate:.3g} Hz, and its labels are less sure below 20 Hz"
        if journey.stalled > SEGMENT:
            yield f"{name}: {stall_note(journey.stalled)}"
        if journey.unlabelled > 1:
            yield f"{name}: {journey.unlabelled:.0f} s between gaps are too short to be in a leg"
    lasts, least = done.legs["to"] - done.legs["from"], 2 * settings.clip + 4
    short = int(np.sum(lasts < least))
    if short and is_given(settings.clip):
        yield (
            f"{counted(short, 'leg')} under {least:g} s will be too short for spectra, "
            "unless they are analysed with a smaller --clip"
        )


@public
def split_journeys(
    inputs: Inputs,
    legs: PathLike | None = None,
    *,
    learn_from: Inputs | ModeModel | None = None,
    page: bool | None = None,
    threads: int | None = None,
    config: PathLike | None = None,
    progress: bool = False,
    settings: GivenSettings = None,
    **options: Any,
) -> Journeys:
    """Runs `split` on every trip of `inputs`, which are as for `analyze`.

    Given a path, writes the `legs` there as CSV, and unless `page` is false draws them beside it.
    A refused trip does not stop the others; if all are refused, NothingDoneError is raised.
    """
    notes: list[str] = []
    given = {"learn_from": learn_from, "threads": threads, "page": page}
    chosen = with_config(config, given, with_settings(settings, options), notes)
    path = Path(legs) if legs else None
    keywords = [name for name, value in options.items() if value is not None and name != "g"]
    warn_of_unused("split_journeys", keywords)
    notes += implausible(chosen)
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
    _shorten(done)
    done.warnings += _cautions(done, settings)
    if path:
        if kept := write_leg_list(done.legs, path):
            done.warnings.append(f"the list that was in {path} differs, and is kept as {kept}")
        done.written.append(path)
    if path and page:
        done.written.append(write_journeys(done.by_trip, done.legs, model, path))
    return done
