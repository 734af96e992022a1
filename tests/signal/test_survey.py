"""The core's survey against NumPy, with faults across the edges of its blocks."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
import survey_oracle
from jostle import _core
from jostle.errors import InputError
from jostle.signal.open_trip import OpenTrip
from jostle.signal.quality import note_survey, survey_trip
from jostle.signal.repair import without_zeros
from jostle.storage.fingerprints import checksum
from jostle.trip import WIDTHS, Quality, Stream
from support import G, clock, noise

BLOCK = 8192
SETTINGS = replace(jostle.Settings(), stuck=1.0)
LINEAR = clock(1), noise(100)


def outside_memory(time, values):
    """A source of these rows that has to be read, as an archive's has."""
    if len(time) < 2:
        return _core.array_source(time, values)
    middle = len(time) // 2
    padded = _core.array_source(np.insert(time, middle, 0), np.insert(values, middle, 0, axis=0))
    source = _core.source_of_ranges(padded, [(0, middle), (middle + 1, len(time) + 1)])
    assert not source.in_memory
    return source


def spoil(fault, time, values, first, length, axis):
    rows, row = slice(first, first + length), slice(first, first + 1)
    match fault:
        case "missing value":
            values[rows, axis] = np.nan
        case "missing time":
            time[row] = (np.nan, np.inf, -np.inf)[axis]
        case "impossible":
            values[rows, axis] = 9999
        case "swapped":
            time[first : first + 2] = time[first : first + 2][::-1].copy()
        case "repeated time":
            time[rows] = time[first]
        case "second pass":
            time[first:] -= (6.003, 3600.003, 20)[axis]
        case "stray":
            time[-(axis % 2)] += 1e5 if axis % 2 else -1e5
        case "gap":
            time[first:] += 0.37 * length
        case "slower":
            time[first:] += np.minimum(np.arange(len(time) - first), 5 * length) * 0.0043
        case "zeros":
            values[rows] = 0
        case "frozen":
            values[rows] = values[first]
        case "frozen axis":
            values[rows, axis] = values[first, axis]
        case "spike":
            values[row, axis] = 700 + length
        case "saturated":
            values[first : first + length % 5, axis] = (-1) ** length * (16 + length % 3)
        case "held":
            values[:] = values[np.arange(len(values)) // (2 + axis) * (2 + axis)]


REPAIRS = ["missing value", "missing time", "impossible", "swapped", "repeated time", "stray"]
REPAIRS += ["second pass", "zeros"]
FAULTS = ["gap", "slower", "frozen", "frozen axis", "spike", "saturated", "held"]


def spoilt_stream(name, random, kinds):
    count = random.choice([40, 700, BLOCK, BLOCK + 1, BLOCK + 4, 2 * BLOCK + 3, 2 * BLOCK + 900])
    time = 3 + np.arange(count) / random.choice([9.7, 101.3]) + random.random(count) * 1e-4
    values = noise(count, random.integers(99), WIDTHS[name]) * random.choice([0.05, 1])
    values[:, 2] += random.choice([G, G, 1]) * (name in ("total", "gravity"))
    if random.random() < 0.5:
        values = np.round(values * 8) / 8
    for fault in random.choice(kinds, random.integers(9)):
        length = min(random.choice([1, 2, 3, 4, 20, 101, 102, 300, 1700, 9000]), count // 3 * 2)
        edge = random.choice([0, BLOCK, BLOCK, 2 * BLOCK, count, random.integers(count)])
        first = edge - random.choice([0, length // 2, length]) + random.integers(-6, 7)
        if not (fault == "missing value" and length > count // 10):
            spoil(fault, time, values, np.clip(first, 0, count - 2), length, random.integers(3))
    return time, values


def assert_same_flags(found, expected):
    assert [flag.finding for flag in found.records] == [flag.finding for flag in expected.records]
    for flag, other in zip(found.records, expected.records, strict=True):
        assert (flag.stream, flag.span, *flag.values) == (other.stream, other.span, *other.values)
        for key, value in flag.values.items():
            np.testing.assert_allclose(np.array(value, float), other.values[key], rtol=1e-9)


@settings(derandomize=True, max_examples=250, deadline=None)
@given(st.integers(0, 10**6), st.sampled_from([*WIDTHS, "total"]), st.booleans())
def test_every_kind_of_source_gives_what_numpy_does(seed, name, needs_repair):
    random = np.random.default_rng(seed)
    time, values = spoilt_stream(name, random, FAULTS + REPAIRS * needs_repair)
    trip, expected = jostle.Trip(), Quality()
    if random.random() < 0.3 and name != "gravity":
        trip.idle = np.array([[3.5, 4], [83.5, 84.5], [830, 900]])
    surveys = []
    for make in (_core.array_source, outside_memory):
        for short_rows in (0, 10**6):
            sources = {"linear": _core.array_source(*LINEAR), name: make(time, values)}
            surveys.append(_core.survey(sources, SETTINGS, trip, short_rows=short_rows))
    assert len({repr(found) for found, _ in surveys}) == 1
    assert len({repr([f.as_record() for f in found[3] + found[4]]) for found, _ in surveys}) == 1
    found = surveys[0][0]
    assert found[1][name] == checksum(Stream(time, values))

    if trip.idle is not None and name != "linear":
        survey_oracle.survey("linear", *LINEAR, trip.idle, SETTINGS, expected)
    try:
        *clean, measures = survey_oracle.survey(name, time, values, trip.idle, SETTINGS, expected)
    except InputError as error:
        with pytest.raises(InputError) as refusal:
            note_survey(found, trip.quality)
        assert str(refusal.value) == str(error)
    else:
        np.testing.assert_allclose(note_survey(found, trip.quality)[name], measures, 1e-9, 1e-12)
        assert_same_flags(trip.quality, expected)
        for _, sources in surveys:
            assert all(map(np.array_equal, sources[name].hold(), clean))
    assert repr(trip.quality.repairs) == repr(expected.repairs)


def test_the_checksum_is_xxh3_at_any_length(vector_path):
    for width in (1, 2, 3):
        for count in [*range(70), 127, 128, 129, BLOCK - 1, BLOCK, BLOCK + 1, 3 * BLOCK + 5]:
            stream = Stream(np.arange(count) / 7, noise(count, count, width))
            assert _core.checksum(outside_memory(*stream)) == checksum(stream)


@pytest.mark.parametrize("count", [20_000, 20_001])
@pytest.mark.parametrize(
    "steps",
    [
        lambda n: np.full(n, 0.1),
        lambda n: np.random.default_rng(0).exponential(0.1, n),
        lambda n: np.resize([0.25, 0.5], n),
        lambda n: np.resize([0.25, 0.5, 0.25, 1000], n),
    ],
)
def test_the_gap_limit_of_a_long_stream_is_from_the_exact_median(steps, count):
    time = np.append(0, np.cumsum(steps(count)))
    median = np.median(np.diff(time))
    # With this limit a step is a gap just if it exceeds the median.
    rules = replace(SETTINGS, gap=1e-3, gap_steps=1.0)
    sources = {"linear": outside_memory(time, noise(len(time)))}
    found, _ = _core.survey(sources, rules, jostle.Trip(), short_rows=0)
    assert note_survey(found, Quality())["linear"].gaps == (np.diff(time) > median).sum()


def test_a_long_stream_is_not_held_and_short_ones_share_their_times():
    time, gyro = clock(10), noise(1000, 1)
    gyro[500] = np.nan
    streams = {"linear": noise(1000), "total": noise(1000, 2) + G / 2, "gyro": gyro}
    sources = {name: outside_memory(time, values) for name, values in streams.items()}
    _, long = _core.survey(sources, SETTINGS, jostle.Trip(), short_rows=100)
    assert long["linear"] is sources["linear"]
    assert not long["gyro"].in_memory

    short = survey_trip(OpenTrip(jostle.Trip(), sources), SETTINGS)
    assert short.repaired == {"gyro"}
    assert all(source.in_memory for source in short.sources.values())
    assert np.shares_memory(short.sources["linear"].hold()[0], short.sources["total"].hold()[0])
    assert short.measures["linear"] == short.measures["total"] != short.measures["gyro"]


def test_only_linear_reads_other_streams_only_if_it_must():
    trip = jostle.Trip.from_arrays(clock(1), linear=noise(100), total=noise(100) + G / 2)
    assert list(survey_trip(OpenTrip.of(trip), SETTINGS, only_linear=True).checksums) == ["linear"]
    trip.linear.values[1:] = np.nan
    opened = OpenTrip.of(trip)
    assert list(survey_trip(opened, SETTINGS, only_linear=True).sources) == ["total"]
    assert opened.trip.quality.flags == ["ignored: linear has 1 usable sample"]


@pytest.mark.parametrize(
    ("linear", "reason"),
    [
        (np.zeros((100, 3)), "no power at all: every acceleration is zero"),
        (np.full((100, 3), np.nan), "empty: linear has 0 usable samples"),
        (np.full((100, 3), 1e4), "physically impossible values in linear: 100% of the rows"),
    ],
)
def test_a_refused_trip_has_its_checksums(linear, reason):
    streams = {"linear": Stream(clock(1), linear), "gyro": Stream(*LINEAR)}
    sources = {name: outside_memory(*stream) for name, stream in streams.items()}
    found, clean = _core.survey(sources, SETTINGS, jostle.Trip())
    assert (found[1], clean) == ({name: checksum(each) for name, each in streams.items()}, {})
    with pytest.raises(InputError, match=reason):
        note_survey(found, Quality())


def test_a_reader_drops_the_zeros_that_are_no_free_fall():
    values = noise(1000) * 0.1 + G / 2
    dropped = np.r_[0:3, 100:102, 300:450, 999]
    values[dropped] = values[600:610] = values[700] = 0
    values[701] /= 10
    quality = Quality()
    rest = without_zeros(Stream(clock(10), values), quality, "total")
    assert np.array_equal(rest.time, np.delete(clock(10), dropped))
    assert quality.repairs == {"total": {"all zeros": len(dropped)}}
    assert quality.flags == ["assumed: 11 rows of 0, 0, 0 in total are free fall"]
