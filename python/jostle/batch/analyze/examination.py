"""`examine_all` opens the trips of a task, and takes them through the core's pipeline."""

import struct
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from jostle import _core
from jostle.batch.analyze.outcomes import outcome_of, refusal
from jostle.batch.job import Job
from jostle.batch.sources.source import Source, open_source, reason, tags_of
from jostle.batch.sources.stretches import failed_checksums
from jostle.engine import using
from jostle.signal.open_trip import OpenTrip
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.fingerprints import NO_STAMP, checksum, fingerprint
from jostle.storage.results.journal import Outcome
from jostle.trip import Trip, needed_streams

# One call to the core takes stored trips of about this many samples, so that short trips seldom
# need the GIL. It also limits the work that is lost at a kill.
MOST_SAMPLES = 1 << 21
OPENING_SHARE = 0.2  # of the time that a recording takes, roughly
# It is given the shares of a trip between which the work lies; see `Supervision.watching`.
Watching = Callable[[float, float], AbstractContextManager[None]]


class Examined(NamedTuple):
    """What became of a source. If the journal has the outcome already, only its digest is given."""

    stamp: int
    outcome: Outcome | bytes


def samples_part(digest: bytes) -> bytes:
    """Return the half of a digest that depends on the samples alone.

    It is the same for a zip file and for its unpacked folder.
    """
    return digest[:8]


def samples_digest(checksums: Mapping[str, str], only_linear: bool) -> bytes:
    """Return the first half of a digest. An archive gives only the streams that a job needs."""
    needed = {name: checksums[name] for name in needed_streams(checksums, only_linear)}
    return struct.pack("<Q", fingerprint(needed))


def _digest_of(opened: OpenTrip, checksums: dict[str, str], job: Job) -> bytes:
    """Return a hash of the trip's samples, followed by a hash of all else that affects its rows."""
    trip = opened.trip
    described = (
        checksums,
        trip.start,
        trip.timezone,
        trip.source,
        trip.device,
        trip.quality.repairs,
        trip.quality.flags,
        failed_checksums(opened, checksums),
        trip.tags,
        trip.recording_span,
        trip.excerpt,
        None if trip.idle is None else trip.idle.tobytes(),
        checksum(trip.location) if trip.location else None,
    )
    samples = samples_digest(checksums, job.needs.only_linear)
    return samples + struct.pack("<Q", fingerprint(described))


def _known_digest(opened: OpenTrip, job: Job, known: Collection[bytes]) -> bytes | None:
    """Return the trip's digest if it is `known`. The samples are read only if it may be."""
    needed, stored = needed_streams(opened.sources, job.needs.only_linear), opened.stored_checksums
    expected = {name: stored[name] for name in needed if name in stored}
    if len(expected) == len(needed) and _digest_of(opened, expected, job) not in known:
        return None
    digest = _digest_of(
        opened, {name: _core.checksum(opened.sources[name]) for name in needed}, job
    )
    return digest if digest in known else None


def _stamp_of(source: Source, opened: OpenTrip) -> int:
    return source.tagged_stamp if opened.self_contained else NO_STAMP


def _unread(job: Job, error: Exception, tags: dict[str, str]) -> Examined:
    """Return the refusal of a trip that could not be read. The next run tries it again."""
    return Examined(NO_STAMP, refusal(job, reason(error), Trip(tags=tags)))


def _run(
    group: list[tuple[int, Source, OpenTrip]], job: Job, known: Collection[bytes]
) -> list[tuple[int, Examined]]:
    """Take the trips through the pipeline in one call. An error refuses its trip."""
    results = job.pipeline.run([(opened.sources, opened.trip) for *_, opened in group])
    examined = []
    with using(job.engine):
        for (number, source, opened), result in zip(group, results, strict=True):
            _, checksums, *_, error = result[0]
            needed = needed_streams(opened.sources, job.needs.only_linear) if error else ()
            if error and any(name not in checksums for name in needed):
                examined.append((number, _unread(job, error, opened.trip.tags)))
                continue
            digest = _digest_of(opened, checksums, job)
            outcome: Outcome | bytes = digest
            if digest not in known:  # A damaged trip's digest could not be foreseen.
                damaged = failed_checksums(opened, checksums)
                outcome = outcome_of(opened.trip, result, damaged, job, digest)
            examined.append((number, Examined(_stamp_of(source, opened), outcome)))
    return examined


def examine_all(
    sources: Sequence[Source],
    job: Job,
    reader: ArchiveReader,
    known: Collection[bytes],
    threads: int = 1,
    watching: Watching = lambda *_: nullcontext(),
) -> Iterator[list[tuple[int, Examined]]]:
    """Examine every source, and yield the results a few at a time, each with its position.

    A trip is not computed if its digest is `known`. `threads` may parse each recording.
    """
    group: list[tuple[int, Source, OpenTrip]] = []
    samples = 0
    for number, source in enumerate(sources):
        is_stored = isinstance(source.origin, Place)
        try:
            with nullcontext() if is_stored and not known else watching(0, OPENING_SHARE):
                opened = open_source(source, reader, job.reading, job.needs, threads)
                digest = _known_digest(opened, job, known) if known else None
        except Exception as error:
            yield [(number, _unread(job, error, tags_of(source, reader)))]
            continue
        if digest:
            yield [(number, Examined(_stamp_of(source, opened), digest))]
        else:
            group.append((number, source, opened))
            samples += sum(map(len, opened.sources.values()))
        del opened  # The next recording may need its memory.
        if group and (samples >= MOST_SAMPLES or not is_stored or job.keeps_signals):
            with watching(0 if is_stored else OPENING_SHARE, 1):
                examined, group, samples = _run(group, job, known), [], 0
            yield examined
    if group:
        with watching(0, 1):
            examined = _run(group, job, known)
        yield examined
