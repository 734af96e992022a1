"""`ingest --compact` writes format version 2, which every command reads."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest

import jostle
from jostle.demo.loggers.actigraph import actigraph_file
from jostle.demo.loggers.axivity import axivity_file
from jostle.demo.loggers.geneactiv import geneactiv_file
from jostle.storage.archive import trip_writing
from jostle.storage.archive.listing import list_trips
from support import contents, hidden_files, in_process, noise, noisy_trip, wrist

SAMPLES = 120_000


def with_zeros(total):
    total[5003:5300] = 0
    return total


LOGGERS = {
    "packed.cwa": lambda: axivity_file(wrist(SAMPLES)),
    "gyro.cwa": lambda: axivity_file(wrist(SAMPLES), gyro=noise(SAMPLES), packed=False),
    "repaired.cwa": lambda: axivity_file(with_zeros(wrist(SAMPLES))),
    "sleeping.gt3x": lambda: actigraph_file(wrist(SAMPLES), sleeps=[(100, 300)]),
    "pages.bin": lambda: geneactiv_file(wrist(SAMPLES)),
}


@pytest.fixture(scope="module")
def read_stream():
    """The manual's decoder, which uses h5py and NumPy alone."""
    page = (Path(__file__).parents[2] / "docs/file-formats.md").read_text()
    exec(re.search(r"def read_stream[^`]*", page)[0], names := {"np": np, "h5py": h5py})
    return names["read_stream"]


def phone(name="ride", samples=9000, shared=True):
    random = np.random.default_rng(0)
    times = np.cumsum(random.uniform(0.008, 0.012, (2, samples)), axis=1)
    streams = {"linear": (times[0], noise(samples)), "gyro": (times[1 - shared], noise(samples, 1))}
    return jostle.Trip(name, "Bus", **streams)


def logger_file(folder, name="packed.cwa"):
    (path := folder / name).write_bytes(LOGGERS[name]())
    return path


def only_trip(archive):
    (trip,) = jostle.open_archive(archive).values()
    return trip


def assert_same_bits(found, expected):
    assert list(found.streams) == list(expected.streams)
    for name, stream in expected.streams.items():
        for array, other in zip(stream, found.streams[name], strict=True):
            assert array.tobytes() == other.tobytes()


def bytes_a_sample(archive):
    return archive.stat().st_size / sum(
        len(time) for time, _ in only_trip(archive).streams.values()
    )


def version(path):
    with h5py.File(path) as file:
        return file.attrs["format_version"]


def assert_the_manual_reads(archive, read_stream):
    with h5py.File(archive) as file:
        for label, trip in jostle.open_archive(archive).items():
            assert not any("checksum" in flag for flag in trip.quality.flags)
            for name, stream in trip.streams.items():
                time, values = read_stream(file[f"trips/{label}/{name}"])
                np.testing.assert_array_equal(time, stream.time)
                np.testing.assert_allclose(values, stream.values, rtol=0, atol=1e-12)


@pytest.mark.parametrize("name", LOGGERS)
def test_a_logger_keeps_every_bit_in_seven_bytes(tmp_path, read_stream, name):
    file = logger_file(tmp_path, name)
    jostle.ingest(file, plain := tmp_path / "plain.h5")
    jostle.ingest(file, first := tmp_path / "first.h5", compact=True)
    jostle.ingest(first, second := tmp_path / "second.h5", compact=True)
    assert bool(only_trip(plain).quality.repairs) == (name == "repaired.cwa")
    for archive in (first, second):
        assert_same_bits(only_trip(archive), only_trip(plain))
        assert bytes_a_sample(archive) <= 7
    assert_the_manual_reads(second, read_stream)


def test_stretches_of_a_logger_keep_their_counts(tmp_path, read_stream):
    file = logger_file(tmp_path)
    (rows := tmp_path / "list.csv").write_text(
        "trip,mode,from,to\npacked,A,3.33,400.7\npacked,B,500,900"
    )
    jostle.ingest(file, plain := tmp_path / "plain.h5", trip_list=rows)
    jostle.ingest(file, small := tmp_path / "small.h5", trip_list=rows, compact=True)
    assert small.stat().st_size < plain.stat().st_size / 4
    for label, trip in jostle.open_archive(plain).items():
        assert_same_bits(jostle.open_archive(small)[label], trip)
    assert_the_manual_reads(small, read_stream)


def test_a_logger_without_its_counts_is_not_rounded(tmp_path):
    trip = jostle.read(logger_file(tmp_path))
    jostle.ingest(trip, plain := tmp_path / "plain.h5")
    for number, source in enumerate([trip, plain]):
        jostle.ingest(source, archive := tmp_path / f"{number}.h5", compact=True)
        assert_same_bits(only_trip(archive), trip)


@pytest.mark.parametrize(("shared", "most"), [(False, 16), (True, 14)])
def test_a_phone_is_rounded_once(tmp_path, read_stream, shared, most):
    trip = phone(samples=30_000, shared=shared)
    jostle.ingest(trip, first := tmp_path / "first.h5", compact=True)
    jostle.ingest(first, second := tmp_path / "second.h5", compact=True)
    assert bytes_a_sample(first) <= most
    for name, (time, values) in only_trip(first).streams.items():
        np.testing.assert_allclose(time, trip.streams[name].time, rtol=0, atol=1e-9)
        np.testing.assert_array_equal(values, trip.streams[name].values.astype("f4"))
    assert_same_bits(only_trip(second), only_trip(first))
    assert_the_manual_reads(first, read_stream)


@pytest.mark.parametrize("clip", [5, 20])
def test_clipping_keeps_the_same_samples(tmp_path, clip):
    """On an even clock a sample lies on each edge, where the last bit decides."""
    trips = [noisy_trip(f"trip-{extra}", samples=5000 + 37 * extra) for extra in range(20)]
    jostle.ingest(trips, tmp_path / "a.h5", compact=True)
    found, expected = (jostle.analyze(each, clip=clip) for each in (tmp_path / "a.h5", trips))
    assert found["trips"]["kept_samples"].tolist() == expected["trips"]["kept_samples"].tolist()


def test_the_location_stays_float64(tmp_path):
    fixes = np.column_stack([48 + np.arange(90) / 1e5, np.full(90, 2.123456789), np.ones(90)])
    trip = replace(phone(), location=(np.arange(90) * 1.0000000001, fixes))
    jostle.ingest(trip, archive := tmp_path / "a.h5", compact=True, keep_location=True)
    for found, expected in zip(only_trip(archive).location, trip.location, strict=True):
        np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize("compact", [False, True])
def test_long_streams_are_written_and_read_in_slices(tmp_path, monkeypatch, compact, compress):
    sources = [logger_file(tmp_path, "repaired.cwa"), phone()]
    jostle.ingest(sources, whole := tmp_path / "whole.h5", compact=compact)
    monkeypatch.setattr("jostle.storage.archive.trip_writing.SLICE_ROWS", 4000)
    monkeypatch.setattr("jostle.storage.archive.trip_writing.CHUNK_ROWS", 1000)
    monkeypatch.setattr("jostle.storage.archive.slices.SLICE_ROWS", 3000)
    monkeypatch.setattr("jostle.storage.archive.reader.LONGEST_READ_AT_ONCE", 0)
    jostle.ingest(sources, sliced := tmp_path / "sliced.h5", compact=compact, compress=compress)
    for label, trip in jostle.open_archive(whole).items():
        assert_same_bits(jostle.open_archive(sliced)[label], trip)
    assert hidden_files(tmp_path) == []


def test_results_are_those_of_the_decoded_samples_and_come_by_the_index(tmp_path, monkeypatch):
    sources = [logger_file(tmp_path, "sleeping.gt3x"), phone()]
    jostle.ingest(noisy_trip(), small := tmp_path / "small.h5")
    jostle.ingest(sources, small, compact=True)
    jostle.ingest(small, plain := tmp_path / "plain.h5")
    assert (version(small), version(plain)) == (2, 1)
    monkeypatch.setattr("jostle.storage.archive.reader.open_trip", None)
    found, expected = (
        jostle.analyze(each, tmp_path / f"r-{each.name}", methods="spectra,activity,counts")
        for each in (small, plain)
    )
    assert (found.refused, version(found.path)) == ([], 1)
    assert contents(found.path) == contents(expected.path)


def test_a_journey_is_split_as_its_decoded_samples_are(tmp_path):
    jostle.ingest(phone(samples=20_000), small := tmp_path / "small.h5", compact=True)
    found, expected = (jostle.split_journeys(each) for each in (small, only_trip(small)))
    assert (len(found.by_trip), found.refused) == (1, [])
    assert repr(found.by_trip) == repr(expected.by_trip)


@pytest.mark.parametrize("compact", [False, True])
def test_a_recording_is_known_again_in_either_form(tmp_path, compact):
    jostle.ingest(phone(), small := tmp_path / "small.h5", compact=True)
    jostle.ingest(phone(), plain := tmp_path / "plain.h5")
    jostle.ingest(small, widened := tmp_path / "widened.h5")
    for archive in (small, plain, widened):
        before = archive.read_bytes()
        others = [each for each in (phone(), small, plain, widened) if each is not archive]
        for source in others:
            assert jostle.ingest(source, archive, compact=compact).unchanged == ["Bus/ride"]
        assert archive.read_bytes() == before
    assert jostle.ingest(only_trip(small), small, compact=compact).unchanged == ["Bus/ride"]
    (warning,) = jostle.ingest(phone(), small, mode="Car", compact=compact).warnings
    assert "has the same samples as Bus/ride" in warning


def test_a_file_keeps_version_two_and_a_folder_mixes_both(tmp_path):
    for archive in (file := tmp_path / "a.h5", folder := tmp_path / "parts"):
        jostle.ingest(phone(), archive, compact=True)
        jostle.ingest(trip := noisy_trip(), archive)
        assert_same_bits(jostle.open_archive(archive)["Bus/trip"], trip)
        assert "2 trips verified" in in_process("info", "--verify", archive).stdout
    assert [version(each) for each in (file, *sorted(folder.glob("*.h5")))] == [2, 2, 1]


def test_edits_keep_the_encoding(tmp_path):
    sources = [logger_file(tmp_path), phone(), noisy_trip()]
    jostle.ingest(sources, archive := tmp_path / "a.h5", mode="Bus", compact=True)
    before = jostle.open_archive(shutil.copy(archive, tmp_path / "before.h5"))
    jostle.remove(archive, "Bus/trip")
    jostle.relabel(archive, "Bus/ride", mode="Tram")
    assert version(archive) == 2
    assert all(place.entry for *_, place in list_trips(archive))
    assert archive.stat().st_size < before.path.stat().st_size
    for new, old in (("Tram/ride", "Bus/ride"), ("Bus/packed", "Bus/packed")):
        assert_same_bits(jostle.open_archive(archive)[new], before[old])
    assert jostle.ingest(phone(), archive).unchanged == ["Tram/ride"]


def test_the_option_on_the_command_line_and_in_a_file(tmp_path):
    jostle.ingest(phone(), plain := tmp_path / "plain.h5")
    (config := tmp_path / "c.toml").write_text("compact = true")
    for name, options in {"a.h5": ["--compact"], "b.h5": ["--config", config]}.items():
        assert in_process("ingest", plain, "-o", tmp_path / name, *options).returncode == 0
        assert version(tmp_path / name) == 2
    assert jostle.analyze(tmp_path / "b.h5", config=config).labels == ["Bus/ride"]
    with pytest.raises(jostle.SettingError, match="compact"):
        jostle.ingest(plain, tmp_path / "c.h5", compact="yes")


def test_a_results_file_of_version_two_is_refused(tmp_path):
    with h5py.File(jostle.analyze(noisy_trip(), tmp_path / "r.h5").path, "r+") as file:
        file.attrs["format_version"] = 2
    with pytest.raises(jostle.InputError, match="needs a newer jostle"):
        jostle.open_results(tmp_path / "r.h5")


def test_a_trip_whose_source_fails_while_it_is_written_leaves_nothing(tmp_path, monkeypatch):
    write = trip_writing._write_dataset
    failures = [None, jostle.InputError("the file is cut short")]

    def failing(*arguments):
        if failures and (error := failures.pop(0)):
            raise error
        return write(*arguments)

    monkeypatch.setattr("jostle.storage.archive.trip_writing._write_dataset", failing)
    done = jostle.ingest([phone(), noisy_trip()], archive := tmp_path / "a.h5")
    assert done.refused == [("Bus/ride", "the file is cut short")]
    assert list(jostle.open_archive(archive)) == ["Bus/trip"]
