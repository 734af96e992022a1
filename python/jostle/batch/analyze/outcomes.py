"""This module turns what the pipeline found in one trip into the trip's rows and texts."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from jostle.base.flags.catalogue import Finding, Verdict
from jostle.base.flags.records import OK, Account, Origin, Status
from jostle.base.naming import printable
from jostle.base.tags import tags_as_json
from jostle.batch.job import Job
from jostle.batch.sources.source import reason
from jostle.batch.step import complete_reports
from jostle.errors import InputError, MissingStreamError
from jostle.signal.quality import Measures, flag_measures, note_survey
from jostle.signal.repair import REORDERED
from jostle.signal.streams import add_notes
from jostle.storage.layout import Column, Layout, PackedRows, columns, counts
from jostle.storage.results import accounts
from jostle.storage.results.accounts import ACCOUNTS
from jostle.storage.results.journal import NO_DIGEST, Outcome
from jostle.storage.results.tag_columns import TAGS
from jostle.trip import WIDTHS, Trip

if TYPE_CHECKING:
    from jostle._typing.pipeline import TripResult

_MEASURES = [
    *counts("samples"),
    Column("duration", "s"),
    *columns("Hz", "rate", "median_rate"),
    Column("jitter", "s"),
    *counts("gaps"),
    *columns("s", "gap_seconds"),
    *counts("saturated", "dropped", "sorted"),
]
# A trip's own row has the measures of its first stream, which is its acceleration.
_TRIPS = Layout("trips", [Column("start", "Unix s"), *_MEASURES], row_per_trip=True)
_QUALITY = Layout("quality", [Column("stream", "text", choices=tuple(WIDTHS)), *_MEASURES])
OWN_LAYOUTS = _TRIPS, _QUALITY
_STREAM_NUMBERS = {name: number for number, name in enumerate(WIDTHS)}


def layouts(job: Job) -> list[Layout]:
    """Return the layouts of all the tables that a trip has rows in, in the journal's order."""
    return [*OWN_LAYOUTS, *(layout for step in job.steps.values() for layout in step.layouts)]


def text_names(job: Job) -> list[str]:
    """Return the names of the texts that `trip_texts` gives, in the same order."""
    statuses = [f"{name}_status" for name in job.methods]
    return ["status", "flags", "derived", "source", "device", "timezone", TAGS, *statuses, ACCOUNTS]


def trip_texts(
    trip: Trip, job: Job, not_done: dict[str, Status], origins: Iterable[Origin] = ()
) -> list[str]:
    """Return the texts of a trip's row. `not_done` has each method that refused or skipped it."""
    status = _overall_status(not_done, job) if not_done else OK
    account = Account(status, not_done, tuple(trip.quality.records), tuple(origins), trip.excerpt)
    words = accounts.in_words(account, job.methods)
    facts = trip.source, trip.device, trip.timezone or "", tags_as_json(trip.tags)
    return [*words[:3], *map(printable, facts), *words[3:], accounts.as_json(account)]


def refusal(job: Job, why: str, trip: Trip) -> Outcome:
    """Return the outcome of a trip that every method refuses for the reason `why`."""
    texts = trip_texts(trip, job, dict.fromkeys(job.methods, Status(Verdict.REFUSED, why)))
    return Outcome(NO_DIGEST, texts, [layout.blank for layout in layouts(job)])


def _repaired_rows(trip: Trip, stream: str) -> tuple[int, int]:
    """Return how many samples of a stream were dropped, and how many were sorted."""
    repairs = trip.quality.repairs.get(stream)
    if not repairs:
        return 0, 0
    reordered = repairs.get(REORDERED, 0)
    return sum(repairs.values()) - reordered, reordered


def _quality_tables(trip: Trip, measures: dict[str, Measures]) -> list[PackedRows]:
    """Return the trip's row of the table `trips`, and its rows of the table `quality`."""
    rows: list[float] = []
    for name, measured in measures.items():
        rows += _STREAM_NUMBERS[name], *measured, *_repaired_rows(trip, name)
    start = np.nan if trip.start is None else trip.start
    both = np.array([start, *rows[1 : _QUALITY.width], *rows], np.float64)
    return [both[: _TRIPS.width], both[_TRIPS.width :]]


def _final_reason(error: Exception) -> str:
    """Return the reason of an error, and drop its tracebacks.

    Their frames refer to the error. That cycle would keep the trip's samples in memory, and its
    archive locked, until the garbage collector runs.
    """
    error.__traceback__ = error.__context__ = error.__cause__ = None
    return reason(error)


def outcome_of(
    trip: Trip, result: "TripResult", damaged: list[str], job: Job, digest: bytes
) -> Outcome:
    """Return a trip's outcome. `damaged` names the streams that fail their stored checksum."""
    if damaged:
        trip.quality.add(Finding.CHANGED_OR_DAMAGED, streams=damaged)
    try:
        return _analysed(trip, result, job, digest)
    except Exception as error:
        outcome = refusal(job, _final_reason(error), trip)
        # An error that does not lie in the input may not happen next time.
        return outcome._replace(digest=digest) if isinstance(error, InputError) else outcome


def _analysed(trip: Trip, result: "TripResult", job: Job, digest: bytes) -> Outcome:
    """Run the methods that are written in Python, and join all the reports."""
    surveyed, reports, signals = result
    measures = note_survey(surveyed, trip.quality)
    flag_measures(measures, trip.quality)
    steps = job.steps
    if job.keeps_signals:
        reports = list(complete_reports(steps.values(), reports, signals, trip))
    derived: dict[str, Origin] = {}
    for position in job.order_of_flags:
        add_notes(reports[position][1], trip.quality, derived)

    tables = _quality_tables(trip, measures)
    not_done = {}
    for name, (rows, _, error) in zip(steps, reports, strict=True):
        tables += rows or [layout.blank for layout in steps[name].layouts]
        if error:
            verdict = Verdict.SKIPPED if isinstance(error, MissingStreamError) else Verdict.REFUSED
            not_done[name] = Status(verdict, _final_reason(error))
            digest = digest if isinstance(error, InputError) else NO_DIGEST
    return Outcome(digest, trip_texts(trip, job, not_done, derived.values()), tables)


def _overall_status(not_done: dict[str, Status], job: Job) -> Status:
    """Return the status of the whole trip, which is refused if any method refused it.

    Each reason names the methods that gave it, unless all of them did.
    """
    refusers: dict[str, list[str]] = {}
    for name, status in not_done.items():
        if status.verdict is Verdict.REFUSED:
            refusers.setdefault(status.reason, []).append(name)
    reasons = [
        why if len(names) == len(job.methods) else f"{', '.join(names)}: {why}"
        for why, names in refusers.items()
    ]
    return Status(Verdict.REFUSED, " | ".join(reasons)) if reasons else OK
