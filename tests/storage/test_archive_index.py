"""An index saves HDF5's look-ups, and is never believed once the file has been edited."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jostle
from jostle.storage.archive import reader as archive_reader
from jostle.storage.archive.index import INDEX
from jostle.storage.archive.listing import list_trips
from support import clock, contents, in_process, noise, noisy_trip, noisy_trips, write_plain_archive

FIRST = "trips/Bus/trip-0000"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    trips = noisy_trips(6)
    trips[1].name, trips[1].mode, trips[1].tags, trips[1].start = "é/.", "in/out", {"a": "b"}, 1.25
    trips[2].gyro = trips[2].linear
    jostle.ingest(trips, path := tmp_path_factory.mktemp("index") / "a.h5")
    return path


@pytest.fixture
def archive(original, tmp_path):
    return Path(shutil.copy(original, tmp_path))


def indexed(path):
    return [bool(place.entry) for *_, place in list_trips(path)]


def assert_as_without_an_index(archive, **options):
    bare = Path(shutil.copy(archive, archive.with_name("bare.h5")))
    with h5py.File(bare, "a") as file:
        file.pop(INDEX, None)
    found, expected = (
        jostle.analyze(each, each.with_suffix(".results.h5"), **options) for each in (archive, bare)
    )
    assert contents(found.path) == contents(expected.path)
    return found


@pytest.mark.parametrize("methods", ["spectra", "all"])
def test_no_trip_is_looked_up(archive, monkeypatch, methods):
    assert_as_without_an_index(archive, methods=methods)
    monkeypatch.setattr(archive_reader, "open_trip", None)
    assert jostle.analyze(archive, archive.with_name("r.h5"), methods=methods).refused == []


def add(file):
    file["trips/Bus/new/linear/time"] = clock(70)
    file["trips/Bus/new/linear/values"] = noise(7000)


def resize(file):
    for part in ("time", "values"):
        file[f"{FIRST}/linear/{part}"] = file.pop(f"{FIRST}/linear/{part}")[:5000]


def overwrite(file):
    file[f"{FIRST}/linear/values"][100:] = 2 * file[f"{FIRST}/linear/values"][100:]


def swap_names(file):
    for old, new in (("trip-0000", "x"), ("trip-0003", "trip-0000"), ("x", "trip-0003")):
        file["trips/Bus"].move(old, new)


EDITS = {
    "add": add,
    "remove": lambda file: file.pop(FIRST),
    "rename": lambda file: file.move(FIRST, "trips/Bus/trip-0009"),
    "relabel": lambda file: file.move(FIRST, "trips/Tram/trip-0000"),
    "swap names": swap_names,
    "resize": resize,
    "overwrite": overwrite,
    "date": lambda file: file["trips/in%2Fout/é%2F."].attrs.modify("start", 2.5),
    "another stream": lambda file: file.move(f"{FIRST}/linear", f"{FIRST}/total"),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_with_h5py_is_noticed(archive, edit):
    before = contents(jostle.analyze(archive, archive.with_name("before.h5")).path)
    with h5py.File(archive, "a") as file:
        EDITS[edit](file)
    assert any(indexed(archive)) == (edit == "overwrite")
    results = assert_as_without_an_index(archive)
    assert contents(results.path) != before
    assert any("checksum" in each for each in results.warnings) == (edit in ("overwrite", "resize"))
    jostle.ingest(noisy_trip("later"), archive)
    assert all(indexed(archive))
    assert_as_without_an_index(archive)


def test_a_repacked_file(original, tmp_path):
    with h5py.File(original) as old, h5py.File(repacked := tmp_path / "new.h5", "w") as new:
        new.attrs.update(old.attrs)
        for name in old:
            old.copy(name, new)
    assert not any(indexed(repacked))
    found, expected = (
        jostle.analyze(each, tmp_path / f"r-{each.name}") for each in (repacked, original)
    )
    assert contents(found.path) == contents(expected.path)


def test_a_file_that_is_replaced_after_it_was_listed(archive, tmp_path):
    place = list_trips(archive)[0].place
    write_plain_archive(archive, [other := noisy_trip("trip-0000", samples=7000, seed=9)])
    with archive_reader.ArchiveReader() as reader:
        np.testing.assert_array_equal(reader.open(place).whole().linear.values, other.linear.values)


@given(st.floats(0, 1, exclude_max=True), st.binary(min_size=1, max_size=16), st.booleans())
def test_a_damaged_index_is_ignored(original, tmp_path_factory, share, damage, early):
    with h5py.File(original) as file:
        first, size = file[INDEX].id.get_offset(), len(file[INDEX])
    data, at = bytearray(original.read_bytes()), first + int(share * (64 if early else size - 16))
    data[at : at + len(damage)] = bytes(
        a ^ (b | 1) for a, b in zip(data[at:], damage, strict=False)
    )
    (path := tmp_path_factory.getbasetemp() / "damaged.h5").write_bytes(data)
    assert [trip[:2] for trip in list_trips(path)] == [trip[:2] for trip in list_trips(original)]
    assert not any(indexed(path))


@pytest.mark.parametrize("share", [0.001, 0.3, 0.999])
def test_a_file_cut_short_is_refused(archive, share):
    archive.write_bytes(archive.read_bytes()[: int(share * archive.stat().st_size)])
    done = in_process("analyze", archive, "-o", archive.with_name("r.h5"))
    assert (done.returncode, "cut short" in done.stderr) == (1, True)


def test_a_mode_in_another_file_may_change_unseen_so_there_is_no_index(archive, tmp_path):
    other = write_plain_archive(tmp_path / "other.h5", [noisy_trip(mode="Ferry")])
    with h5py.File(archive, "a") as file:
        file["trips/Ferry"] = h5py.ExternalLink(other, "/trips/Ferry")
    jostle.ingest(noisy_trip("later"), archive)
    assert indexed(archive) == [False] * 8


def test_an_archive_of_the_first_release_gains_one_as_it_grows(tmp_path):
    archive = Path(
        shutil.copy(Path(__file__).parents[1] / "fixtures/format-1/archive.h5", tmp_path)
    )
    assert not any(indexed(archive))
    jostle.ingest(noisy_trip("later"), archive)
    assert any(indexed(archive))
    assert_as_without_an_index(archive, methods="all", clip=1)
