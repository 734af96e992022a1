"""Runs `jostle info`, which describes recordings, an archive or a results file."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from tempfile import gettempdir
from typing import Any

from jostle.base.naming import format_count, format_duration, label
from jostle.base.tags import Tags, merge_tags
from jostle.base.zones import format_start
from jostle.batch.ingest.preparation import survey_intact
from jostle.batch.sources.inputs import list_sources
from jostle.batch.sources.source import Needs, Source, apply_options, open_source, reason
from jostle.cli.console import conclude, say
from jostle.cli.tables import print_modes
from jostle.engine.parallel import ordered_map, thread_count
from jostle.engine.supervision import Supervision
from jostle.errors import NothingDoneError
from jostle.methods import method_attributes
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.signal.quality import Measures, flag_measures, quality_record
from jostle.storage.archive.listing import Place
from jostle.storage.archive.lookup import stored_checksums, trip_from_attributes
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.hdf5.opening import RESULTS, is_kind
from jostle.storage.results.reader import Results
from jostle.trip import Decision, Trip

TOPIC_ORDER = {"sensor": 0, "unit": 1, "gravity": 2, "signs": 3, "clock": 4, "date": 5}
ORIGIN_COLUMNS = ("source", "device", "start", "timezone")


def _measures_line(stream: str, measures: Measures) -> str:
    """Describe a stream's size, rate, jitter and gaps."""
    gaps = "no gaps"
    if measures.gaps:
        gaps = f"{format_count(measures.gaps, 'gap')} ({measures.gap_seconds:.1f} s)"
    rate = f"{measures.rate:.1f} Hz"
    if abs(measures.median_rate / measures.rate - 1) > 0.005:
        rate += f" (median {measures.median_rate:.1f} Hz)"
    size = f"{measures.samples} samples, {format_duration(measures.duration)}"
    return f"  {stream:9}{size}, {rate}, jitter {1000 * measures.jitter:.2f} ms, {gaps}"


def _origin_lines(
    source: str, device: str, start: float | None, timezone: str | None, tags: Tags
) -> Iterator[str]:
    """Yield a line on where and when a trip was recorded, if that is known, and its tags."""
    if facts := [fact for fact in (source, device, format_start(start, timezone)) if fact]:
        yield f"  from     {', '.join(facts)}"
    yield from (f"  tag      {name} = {value}" for name, value in tags.items() if value)


def _decision_lines(decisions: list[Decision]) -> Iterator[str]:
    """Yield a line for each decision. Streams with the same decision share a line."""
    subjects: dict[tuple[str, str, str], list[str]] = {}
    ordered = sorted(decisions, key=lambda decision: TOPIC_ORDER.get(decision.topic, 0))
    for subject, topic, value, evidence in ordered:
        subjects.setdefault((topic, value, evidence), []).append(subject)
    for (topic, value, evidence), streams in subjects.items():
        prefix = "" if streams == ["trip"] else f"{', '.join(streams)}: "
        yield f"  {topic:9}{prefix}{value}, going by {evidence}"


def _trip_lines(trip: Trip, record: dict[str, Any]) -> Iterator[str]:
    """Yield the lines on one trip, given its quality record."""
    measures = {name: Measures(**values) for name, values in record["streams"].items()}
    flag_measures(measures, trip.quality)
    yield from _origin_lines(trip.source, trip.device, trip.start, trip.timezone, trip.tags)
    yield from (_measures_line(name, values) for name, values in measures.items())
    if trip.location and len(trip.location.time):
        time = trip.location.time
        yield f"  location {len(time):,} fixes, {format_duration(time[-1] - time[0])}"
    yield from (f"  {name:9}derived: {how}" for name, how in record["derived"].items())
    yield from _decision_lines(trip.quality.decisions)
    yield from (f"  unread   {what}" for what in trip.quality.unread)
    yield from (f"  flag     {flag}" for flag in trip.quality.flags)


def _describe(
    source: Source, reader: ArchiveReader, options: ReadOptions, verify: bool
) -> tuple[list[str], bool]:
    """Return the lines on one source, and whether it has checksums.

    Without `verify`, the samples of a stored trip are read only if its quality record is missing
    or unusable, or if the option --start has to give the trip a date.
    """
    attributes = reader.attributes(source.origin) if isinstance(source.origin, Place) else {}
    caution = []
    if isinstance(source.origin, Place) and reader.holds_location(source.origin):
        caution.append("  location stored; it may show where people live")
    if not verify:
        with suppress(KeyError, ValueError, TypeError, AttributeError):
            trip = trip_from_attributes(attributes)
            trip.tags = merge_tags(trip.tags, source.tags)
            record = json.loads(attributes["quality"])
            if trip.start is not None or options.start is None:
                apply_options(trip, source, options)
                return [*_trip_lines(trip, record), *caution], True
    opened = open_source(source, reader, options, Needs(location=True), 1)
    measures = survey_intact(opened, Settings()).measures
    lines = _trip_lines(opened.trip, quality_record(measures, opened.trip.quality))
    return [*lines, *caution], bool(stored_checksums(attributes))


def _show_trips(path: Path, verify: bool, options: ReadOptions) -> int:
    """Describe each trip of an archive or of recordings, and return the exit status."""
    warnings: list[str] = []
    sources = list(list_sources(path, options, None, None, warnings))
    refused = []
    verified = 0
    modes = Counter[str]()

    def describe(source: Source) -> tuple[list[str], bool] | str:
        try:
            with supervision.watching():
                return _describe(source, reader, options, verify)
        except Exception as error:
            return reason(error)

    with (
        ArchiveReader() as reader,
        Supervision(Path(gettempdir()), lambda _: None) as supervision,
        closing(ordered_map(describe, sources, thread_count(None))) as outcomes,
    ):
        for source, outcome in zip(sources, outcomes, strict=True):
            if isinstance(outcome, str):
                refused.append((label(source.mode, source.name), outcome))
                continue
            lines, has_checksums = outcome
            for line in (label(source.mode, source.name), *lines):
                say(line)
            verified += has_checksums
            modes[source.mode] += 1
    if not modes:
        raise NothingDoneError(f"{path}: nothing in it could be read", refused)
    is_archive = any(isinstance(source.origin, Place) for source in sources)
    size = f"{format_count(modes.total(), 'trip')} in {format_count(len(modes), 'mode')}"
    by_mode = ", ".join(f"{mode} {trips:,}" for mode, trips in modes.items())
    say(f"{path}: {'an archive' if is_archive else 'recordings'}, {size} ({by_mode})")
    if verify:
        say(
            f"{format_count(verified, 'trip')} verified, {modes.total() - verified:,} read but "
            f"without checksums, {len(refused):,} failed"
        )
    return conclude(warnings, refused)


def _result_lines(results: Results) -> Iterator[str]:
    """Yield the lines on every trip of a results file."""
    trips, quality = results["trips"], results["quality"]
    tags = {tag: results.tag(tag) for tag in results.tags}
    remarks = [find(results) for find in method_attributes(results.methods, "summary", "remarks")]
    stream_lines: dict[int, list[str]] = {}
    columns = [quality[name].tolist() for name in ("trip", "stream", *Measures._fields)]
    for row, stream, *values in zip(*columns, strict=True):
        stream_lines.setdefault(row, []).append(_measures_line(stream, Measures(*values)))
    for row, account in enumerate(results.accounts):
        yield results.labels[row]
        source, device, start, zone = (trips[name][row] for name in ORIGIN_COLUMNS)
        trip_tags = {tag: values[row] for tag, values in tags.items()}
        yield from _origin_lines(source, device, start, zone, trip_tags)
        yield from stream_lines.get(row, [])
        yield from (f"  derived  {origin}" for origin in account.origins)
        yield from (f"  flag     {flag}" for flag in account.flags)
        yield from (f"  {method:9}{status}" for method, status in account.not_done.items())
        yield from ("  {:9}{}".format(*by_row[row]) for by_row in remarks if row in by_row)


def _show_results(results: Results, verify: bool) -> int:
    """Describe a results file, and return the exit status."""
    for line in _result_lines(results):
        say(line)
    size = f"{format_count(len(results.labels), 'trip')}, {len(results.refused):,} refused"
    say(f"{results.path.name}: results of jostle {results.version}, {size}")
    say(f"methods: {', '.join(results.methods)}")
    say(f"tables: {', '.join(results)}")
    changed = (f"{name} = {value}" for name, value in results.chosen.changed().items())
    say(f"settings: {', '.join(changed) or 'the defaults'}")
    print_modes(results)
    return conclude(["--verify checks archives, and this is a results file"] if verify else [], [])


def show(path: Path, verify: bool, options: dict[str, Any]) -> int:
    """Describe what is at `path`, and return the exit status. `options` are for reading."""
    reading = ReadOptions.of(**options)
    if path.is_file() and is_kind(RESULTS, path):
        return _show_results(Results(path), verify)
    return _show_trips(path, verify, reading)
