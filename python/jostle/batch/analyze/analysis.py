"""`analyze` runs methods on archives, recordings or trips, and writes a results file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from jostle.arguments.public import public
from jostle.arguments.settings import GivenSettings, warn_of_unused, with_settings
from jostle.base.rules import checked, optional, text
from jostle.batch.analyze.exclusions import Exclusions
from jostle.batch.analyze.grouping import group_by_tag
from jostle.batch.analyze.ordering import order_trips, warnings_of_overlaps, warnings_of_two_modes
from jostle.batch.analyze.outcomes import layouts, text_names
from jostle.batch.analyze.own_columns import reserved_columns
from jostle.batch.analyze.run import Run
from jostle.batch.analyze.summary import batch_warnings, mode_types, require_usable_trips, summaries
from jostle.batch.job import NON_ANALYZE_KEYS, Job, PathLike, with_config
from jostle.batch.sources.inputs import Inputs, list_sources
from jostle.engine import using
from jostle.engine.parallel import thread_count
from jostle.storage.hdf5.opening import RESULTS, is_kind
from jostle.storage.output import Output, TemporaryFolder, check_replaceable
from jostle.storage.results.gathered import GatheredTrips
from jostle.storage.results.journal import Journal
from jostle.storage.results.reader import Results
from jostle.storage.results.reuse import load_earlier_results
from jostle.storage.results.tag_columns import TAGS
from jostle.storage.results.writer import write_results
from jostle.storage.suffixes import suffix_warnings


def _trip_list_name(trip_list: Any) -> str | None:
    """Return the name under which the results record the trip list, or None without one."""
    if trip_list is None:
        return None
    from jostle.readers.lists.trip_list import list_name

    return list_name(trip_list)


@public
def analyze(
    inputs: Inputs,
    results: PathLike | None = None,
    *,
    methods: str | Iterable[str] | None = None,
    threads: int | None = None,
    engine: str | None = None,
    mode: str | None = None,
    mode_key: PathLike | Mapping[str, str] | None = None,
    exclude: str | Iterable[str] | None = None,
    trip_list: Any = None,
    group_by: str | None = None,
    config: PathLike | None = None,
    scheduler: Any = None,
    client: Any = None,
    fresh: bool = False,
    progress: bool = False,
    settings: GivenSettings = None,
    **options: Any,
) -> Results:
    """Run methods on every trip, and write the results to one file.

    A refused trip does not stop the others, and `Results.refused` gives its reason. The results
    have the same bits on any number of threads or workers.

    Parameters
    ----------
    inputs : path, Trip, DataFrame, Archive, or an iterable or dict of these
        The trips to analyse. A path is an archive, a recording, or a folder of either. The keys of
        a dict name its trips or DataFrames as "MODE/TRIP".
    results : str or path-like, optional
        The HDF5 file to write. By default it is a temporary file, which is deleted together with
        the object that is returned.
    methods : str or iterable of str, optional
        The methods to run, by default "spectra". The others are "linear", "activity", "features",
        "shakes", "comfort", "vibration", "counts", "steps", "days" and "route". A text may hold
        several names between commas. "all" stands for every method except "route".
    threads : int, optional
        The number of threads. By default there is one for each processor.
    engine : {"native", "numpy"}, optional
        The code that computes. By default it is the C++ core, and "numpy" chooses its NumPy twin.
    mode : str, optional
        The mode of every trip. By default a recording has the name of its folder as its mode.
    mode_key : path or mapping, optional
        The type of each mode, as a mapping or as a CSV file with the columns ``Mode`` and
        ``Mode Type``. A mode that is not listed is its own type.
    exclude : str or iterable of str, optional
        The trips to leave out, each as "MODE/TRIP" or with its tags, as in "Bus/ride[person=p2]".
    trip_list : path or table, optional
        A list that relabels, tags and cuts the trips that it names.
    group_by : str, optional
        The name of a tag that takes the place of the mode in every mean and table.
    config : str or path-like, optional
        A TOML file of settings and options. The keywords of the call overrule it.
    scheduler : str or distributed.Client, optional
        The address of a Dask scheduler, or a client. The trips then run on that cluster.
    client : str or distributed.Client, optional
        Another name for `scheduler`.
    fresh : bool, default False
        Whether to compute every trip again. Otherwise the unchanged trips that an earlier or
        interrupted run into `results` finished are reused.
    progress : bool, default False
        Whether to show a progress bar.
    settings : Settings or mapping, optional
        Several settings at once. They overrule `config`, and `options` overrule them.
    **options
        Single settings, such as ``clip=10``, and the reading options of `read`, such as ``units``.
        The analysis obeys the shared settings and those of its methods. `Settings` describes them
        all, with their units and defaults.

    Returns
    -------
    Results
        The open results. The table ``trips`` has a row for each trip, ``modes`` and ``types`` have
        a row for each group, and each method adds its own tables.

    Raises
    ------
    NothingDoneError
        If there is no trip, or every trip was refused. No file is written then.
    SettingError
        If a setting or an option is unknown or has a wrong value.
    OutputError
        If the results cannot be written.

    Warns
    -----
    InputWarning
        If a keyword is the setting of a method that does not run. Warnings about the trips are in
        `Results.warnings`.

    References
    ----------
    .. [1] docs/commands.md, "Ingest and analyze", and docs/file-formats.md, "Results".
    .. [2] docs/studies.md, "Trip lists" and "Grouping by a tag".

    Examples
    --------
    The second run finds both trips in the results file, and computes nothing.

    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = {f"{mode}/ride": synthetic_trip(mode, 120, seed=0) for mode in ("Bus", "Car")}
    >>> results = jostle.analyze(trips, "results.h5", methods="spectra,comfort")
    >>> results["trips"]["duration"].round().tolist()
    [120.0, 120.0]
    >>> jostle.analyze(trips, "results.h5", methods="spectra,comfort").reused
    2
    """
    given: dict[str, Any] = {"methods": methods, "threads": threads, "engine": engine, "mode": mode}
    given.update(mode_key=mode_key, exclude=exclude, trip_list=trip_list, group_by=group_by)
    notes: list[str] = []
    scratch = TemporaryFolder() if results is None else None
    path = scratch.path / "results.h5" if scratch else Path(results or "")
    chosen = with_config(config, given, with_settings(settings, options), notes)
    notes += suffix_warnings(path, "HDF5")
    workers = thread_count(chosen.pop("threads", None))
    types = mode_types(chosen.pop("mode_key", None), notes)
    exclusions = Exclusions(chosen.pop("exclude", ()))
    mode = chosen.pop("mode", None)
    trip_list = chosen.pop("trip_list", None)
    group_by = checked("group_by", optional(text), chosen.pop("group_by", None))
    group_by = None if group_by == "mode" else group_by
    job = Job.of(**{key: value for key, value in chosen.items() if key not in NON_ANALYZE_KEYS})
    keywords = [name for name, value in options.items() if value is not None]
    warn_of_unused(f"an analysis by {', '.join(job.methods)}", keywords, job.methods)
    check_replaceable(path, "a results file", partial(is_kind, RESULTS))

    with Output(path) as output, Journal(output, layouts(job), job.recipe, fresh) as journal:
        sources = list_sources(inputs, job.reading, mode, path, notes, trip_list)
        sources = exclusions.skip_loading(sources)
        if not fresh:
            load_earlier_results(output.path, text_names(job), journal)
        run = Run(job, journal, workers, client if scheduler is None else scheduler)
        finished = run.finish(sources, progress)

        tags_index = text_names(job).index(TAGS)
        trips = order_trips(finished, exclusions, tags_index)
        notes += warnings_of_two_modes(trips)
        trips, own_modes, group_by = group_by_tag(trips, group_by, tags_index, exclusions, notes)
        gathered = GatheredTrips(trips, text_names(job), journal)
        require_usable_trips(gathered, job)
        notes += warnings_of_overlaps(gathered, sources, job.needs.only_linear)

        used = job.as_dict() | {"mode_key": types, "exclude": exclusions.labels}
        used |= {"group_by": group_by, "trip_list": _trip_list_name(trip_list)}
        with using(job.engine):
            datasets = chain(own_modes, summaries(gathered, job, types))
            write_results(output, gathered, used, datasets, reserved_columns(job), workers)
        journal.discard()
        opened = Results(path)
    opened.keeps = scratch
    opened.reused = sum(trip.record.offset < run.first_new for trip in gathered.trips)
    opened.computed = len(gathered.trips) - opened.reused
    opened.notes = [*notes, *exclusions.warnings(), *batch_warnings(gathered, job, types)]
    return opened
