"""This suite times the splitting of a day at 100 Hz, beside the spectra of the same day."""

from functools import partial
from pathlib import Path

import numpy as np

import jostle
from benchmarks.data import DAY, RATE
from benchmarks.measure import best_times, in_turns, print_table, time_jostle
from jostle.demo.journey import LEGS, synthetic_journey


def _day() -> tuple[jostle.Trip, float]:
    """Repeat the demo's journey for a day. Return that trip and its true number of legs."""
    journey = synthetic_journey(rate=RATE).streams["linear"].values
    samples = RATE * DAY
    linear = np.resize(journey, (samples, 3))
    trip = jostle.Trip.from_arrays(np.arange(samples) / RATE, linear=linear)
    return trip, len(LEGS) * samples / len(journey)


def day_archive(folder: Path) -> Path:
    path = folder / "day.h5"
    if not path.exists():
        trip, _ = _day()
        jostle.ingest(trip, path)
    return path


def _row(splitting: str, seconds: float, spectra: str, spectra_seconds: float) -> list[str]:
    ratio = seconds / spectra_seconds
    return [splitting, f"{seconds:.2f}", spectra, f"{spectra_seconds:.2f}", f"{ratio:.2f}"]


def split_a_day(folder: Path, _trips: int) -> None:
    trip, true_legs = _day()
    found_legs = len(jostle.split(trip)["mode"])
    if abs(found_legs - true_legs) > len(LEGS):
        raise SystemExit(f"The day has {true_legs:.0f} legs, but it was split into {found_legs}.")
    time, linear = trip.streams["linear"]
    spectra_seconds, split_seconds = best_times(
        partial(jostle.trip_spectrum, time, linear), partial(jostle.split, trip)
    )
    rows = [_row("`split`", split_seconds, "`trip_spectrum`", spectra_seconds)]

    archive = day_archive(folder)
    time_split = partial(time_jostle, "split", archive, folder / "legs.csv")
    contenders = {
        "analyze": partial(time_jostle, "analyze", archive, folder / "day-results.h5"),
        "`jostle split --no-page`": partial(time_split, "--no-page"),
        "`jostle split`": time_split,
    }
    costs = in_turns(contenders, rounds=5)
    analyze_seconds = costs.pop("analyze").seconds
    for name, cost in costs.items():
        rows.append(_row(name, cost.seconds, "`jostle analyze`", analyze_seconds))
    headers = ["splitting", "s", "spectra", "s", "time over the spectra's"]
    print_table("A day at 100 Hz, on one thread", headers, rows)
