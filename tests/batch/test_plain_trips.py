"""The core's path from file offsets to rows, against the general path and against bad places."""

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xxhash import xxh3_64_intdigest

import jostle
from jostle import _core
from jostle.batch.analyze import plain_trips
from jostle.batch.job import Job
from jostle.demo.synthetic import synthetic_trip
from support import G, clock, contents, noise, noisy_trip, noisy_trips, write_plain_archive


def altered(name, change):
    trip = noisy_trip(name, samples=9000, seed=len(name))
    change(*trip.linear)
    return trip


def put(array, where, value):
    array[where] = value


PLAIN = [
    *noisy_trips(4),
    synthetic_trip("Walk", 400, 0),
    altered("gap", lambda t, v: put(t, slice(4000, None), t[4000:] + 7)),
    altered("saturated", lambda t, v: np.clip(9 * v, -16, 16, out=v)),
    altered("rough", lambda t, v: put(v, ..., 5 * v)),
    jostle.Trip.from_arrays(
        clock(60, 400), linear=noise(24_000), name="fast", start=1.5, tags={"a": "é"}
    ),
]
ODD = [
    altered("missing", lambda t, v: put(v, (50, 1), np.nan)),
    altered("unsorted", lambda t, v: put(t, [70, 71], t[[71, 70]])),
    altered("stray", lambda t, v: put(t, 0, -1e6)),
    altered("spike", lambda t, v: put(v, (5000, 2), 900)),
    altered("stuck", lambda t, v: put(v, slice(3000, 4500), v[3000])),
    altered("slower", lambda t, v: put(t, slice(5000, None), 2 * t[5000:] - t[5000])),
    altered("gravity", lambda t, v: put(v, (..., 2), v[:, 2] + G)),
    altered("dead", lambda t, v: put(v, ..., 0)),
    noisy_trip("brief", samples=4100),
    noisy_trip("tiny", samples=5),
    jostle.Trip.from_arrays(clock(90), total=noise(9000) + np.array([0, 0, G]), name="total"),
]


@pytest.fixture
def in_python(monkeypatch):
    """The names of the trips that took the general path."""
    names, examine = [], plain_trips.examine
    monkeypatch.setattr(
        plain_trips,
        "examine",
        lambda source, *rest: names.append(source.name) or examine(source, *rest),
    )
    return names


def both_ways(archive, folder, monkeypatch, **options):
    native = jostle.analyze(archive, folder / "native.h5", fresh=True, **options)
    with monkeypatch.context() as patch:
        patch.setattr(Job, "native", None)
        patch.setattr(plain_trips, "examine", jostle.batch.analyze.examination.examine)
        general = jostle.analyze(archive, folder / "general.h5", fresh=True, **options)
    assert contents(native.path) == contents(general.path)
    with h5py.File(native.path) as a, h5py.File(general.path) as b:
        for name, value in a["resume"].attrs.items():
            np.testing.assert_array_equal(value, b["resume"].attrs[name])
    return native


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"scaling": "density", "timestep": "median", "g": 9.81, "timezone": "Asia/Tokyo"},
        {"precision": "single", "band_edges": [1, 4, 8, 45], "window": 7, "peak_count": 2},
        {"frequency": [0.0, 3.0, 70.0], "clip": 0.5, "min_samples": 4050},
    ],
)
def test_both_paths_give_the_same_bits(tmp_path, monkeypatch, in_python, options):
    archive = write_plain_archive(tmp_path / "plain.h5", [*PLAIN, *ODD])
    both_ways(archive, tmp_path, monkeypatch, **options)
    assert sorted(in_python) == sorted(trip.name for trip in ODD)


def test_repairs_and_flags_that_ingest_stored_are_kept(tmp_path, monkeypatch, in_python):
    jostle.ingest([*PLAIN, *ODD], tmp_path / "a.h5")
    table = both_ways(tmp_path / "a.h5", tmp_path, monkeypatch)["trips"]
    assert not {"missing", "unsorted", "stray"} & set(in_python)
    assert table["dropped"][table["name"] == "missing"] == 1
    assert table["sorted"][table["name"] == "unsorted"] == 1


def test_real_trips_give_the_same_bits(recordings, tmp_path, monkeypatch, in_python):
    jostle.ingest(recordings / "trips", tmp_path / "a.h5")
    both_ways(tmp_path / "a.h5", tmp_path, monkeypatch)
    assert in_python == ["metro-4"]  # its rate changes


def examined(path, places):
    job = Job.of(clip=0, min_samples=2)
    with path.open("rb") as file:
        rules = plain_trips._rules(job.settings)
        return _core.examine_plain(file.fileno(), np.array(places), rules, job.native.kernel, 0)


def test_the_checksum_is_xxh3(tmp_path, vector_path):
    lengths = [*range(8, 140), 4095, 4096, 4097, 16_384, 16_385, 50_001]
    streams = [(np.arange(n) / 100).tobytes() + noise(n, n).tobytes() for n in lengths]
    (path := tmp_path / "raw").write_bytes(b"odd" + b"".join(streams))
    starts = 3 + 32 * (np.cumsum(lengths) - lengths)
    found = examined(path, np.column_stack([starts, starts + 8 * np.array(lengths), lengths]))
    assert found[1] == list(map(xxh3_64_intdigest, streams))


@settings(max_examples=300)
@given(st.lists(st.integers(-9, 40_000) | st.integers(-(2**63), 2**63 - 1), min_size=3, max_size=3))
def test_a_place_outside_the_file_is_declined(tmp_path_factory, place):
    if not (path := tmp_path_factory.getbasetemp() / "stream").exists():
        path.write_bytes(bytes(8) + clock(10).tobytes() + noise(1000).tobytes())
    time, values, rows = place
    inside = min(place) > 0 and max(time + 8 * rows, values + 24 * rows) <= 32_008
    indexes = examined(path, [place, [8, 8008, 1000]])[0]
    assert indexes == [1] or (inside and indexes == [0, 1])
