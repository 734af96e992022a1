"""The encodings of a compact archive lose no more than the manual says, for any stream."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jostle import _core
from jostle.storage.archive.encodings import Encoding
from support import noise


def encoded(time, values=None, exact=False):
    source = _core.array_source(time, noise(len(time)) if values is None else values)
    encoding, datasets = _core.compacted(source, source, "linear", exact)
    return _core.stored_source("linear", encoding, len(time), datasets), encoding, datasets


@st.composite
def clocks(draw):
    random = np.random.default_rng(draw(st.integers(0, 99)))
    count = draw(st.sampled_from([2, 3, 100, 4096, 4097, 20_000]))
    step = draw(st.sampled_from([3e-10, 1.2e-9, 1e-5, 0.01, 1 / 30, 7.0, 3e6]))
    steps = step * (1 + draw(st.sampled_from([0, 1e-6, 0.01, 0.99])) * random.uniform(-1, 1, count))
    odd = draw(st.lists(st.sampled_from([1e-12, 1e-9, 0.3, 4.3, 86400.0, 1e8]), max_size=6))
    steps[random.integers(count, size=len(odd))] = odd
    start = draw(st.sampled_from([0, -50.0, 5e6, 1e7, 1.7e9]))
    return np.unique(start + np.append(0, np.cumsum(steps)))


@given(clocks(), st.booleans(), st.data())
def test_any_times_survive_and_any_rows_can_be_read(time, exact, data):
    source, *_ = encoded(time, exact=exact)
    whole, values = source.read(0, len(time))
    assert np.abs(whole - time).max() <= (0 if exact else 1e-9)
    assert (np.diff(whole) > 0).all()
    np.testing.assert_array_equal(values, noise(len(time)).astype(float if exact else "f4"))
    first, last = sorted(data.draw(st.integers(0, len(time))) for _ in range(2))
    part = source.read(first, last)
    np.testing.assert_array_equal(part[0], whole[first:last])
    np.testing.assert_array_equal(part[1], values[first:last])


JITTER = np.random.default_rng(0).uniform(-1, 1, 9000)


@pytest.mark.parametrize(
    ("steps", "size"),
    [
        (np.full(9000, 1 / 30), 1),
        (np.round(0.1 + 0.05 * JITTER, 3), 1),
        (0.01 + 1e-5 * JITTER, 2),
        (0.01 + 0.005 * JITTER, 3),
        (0.1 + 0.05 * JITTER, 4),
    ],
)
def test_steps_are_as_narrow_as_the_clock_allows_despite_a_gap(steps, size):
    time = np.cumsum(steps) + 1000 * (np.arange(9000) > 5000)
    _, encoding, (_, stored, anchors) = encoded(time)
    assert (encoding, stored.size) == (Encoding.STEPS, 9000 * size)
    on_clipping_edges = 1 + 2 * 12
    assert anchors.size <= (5 + on_clipping_edges) * 32


def test_every_processor_decodes_the_same_bits(vector_path):
    nanoseconds = np.cumsum(np.rint(1e7 + 1e6 * JITTER[:4000]))
    time = 12.345 + (nanoseconds - nanoseconds[0]) / 1e9
    source, encoding, _ = encoded(time)
    assert encoding == Encoding.STEPS
    np.testing.assert_array_equal(source.read(0, len(time))[0], time)


@pytest.mark.parametrize("scale", [1e39, 1e-44])
def test_values_beyond_float32_stay_float64(scale):
    source, *_ = encoded(np.arange(100.0), values := scale * noise(100))
    np.testing.assert_array_equal(source.read(0, 100)[1], values)
