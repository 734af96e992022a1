"""A second run computes only what is new or changed, and equals a clean run."""

import os

import h5py
import pytest

import jostle
from jostle.batch import job
from jostle.demo.synthetic import synthetic_trip
from support import clock, contents, csv_text, noise, noisy_trip, noisy_trips, write_plain_archive


@pytest.fixture
def computed(tmp_path):
    def run_again(inputs, **options):
        again = jostle.analyze(inputs, tmp_path / "again.h5", **options)
        clean = jostle.analyze(inputs, tmp_path / "clean.h5", fresh=True, **options)
        assert contents(again.path) == contents(clean.path)
        assert clean.reused == 0
        return again.computed

    return run_again


@pytest.mark.parametrize("name", ["archive", "archive.h5"])
def test_only_added_trips_are_computed(tmp_path, computed, name):
    trips = [synthetic_trip(mode, 50, seed) for seed, mode in enumerate(["Car", "Walk", "Bike"])]
    for some, new in ((trips[:2], 2), (trips, 1), (trips, 0)):
        jostle.ingest(some, tmp_path / name)
        assert computed(tmp_path / name, methods="all", calibrate=True, runs=3) == new


def test_other_settings_or_code_reuse_nothing(computed, monkeypatch):
    trips = noisy_trips(3)
    assert [computed(trips), computed(trips)] == [3, 0]
    assert computed(trips, mode_key={"Bus": "Road"}, exclude="Car/trip-0001") == 0
    assert computed(trips, clip=19) == 3
    assert computed(trips, clip=19, engine="numpy") == 3
    monkeypatch.setattr(job, "code_fingerprint", lambda compiled: 1)
    assert computed(trips, clip=19, engine="numpy") == 3


@pytest.mark.parametrize(
    "write", [write_plain_archive, lambda path, trips: jostle.ingest(trips, path)]
)
def test_an_edit_is_seen_though_size_and_date_stay(tmp_path, computed, write):
    write(archive := tmp_path / "a.h5", noisy_trips(3))
    computed(archive)
    before = archive.stat()
    with h5py.File(archive, "r+") as file:
        file["trips/Car/trip-0001/linear/values"][3000, 0] += 1
    os.utime(archive, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert computed(archive) == 1
    with h5py.File(archive, "r+") as file:
        file["trips/Bus/trip-0000"].attrs["start"] = 1e9
    assert computed(archive) == 1


def test_a_changed_recording_or_reading_option_is_seen(tmp_path, computed):
    (path := tmp_path / "ride.csv").write_text(
        text := csv_text("t,x,y,z", clock(60), noise(6000) / 9)
    )
    assert [computed(path), computed(path), computed(path, units="g")] == [1, 0, 1]
    path.write_text(text.replace("\n30.0,", "\n30.0,1").replace(",1-", ",-1"))
    assert computed(path, units="g") == 1


def test_samples_linked_from_another_file_are_read_each_time(tmp_path, computed):
    write_plain_archive(tmp_path / "samples.h5", [noisy_trip()])
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["trips/Bus/trip"] = h5py.ExternalLink("samples.h5", "trips/Bus/trip")
    assert computed(tmp_path / "a.h5") == 1
    write_plain_archive(tmp_path / "samples.h5", [noisy_trip(seed=1)])
    assert computed(tmp_path / "a.h5") == 1


def test_edited_results_are_not_believed(tmp_path, computed):
    computed(trips := noisy_trips(3))
    with h5py.File(tmp_path / "again.h5", "r+") as file:
        file["spectra/power"][1, 5] = 1
    assert computed(trips) == 1


def test_finished_trips_outlive_a_failed_run(tmp_path, computed):
    def failing():
        yield from noisy_trips(9)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        jostle.analyze(failing(), tmp_path / "again.h5", threads=1)
    assert not (tmp_path / "again.h5").exists()
    assert computed(noisy_trips(9)) <= 2
