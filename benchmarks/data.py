"""These functions write the synthetic inputs. They keep what an earlier run has written.

A large input is written under a draft name first, so that an interrupted run leaves no half file.
`os.sync` then lets the disk finish before anything is timed.
"""

import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

import jostle
from jostle.demo.exports import write_export
from jostle.demo.synthetic import SIGNATURES, synthetic_trip

FULL_SIZE = 1000  # trips in the main job
RATE = 100  # Hz
MINUTE = 60 * RATE  # samples
DAY = 86_400  # s


class Source(NamedTuple):
    """A file or folder of trips, and the number of samples in each trip."""

    path: Path
    lengths: Sequence[int]


def different_lengths(trips: int, shortest: int, longest: int) -> list[int]:
    """Draw log-uniform lengths. A length repeats only when every possible one has been used."""
    random = np.random.default_rng(0)
    lengths: dict[int, None] = {}  # Unlike a set, a dict keeps the order.
    while len(lengths) < min(trips, longest - shortest):
        lengths[int(shortest * (longest / shortest) ** random.uniform())] = None
    return [int(length) for length in np.resize(list(lengths), trips)]


def usual_lengths(trips: int) -> list[int]:
    return different_lengths(max(trips, 1), 5 * MINUTE, 60 * MINUTE)


def short_lengths(trips: int) -> list[int]:
    return different_lengths(trips, MINUTE, 2 * MINUTE)


def _one_stream_trips(lengths: Sequence[int], rate: float = RATE) -> Iterator[jostle.Trip]:
    """Cut the trips from one long ride of each mode, which is quicker than making each trip."""
    random = np.random.default_rng(1)
    longest = max(lengths)
    rides = [synthetic_trip(mode, 2 * longest / rate, 0, rate=rate) for mode in SIGNATURES]
    for index, length in enumerate(lengths):
        ride = rides[index % len(rides)]
        first = int(random.integers(longest))
        time, values = ride.streams["linear"]
        yield jostle.Trip.from_arrays(
            time[:length],
            linear=values[first : first + length] * random.lognormal(0, 0.2),
            name=f"trip-{index:06}",
            mode=ride.mode,
            start=ride.start,
            timezone=ride.timezone,
            device=ride.device,
        )


def _four_stream_trips(lengths: Sequence[int]) -> Iterator[jostle.Trip]:
    """Cut trips with a phone's four streams from one long ride of each mode."""
    random = np.random.default_rng(1)
    longest = max(lengths)
    rides = [synthetic_trip(mode, 1.2 * longest / RATE, 0) for mode in SIGNATURES]
    for index, length in enumerate(lengths):
        ride = rides[index % len(rides)]
        first = int(random.integers(longest // 5))
        yield jostle.Trip.from_arrays(
            np.arange(length) / RATE,
            name=f"trip-{index:06}",
            mode=ride.mode,
            start=ride.start,
            timezone=ride.timezone,
            **{name: values[first : first + length] for name, (_, values) in ride.streams.items()},
        )


def _draft_of(path: Path) -> Path:
    return path.with_name(f"draft-{path.name}")


def _finish(path: Path) -> None:
    _draft_of(path).rename(path)
    os.sync()


def archive(path: Path, lengths: Sequence[int], rate: float = RATE) -> Source:
    """Write an archive: one file if `path` has an extension, and otherwise a folder of parts."""
    if not path.exists():
        jostle.ingest(_one_stream_trips(lengths, rate), _draft_of(path))
        _finish(path)
    return Source(path, lengths)


def main_archive(folder: Path, trips: int) -> Source:
    return archive(folder / f"main-{trips}.h5", usual_lengths(trips))


def short_archive(folder: Path, trips: int) -> Source:
    return archive(folder / f"short-{trips}.h5", short_lengths(trips))


def four_stream_archive(folder: Path, trips: int) -> Source:
    lengths = usual_lengths(trips)
    path = folder / f"four-streams-{len(lengths)}.h5"
    if not path.exists():
        jostle.ingest(_four_stream_trips(lengths), _draft_of(path))
        _finish(path)
    return Source(path, lengths)


def _as_a_phone_records(trip: jostle.Trip) -> jostle.Trip:
    """Give the streams one clock of nanoseconds with jitter, and values in single precision."""
    time = trip.streams["linear"].time
    time = np.round(time + np.random.default_rng(len(time)).normal(0, 2e-4, len(time)), 9)
    for name, (_, values) in trip.streams.items():
        setattr(trip, name, jostle.Stream(time, values.astype(np.float32).astype(np.float64)))
    return trip


def phone_archive(folder: Path, trips: int) -> Source:
    """Write short trips with a phone's four streams."""
    lengths = short_lengths(trips)
    path = folder / f"phone-{trips}.h5"
    if not path.exists():
        jostle.ingest(map(_as_a_phone_records, _four_stream_trips(lengths)), _draft_of(path))
        _finish(path)
    return Source(path, lengths)


def compact_copy(source: Path) -> Path:
    """Write an archive or a logger's file again, as a compact archive."""
    path = source.with_name(f"compact-{source.name}.h5")
    if not path.exists():
        jostle.ingest(source, _draft_of(path), compact=True)
        _finish(path)
    return path


def plain_archive(folder: Path, trips: int) -> Source:
    """Write short trips as a user would with h5py alone, so without an index."""
    lengths = short_lengths(trips)
    path = folder / f"plain-{trips}.h5"
    if not path.exists():
        with h5py.File(_draft_of(path), "w") as file:
            for trip in _one_stream_trips(lengths):
                group = f"trips/{trip.mode}/{trip.name}/linear"
                file[f"{group}/time"] = trip.streams["linear"].time
                file[f"{group}/values"] = trip.streams["linear"].values
        _finish(path)
    return Source(path, lengths)


def _write_as_sensor_logger(trip: jostle.Trip, folder: Path) -> None:
    """Write CSV files as that app does, with every digit and with jitter in the times."""
    for name, (time, values) in trip.streams.items():
        milliseconds = 1000 * time + np.random.default_rng(0).normal(0, 0.02, len(time))
        # The app counts milliseconds since 1970 in a float64, whose steps are 1/4096.
        setattr(trip, name, jostle.Stream(np.round(milliseconds * 4096) / 4096 / 1000, values))
    write_export(trip, folder, "%r")


def _exports(path: Path, lengths: Sequence[int]) -> Source:
    for trip in _one_stream_trips(lengths):
        folder = path / trip.mode / trip.name
        if not folder.exists():
            _write_as_sensor_logger(trip, folder)
    os.sync()
    return Source(path, lengths)


def usual_exports(folder: Path, trips: int) -> Source:
    return _exports(folder / f"exports-{trips}", usual_lengths(trips))


def short_exports(folder: Path, trips: int) -> Source:
    return _exports(folder / f"short-exports-{trips}", short_lengths(trips))


def zips(folder: Path, trips: int) -> Source:
    """Write zipped exports. Each is there 20 times, because text is slow to write."""
    copies = 20
    lengths = usual_lengths(trips // copies)
    path = folder / f"zips-{len(lengths)}"
    if not path.exists():
        shutil.rmtree(_draft_of(path), ignore_errors=True)
        for trip in _four_stream_trips(lengths):
            export = _draft_of(path) / trip.mode / trip.name
            _write_as_sensor_logger(trip, export)
            zipped = shutil.make_archive(str(export), "zip", export)
            shutil.rmtree(export)
            for copy in range(1, copies):
                os.link(zipped, f"{export}-{copy}.zip")
        _finish(path)
    return Source(path, copies * lengths)


def long_trip(folder: Path, days: float, rate: int, stream_names: Sequence[str]) -> Path:
    """Write an archive of one trip, which repeats an hour's walk."""
    path = folder / f"{days:g}-days-{rate}-hz-{'-'.join(stream_names)}.h5"
    if not path.exists():
        hour = synthetic_trip("Walk", 3600, 0, rate=rate)
        samples = round(days * DAY * rate)
        values = {name: stream.values for name, stream in hour.streams.items()}
        values["total"] = values["linear"] + values["gravity"]
        streams = {name: np.resize(values[name], (samples, 3)) for name in stream_names}
        trip = jostle.Trip.from_arrays(np.arange(samples) / rate, start=hour.start, **streams)
        jostle.ingest(trip, _draft_of(path))
        _finish(path)
    return path
