"""These suites time the methods and `ingest`, beside the NumPy twins or the machine's limit."""

from functools import partial
from pathlib import Path

from benchmarks import data
from benchmarks.agreement import check_methods
from benchmarks.measure import (
    Cost,
    in_turns,
    print_costs,
    print_table,
    time_jostle,
    time_program,
    time_two_processes,
)

SIX_METHODS = ("spectra", "linear", "activity", "features", "shakes", "comfort")
PHONE_METHODS = ("spectra", "activity", "features", "shakes", "comfort", "vibration")
# These twins take microseconds a sample, so they get so many times fewer trips. That does not
# favour jostle, whose start-up then counts for more.
TRIP_DIVISORS = {"linear": 5, "features": 40}


def _beside_twin(folder: Path, trips: int, method: str) -> list[str]:
    source = data.four_stream_archive(folder, trips // 5 // TRIP_DIVISORS.get(method, 1))
    ours = folder / "results-ours.h5"
    twins = folder / "results-twin.h5"
    analyze = partial(time_jostle, "analyze", source.path)
    costs = in_turns(
        {
            "jostle": partial(analyze, ours, "--methods", method),
            "twin": partial(analyze, twins, "--methods", method, "--engine", "numpy"),
        }
    )
    check_methods(ours, twins, [method])
    samples = sum(source.lengths)
    nanoseconds = [f"{1e9 * cost.seconds / samples:.0f}" for cost in costs.values()]
    ratio = costs["twin"].seconds / costs["jostle"].seconds
    return [method, f"{samples / 1e6:.1f}", *nanoseconds, f"{ratio:.1f}"]


def each_method(folder: Path, trips: int) -> None:
    headers = ["method", "million samples", "jostle, ns a sample", "its twin", "ratio"]
    rows = (_beside_twin(folder, trips, method) for method in SIX_METHODS)
    print_table("Each method in a batch. The results agree.", headers, rows)


def six_methods(folder: Path, trips: int) -> None:
    source = data.four_stream_archive(folder, trips // 25)
    analyze = partial(time_jostle, "analyze", source.path, folder / "results.h5")
    contenders = {
        "jostle, 1 thread": partial(analyze, "--methods", ",".join(SIX_METHODS)),
        "reading the bytes": partial(time_program, "limits", "read", source.path),
    }
    title = f"The six methods together: {len(source.lengths):,} trips"
    print_costs(title, in_turns(contenders), sum(source.lengths))


def phone_trips(folder: Path, trips: int) -> None:
    source = data.phone_archive(folder, 2 * trips)
    job = source.path, folder / "results.h5", "--methods", ",".join(PHONE_METHODS)
    contenders = {
        "jostle, 1 thread": partial(time_jostle, "analyze", *job),
        "jostle, 2 threads": partial(time_jostle, "analyze", *job, threads=2),
        "two processes, halved": partial(time_two_processes, *job),
        "reading the bytes": partial(time_program, "limits", "read", source.path),
    }
    title = f"Six methods on {len(source.lengths):,} short trips with a phone's four streams"
    print_costs(title, in_turns(contenders), sum(source.lengths))


def from_zips(folder: Path, trips: int) -> None:
    source = data.zips(folder, trips // 10)
    contenders = {
        "jostle, 1 thread": partial(time_jostle, "analyze", source.path, folder / "results.h5"),
        "inflating alone": partial(time_program, "limits", "inflate", source.path),
    }
    title = f"Sensor Logger zips to spectra: {len(source.lengths):,} zips"
    print_costs(title, in_turns(contenders), sum(source.lengths))


def ingest_sources(folder: Path, trips: int) -> dict[str, data.Source]:
    return {
        "a plain h5py file": data.plain_archive(folder, 3 * trips),
        "CSV exports": data.short_exports(folder, trips // 2 + 1),
    }


def _time_copy(source: Path, output: Path) -> Cost:
    output.unlink(missing_ok=True)
    return time_program("limits", "copy", source, output)


def ingest(folder: Path, trips: int) -> None:
    rows = []
    for name, source in ingest_sources(folder, trips).items():
        time_ingest = partial(time_jostle, "ingest", source.path, folder / "ingested.h5")
        costs = in_turns(
            {
                "one": partial(time_ingest, threads=1),
                "two": partial(time_ingest, threads=2),
                "copy": partial(_time_copy, source.path, folder / "copied"),
            }
        )
        count = len(source.lengths)
        milliseconds = [f"{1000 * cost.seconds / count:.2f}" for cost in costs.values()]
        rows.append([name, f"{count:,}", *milliseconds])
    headers = ["source", "trips", "1 thread", "2 threads", "copying the bytes"]
    print_table("`ingest` of trips of one to two minutes, in ms a trip", headers, rows)
