import json
from dataclasses import replace

import h5py
import numpy as np
import pytest
from xxhash import xxh3_64_hexdigest

import jostle
from jostle.demo.exports import write_export
from jostle.demo.synthetic import synthetic_trip
from jostle.readers import recording
from support import ODD_NAMES, contents, noisy_trip, noisy_trips, write_plain_archive

NAMES = [
    "a b.c",
    "é",
    "10.30\u202fPM",
    "--x",
    *ODD_NAMES,
    "a/b",
    "a%2Fb",
    ".",
    "..",
]


@pytest.mark.parametrize("compress", [False, True])
def test_samples_are_stored_without_loss_in_the_documented_layout(tmp_path, compress):
    trip = synthetic_trip("Bus", 10, 0)
    jostle.ingest(trip, tmp_path / "a.h5", compress=compress)
    with h5py.File(tmp_path / "a.h5") as file:
        group = file["trips/Bus/synthetic-0"]
        assert (file.attrs["format"], file.attrs["format_version"]) == ("jostle-archive", 1)
        assert (group.attrs["start"], group.attrs["timezone"]) == (trip.start, b"Europe/Paris")
        assert json.loads(group.attrs["quality"])["streams"]["gyro"]["rate"] == pytest.approx(100)
        for name, (time, values) in trip.streams.items():
            np.testing.assert_array_equal(group[name]["time"], time)
            np.testing.assert_array_equal(group[name]["values"], values)
            assert (group[name]["values"].compression == "gzip") == compress
            checksum = xxh3_64_hexdigest(time.tobytes() + values.tobytes())
            assert f"{name}={checksum}" in group.attrs["checksums"].decode()


def test_names_survive_as_typed(tmp_path):
    jostle.ingest([noisy_trip(name, name) for name in NAMES], tmp_path / "a.h5")
    trips = jostle.analyze(tmp_path / "a.h5", tmp_path / "r.h5")["trips"]
    assert trips["name"].tolist() == trips["mode"].tolist() == sorted(NAMES)


def test_namesakes_are_both_kept_and_repeats_add_nothing(tmp_path):
    first, second, archive = noisy_trip(), noisy_trip(seed=1), tmp_path / "a.h5"
    assert jostle.ingest([first, second, first], archive).added == ["Bus/trip", "Bus/trip (2)"]
    before = archive.read_bytes()
    assert jostle.ingest([second, first], archive).added == []
    assert archive.read_bytes() == before
    direct = jostle.analyze([first, second, first], tmp_path / "d.h5")
    assert contents(direct.path) == contents(jostle.analyze(archive, tmp_path / "r.h5").path)


def test_a_folder_grows_by_the_new_recordings_alone(tmp_path, monkeypatch):
    trips, archive, read = noisy_trips(3, 500), tmp_path / "archive", []
    for trip in trips[:2]:
        write_export(trip, tmp_path / "in" / trip.mode / trip.name)
    jostle.ingest(tmp_path / "in", archive)
    before = {part: part.stat().st_ctime_ns for part in archive.iterdir()}

    write_export(trips[2], new := tmp_path / "in/Tram/new")
    original = recording.read_recording
    monkeypatch.setattr(
        recording, "read_recording", lambda *a: read.extend(a[0].paths) or original(*a)
    )
    done = jostle.ingest(tmp_path / "in", archive)
    assert (done.added, len(done.unchanged), read) == (["Tram/new"], 2, [new])
    assert all(part.stat().st_ctime_ns == changed for part, changed in before.items())
    assert len(list(archive.iterdir())) == len(before) + 1


@pytest.mark.parametrize(
    ("dtype", "options"),
    [
        ("<f8", {}),
        (">f8", {}),
        ("<f4", {}),
        (">f4", {"chunks": True}),
        ("<f8", {"compression": "gzip", "shuffle": True}),
        ("<f8", {"compression": "lzf", "fletcher32": True}),
    ],
)
def test_archives_of_plain_h5py_work(tmp_path, dtype, options):
    trips = noisy_trips(3)
    archive = write_plain_archive(tmp_path / "a.h5", trips, dtype, **options)
    archive.chmod(0o444)
    expected = [jostle.trip_spectrum(*(a.astype(dtype) for a in t.linear)).power for t in trips]
    found = jostle.analyze(archive, tmp_path / "r.h5").array("spectra/power")
    np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("kind", [str, np.bytes_, lambda text: np.array([text.encode()])])
@pytest.mark.parametrize("start", [1_700_000_000, 1.7e9, "1.7e9", np.array([1.7e9], ">f8")])
def test_attributes_in_any_form_and_a_user_block(tmp_path, kind, start):
    trip = noisy_trip()
    with h5py.File(tmp_path / "a.h5", "w", userblock_size=512) as file:
        group = file.create_group("trips/Bus/trip")
        group["linear/time"], group["linear/values"] = trip.linear
        group.attrs.update(start=start, timezone=kind("Asia/Tokyo"), device=kind("x" * 3000))
    results = jostle.analyze(tmp_path / "a.h5", tmp_path / "r.h5")
    found = [results["trips"][name].item() for name in ("start", "timezone", "device")]
    assert found == [1.7e9, "Asia/Tokyo", "x" * 3000]
    expected = jostle.trip_spectrum(*trip.linear).power
    np.testing.assert_array_equal(results.array("spectra/power", 0), expected)


def test_malformed_trips_are_refused_one_by_one(tmp_path):
    archive = write_plain_archive(tmp_path / "a.h5", [noisy_trip()])
    time, values = noisy_trip().linear
    with h5py.File(archive, "r+") as file:
        bus = file["trips/Bus"]
        bus["not a group"], bus["dangling"] = 1, h5py.SoftLink("/nowhere")
        bus["no values/linear/time"] = time
        for name, odd in {
            "sideways": values.T[:2],
            "fewer": values[:9],
            "text": values.astype("S"),
        }.items():
            bus[f"{name}/linear/time"], bus[f"{name}/linear/values"] = time, odd
        bus.create_group("empty")
    refused = dict(jostle.analyze(archive, tmp_path / "r.h5").refused)
    assert len(refused) == 7
    assert "must have shape (n, 3)" in refused["Bus/sideways"]
    assert not any("jostle failed" in reason for reason in refused.values())


def test_a_truncated_part_is_named_and_the_rest_are_analysed(tmp_path):
    for trip in noisy_trips(2):
        jostle.ingest(trip, tmp_path / "archive")
    part = tmp_path / "archive/part-000001.h5"
    part.write_bytes(part.read_bytes()[:50_000])
    results = jostle.analyze(tmp_path / "archive", tmp_path / "r.h5")
    ((_, reason),) = results.refused
    assert "part-000001.h5: damaged or cut short" in reason
    assert results["modes"]["trips"].sum() == 1


def test_a_newer_format_is_refused(tmp_path):
    jostle.ingest(noisy_trip(), archive := tmp_path / "a.h5")
    with h5py.File(archive, "r+") as file:
        file.attrs["format_version"] = 3
    with pytest.raises(jostle.InputError, match="needs a newer jostle"):
        jostle.analyze(archive, tmp_path / "r.h5")


def test_someone_elses_archive_can_be_extended(tmp_path):
    archive = write_plain_archive(tmp_path / "a.h5", [trip := noisy_trip()])
    assert jostle.ingest([trip, replace(trip, name="more")], archive).added == ["Bus/more"]
    assert jostle.analyze(archive, tmp_path / "r.h5").labels == ["Bus/more", "Bus/trip"]
