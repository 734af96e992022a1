"""A logger's file as a source, whose samples stay counts until they are read."""

import gzip
from bisect import bisect_left
from datetime import UTC
from zipfile import ZIP_STORED

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import jostle
from jostle import _core
from jostle.batch.sources.inputs import list_sources
from jostle.batch.sources.source import Needs, Source, open_source
from jostle.demo.loggers import actigraph
from jostle.demo.loggers.axivity import axivity_file
from jostle.demo.loggers.encoding import START
from jostle.demo.loggers.geneactiv import geneactiv_file
from jostle.errors import InputError
from jostle.readers import recording
from jostle.readers.devices import source as logger_source
from jostle.readers.discover.files import Files
from jostle.readers.options import ReadOptions
from jostle.storage.archive.reader import ArchiveReader
from support import G, wrist

UNIX = int(START.replace(tzinfo=UTC).timestamp())
TOTAL = wrist(21_000)
FILES = {
    "ax3": axivity_file(TOTAL, rate=98.7),
    "ax6": axivity_file(TOTAL, gyro=TOTAL * 50),
    "geneactiv": geneactiv_file(TOTAL),
    "actigraph": actigraph.actigraph_file(TOTAL, rate=30, sleeps=[(5, 9), (100, 450)]),
    "old": actigraph.old_actigraph_file(TOTAL),
}


def opened(source, options=None):
    with ArchiveReader() as reader:
        return open_source(source, reader, options or ReadOptions(), Needs(), 1)


def open_file(path):
    return opened(Source("", "", Files((path,))))


@pytest.fixture(scope="module", params=FILES)
def logger(request, tmp_path_factory):
    """A file's path, its sources, and its trip in memory."""
    path = tmp_path_factory.mktemp("sources") / "wearer.dat"
    path.write_bytes(FILES[request.param])
    return path, open_file(path).sources, jostle.read(path)


@given(ends=st.lists(st.integers(0, len(TOTAL)), min_size=2, max_size=2).map(sorted))
def test_any_rows_have_the_bits_of_the_whole(logger, ends):
    _, sources, trip = logger
    assert list(sources) == list(trip.streams)
    for name, source in sources.items():
        assert not source.in_memory
        for part, whole in zip(source.read(*ends), trip.streams[name], strict=True):
            assert part.tobytes() == whole[slice(*ends)].tobytes()


@pytest.mark.parametrize("stored", [False, True])
def test_a_stretch_stays_out_of_memory(logger, tmp_path, stored):
    path, _, trip = logger
    if stored:
        jostle.ingest(path, path := tmp_path / "archive.h5")
    (trip_list := tmp_path / "list.csv").write_text("trip,from,to\nwearer,6.07,120.33\n")
    (source,) = list_sources(path, ReadOptions(), None, tmp_path / "out", [], trip_list)
    stretch, expected = opened(source), trip.between(6.07, 120.33)
    assert stretch.trip.recording_span == expected.recording_span
    assert not any(each.in_memory for each in stretch.sources.values())
    for name, (time, values) in stretch.whole().streams.items():
        assert_array_equal(time, expected.streams[name].time)
        assert_array_equal(values, expected.streams[name].values)


@given(
    time=st.lists(st.integers(0, 9).map(float) | st.sampled_from([np.nan, np.inf, -np.inf])),
    start=st.integers(-1, 10),
    end=st.integers(-1, 10),
    in_order=st.booleans(),
)
def test_a_stretch_of_any_times(time, start, end, in_order):
    time = np.unique(time) if in_order else np.array(time)
    source = _core.array_source(time, values := np.arange(3.0 * len(time)).reshape(-1, 3))
    first, last, increasing = _core.time_extent(source)
    finite = time[np.isfinite(time)] if np.isfinite(time).any() else [0]
    assert (first, last) == (min(finite), max(finite))
    stretch = _core.stretch_between(source, start, end, increasing)
    assert_array_equal(stretch.read(0, len(stretch))[1], values[(time >= start) & (time < end)])


def test_a_label_column_does_not_bring_a_logger_into_memory(logger, tmp_path):
    options, warnings = ReadOptions(label_column="activity"), []
    (source,) = list_sources(logger[0], options, None, tmp_path / "out", warnings, None)
    assert not opened(source, options).sources["total"].in_memory
    assert "has no column 'activity'" in warnings[0]


def test_only_arrays_have_the_lower_limit(logger, monkeypatch):
    monkeypatch.setattr(recording, "MOST_SAMPLES", 20_000)
    with pytest.raises(InputError, match="limit of 20,000 in memory; ingest and analyze"):
        jostle.read(logger[0])
    assert len(open_file(logger[0]).sources["total"]) == len(TOTAL)
    monkeypatch.setattr(recording, "MOST_STREAMED_SAMPLES", 20_999)
    with pytest.raises(InputError, match="limit of 20,999"):
        open_file(logger[0])


def records(seconds):
    """A log.bin with one sample in each record. The sample holds the record's number."""
    kinds = [("head", "<u2"), ("time", "<u4"), ("size", "<u2"), ("xyz", "<i2", 3), ("sum", "u1")]
    log = np.zeros(len(seconds), kinds)
    log["head"], log["time"], log["size"] = 0x1E | actigraph.XYZ_16 << 8, UNIX + seconds, 6
    log["xyz"][:, 0], log["xyz"][:, 1] = np.divmod(np.arange(len(seconds)), 1000)
    log["sum"] = ~np.bitwise_xor.reduce(log.view("u1").reshape(len(log), -1), axis=1)
    return log.tobytes()


def decoded(log, most_filled=0, longest_fill=0):
    log = _core.decode_actigraph_log([log], 10**9, most_filled, longest_fill)
    return log.take_sources([0, 0, 0], np.eye(3).ravel())["total"]


def longest_increasing(seconds):
    tops, chains = [], []
    for number, second in enumerate(seconds):
        pile = bisect_left(tops, second)
        if tops[pile : pile + 1] != [second]:
            tops[pile : pile + 1] = [second]
            chains[pile : pile + 1] = [(number, chains[pile - 1] if pile else None)]
    kept, chain = [], chains[-1]
    while chain:
        number, chain = chain
        kept.append(number)
    return kept[::-1]


@pytest.mark.parametrize("seed", range(3))
def test_more_runs_than_fit_in_memory_are_put_in_order(seed):
    random = np.random.default_rng(seed)
    steps = random.integers(-1, 9, 120_000)
    steps[random.integers(0, len(steps), 4)] = -60_000  # The clock is set back.
    seconds = np.cumsum(steps)
    seconds[random.integers(0, len(steps), 2000)] = random.choice(seconds, 2000)
    kept = longest_increasing(seconds.tolist())
    assert len(kept) > 40_000
    time, values = decoded(records(seconds)).hold()
    assert_array_equal(np.rint(values / G) @ [1000, 1, 0], kept)
    assert_array_equal(time, seconds[kept] - seconds[kept[0]])


def test_a_year_has_more_samples_than_31_bits_can_count():
    week, log = 7 * 86400, b""
    for number in range(53):
        second = UNIX + number * week
        samples = np.full(300, number, "<i2").tobytes()
        log += actigraph.actigraph_record(actigraph.XYZ_16, second, samples)
        log += actigraph.actigraph_record(actigraph.XYZ_16, second + 1, samples)
        log += actigraph.actigraph_record(actigraph.EVENT, second + 2, b"\x08")
    assert len(decoded(log, 3_500_000_000, 100 * (week - 3))) == 53 * 200
    source = decoded(log, 3_500_000_000, 250_000_000)
    assert len(source) == 52 * week * 100 + 200 > 2**31
    time, values = source.read(len(source) - 300, len(source) - 100)
    assert_allclose(time, 52 * week + np.arange(-100, 100) / 100, rtol=1e-15)
    assert_array_equal(values[:, 2], np.repeat([51 * G, 52 * G], 100))
    with pytest.raises(InputError, match="more than the limit of 250,000,000"):
        source.hold()


def test_a_long_file_is_spooled_and_reports_its_progress(tmp_path, monkeypatch):
    total, shares = np.tile(TOTAL, (80, 1)), []
    (path := tmp_path / "long.cwa").write_bytes(axivity_file(total, rate=98, packed=False))
    monkeypatch.setattr(_core, "checkpoint", shares.append)
    time, values = jostle.read(path).total
    assert np.array_equal(values, total * G)
    assert np.abs(time - np.arange(len(total)) / 98).max() < 1e-4
    assert 0 < shares[0] < shares[-1] == 1
    supervisor = _core.Supervisor(lambda _: None, tmp_path / "missing")
    with supervisor, pytest.raises(InputError, match="no temporary file can be made"):
        open_file(path)


def test_a_packed_gt3x_goes_to_a_temporary_file(read, monkeypatch):
    monkeypatch.setattr(logger_source, "MOST_UNPACKED_IN_MEMORY", 1000)
    log = actigraph.actigraph_log(TOTAL)
    file = actigraph.actigraph_zip({"log.bin": log}, compression=ZIP_STORED)
    assert_array_equal(read(gzip.compress(file)).total.values, TOTAL * G)


def test_a_stretch_of_a_damaged_trip_is_flagged(tmp_path):
    (path := tmp_path / "wearer.cwa").write_bytes(FILES["ax3"])
    jostle.ingest(path, archive := tmp_path / "archive.h5")
    stored = bytearray(archive.read_bytes())
    stored[stored.index(jostle.read(path).total.values[-9:].tobytes())] ^= 1
    archive.write_bytes(stored)
    (trip_list := tmp_path / "list.csv").write_text("trip,from,to\nwearer,10,120\n")
    results = jostle.analyze(archive, trip_list=trip_list, methods="activity")
    assert "checksum" in results["trips"]["flags"][0]
