"""`examine` loads one trip, repairs it, and runs the methods of a job on it."""

import struct
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding, Verdict
from jostle.base.flags.records import OK, Account, Origin, Status
from jostle.base.naming import printable
from jostle.base.tags import tags_as_json
from jostle.batch.job import Job
from jostle.batch.sources.source import Source, load, reason, tags_of
from jostle.batch.step import run_steps
from jostle.engine import using
from jostle.errors import InputError, MissingStreamError
from jostle.signal.quality import Measures, flag_measures, take_clean_streams
from jostle.signal.repair import REORDERED
from jostle.signal.streams import add_notes, signals_of
from jostle.storage.archive.reader import ArchiveReader, StoredTrip
from jostle.storage.fingerprints import NO_STAMP, checksum, fingerprint
from jostle.storage.layout import Column, Layout, PackedRows, columns, counts
from jostle.storage.results import accounts
from jostle.storage.results.accounts import ACCOUNTS
from jostle.storage.results.journal import NO_DIGEST, Outcome
from jostle.storage.results.tag_columns import TAGS
from jostle.trip import WIDTHS, Trip, needed_streams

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


class Examined(NamedTuple):
    """The result of `examine`. If the journal has the outcome already, only its digest is given."""

    stamp: int
    outcome: Outcome | bytes


def layouts(job: Job) -> list[Layout]:
    """Return the layouts of all the tables that a trip has rows in, in the journal's order."""
    return [*OWN_LAYOUTS, *(layout for step in job.steps.values() for layout in step.layouts)]


def text_names(job: Job) -> list[str]:
    """Return the names of the texts that `trip_texts` gives, in the same order."""
    statuses = [f"{name}_status" for name in job.methods]
    return ["status", "flags", "derived", "source", "device", "timezone", TAGS, *statuses, ACCOUNTS]


def samples_part(digest: bytes) -> bytes:
    """Return the half of a digest that depends on the samples alone.

    It is the same for a zip file and for its unpacked folder.
    """
    return digest[:8]


def samples_digest(checksums: Mapping[str, str], only_linear: bool) -> bytes:
    """Return the first half of a digest. An archive gives only the streams that a job needs."""
    needed = {name: checksums[name] for name in needed_streams(checksums, only_linear)}
    return struct.pack("<Q", fingerprint(needed))


def digest_of(loaded: StoredTrip, only_linear: bool) -> bytes:
    """Return a hash of the trip's samples, followed by a hash of all else that affects its rows."""
    trip = loaded.trip
    described = (
        loaded.checksums,
        trip.start,
        trip.timezone,
        trip.source,
        trip.device,
        trip.quality.repairs,
        trip.quality.flags,
        loaded.damaged,
        trip.tags,
        trip.recording_span,
        trip.excerpt,
        None if trip.idle is None else trip.idle.tobytes(),
        checksum(trip.location) if trip.location else None,
    )
    return samples_digest(loaded.checksums, only_linear) + struct.pack("<Q", fingerprint(described))


def examine(
    source: Source, job: Job, reader: ArchiveReader, known: Container[bytes], threads: int = 1
) -> Examined:
    """Return the outcome of one source. An error refuses the trip, and is not raised.

    A trip is not computed if its digest is `known`. `threads` is the number of threads that may
    parse a recording.
    """
    try:
        loaded = load(source, reader, job.reading, job.needs, threads)
    except Exception as error:
        return Examined(NO_STAMP, refusal(job, reason(error), Trip(tags=tags_of(source, reader))))
    stamp = source.tagged_stamp if loaded.self_contained else NO_STAMP
    digest = digest_of(loaded, job.needs.only_linear)
    if digest in known:
        return Examined(stamp, digest)
    try:
        with using(job.engine):
            outcome = _run_methods(loaded, job, digest)
    except Exception as error:
        outcome = refusal(job, reason(error), loaded.trip)
        if isinstance(error, InputError):  # Another error may not happen next time.
            outcome = outcome._replace(digest=digest)
    return Examined(stamp, outcome)


def examine_all(
    sources: Sequence[Source],
    job: Job,
    reader: ArchiveReader,
    known: Container[bytes],
    threads: int = 1,
) -> Iterator[list[tuple[int, Examined]]]:
    """Examine every source, and yield the results a few at a time, each with its position."""
    for number, source in enumerate(sources):
        yield [(number, examine(source, job, reader, known, threads))]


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


def repaired_rows(trip: Trip, stream: str) -> tuple[int, int]:
    """Return how many samples of a stream were dropped, and how many were sorted."""
    repairs = trip.quality.repairs.get(stream, {})
    reordered = repairs.get(REORDERED, 0)
    return sum(repairs.values()) - reordered, reordered


def _quality_tables(trip: Trip, measures: dict[str, Measures]) -> list[PackedRows]:
    """Return the trip's row of the table `trips`, and its rows of the table `quality`."""
    rows = [(_STREAM_NUMBERS[key], *measures[key], *repaired_rows(trip, key)) for key in measures]
    start = np.nan if trip.start is None else trip.start
    return [np.array([(start, *rows[0][1:])], np.float64), np.array(rows, np.float64)]


def _run_methods(loaded: StoredTrip, job: Job, digest: bytes) -> Outcome:
    """Repair the trip and run each method. One that fails does not stop the others."""
    trip = loaded.trip
    if loaded.damaged:
        trip.quality.add(Finding.CHANGED_OR_DAMAGED, streams=loaded.damaged)
    recorded, measures = take_clean_streams(trip, job.settings, job.needs.only_linear)
    flag_measures(measures, trip.quality)
    steps = job.steps
    signals = signals_of(recorded, job.settings, trip)
    reports = dict(zip(steps, run_steps(list(steps.values()), signals, trip), strict=True))
    derived: dict[str, Origin] = {}
    for name in sorted(steps, key=lambda name: steps[name].flags_last):
        add_notes(reports[name][1], trip.quality, derived)

    tables = _quality_tables(trip, measures)
    not_done = {}
    for name, (rows, _, error) in reports.items():
        tables += rows or [layout.blank for layout in steps[name].layouts]
        if error:
            verdict = Verdict.SKIPPED if isinstance(error, MissingStreamError) else Verdict.REFUSED
            not_done[name] = Status(verdict, reason(error))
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
