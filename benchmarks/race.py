"""Race this version of jostle against another one, on the main jobs and on the start-up."""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import batches, data, jobs, journeys, report, wearables
from benchmarks.agreement import ResultsDiffer, check_methods
from benchmarks.measure import (
    THIS_PYTHON,
    CommandFailed,
    Cost,
    in_turns,
    print_table,
    time_command,
    time_jostle,
)

QUICK_SIZE = 100  # trips in the main job
SUITES = [
    "start",
    "job",
    "compact",
    "short",
    "phone",
    "csv",
    "zips",
    "six",
    "ingest",
    "wrist",
    "split",
    "report",
]
HEADERS = ["job", "this, s", "other, s", "this over other", "this, MB", "other, MB", "results"]


class Job(NamedTuple):
    title: str
    subcommand: str
    source: Path
    options: Sequence[str] = ()
    threads: int = 1
    compared_methods: Sequence[str] = ()
    # These take the place of `source` and `options` for this version only.
    own_source_and_options: tuple[Path, Sequence[str]] | None = None


def _spectra_job(title: str, source: data.Source, threads: int = 1) -> Job:
    title = f"Spectra of {len(source.lengths):,} {title}"
    return Job(title, "analyze", source.path, threads=threads, compared_methods=["spectra"])


def _jobs(suite: str, folder: Path, trips: int) -> Iterator[Job]:
    """Write the inputs of a suite, and yield its jobs."""
    six = ",".join(batches.SIX_METHODS)
    if suite == "job":
        for threads in (1, 2):
            yield _spectra_job("trips", data.main_archive(folder, trips), threads)
    elif suite == "compact":
        path = data.main_archive(folder, trips).path
        own = data.compact_copy(path), ["--precision", "single"]
        title = "Spectra in single precision from a compact archive, against the default"
        yield Job(title, "analyze", path, own_source_and_options=own)
    elif suite == "phone":
        path = data.phone_archive(folder, 2 * trips).path
        options = ["--methods", ",".join(batches.PHONE_METHODS)]
        title = f"Six methods on {2 * trips:,} short trips of a phone"
        yield Job(title, "analyze", path, options, compared_methods=batches.PHONE_METHODS)
    elif suite == "short":
        for threads in (1, 2):
            yield _spectra_job("short trips", data.short_archive(folder, 10 * trips), threads)
    elif suite == "csv":
        yield _spectra_job("CSV exports", data.usual_exports(folder, trips // 10 + 1))
    elif suite == "zips":
        yield _spectra_job("zips", data.zips(folder, trips // 10))
    elif suite == "six":
        path = data.four_stream_archive(folder, trips // 25).path
        options = ["--methods", six]
        yield Job("The six methods", "analyze", path, options, compared_methods=batches.SIX_METHODS)
    elif suite == "ingest":
        for name, source in batches.ingest_sources(folder, trips).items():
            yield Job(f"`ingest` of {name}", "ingest", source.path)
    elif suite == "wrist":
        path = wearables.logger_files(folder, trips, ["cwa"])["cwa"]
        title = "Counts, steps and days of a .cwa"
        yield Job(title, "analyze", path, wearables.OPTIONS, compared_methods=["counts", "days"])
    elif suite == "split":
        yield Job("`split` of a day", "split", journeys.day_archive(folder), ["--no-page"])
    elif suite == "report":
        yield Job("The report of the six methods", "report", report.demo_results(folder, six))


def _race(
    title: str,
    this: Callable[[], Cost],
    other: Callable[[], Cost],
    check_results: Callable[[], None] | None = None,
    rounds: int = 3,
) -> list[str]:
    """Return a row of the table. It has no ratio if the other version fails or disagrees."""
    # The first runs are not counted, because they may compile bytecode and fill caches.
    this()
    try:
        other()
    except CommandFailed as failure:  # An old commit may lack a command or a method.
        print(failure, file=sys.stderr)
        return [title, "", "", "", "", "", "the other version fails"]
    ours, theirs = in_turns({"this": this, "other": other}, rounds).values()
    ratio = f"{ours.seconds / theirs.seconds:.2f}"
    verdict = "not compared"
    if check_results is not None:
        try:
            check_results()
            verdict = "agree"
        except ResultsDiffer as difference:
            print(difference, file=sys.stderr)
            ratio = ""
            verdict = "differ"
    seconds = [f"{cost.seconds:.3f}" for cost in (ours, theirs)]
    peaks = [f"{cost.peak_megabytes:.0f}" for cost in (ours, theirs)]
    return [title, *seconds, ratio, *peaks, verdict]


def _race_job(job: Job, folder: Path, other_python: Path) -> list[str]:
    suffix = {"split": ".csv", "report": ".html"}.get(job.subcommand, ".h5")
    ours = folder / f"race-this{suffix}"
    theirs = folder / f"race-other{suffix}"
    time_job = partial(time_jostle, job.subcommand, threads=job.threads)
    own_source, own_options = job.own_source_and_options or (job.source, job.options)
    return _race(
        job.title if job.threads == 1 else f"{job.title}, {job.threads} threads",
        partial(time_job, own_source, ours, *own_options),
        partial(time_job, job.source, theirs, *job.options, python=other_python),
        partial(check_methods, ours, theirs, job.compared_methods)
        if job.compared_methods
        else None,
    )


def _rows(suites: Sequence[str], folder: Path, trips: int, python: Path) -> Iterator[list[str]]:
    if "start" in suites:
        for name, arguments in jobs.START_UP_COMMANDS.items():
            this = partial(time_command, [THIS_PYTHON, *arguments])
            other = partial(time_command, [python, *arguments])
            yield _race(f"`{name}`", this, other, rounds=9)
    for suite in suites:
        for job in _jobs(suite, folder, trips):
            yield _race_job(job, folder, python)


def run(suite: str, folder: Path, trips: int, other_python: Path) -> None:
    suites = SUITES if suite == "all" else [suite]
    title = (
        f"This version against that of {other_python}. A ratio under 1 means that this is faster."
    )
    print_table(title, HEADERS, _rows(suites, folder, trips, other_python))
