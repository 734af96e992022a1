"""Attributes that other programs wrote, or that someone edited."""

import h5py
import numpy as np
import pytest

import jostle
from jostle.storage.archive.listing import list_trips
from jostle.storage.archive.reader import ArchiveReader
from support import contents, noisy_trip, run, write_plain_archive

ODD = {
    "numbers": np.arange(5000.0),
    "two halves": np.ones(2, "f4"),
    "names": ["phone", "watch"] * 300,
    "fixed names": np.array([b"phone", b"watch"] * 300, h5py.string_dtype(length=5)),
    "record": np.zeros((), "f8,S3"),
    "opaque": np.void(b"12345678"),
}
EMPTY = {
    "null": h5py.Empty("f8"),
    "null text": h5py.Empty("S4"),
    "no numbers": np.zeros(0),
    "no text": "",
}
NAMES = ("start", "timezone", "source", "device", "quality", "checksums")
each_odd_value = pytest.mark.parametrize("value", (ODD | EMPTY).values(), ids=list(ODD | EMPTY))


def test_a_trips_odd_attributes_are_flagged_and_empty_ones_are_absent(tmp_path):
    archive = write_plain_archive(tmp_path / "a.h5", [noisy_trip(name) for name in ODD | EMPTY])
    with h5py.File(archive, "r+") as file:
        for trip, value in (ODD | EMPTY).items():
            file["trips/Bus"][trip].attrs.update(dict.fromkeys((*NAMES, "stamp"), value))
    assert run("analyze", archive, "-o", tmp_path / "r.h5").returncode == 0
    assert run("info", archive).returncode == 0
    assert run("ingest", archive, "-o", tmp_path / "b.h5").returncode == 0
    trips = jostle.open_results(tmp_path / "r.h5")["trips"]
    assert np.isnan(trips["start"]).all()
    assert {*trips["device"], *trips["source"], *trips["timezone"]} == {""}
    flags = dict(zip(trips["name"], trips["flags"], strict=True))
    assert all(f"the attribute {name}" in flags[trip] for trip in ODD for name in NAMES)
    assert "start, which is a list of 5,000 values" in flags["numbers"]
    assert not any("attribute" in flags[trip] for trip in EMPTY)


@each_odd_value
def test_an_odd_mark_or_name_counts_as_none(tmp_path, value):
    archive = write_plain_archive(tmp_path / "a.h5", [noisy_trip("a%2Fb")])
    with h5py.File(archive, "r+") as file:
        file.attrs["format"] = file["trips/Bus/a%2Fb"].attrs["name"] = value
    assert [trip.name for trip in list_trips(archive)] == ["a%2Fb"]


@pytest.mark.parametrize("version", [1.0, np.float32(1), [1.0], [[1]], "1.0", np.bytes_("1")])
def test_version_one_in_any_form(tmp_path, version):
    jostle.ingest(noisy_trip(), archive := tmp_path / "a.h5")
    with h5py.File(archive, "r+") as file:
        file.attrs["format_version"] = version
    assert jostle.analyze(archive, tmp_path / "r.h5").labels == ["Bus/trip"]


@pytest.mark.parametrize("version", ["one", [1, 2], np.nan])
def test_a_version_that_is_no_number_does_not_ask_for_a_newer_jostle(tmp_path, version):
    jostle.ingest(noisy_trip(), archive := tmp_path / "a.h5")
    with h5py.File(archive, "r+") as file:
        file.attrs["format_version"] = version
    with pytest.raises(jostle.InputError, match=r"a\.h5: its attribute format_version must be"):
        jostle.analyze(archive, tmp_path / "r.h5")


@each_odd_value
def test_odd_attributes_of_results(tmp_path, value):
    trip, path = noisy_trip(), tmp_path / "r.h5"
    expected = contents(jostle.analyze(trip, path).path)
    for name in ("recipe", "stamps", "checksums", "digests"):
        with h5py.File(path, "r+") as file:
            file["resume"].attrs[name] = value
        assert jostle.analyze(trip, path).computed == 1
    assert contents(path) == expected

    with h5py.File(path, "r+") as file:
        file.attrs["jostle_version"] = file["trips/rate"].attrs["units"] = value
        file["trips/rate"].attrs["columns"] = file["modes/band_rms"].attrs["columns"] = value
    results = jostle.open_results(path)
    assert (results.version, results.units("trips")["rate"]) == ("unknown", "")
    with pytest.raises(jostle.InputError, match="attribute columns of /modes/band_rms"):
        results["modes"]
    with h5py.File(path, "r+") as file:
        file.attrs["settings"] = value
    with pytest.raises(jostle.InputError, match=r"r\.h5: its attribute settings"):
        jostle.open_results(path)


def test_a_dataset_that_grows_after_its_look_up_is_not_read_past_its_room(tmp_path, monkeypatch):
    monkeypatch.setattr("jostle.storage.archive.reader.LONGEST_READ_AT_ONCE", 0)
    with h5py.File(tmp_path / "a.h5", "w") as file, ArchiveReader() as reader:
        stream = file.create_group("trips/Bus/trip/linear")
        stream["time"] = np.arange(10.0)
        values = stream.create_dataset("values", data=np.ones((10, 3)), maxshape=(None, 3))
        ((_, _, place),) = list_trips(tmp_path / "a.h5")
        opened = reader.open(place, True)
        values.resize(100_000, 0)
        with pytest.raises(jostle.InputError, match="linear/values was resized"):
            opened.whole()
