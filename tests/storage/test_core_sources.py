"""The core's sources give the rows that NumPy decodes and selects."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from jostle import InputError, _core
from jostle.storage.archive.encodings import DATASETS, ROW_FORMATS, Encoding
from support import G, noise

TYPES = [ROW_FORMATS[name][0] for name in DATASETS[Encoding.COUNTS]]
# A run is its length, and whether it repeats one row. The core works in blocks of 8,192 rows.
RUNS = st.lists(
    st.tuples(st.integers(1, 40) | st.integers(8100, 8300), st.booleans()), min_size=1, max_size=40
)


def some_rows(data, size, least=0):
    first = data.draw(st.integers(0, size - least))
    return first, data.draw(st.integers(first + least, size))


def random_datasets(shapes, random):
    """The counts, the runs, the logger's record and the kept rows of a compact archive."""
    lengths, repeated = np.array(shapes, int).T
    stored = np.where(repeated, 1, lengths)
    runs, logger = np.zeros(len(lengths), TYPES[1]), np.zeros(1, TYPES[2])
    runs["first"], runs["row"] = np.cumsum(lengths) - lengths, np.cumsum(stored) - stored
    runs["start"], runs["rate"] = 200 * np.arange(len(runs)), random.uniform(90, 110, len(runs))
    runs["scale"], runs["repeated"] = random.choice([1 / 256, 1 / 341], len(runs)), repeated
    logger["skipped"], logger["offset"] = random.integers(50), random.normal(0, 0.1, 3)
    logger["matrix"] = np.eye(3) + random.integers(2) * random.normal(0, 0.1, (3, 3))
    logger["unit"] = G
    edges = np.unique([0, *random.integers(lengths.sum(), size=random.integers(12)), lengths.sum()])
    kept = edges[len(edges) % 2 :].astype(TYPES[3])
    return random.integers(-(2**15), 2**15, (stored.sum(), 3), TYPES[0]), runs, logger, kept


def decoded(counts, runs, logger, kept):
    sample = np.concatenate([np.arange(*pair) for pair in kept.astype(int).reshape(-1, 2)])
    run = runs[np.searchsorted(runs["first"], sample, "right") - 1]
    (skipped, offset, matrix, unit), i = logger[0], sample - run["first"]
    time = run["start"] + (i + int(skipped) * (run["first"] == 0)) / run["rate"]
    rows = counts.reshape(-1, 3)[run["row"] + i * (run["repeated"] == 0)]
    return time, (rows * run["scale"].astype(float)[:, None] - offset) @ matrix.T * unit


def assert_rows(stream, expected, rows):
    assert_array_equal(stream[0], expected[0][slice(*rows)])
    assert_allclose(stream[1], expected[1][slice(*rows)], rtol=0, atol=1e-11)


@given(shapes=RUNS, seed=st.integers(0, 999), data=st.data())
def test_any_part_of_counts_is_read_and_packed_again(shapes, seed, data):
    arrays = random_datasets(shapes, np.random.default_rng(seed))
    expected = decoded(*arrays)
    size, datasets = len(expected[0]), list(map(_core.array_dataset, arrays))
    source = _core.stored_source("total", Encoding.COUNTS, size, datasets)
    rows = some_rows(data, size, least=1)
    assert_rows(source.read(*rows), expected, rows)

    encoding, datasets = _core.compacted(source.rows(*rows), source, "total", True)
    assert encoding == Encoding.COUNTS
    pairs = zip(datasets, TYPES, strict=True)
    packed = [dataset.read(0, dataset.size).view(dtype) for dataset, dtype in pairs]
    assert_rows(decoded(*packed), expected, rows)
    # Nothing is stored of the samples before and after the part.
    runs, kept = packed[1], packed[3]
    lengths = np.diff([*runs["first"].tolist(), int(kept[-1])])
    assert (kept[0], len(packed[0])) == (0, 3 * np.where(runs["repeated"], 1, lengths).sum())
    again = _core.stored_source("total", encoding, rows[1] - rows[0], datasets)
    for found, original in zip(again.hold(), source.read(*rows), strict=True):
        assert found.tobytes() == original.tobytes()


@given(width=st.sampled_from([3, 4]), data=st.data())
def test_a_selection_of_a_selection(width, data):
    time, values = np.arange(20_000) / 8, noise(20_000, width=width)
    source = _core.array_source(time, values)
    for _ in range(3):
        first, last = some_rows(data, len(time))
        source, time, values = source.rows(first, last), time[first:last], values[first:last]
        rows = some_rows(data, len(time))
        assert_rows(source.read(*rows), (time, values), rows)


PLACES = st.integers(0, 9000) | st.integers(0, 40_000) | st.integers(0, 2**64 - 1)


@settings(max_examples=300)
@given(time_at=PLACES, values_at=PLACES, rows=st.integers(1, 1100) | st.integers(1, 2**59))
def test_a_place_outside_the_file_is_refused(tmp_path_factory, time_at, values_at, rows):
    stored = noise(1000, width=4).tobytes()
    if not (path := tmp_path_factory.getbasetemp() / "stream").exists():
        path.write_bytes(stored)
    places = [(time_at, 8 * rows), (values_at, 24 * rows)]

    def read():
        with path.open("rb") as opened:
            file = _core.ArchiveFile(opened.fileno())
        time, values = (file.dataset(*place) for place in places)
        return _core.stored_source("total", Encoding.PLAIN, rows, [values, time]).hold()

    if max(map(sum, places)) <= len(stored):
        assert [part.tobytes() for part in read()] == [stored[at:][:size] for at, size in places]
    else:
        with pytest.raises(InputError):
            read()
