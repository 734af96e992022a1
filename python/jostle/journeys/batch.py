"""Splits many journeys, and writes their legs as a trip list and as a page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sized
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from jostle.arguments.public import public
from jostle.arguments.settings import GivenSettings, obeys, warn_of_ignored, with_settings
from jostle.base.defaults import is_given
from jostle.base.naming import format_count
from jostle.base.progress import progress_bar
from jostle.base.rules import checked, one_of
from jostle.base.showing import Displayable, Overview, ShownTable, table_overview
from jostle.batch.job import RUN_KEYS, PathLike, split_options, with_config
from jostle.batch.sources.inputs import Inputs, list_sources
from jostle.batch.sources.row_matching import RowName, row_names
from jostle.batch.sources.source import Source
from jostle.batch.sources.trip_index import Entry, entries_of
from jostle.batch.visiting import map_over_trips
from jostle.engine.parallel import thread_count
from jostle.errors import InputError, NothingDoneError
from jostle.journeys.journey import Journey, journey_of
from jostle.journeys.leg_list import COLUMNS, check_leg_list, write_leg_list
from jostle.journeys.model import ModeModel
from jostle.journeys.options import SPLITTING
from jostle.journeys.splitting import model_from
from jostle.journeys.windows import SEGMENT, stall_note
from jostle.readers.options import ReadOptions
from jostle.settings import Settings, warnings_of_implausible
from jostle.signal.open_trip import OpenTrip
from jostle.storage.archive.reader import ArchiveReader
from jostle.trip import UNKNOWN_MODE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RELIABLE_RATE = 19  # Hz. A sensor that is set to 20 Hz may run slightly slower.


@dataclass(eq=False, repr=False)
class Journeys(Displayable):
    """The result of `split_journeys`. Its `legs` are a trip list for `analyze` or `ingest`.

    Attributes
    ----------
    model : ModeModel
        The model that labelled the legs.
    by_trip : dict
        Each journey by its name. A journey's ``legs`` is a table like that of `split`.
    refused : list of (str, str)
        The label of each trip that could not be split, with the reason.
    warnings : list of str
        Anything else that needs attention.
    written : list of Path
        The trip list and the page, if they were written.
    row_names : dict
        The name and the tags by which `legs` refers to each journey.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.journey import synthetic_journey
    >>> journeys = jostle.split_journeys(synthetic_journey())
    >>> list(journeys.by_trip), journeys.legs["mode"].tolist()
    (['commute'], ['Walk', 'Still', 'Vehicle', 'Walk', 'Bike'])
    """

    model: ModeModel
    by_trip: dict[str, Journey] = field(default_factory=dict)
    refused: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    written: list[Path] = field(default_factory=list)
    row_names: dict[str, RowName] = field(default_factory=dict)

    @property
    def legs(self) -> ShownTable:
        """The legs of all journeys, as a table.

        It has the journey's name in ``trip``, and then the columns that `split` gives. Any further
        columns are the trips' tags, which tell trips of the same name apart.
        """
        parts = [journey.legs for journey in self.by_trip.values()]
        names = [self.row_names.get(key, RowName(key, {})) for key in self.by_trip]

        def for_each_leg(texts: list[str]) -> NDArray[Any]:
            return np.repeat(np.array(texts, object), [len(part["to"]) for part in parts])

        table = {"trip": for_each_leg([name.trip for name in names])}
        table |= {name: np.concatenate([part[name] for part in parts]) for name in COLUMNS[1:]}
        for tag in sorted({tag for name in names for tag in name.tags}):
            table[tag] = for_each_leg([name.tags.get(tag, "") for name in names])
        return ShownTable(table)

    @property
    def summary(self) -> str:
        """The numbers of legs and journeys, in words."""
        legs = format_count(len(self.legs["to"]), "leg")
        return f"{legs} in {format_count(len(self.by_trip), 'journey')}"

    def plot(self, ax: Axes | None = None, *, trip: str | None = None) -> Axes:
        """Plot one journey as a strip of legs above its g-force.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on. By default a new figure is made.
        trip : str, optional
            The journey's name, as in `by_trip`. By default the first journey is drawn.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from jostle.journeys.page import plot_journey

        trip = trip or next(iter(self.by_trip))
        if trip not in self.by_trip:
            raise InputError(f"there is no journey {trip!r}; give it as in .by_trip")
        return plot_journey(self.by_trip, ax, trip=trip, modes=self.model.modes)

    def _overview(self) -> Overview:
        title = f"jostle.Journeys: {self.summary}, {len(self.refused):,} refused"
        return table_overview(title, self.legs)


def _drop_unknown_mode(journeys: Journeys) -> None:
    """Call each recording without a mode by its name alone, unless a name would be ambiguous.

    The trip list then still fits if the user later gives the recording in another way.
    """
    names = [label.partition("/")[2] for label in journeys.by_trip]
    if len(set(names)) < len(names) or any("/" in name for name in names):
        return
    prefix = f"{UNKNOWN_MODE}/"
    journeys.by_trip = {key.removeprefix(prefix): value for key, value in journeys.by_trip.items()}
    journeys.row_names = {
        key.removeprefix(prefix): name._replace(trip=name.trip.removeprefix(prefix))
        for key, name in journeys.row_names.items()
    }


def _split_sources(
    sources: Iterable[Source],
    journeys: Journeys,
    settings: Settings,
    reading: ReadOptions,
    threads: int,
    progress: bool,
) -> None:
    """Split each source, and add it to `journeys` as a journey or as a refusal."""
    by_trip = journeys.by_trip
    entries: list[Entry] = []

    def sources_with_entries() -> Iterator[Source]:
        for source, entry in entries_of(sources, reader):
            entries.append(entry)
            yield source

    def split(_: Source, opened: OpenTrip) -> Journey:
        return journey_of(opened, journeys.model, settings)

    total = len(sources) if isinstance(sources, Sized) else None
    with progress_bar("Splitting", total, progress) as advance, ArchiveReader() as reader:
        pending = sources_with_entries() if total is None else list(sources_with_entries())
        for position, (_, outcome) in enumerate(map_over_trips(pending, split, reading, threads)):
            name = entries[position].label
            if isinstance(outcome, str):
                journeys.refused.append((name, outcome))
            elif name not in by_trip:
                by_trip[name] = outcome
            elif not np.array_equal(by_trip[name].g_force, outcome.g_force, equal_nan=True):
                why = "another recording has this name, and a trip list could not tell them apart"
                journeys.refused.append((name, why))
            advance(1)
        journeys.row_names = row_names(entries)


def _cautions(journeys: Journeys, settings: Settings) -> Iterator[str]:
    """Yield warnings of low rates, of time without a leg, and of legs too short to analyse."""
    for name, journey in journeys.by_trip.items():
        if journey.rate < RELIABLE_RATE:
            yield f"{name} runs at {journey.rate:.3g} Hz, and its labels are less sure below 20 Hz"
        if journey.stalled > SEGMENT:
            yield f"{name}: {stall_note(journey.stalled)}"
        if journey.unlabelled > 1:
            yield f"{name}: {journey.unlabelled:.0f} s between gaps are too short to be in a leg"
    shortest = 2 * settings.clip + 4  # s
    too_short = int(np.sum(journeys.legs["to"] - journeys.legs["from"] < shortest))
    if too_short and is_given(settings.clip):
        yield (
            f"{format_count(too_short, 'leg')} under {shortest:g} s will be too short for spectra, "
            "unless they are analysed with a smaller --clip"
        )


@public
@obeys(SPLITTING, "g clip")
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
    """Split every trip of the inputs into legs, as the command ``jostle split`` does.

    A trip that is refused does not stop the others.

    Parameters
    ----------
    inputs : path-like, Trip, DataFrame or an iterable of those
        The recordings, folders, archives or trips, as for `analyze`.
    legs : path-like, optional
        A CSV file to write the legs to, as a trip list. If it already holds a different list, that
        is kept under a numbered name, such as ``legs.1.csv``.
    learn_from : ModeModel, path-like or other inputs, optional
        The result of `learn_modes`, or trips in your own modes to fit a model to. By default the
        built-in model is used.
    page : bool, optional
        Whether to draw the journeys in an HTML file beside `legs`. By default they are drawn.
    threads : int, optional
        The number of threads. By default there is one for each processor.
    config : path-like, optional
        A TOML file of settings and options. The keywords overrule it.
    progress : bool, default False
        Whether to show a progress bar.
    settings : Settings or dict, optional
        Several settings at once. The keywords overrule them.
    **options
        The options of `read`, and settings. The function obeys the settings of `split`. It also
        obeys ``g`` (9.8 m/s²) for the g-force that it draws. If ``clip`` is given, it warns of legs
        that would be too short to analyse with it.

    Returns
    -------
    Journeys
        The legs, the refusals and the warnings.

    Raises
    ------
    NothingDoneError
        If every trip is refused.
    OutputError
        If a file cannot be written, or would replace a file of another kind.

    References
    ----------
    .. [1] docs/journeys.md, "Splitting", describes the trip list and the model.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.journey import synthetic_journey
    >>> jostle.split_journeys(synthetic_journey(), "legs.csv", page=False).summary
    '5 legs in 1 journey'
    """
    notes: list[str] = []
    given = {"learn_from": learn_from, "threads": threads, "page": page}
    values = with_config(config, given, with_settings(settings, options), notes)
    path = Path(legs) if legs else None
    warn_of_ignored(split_journeys, [name for name in options if options[name] is not None])
    notes += warnings_of_implausible(values)
    chosen, reading = split_options({key: values[key] for key in values if key not in RUN_KEYS})
    workers = thread_count(values.get("threads"))
    page = checked("page", one_of(True, False), values.get("page", True))
    if path:
        check_leg_list(path)
    if path and page:
        from jostle.journeys.page import check_page_beside, write_journeys

        check_page_beside(path)

    model = model_from(values.get("learn_from"), chosen, workers)
    journeys = Journeys(model, warnings=[*notes, *model.warnings])
    sources = list_sources(inputs, reading, None, path, journeys.warnings)
    _split_sources(sources, journeys, chosen, reading, workers, progress)
    if not journeys.by_trip:
        raise NothingDoneError("no journey could be split", journeys.refused)
    _drop_unknown_mode(journeys)
    journeys.warnings += _cautions(journeys, chosen)

    if path:
        if kept := write_leg_list(journeys.legs, path):
            journeys.warnings.append(f"the list that was in {path} differs, and is kept as {kept}")
        journeys.written.append(path)
    if path and page:
        journeys.written.append(write_journeys(journeys.by_trip, journeys.legs, model, path))
    return journeys
