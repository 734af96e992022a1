"""This module checks and encodes one trip for `ingest`. Several threads may do that at once."""

from typing import Any, NamedTuple

from jostle import _core
from jostle.batch.sources.source import Needs, Source, open_source
from jostle.batch.sources.stretches import failed_checksums
from jostle.errors import InputError
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.signal.fixes import clean_fixes
from jostle.signal.open_trip import OpenTrip
from jostle.signal.quality import CleanSources, quality_record, survey_trip
from jostle.storage.archive.listing import Place
from jostle.storage.archive.lookup import recorded_checksums
from jostle.storage.archive.packing import PackedStream, compact_stream, plain_stream
from jostle.storage.archive.reader import ArchiveReader
from jostle.trip import Trip

# Only the reader of loggers' files decides this, and an archive keeps the decision.
LOGGERS_DECISION = "trip", "signs", "the maker's own"


class CleanTrip(NamedTuple):
    """A trip with its repaired streams and its quality record.

    `checksums` are those of its streams before any compact archive rounded them. By these, `ingest`
    knows a recording again.
    """

    trip: Trip
    streams: dict[str, PackedStream]
    record: dict[str, Any]
    checksums: dict[str, str]


def _require_intact(opened: OpenTrip, checksums: dict[str, str]) -> None:
    if damaged := failed_checksums(opened, checksums):
        raise InputError(f"damaged: the checksum of {', '.join(damaged)} does not match")


def survey_intact(opened: OpenTrip, settings: Settings) -> CleanSources:
    """Survey a trip, and refuse it if a stream fails its stored checksum."""
    try:
        survey = survey_trip(opened, settings)
    except InputError:
        if opened.stored_checksums:  # Damage would be the true cause.
            found = {name: _core.checksum(source) for name, source in opened.sources.items()}
            _require_intact(opened, found)
        raise
    _require_intact(opened, survey.checksums)
    return survey


def prepare_trip(
    source: Source,
    reader: ArchiveReader,
    settings: Settings,
    options: ReadOptions,
    threads: int,
    compact: bool,
) -> CleanTrip:
    """Open and repair one source. The samples of a long trip do not come into memory."""
    needs = Needs(location=bool(options.keep_location))
    opened = open_source(source, reader, options, needs, threads)
    trip, survey = opened.trip, survey_intact(opened, settings)
    if trip.location:
        fixes = clean_fixes(trip.location)
        trip.location = fixes if len(fixes.time) else None
    checksums = {
        name: _core.checksum(clean) if name in survey.repaired else survey.checksums[name]
        for name, clean in survey.sources.items()
    }
    recorded = checksums
    if isinstance(source.origin, Place):  # Opening skips the decisions, as no analysis needs them.
        trip.quality.decisions = reader.decisions(source.origin)
        if checksums == opened.stored_checksums:
            recorded = recorded_checksums(reader.indexed_attributes(source.origin)) or checksums
    exact = any(decision[:3] == LOGGERS_DECISION for decision in trip.quality.decisions)
    streams = {}
    for name, clean in survey.sources.items():
        if compact:
            original = opened.sources[name]
            streams[name] = compact_stream(name, clean, original, exact)
        else:
            streams[name] = plain_stream(clean, checksums[name])
    return CleanTrip(trip, streams, quality_record(survey.measures, trip.quality), recorded)
