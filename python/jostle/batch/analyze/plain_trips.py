"""This module examines many stored trips in one call to the core, from file offsets to rows.

The core takes only a *plain* trip, whose `linear` is stored contiguously, needs no repair and shows
no fault. Any other trip goes to `examine`, in Python. Both ways give the same bits.
"""

from collections.abc import Container, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import numpy as np

from jostle import _core
from jostle.batch.analyze.examination import (
    OWN_LAYOUTS,
    Examined,
    digest_of,
    examine,
    repaired_rows,
    trip_texts,
)
from jostle.batch.job import Job
from jostle.batch.sources.source import Source, apply_options
from jostle.errors import InputError
from jostle.settings import Settings
from jostle.signal import faults, quality, repair
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader, LocatedTrip, StoredTrip
from jostle.storage.results.journal import Outcome, PackedTables
from jostle.trip import OWN_ENDS

MOST_SAMPLES = 1 << 21  # One call takes about this many, which limits the work lost at a kill.
_TRIPS, _QUALITY = OWN_LAYOUTS
_LEAD = _TRIPS.width + _QUALITY.width


def _rules(settings: Settings) -> _core.StreamRules:
    """Return the limits by which the core decides whether a stream is plain."""
    return _core.StreamRules(
        possible=repair.POSSIBLE["linear"],
        stray_distance=repair.STRAY_DISTANCE,
        gap=settings.gap,
        gap_steps=settings.gap_steps,
        rate_window=settings.rate_window,
        rate_tolerance=settings.rate_tolerance,
        stuck=settings.stuck,
        stuck_margin=faults.MARGIN,
        fewest_repeats=faults.FEWEST_REPEATS,
        coarse=faults.COARSE["linear"],
        spike=settings.spike,
        saturation=quality.SATURATES_BEYOND["linear"],
    )


def _finished(
    run: Sequence[tuple[int, Source, LocatedTrip]],
    descriptor: int,
    job: Job,
    known: Container[bytes],
) -> list[tuple[int, Examined]]:
    """Examine the trips of `run` in one call, and return the plain ones with their numbers.

    `descriptor` is the file descriptor of their archive.
    """
    assert job.native
    (step,), settings = job.steps.values(), job.settings
    indexes, checksums, measures, counts, values = _core.examine_plain(
        descriptor,
        np.array([each.place for *_, each in run]),
        _rules(settings),
        job.native.kernel,
        _LEAD,
    )
    counts = counts.reshape(len(indexes), len(step.layouts))
    sizes = _LEAD + counts @ np.array([layout.width for layout in step.layouts], np.int64)
    firsts = np.cumsum(sizes) - sizes
    names = [column.name for column in step.layouts[0].columns]
    flagged_by = [step.layouts[0].places[names.index(name)] for name in job.native.columns]
    own_rows: list[tuple[float, ...]] = []
    found = []
    for index, checksum, measured, rows, first, size, numbers in zip(
        indexes,
        checksums,
        measures.tolist(),
        counts.tolist(),
        firsts.tolist(),
        sizes.tolist(),
        values[firsts[:, None] + _LEAD + np.array(flagged_by, np.int64)].tolist(),
        strict=True,
    ):
        number, source, (_, trip, stored) = run[index]
        repaired = repaired_rows(trip, "linear")
        start = np.nan if trip.start is None else trip.start
        own_rows.append((start, *measured, *repaired, 0, *measured, *repaired))
        if trip.idle is not None or stored not in (None, text := f"{checksum:016x}"):
            continue
        if trip.start is None and job.reading.start is not None:
            continue  # --start needs the time of the first sample.
        apply_options(trip, source, job.reading)
        digest = digest_of(StoredTrip(trip, {"linear": text}, [], True), only_linear=True)
        outcome: Outcome | bytes = digest
        if digest not in known:
            quality.flag_plain(measured, trip.quality)
            job.native.flag(trip.quality, settings, measured[1], *numbers)
            tables = PackedTables((1, 1, *rows), values[first : first + size])
            outcome = Outcome(digest, trip_texts(trip, job, {}), tables)
        found.append((number, Examined(source.tagged_stamp, outcome)))
    values[firsts[:, None] + np.arange(_LEAD)] = np.reshape(own_rows, (-1, _LEAD))
    return found


def _file_of(item: tuple[int, Source]) -> Path | None:
    """Return the archive file of a numbered source, or None if its trip is not stored."""
    return item[1].origin.file if isinstance(item[1].origin, Place) else None


def _in_file(
    path: Path,
    items: list[tuple[int, Source]],
    job: Job,
    reader: ArchiveReader,
    known: Container[bytes],
) -> Iterator[list[tuple[int, Examined]]]:
    """Yield the examined plain trips of one file, in a list for each call to the core."""
    places = [source.origin for _, source in items if isinstance(source.origin, Place)]
    with reader.locating(path, places) as (descriptor, located):
        # The core clips a trip at its own ends, which is wrong for a stretch.
        found = [
            (*item, each)
            for item, each in zip(items, located, strict=True)
            if each and each.trip.recording_span in (None, OWN_ENDS)
        ]
        ends = np.cumsum([each.place[2] for *_, each in found]) // MOST_SAMPLES
        for _, group in groupby(zip(ends.tolist(), found, strict=True), itemgetter(0)):
            yield _finished([trip for _, trip in group], descriptor, job, known)


def examine_all(
    sources: Sequence[Source],
    job: Job,
    reader: ArchiveReader,
    known: Container[bytes],
    threads: int = 1,
) -> Iterator[list[tuple[int, Examined]]]:
    """Examine every source, and yield the results a few at a time, in any order.

    Each result comes with the position of its source in `sources`.
    """
    left = dict(enumerate(sources))
    for path, items in groupby(enumerate(sources) if job.native else (), _file_of):
        try:
            for some in _in_file(path, list(items), job, reader, known) if path else ():
                yield some
                for number, _ in some:
                    del left[number]
        except (InputError, MemoryError):
            continue  # `examine` will find out which trip has the error.
    for number, source in left.items():
        yield [(number, examine(source, job, reader, known, threads))]
