"""This suite measures how much room the samples take in a compact archive."""

from pathlib import Path

import jostle
from benchmarks import data, wearables
from benchmarks.measure import print_table


def _row(title: str, source: Path) -> list[str]:
    compact = data.compact_copy(source)
    samples = 0
    for trip in jostle.open_archive(compact).values():
        samples += sum(len(stream.time) for stream in trip.streams.values())
    return [title, *(f"{path.stat().st_size / samples:.1f}" for path in (source, compact))]


def archive_sizes(folder: Path, trips: int) -> None:
    sources = {
        "An archive of long trips, with one stream": data.main_archive(folder, trips).path,
        "An archive of short trips, with four": data.phone_archive(folder, 2 * trips).path,
    }
    for suffix, path in wearables.logger_files(folder, trips, wearables.WRITERS).items():
        sources[f"A logger's .{suffix}"] = path
    rows = (_row(title, path) for title, path in sources.items())
    print_table(
        "Bytes in the file for each sample of a stream", ["source", "itself", "compact"], rows
    )
