"""Archives that use more of HDF5 than jostle writes."""

import h5py
import numpy as np
import pytest
from h5py import h5d, h5p, h5s, h5t

import jostle
from jostle.readers.discover.hdf5_signature import has_hdf5_signature, has_matlab_header
from support import noisy_trip, run, write_plain_archive

TIME, VALUES = noisy_trip().linear
POWER = jostle.trip_spectrum(TIME, VALUES).power
STREAM = "trips/Bus/odd/linear"


@pytest.fixture
def file(tmp_path):
    """An open archive with a sound trip, and one that has times but no values yet."""
    with h5py.File(write_plain_archive(tmp_path / "a.h5", [noisy_trip("fine")]), "r+") as file:
        file[f"{STREAM}/time"] = TIME
        yield file


def analysed(file):
    path = file.filename
    file.close()
    results = jostle.analyze(path, f"{path}.results")
    np.testing.assert_array_equal(results.array("spectra/power", 0), POWER)
    return results


def refusal(file):
    ((_, reason),) = analysed(file).refused
    assert "a.h5: " in reason
    return reason


def assert_read(file):
    results = analysed(file)
    assert results.refused == []
    np.testing.assert_array_equal(results.array("spectra/power", 1), POWER)


def virtual(file, *mappings, fill=0.0):
    """Each mapping is the rows, the source's file and dataset, and its rows."""
    layout = h5py.VirtualLayout(VALUES.shape, "f8")
    for rows, name, dataset, taken in mappings:
        source = h5py.VirtualSource(name, dataset, VALUES.shape)
        layout[rows] = source if taken is None else source[taken]
    file[STREAM].create_virtual_dataset("values", layout, fill)


@pytest.fixture
def source(tmp_path):
    with h5py.File(tmp_path / "source.h5", "w") as file:
        file["all"], file["short"] = VALUES, VALUES[:100]
        file.create_dataset("half", VALUES.shape, "f8", chunks=(1000, 3))[:3000] = VALUES[:3000]
        unknown_filter(file, "packed")


def unknown_filter(group, name):
    made = h5p.create(h5p.DATASET_CREATE)
    made.set_chunk(VALUES.shape)
    made.set_filter(305, h5py.h5z.FLAG_OPTIONAL)  # a number set aside for tests
    space = h5s.create_simple(VALUES.shape)
    dataset = h5d.create(group.id, name.encode(), h5t.IEEE_F64LE, space, made)
    dataset.write_direct_chunk((0, 0), VALUES.tobytes())


ALL, FIRST, SECOND = slice(None), slice(3000), slice(3000, None)


@pytest.mark.parametrize(
    ("mappings", "cause"),
    [
        (
            [(ALL, "gone.h5", "all", None)],
            "source all in gone.h5 is missing: there is no such file",
        ),
        ([(ALL, "source.h5", "gone", None)], "there is no such dataset"),
        ([(ALL, ".", "gone", None)], "there is no such dataset"),
        ([(FIRST, "source.h5", "all", FIRST), (SECOND, "gone.h5", "all", SECOND)], "gone.h5"),
        ([(ALL, "source.h5", "short", None)], "has the shape (100, 3)"),
        ([(FIRST, "source.h5", "short", FIRST)], "has the shape (100, 3)"),
        ([(ALL, "source.h5", "half", None)], "3 of its 6 chunks were never written"),
        ([(FIRST, "source.h5", "all", FIRST)] * 2, "no source for 9,000 of its 18,000 values"),
        ([], "no source for 18,000"),
        ([(ALL, ".", f"{STREAM}/values", None)], "whose sources run in a loop"),
        ([(ALL, "source.h5", "packed", None)], "needs the HDF5 filter 305"),
    ],
)
def test_a_virtual_dataset_with_holes_is_refused(file, source, mappings, cause):
    virtual(file, *mappings)
    is_virtual = file[STREAM]["values"].is_virtual  # an older h5py needs a mapping to make it so
    assert (cause if is_virtual else "was never written") in refusal(file)


@pytest.mark.parametrize(
    "mappings",
    [
        [(ALL, "source.h5", "all", None)],
        [(ALL, "/moved/since/source.h5", "/all", None)],
        [(ALL, ".", "trips/Bus/fine/linear/values", None)],
        [(FIRST, "source.h5", "half", FIRST), (SECOND, "source.h5", "all", SECOND)],
    ],
)
def test_a_whole_virtual_dataset_is_read(file, source, mappings):
    virtual(file, *mappings)
    assert_read(file)


def test_a_virtual_dataset_that_grows_with_its_source_is_read(file, source):
    layout = h5py.VirtualLayout(VALUES.shape, "f8", maxshape=(None, 3))
    grown = h5py.VirtualSource("source.h5", "all", VALUES.shape, maxshape=(None, 3))
    layout[: h5s.UNLIMITED] = grown[: h5s.UNLIMITED]
    file[STREAM].create_virtual_dataset("values", layout)
    assert_read(file)


@pytest.mark.parametrize("compression", [None, "gzip"])
def test_chunks_that_were_never_written(file, compression):
    options = {"chunks": (1000, 3), "compression": compression}
    file[STREAM].create_dataset("values", VALUES.shape, "f8", **options)[:5000] = VALUES[:5000]
    assert "linear/values is incomplete: 1 of its 6 chunks were never written" in refusal(file)


def test_rows_left_as_nan_are_dropped_and_counted(file):
    options = {"chunks": (1000, 3), "fillvalue": np.nan}
    file[STREAM].create_dataset("values", VALUES.shape, "f4", **options)[:5000] = VALUES[:5000]
    assert analysed(file)["trips"]["dropped"].tolist() == [0, 1000]


@pytest.mark.parametrize("user_block", [0, 512])
@pytest.mark.parametrize("options", [{}, {"chunks": True}, {"chunks": True, "fillvalue": np.nan}])
def test_a_dataset_without_storage_gets_no_memory(tmp_path, monkeypatch, user_block, options):
    with h5py.File(tmp_path / "a.h5", "w", userblock_size=user_block) as file:
        file.create_dataset(f"{STREAM}/time", (30_000_000,), "f8", **options)
        file.create_dataset(f"{STREAM}/values", (30_000_000, 3), "f8", **options)
    monkeypatch.delattr("jostle.storage.archive.reader._OpenFile.source")
    with pytest.raises(jostle.NothingDoneError, match="linear/time was never written"):
        jostle.analyze(tmp_path / "a.h5", tmp_path / "r.h5")


@pytest.mark.parametrize(("kept", "cause"), [(None, None), (999, "cut short"), (0, "No such file")])
def test_raw_external_storage(file, tmp_path, kept, cause):
    if kept != 0:
        (tmp_path / "raw").write_bytes(VALUES.tobytes()[:kept])
    file[STREAM].create_dataset("values", VALUES.shape, "f8", external=tmp_path / "raw")
    if cause:
        assert cause in refusal(file)
    else:
        assert_read(file)


def test_a_missing_filter_is_named(file):
    unknown_filter(file[STREAM], "values")
    assert "linear/values needs the HDF5 filter 305, which is not installed" in refusal(file)


LINKS = {
    "runs in a loop": h5py.SoftLink,
    "to /nowhere, which does not exist": lambda _: h5py.SoftLink("/nowhere"),
    "to the file gone.h5, which is missing": lambda _: h5py.ExternalLink("gone.h5", "/x"),
    "to /x in source.h5, which has no such": lambda _: h5py.ExternalLink("source.h5", "/x"),
}


@pytest.mark.parametrize("cause", LINKS)
@pytest.mark.parametrize(
    "where", ["Car", "Car%2F", "Car/a", "Car/a%2F", "Car/a/linear", "Car/a/linear/time"]
)
def test_a_link_that_leads_nowhere(file, source, where, cause):
    del file["trips/Bus/odd"]
    file[f"trips/{where}"] = LINKS[cause](f"/trips/{where}")
    assert f"{where.rpartition('/')[2]} is a link" in (reason := refusal(file))
    assert cause in reason


@pytest.mark.parametrize("marked", [False, True])
@pytest.mark.parametrize("cause", LINKS)
def test_trips_that_lead_nowhere(tmp_path, source, cause, marked):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["trips"] = LINKS[cause]("/trips")
        file.attrs["format"] = "jostle-archive" * marked
    with pytest.raises(jostle.NothingDoneError, match=f"a.h5: /trips is a link.* {cause}"):
        jostle.analyze(tmp_path / "a.h5", tmp_path / "r.h5")


@pytest.mark.parametrize("cause", LINKS)
def test_a_broken_mode_stops_no_command(tmp_path, source, cause):
    archive = write_plain_archive(tmp_path / "a.h5", [noisy_trip()])
    with h5py.File(archive, "r+") as file:
        file["trips/Car"] = LINKS[cause]("/trips/Car")
    done = jostle.ingest([noisy_trip("new", "Car"), noisy_trip("new")], archive)
    assert done.added == ["Bus/new"]
    assert "/trips/Car is not a group" in dict(done.refused)["Car/new"]
    assert run("info", archive).returncode == 3


@pytest.mark.parametrize("cause", LINKS)
def test_broken_links_in_results_are_passed_over(tmp_path, source, cause):
    tables = {
        name: list(table) for name, table in jostle.analyze(noisy_trip(), tmp_path / "r").items()
    }
    with h5py.File(tmp_path / "r", "r+") as file:
        for where in ("/odd", "/trips/odd", "/modes/odd"):
            file[where] = LINKS[cause](where)
    results = jostle.open_results(tmp_path / "r")
    assert ({name: list(table) for name, table in results.items()}, results.tags) == (tables, [])


@pytest.mark.parametrize("time", [TIME, TIME[None], TIME[:, None]])
def test_arrays_as_matlab_and_r_write_them(file, time):
    del file[f"{STREAM}/time"]
    file[f"{STREAM}/time"], file[f"{STREAM}/values"] = time, VALUES.T
    assert_read(file)


@pytest.mark.parametrize("user_block", [0, 512, 1 << 16])
def test_the_signature_behind_a_user_block(tmp_path, user_block):
    h5py.File(path := tmp_path / "a", "w", userblock_size=user_block).close()
    assert has_hdf5_signature(path)
    assert not has_matlab_header(path)
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(100) + path.read_bytes())
    assert not has_hdf5_signature(path)
    assert has_matlab_header(path)
    assert not has_hdf5_signature(tmp_path)


def test_an_archive_open_for_writing_gives_what_h5py_gives(tmp_path):
    archive = write_plain_archive(tmp_path / "a.h5", [noisy_trip()])
    jostle.analyze(archive, tmp_path / "r.h5")
    with h5py.File(archive, "r+") as file:
        values = file["trips/Bus/trip/linear/values"]
        for row in (3000, 3001):  # so small a write stays in HDF5's buffer
            values[row] = 5
            found = jostle.analyze(archive, tmp_path / "r.h5").array("spectra/power", 0)
            expected = VALUES.copy()
            expected[3000 : row + 1] = 5
            np.testing.assert_array_equal(found, jostle.trip_spectrum(TIME, expected).power)
        assert values[3000, 0] == 5


def test_an_archive_that_another_program_writes(tmp_path):
    with h5py.File(archive := write_plain_archive(tmp_path / "a.h5", [noisy_trip()]), "r+"):
        assert "a.h5: another program has it open for writing" in run("info", archive).stderr
