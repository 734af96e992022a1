"""Splitting a day at 100 Hz, beside its spectra."""

from functools import partial
from pathlib import Path

import numpy as np

import jostle
from benchmarks.measure import analysis, best_calls, cache, in_turns, print_table, process
from jostle.demo.journey import LEGS, synthetic_journey

RATE, DAY = 100, 86_400


def a_day(folder: Path, _: int) -> None:
    journey = synthetic_journey(rate=RATE).streams["linear"].values
    time, linear = np.arange(RATE * DAY) / RATE, np.resize(journey, (RATE * DAY, 3))
    trip, archive = jostle.Trip.from_arrays(time, linear=linear), folder / "day.h5"
    true_legs = len(LEGS) * len(linear) / len(journey)
    if abs(len(jostle.split(trip)["mode"]) - true_legs) > len(LEGS):
        raise SystemExit("the day is not split into its legs")
    spectra, split = best_calls(
        partial(jostle.trip_spectrum, time, linear), partial(jostle.split, trip)
    )
    jostle.ingest(trip, archive)
    cache(archive)
    command = "-m", "jostle", "split", archive, "-o", folder / "legs.csv", "--threads", 1
    costs = in_turns(
        {
            "analyze": partial(analysis, archive, folder / "day-results.h5"),
            "`jostle split --no-page`": partial(process, *command, "--no-page"),
            "`jostle split`": partial(process, *command),
        },
        rounds=5,
    )
    analyze = costs.pop("analyze").seconds
    rows = [("`split`", split, "`trip_spectrum`", spectra)]
    rows += [(name, cost.seconds, "`jostle analyze`", analyze) for name, cost in costs.items()]
    print_table(
        "A day at 100 Hz, on one thread",
        ["splitting", "s", "spectra", "s", "time over the spectra's"],
        ((a, f"{ours:.2f}", b, f"{its:.2f}", f"{ours / its:.2f}") for a, ours, b, its in rows),
    )
