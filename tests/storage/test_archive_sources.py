"""An archive's sources give any rows as h5py does, however the file stores them."""

import gc
import os
import signal

import h5py
import numpy as np
import pytest

import jostle
from jostle import _core
from jostle.storage.archive.listing import list_trips
from jostle.storage.archive.reader import ArchiveReader
from support import hidden_files, noise, noisy_trip, noisy_trips, write_plain_archive

ROWS = 5000
TIME, VALUES = np.arange(ROWS) / 100, noise(ROWS).astype(np.float32)
STORAGE = {
    "plain": {"dtype": "<f8"},
    "float32": {"dtype": ">f4"},
    "chunked": {"dtype": "f8", "chunks": (70, 2)},
    "compressed": {"dtype": "f8", "chunks": (70, 2), "compression": "gzip"},
}


def opened(path, transposed=False, **storage):
    with h5py.File(path, "w") as file:
        stream = file.create_group("trips/Bus/trip/linear")
        stream["time"] = TIME[None] if transposed else TIME
        if transposed and "chunks" in storage:
            storage["chunks"] = storage["chunks"][::-1]
        stream.create_dataset("values", data=VALUES.T if transposed else VALUES, **storage)
    with ArchiveReader() as reader:
        return reader.open(list_trips(path)[0].place).sources["linear"]


@pytest.fixture(autouse=True)
def _small_slices(monkeypatch):
    monkeypatch.setattr("jostle.storage.archive.reader.LONGEST_READ_AT_ONCE", 0)
    monkeypatch.setattr("jostle.storage.archive.slices.SLICE_ROWS", 300)


@pytest.mark.parametrize("folder", [".", "missing"])
@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("storage", STORAGE)
def test_any_rows_after_the_reader_is_closed(tmp_path, storage, transposed, folder):
    source = opened(tmp_path / "a.h5", transposed, **STORAGE[storage])
    ranges = np.sort(np.random.default_rng(0).integers(ROWS + 1, size=(20, 2)))
    with _core.Supervisor(lambda _: None, tmp_path / folder):
        for first, last in [(0, ROWS), (ROWS, ROWS), *ranges]:
            time, values = source.read(first, last)
            np.testing.assert_array_equal(time, TIME[first:last])
            np.testing.assert_array_equal(values, VALUES[first:last])
    del source
    h5py.File(tmp_path / "a.h5", "r+").close()  # The last source has closed the file.


def test_a_file_that_is_cut_while_it_is_open(tmp_path):
    source = opened(path := tmp_path / "a.h5", dtype="f8")
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(jostle.InputError, match="cut short"):
        source.read(0, ROWS)


def test_a_damaged_chunk_refuses_only_its_trip(tmp_path):
    jostle.ingest(noisy_trips(2), archive := tmp_path / "a.h5", compress=True)
    with h5py.File(archive) as file:
        offset = file["trips/Bus/trip-0000/linear/values"].id.get_chunk_info(0).byte_offset
    with archive.open("r+b") as raw:
        raw.seek(offset + 100)
        raw.write(bytes(100))
    for done in (jostle.analyze(archive), jostle.ingest(archive, tmp_path / "b.h5")):
        ((label, reason),) = done.refused
        assert (label, "a.h5: damaged or cut short" in reason) == ("Bus/trip-0000", True)


def test_ctrl_c_within_a_long_trip_keeps_the_archive(tmp_path, monkeypatch):
    jostle.ingest(noisy_trip("first"), archive := tmp_path / "a.h5")
    before, shares = archive.read_bytes(), []

    def interrupt(share=0):
        shares.append(share)
        if len(shares) == 2:
            os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr("jostle.storage.archive.trip_writing.SLICE_ROWS", 500)
    monkeypatch.setattr(_core, "checkpoint", interrupt)
    with pytest.raises(KeyboardInterrupt):
        jostle.ingest(noisy_trip("long"), archive)
    assert len(shares) == 2
    assert 0 < shares[0] < shares[1] < 1
    assert (archive.read_bytes(), hidden_files(tmp_path)) == (before, [])


@pytest.mark.parametrize("engine", ["native", "numpy"])
@pytest.mark.parametrize("methods", ["spectra", "all"])
@pytest.mark.parametrize("fault", ["brief", "dead"])
def test_a_refused_trip_leaves_its_archive_unlocked(tmp_path, fault, methods, engine):
    """A source holds the file's lock, so no cycle through an error's traceback may keep it."""
    odd = noisy_trip("odd", samples=99 if fault == "brief" else 6000)
    odd.linear.values[:] *= fault != "dead"
    archive = write_plain_archive(tmp_path / "a.h5", [noisy_trip(), odd])
    gc.disable()
    try:
        assert len(jostle.analyze(archive, methods=methods, engine=engine).refused) == 1
        h5py.File(archive, "r+").close()
    finally:
        gc.enable()
