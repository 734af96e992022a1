"""`analyze`: from archives, recordings or trips in memory to a results file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from jostle.arguments.public import public
from jostle.arguments.settings import (
    GivenSettings,
    warn_of_unused,
    with_settings,
)
from jostle.base.rules import checked, optional, text
from jostle.batch.analyze.examination import layouts, text_names
from jostle.batch.analyze.exclusions import Exclusions
from jostle.batch.analyze.grouping import regrouped
from jostle.batch.analyze.ordering import in_order, in_two_modes
from jostle.batch.analyze.own_columns import own_columns
from jostle.batch.analyze.run import Run
from jostle.batch.analyze.summary import mode_types, require_something, summaries, warnings
from jostle.batch.job import OTHERS_KEYS, Job, PathLike, with_config
from jostle.batch.sources.inputs import Inputs, list_sources
from jostle.engine import using
from jostle.engine.parallel import thread_count
from jostle.storage.hdf5.opening import RESULTS, is_kind
from jostle.storage.output import Output, TemporaryFolder, check_replaceable
from jostle.storage.results.gathered import Gathered
from jostle.storage.results.journal import Journal
from jostle.storage.results.reader import Results
from jostle.storage.results.reuse import recall
from jostle.storage.results.tag_columns import TAGS
from jostle.storage.results.writer import write_results
from jostle.storage.suffixes import slips


def _name_of(trip_list: Any) -> str | None:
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
    """Runs `methods` (default "spectra", or "all") on every trip, and writes the results.

    `inputs` is an archive, a recording, a folder of either, a Trip, a DataFrame, or an iterable
    of those; a dict names its values as "MODE/TRIP". Without a path, the results last only as long
    as the object that is returned.
    `options` are any settings and reading options, and overrule the TOML file `config`.
    `trip_list`, a file or a table, relabels, tags and cuts the trips that it names.
    `group_by` names a tag that takes the place of the mode.
    `scheduler` (or `client`) is a Dask scheduler's address or a `distributed.Client`.
    Unless `fresh`, trips that an earlier or interrupted run into `results` finished are reused.

    A refused trip does not stop the others: see `Results.refused`. If none is left,
    NothingDoneError is raised and no file is written.
    """
    given = {
        "methods": methods,
        "threads": threads,
        "engine": engine,
        "mode": mode,
        "mode_key": mode_key,
        "exclude": exclude,
        "trip_list": trip_list,
        "group_by": group_by,
    }
    notes: list[str] = []
    scratch = TemporaryFolder() if results is None else None
    path = scratch.path / "results.h5" if scratch else Path(results or "")
    chosen = with_config(config, given, with_settings(settings, options), notes)
    notes += slips(path, "HDF5")
    workers = thread_count(chosen.pop("threads", None))
    types = mode_types(chosen.pop("mode_key", None), notes)
    exclusions = Exclusions(chosen.pop("exclude", ()))
    mode = chosen.pop("mode", None)
    trip_list = chosen.pop("trip_list", None)
    group_by = checked("group_by", optional(text), chosen.pop("group_by", None))
    group_by = None if group_by == "mode" else group_by
    job = Job.of(**{key: value for key, value in chosen.items() if key not in OTHERS_KEYS})
    keywords = [name for name, value in options.items() if value is not None]
    warn_of_unused(f"an analysis by {', '.join(job.methods)}", keywords, job.methods)
    check_replaceable(path, "a results file", partial(is_kind, RESULTS))

    with Output(path) as output, Journal(output, layouts(job), job.recipe, fresh) as journal:
        sources = exclusions.spare(list_sources(inputs, job.reading, mode, path, notes, trip_list))
        if not fresh:
            recall(output.path, text_names(job), journal)
        run = Run(job, journal, workers, client if scheduler is None else scheduler)
        finished = run.finish(sources, progress)
        ordered = in_order(finished, exclusions, tags_at := text_names(job).index(TAGS))
        notes += in_two_modes(ordered)
        ordered, own_modes, group_by = regrouped(ordered, group_by, tags_at, exclusions, notes)
        gathered = Gathered(ordered, text_names(job), journal)
        require_something(gathered, job)
        used = job.as_dict() | {"mode_key": types, "exclude": exclusions.labels}
        used["group_by"] = group_by
        used["trip_list"] = _name_of(trip_list)
        with using(job.engine):
            write_results(
                output,
                gathered,
                used,
                chain(own_modes, summaries(gathered, job, types)),
                own_columns(job),
                workers,
            )
        journal.discard()
        opened = Results(path)
    opened.keeps = scratch
    opened.reused = sum(trip.record.offset < run.first_new for trip in gathered.trips)
    opened.computed = len(gathered.trips) - opened.reused
    opened.notes = [*notes, *exclusions.warnings(), *warnings(gathered, job, types)]
    return opened
