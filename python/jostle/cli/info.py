"""`jostle info`."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from jostle.base.naming import counted, label, spoken_duration
from jostle.base.tags import Tags, laid_over
from jostle.base.zones import spoken_start
from jostle.batch.sources.inputs import list_sources
from jostle.batch.sources.source import Needs, Source, load, reason, with_options
from jostle.cli.console import conclude, say
from jostle.cli.tables import print_modes
from jostle.engine.parallel import ordered_map, thread_count
from jostle.errors import NothingDoneError
from jostle.methods import offered
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.signal.quality import (
    Measures,
    flag_measures,
    quality_record,
    take_clean_streams,
)
from jostle.storage.archive.listing import Place
from jostle.storage.archive.lookup import described_trip, stored_checksums
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.hdf5.opening import RESULTS, is_kind
from jostle.storage.results.reader import Results
from jostle.trip import Decision, Trip

TOPICS = {"sensor": 0, "unit": 1, "gravity": 2, "signs": 3, "clock": 4, "date": 5}


def _measures_line(stream: str, found: Measures) -> str:
    gaps = f"{counted(found.gaps, 'gap')} ({found.gap_seconds:.1f} s)" if found.gaps else "no gaps"
    rate = f"{found.rate:.1f} Hz"
    if abs(found.median_rate / found.rate - 1) > 0.005:
        rate += f" (median {found.median_rate:.1f} Hz)"
    size = f"{found.samples} samples, {spoken_duration(found.duration)}"
    return f"  {stream:9}{size}, {rate}, jitter {1000 * found.jitter:.2f} ms, {gaps}"


def _origin_line(
    source: str, device: str, start: float | None, timezone: str | None
) -> Iterator[str]:
    if facts := [fact for fact in (source, device, spoken_start(start, timezone)) if fact]:
        yield f"  from     {', '.join(facts)}"


def _tag_lines(tags: Tags) -> Iterator[str]:
    return (f"  tag      {name} = {value}" for name, value in tags.items() if value)


def _decision_lines(decisions: list[Decision]) -> Iterator[str]:
    """What holds for several streams is said once."""
    subjects: dict[tuple[str, str, str], list[str]] = {}
    for subject, *decided in sorted(decisions, key=lambda each: TOPICS.get(each.topic, 0)):
        subjects.setdefault((decided[0], decided[1], decided[2]), []).append(subject)
    for (topic, value, evidence), streams in subjects.items():
        of = "" if streams == ["trip"] else f"{', '.join(streams)}: "
        yield f"  {topic:9}{of}{value}, going by {evidence}"


def _trip_lines(trip: Trip, record: dict[str, Any]) -> Iterator[str]:
    measures = {name: Measures(**found) for name, found in record["streams"].items()}
    flag_measures(measures, trip.quality)
    yield from _origin_line(trip.source, trip.device, trip.start, trip.timezone)
    yield from _tag_lines(trip.tags)
    yield from (_measures_line(name, found) for name, found in measures.items())
    if trip.location and len(time := trip.location.time):
        yield f"  location {len(time):,} fixes, {spoken_duration(time[-1] - time[0])}"
    yield from (f"  {name:9}derived: {how}" for name, how in record["derived"].items())
    yield from _decision_lines(trip.quality.decisions)
    yield from (f"  unread   {what}" for what in trip.quality.unread)
    yield from (f"  flag     {flag}" for flag in trip.quality.flags)


def _describe(
    source: Source, reader: ArchiveReader, options: ReadOptions, verify: bool
) -> tuple[list[str], bool]:
    """The lines, and whether the trip has checksums. A stored quality record saves reading it."""
    attributes = reader.attributes(source.origin) if isinstance(source.origin, Place) else {}
    located = isinstance(source.origin, Place) and reader.holds_location(source.origin)
    held = ["  location stored; it may show where people live"] * located
    if not verify:
        with suppress(KeyError, ValueError, TypeError, AttributeError):
            trip = described_trip(attributes)
            trip.tags = laid_over(trip.tags, source.tags)
            record = json.loads(attributes["quality"])
            if trip.start is not None or options.start is None:  # else it takes the samples
                with_options(trip, source, options)
                return [*_trip_lines(trip, record), *held], True
    loaded = load(source, reader, options, Needs(location=True), 1)
    loaded.require_intact()
    _, measures = take_clean_streams(loaded.trip, Settings())
    lines = list(_trip_lines(loaded.trip, quality_record(measures, loaded.trip.quality)))
    return lines + held, bool(stored_checksums(attributes))


def _show_trips(path: Path, verify: bool, options: ReadOptions) -> int:
    warnings: list[str] = []
    sources = list(list_sources(path, options, None, None, warnings))
    refused, checked, modes = [], 0, Counter[str]()

    def describe(source: Source) -> tuple[list[str], bool] | str:
        try:
            return _describe(source, reader, options, verify)
        except Exception as error:
            return reason(error)

    with (
        ArchiveReader() as reader,
        closing(ordered_map(describe, sources, thread_count(None))) as described,
    ):
        for source, found in zip(sources, described, strict=True):
            if isinstance(found, str):
                refused.append((label(source.mode, source.name), found))
                continue
            for line in (label(source.mode, source.name), *found[0]):
                say(line)
            checked += found[1]
            modes[source.mode] += 1
    if not modes:
        raise NothingDoneError(f"{path}: nothing in it could be read", refused)
    kind = (
        "an archive"
        if any(isinstance(source.origin, Place) for source in sources)
        else "recordings"
    )
    say(
        f"{path}: {kind}, {counted(modes.total(), 'trip')} in {counted(len(modes), 'mode')} "
        f"({', '.join(f'{mode} {n:,}' for mode, n in modes.items())})"
    )
    if verify:
        say(
            f"{counted(checked, 'trip')} verified, {modes.total() - checked:,} read but without "
            f"checksums, {len(refused):,} failed"
        )
    return conclude(warnings, refused)


def _show_results(results: Results, verify: bool) -> int:
    trips, quality = results["trips"], results["quality"]
    tags = {tag: results.tag(tag) for tag in results.tags}
    remarks = [find(results) for find in offered(results.methods, "summary", "remarks")]
    streams: dict[int, list[str]] = {}
    for trip, stream, *found in zip(
        *(quality[name].tolist() for name in ("trip", "stream", *Measures._fields)), strict=True
    ):
        streams.setdefault(trip, []).append(_measures_line(stream, Measures(*found)))
    for row, name in enumerate(results.labels):
        lines = [
            name,
            *_origin_line(
                *(trips[column][row] for column in ("source", "device", "start", "timezone"))
            ),
            *_tag_lines({tag: values[row] for tag, values in tags.items()}),
            *streams.get(row, []),
        ]
        account = results.accounts[row]
        lines += [f"  derived  {origin}" for origin in account.origins]
        lines += [f"  flag     {flag}" for flag in account.flags]
        lines += [f"  {method:9}{status}" for method, status in account.not_done.items()]
        lines += ["  {:9}{}".format(*each[row]) for each in remarks if row in each]
        for line in lines:
            say(line)
    say(
        f"{results.path.name}: results of jostle {results.version}, "
        f"{counted(len(results.labels), 'trip')}, {len(results.refused):,} refused"
    )
    say(f"methods: {', '.join(results.methods)}")
    say(f"tables: {', '.join(results)}")
    changed = (f"{name} = {value}" for name, value in results.chosen.changed().items())
    say(f"settings: {', '.join(changed) or 'the defaults'}")
    print_modes(results)
    return conclude(["--verify checks archives, and this is a results file"] if verify else [], [])


def show(path: Path, verify: bool, options: dict[str, Any]) -> int:
    reading = ReadOptions.of(**options)
    if path.is_file() and is_kind(RESULTS, path):
        return _show_results(Results(path), verify)
    return _show_trips(path, verify, reading)
