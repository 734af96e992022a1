"""These suites show how time and memory grow with the number of trips, and with their length."""

from collections.abc import Sequence
from pathlib import Path

from benchmarks import data
from benchmarks.batches import SIX_METHODS
from benchmarks.measure import print_table, time_jostle

LONG_TRIP_HEADERS = [
    "trip",
    "streams",
    "methods",
    "s",
    "ns a sample",
    "peak MB",
    "peak over samples",
]


def _many_trips_row(folder: Path, trips: int) -> list[str]:
    source = data.archive(folder / f"short-{trips}", data.different_lengths(trips, 900, 1100)).path
    results = folder / "results.h5"
    seconds, peak = time_jostle("analyze", source, results, "--clip", 1)
    archive_bytes = sum(part.stat().st_size for part in source.iterdir())
    return [
        f"{trips:,}",
        f"{seconds:.1f}",
        f"{1000 * seconds / trips:.2f}",
        f"{peak:.0f}",
        f"{archive_bytes / trips / 1000:.1f}",
        f"{results.stat().st_size / trips / 1000:.1f}",
    ]


def _long_trip_row(
    folder: Path, days: float, rate: int, streams: Sequence[str], methods: str
) -> list[str]:
    source = data.long_trip(folder, days, rate, streams)
    seconds, peak = time_jostle("analyze", source, folder / "results.h5", "--methods", methods)
    return [
        f"{days:g} × 24 h, {rate} Hz",
        ", ".join(streams),
        methods,
        f"{seconds:.1f}",
        f"{1e9 * seconds / (days * data.DAY * rate):.0f}",
        f"{peak:.0f}",
        f"{1e6 * peak / source.stat().st_size:.1f}",
    ]


def all_sizes(folder: Path, trips: int) -> None:
    print_table(
        "Ten-second trips in a folder archive, on one thread",
        ["trips", "s", "ms a trip", "peak MB", "archive, kB a trip", "results, kB a trip"],
        (_many_trips_row(folder, factor * trips) for factor in (1, 10, 100)),
    )
    scale = trips / data.FULL_SIZE
    rows = []
    for method in ("linear", "activity", "features", "shakes", "all"):
        for days in (1, 10):
            rows.append(_long_trip_row(folder, days * scale, 50, ["total", "gyro"], method))
    rows.append(_long_trip_row(folder, 7 * scale, 100, ["linear"], "spectra"))
    rows.append(_long_trip_row(folder, 7 * scale, 100, ["total"], "all"))
    print_table("One long trip, on one thread", LONG_TRIP_HEADERS, rows)


def week(folder: Path, trips: int) -> None:
    days = 7 * trips / data.FULL_SIZE
    row = _long_trip_row(folder, days, 100, ["total"], ",".join(SIX_METHODS))
    print_table("One long trip through the six methods, on one thread", LONG_TRIP_HEADERS, [row])
