"""A trip's results do not depend on where its samples are kept, or on the number of threads."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from jostle import Stream
from jostle.demo.loggers.actigraph import actigraph_file
from jostle.demo.loggers.axivity import axivity_file
from jostle.demo.loggers.geneactiv import geneactiv_file
from rides import UNIX, ride
from support import G, clock, contents, noisy_trip, wrist, write_plain_archive

RIDE = ride(100, 50)
ROWS = len(RIDE.time)
SHORT_STREAM = 1 << 20  # The core holds a stream of up to this many rows in memory.
STREAMING = "activity,counts,steps,days"


def gap(time, values, at):
    time[at:] += 7


def missing(time, values, at):
    values[at : at + 3, 1] = np.nan


def unsorted(time, values, at):
    time[[at, at + 1]] = time[[at + 1, at]]


def repeated(time, values, at):
    time[at + 1] = time[at]


def stray(time, values, at):
    time[0] = -1e6


def slower(time, values, at):
    time[at:] = 2 * time[at:] - time[at]


def spike(time, values, at):
    values[at, 2] = 900


def stuck(time, values, at):
    values[at : at + 800] = values[at]


def saturated(time, values, at):
    np.clip(values, -0.6, 0.6, out=values, where=[True, False, False])


FAULTS = [gap, missing, unsorted, repeated, stray, slower, spike, stuck, saturated]


def awkward_trip(name, acceleration, faults, parts=()):
    """`faults` has pairs of a fault and its row. `parts` gives the rows of the other streams."""
    time, values = RIDE.time.copy(), getattr(RIDE, acceleration).copy()
    for fault, at in faults:
        fault(time, values, at)
    streams = {acceleration: Stream(time, values)}
    for other, (first, last) in dict(parts).items():
        streams[other] = Stream(time[first:last] + 0.004, getattr(RIDE, other)[first:last])
    return jostle.Trip(name=name, mode="Bus", **streams)


SOME_ROWS = st.tuples(st.integers(0, 2000), st.integers(2500, ROWS))
AWKWARD = st.tuples(
    st.sampled_from(["total", "linear"]),
    st.lists(st.tuples(st.sampled_from(FAULTS), st.integers(1, ROWS - 5)), max_size=3),
    st.dictionaries(st.sampled_from(["gravity", "attitude", "gyro"]), SOME_ROWS),
)


def analysed(inputs, folder, **options):
    """The results, without the column that names the file."""
    found = contents(jostle.analyze(inputs, folder / "r.h5", fresh=True, **options).path)
    del found["trips/source"]
    return found


def assert_same(found, expected):
    assert [name for name in expected | found if found.get(name) != expected.get(name)] == []


def check_every_store(trips, folder, **options):
    """Returns the results."""
    expected = analysed(trips, folder, threads=1, **options)
    jostle.ingest(trips, folder / "indexed.h5")
    write_plain_archive(folder / "plain.h5", trips)
    write_plain_archive(folder / "packed.h5", trips, chunks=True, compression="lzf")
    assert_same(analysed(trips, folder, threads=3, **options), expected)
    for name, threads in [("indexed", 1), ("indexed", 3), ("plain", 1), ("packed", 3)]:
        assert_same(analysed(folder / f"{name}.h5", folder, threads=threads, **options), expected)
    return expected


@settings(max_examples=4)
@given(st.lists(AWKWARD, min_size=6, max_size=6))
def test_all_methods_on_any_awkward_trips(tmp_path_factory, recipes):
    trips = [awkward_trip(f"trip-{number}", *each) for number, each in enumerate(recipes)]
    found = check_every_store(trips, tmp_path_factory.mktemp("awkward"), methods="all", runs=2)
    assert b"ok" in found["trips/features_status"]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"scaling": "density", "timestep": "median", "g": 9.81, "timezone": "Asia/Tokyo"},
        {"precision": "single", "band_edges": [1, 4, 8, 45], "window": 7, "peak_count": 2},
        {"frequency": [0.0, 3.0, 70.0], "clip": 0.5, "min_samples": 4050},
    ],
)
def test_the_spectra_of_each_fault(tmp_path, options):
    trips = [awkward_trip(fault.__name__, "linear", [(fault, 3000)]) for fault in FAULTS]
    trips += [awkward_trip("total", "total", []), noisy_trip("brief", samples=4100)]
    found = check_every_store(trips, tmp_path, **options)
    assert found["trips/status"].count(b"ok") >= len(FAULTS)
    for column, name in [("dropped", b"missing"), ("sorted", b"unsorted")]:
        assert np.frombuffer(found[f"trips/{column}"], int)[found["trips/name"].index(name)] > 0


def test_a_trip_that_is_too_long_to_be_held(tmp_path):
    time = clock(SHORT_STREAM / 30 + 100, 30)
    values = G * wrist(len(time))
    for number, fault in enumerate([gap, missing, repeated, spike, stuck]):
        fault(time, values, 8192 * 20 * (number + 1) - 1)  # at the end of a block
    trip = jostle.Trip(name="long", mode="Bus", total=Stream(time, values))
    found = check_every_store([trip], tmp_path, methods=f"{STREAMING},spectra")
    assert found["trips/status"] == [b"ok"]


def test_an_archive_keeps_the_start_and_the_idle_sleep(tmp_path):
    trip = awkward_trip("asleep", "total", [(stuck, 1000), (gap, 3000)], {"gyro": (500, 4000)})
    trip.start, trip.idle = UNIX, np.array([[20.0, 36.0]])
    jostle.ingest(trip, tmp_path / "a.h5")
    expected = analysed(trip, tmp_path, methods="all", runs=2)
    assert_same(analysed(tmp_path / "a.h5", tmp_path, methods="all", runs=2), expected)


def test_a_loggers_file_and_its_archives(tmp_path):
    (folder := tmp_path / "wearers").mkdir()
    total = wrist(30_000)
    files = {
        "ax3": axivity_file(total, rate=98.7),
        "ax6": axivity_file(total, gyro=total * 50),
        "geneactiv": geneactiv_file(total),
        "actigraph": actigraph_file(total, rate=30, sleeps=[(5, 9), (100, 450)]),
    }
    for name, data in files.items():
        (folder / f"{name}.dat").write_bytes(data)
    options = {"methods": "all", "runs": 2}
    expected = analysed(folder, tmp_path, threads=1, **options)
    assert expected["trips/status"] == [b"ok"] * len(files)
    for compact in (False, True):
        jostle.ingest(folder, archive := tmp_path / f"{compact}.h5", compact=compact)
        assert_same(analysed(archive, tmp_path, threads=3, **options), expected)


def test_real_trips_and_their_archive(recordings, tmp_path):
    jostle.ingest(recordings / "trips", tmp_path / "a.h5")
    assert_same(analysed(tmp_path / "a.h5", tmp_path), analysed(recordings / "trips", tmp_path))
