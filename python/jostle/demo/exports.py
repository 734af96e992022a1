"""Writes synthetic trips the way Sensor Logger exports real ones."""

import shutil
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from jostle.demo.synthetic import SIGNATURES, synthetic_trip
from jostle.storage.output import writing
from jostle.trip import Stream, Trip

TRIPS_PER_MODE = 4
_FILES = {
    "linear": "Accelerometer",
    "total": "TotalAcceleration",
    "gravity": "Gravity",
    "gyro": "Gyroscope",
    "attitude": "Orientation",
    "location": "Location",
}
_AXES = {
    "attitude": ("qx", "qy", "qz", "qw"),
    "location": ("latitude", "longitude", "horizontalAccuracy"),
}


def write_export(trip: Trip, folder: Path, number: str = "%.5f") -> None:
    """Write a trip into a new folder, with one CSV file for each stream.

    `number` is the format of a value. The app itself writes every digit, as "%r" does.
    """
    folder.mkdir(parents=True)
    start_ms = round(1000 * (trip.start or 0))
    (folder / "Metadata.csv").write_text(
        "version,device name,recording epoch time,recording timezone,platform,standardisation\n"
        f"3,{trip.device},{start_ms},{trip.timezone or ''},android,false\n"
    )
    location = {"location": trip.location} if trip.location else {}
    for name, (time, values) in (trip.streams | location).items():
        axes = _AXES.get(name, ("x", "y", "z"))
        digits = "%r" if name == "location" else number
        nanoseconds = start_ms * 10**6 + np.round(time * 1e9).astype(np.int64)
        columns = np.column_stack([time, np.fliplr(values)]).T.tolist()
        line = ",".join(["%d", number, *[digits] * len(axes)]) + "\n"
        header = ",".join(["time", "seconds_elapsed", *reversed(axes)]) + "\n"
        cells = chain.from_iterable(zip(nanoseconds.tolist(), *columns, strict=True))
        (folder / f"{_FILES[name]}.csv").write_text(header + line * len(time) % tuple(cells))


def write_new_export(trip: Trip, path: Path) -> None:
    """Write an export whole or not at all. An export that exists is kept."""
    if not path.exists():
        with writing(path):
            draft = path.with_name(f".{path.name}.draft")
            shutil.rmtree(draft, ignore_errors=True)
            write_export(trip, draft)
            draft.rename(path)


def _demo_trips() -> Iterator[Trip]:
    """Yield some trips of each mode. One has a gap, and the last is filed under the wrong mode."""
    for index, mode in enumerate(SIGNATURES):
        for number in range(1, TRIPS_PER_MODE + 1):
            seconds = 250 + 60 * number + 7 * index
            trip = synthetic_trip(mode, seconds, seed=index * TRIPS_PER_MODE + number)
            trip.name = f"{mode.lower()}-{number}"
            if trip.name == "train-2":  # The screen went off for a while.
                for name, (time, values) in trip.streams.items():
                    kept = (time < 150) | (time > 175)
                    setattr(trip, name, Stream(time[kept], values[kept]))
            yield trip
    misfiled = synthetic_trip("Walk", 330, 99)
    misfiled.mode, misfiled.name = "Bus", "bus-5"
    yield misfiled


def write_recordings(folder: Path) -> Path:
    """Write the demo's trips as <mode>/<recording>, and return the path of their mode key.

    Files that exist are kept.
    """
    with writing(folder):
        for trip in _demo_trips():
            write_new_export(trip, folder / trip.mode / trip.name)
        key = folder / "ModeKey.csv"
        if not key.exists():
            rows = [f"{mode},{signature.kind}\n" for mode, signature in SIGNATURES.items()]
            key.write_text("Mode,Mode Type\n" + "".join(rows))
    return key
