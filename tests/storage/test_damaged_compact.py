"""Damage to a compact archive gives a refusal or a flag, and never other samples in silence."""

from hashlib import sha1
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from jostle.base.flags.catalogue import Finding
from jostle.storage.archive.index import INDEX
from jostle.storage.archive.listing import list_trips

ORIGINAL = Path(__file__).parents[1] / "fixtures/format-2/archive.h5"
PHONE, LOGGER = "trips/Bike/ride/linear", "trips/Wrist/wrist/total"
DATASETS = [f"{PHONE}/{name}" for name in ("values", "steps", "anchors")]
DATASETS += [f"{LOGGER}/{name}" for name in ("counts", "runs", "logger", "kept")]
ODD_NUMBERS = [0, 1, -1, 0.5, 4097, 2.0**32, 2.0**52, 1e300, np.inf, np.nan]
DAMAGE = st.binary(min_size=1, max_size=8) | st.sampled_from(
    [np.float64(number).tobytes() for number in ODD_NUMBERS] + [b"\xff" * 4, b"\xff" * 8]
)


def samples(trip):
    return [sha1(array).hexdigest() for stream in trip.streams.values() for array in stream]


@pytest.fixture(scope="module")
def intact():
    return {label: samples(trip) for label, trip in jostle.open_archive(ORIGINAL).items()}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged") / "a.h5"


def outcome(path, label, intact):
    try:
        trip = jostle.open_archive(path)[label]
    except jostle.InputError:
        return "refused"
    if any(flag.finding is Finding.CHANGED for flag in trip.quality.records):
        return "flagged"
    assert samples(trip) == intact[label]
    return "intact"


def label_of(dataset):
    return "/".join(dataset.split("/")[1:3])


def overwritten(path, dataset, share, damage):
    with h5py.File(ORIGINAL) as file:
        first, size = file[dataset].id.get_offset(), file[dataset].nbytes
    data, offset = bytearray(ORIGINAL.read_bytes()), int(share * size) // len(damage) * len(damage)
    damage = damage[: size - offset]
    data[first + offset : first + offset + len(damage)] = damage
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("dataset", [*DATASETS, INDEX])
@settings(max_examples=15)
@given(share=st.floats(0, 1, exclude_max=True), damage=DAMAGE)
def test_any_bytes_in_any_dataset(path, intact, dataset, share, damage):
    overwritten(path, dataset, share, damage)
    if dataset == INDEX:
        assert [outcome(path, label, intact) for label in intact] == ["intact"] * 2
    else:
        assert all(place.entry for *_, place in list_trips(path))
        outcome(path, label_of(dataset), intact)


@settings(max_examples=8)
@given(st.sampled_from(DATASETS), st.floats(0, 1, exclude_max=True), DAMAGE)
def test_a_batch_reports_the_damage_and_does_the_other_trip(path, intact, dataset, share, damage):
    found = outcome(overwritten(path, dataset, share, damage), label_of(dataset), intact)
    results = jostle.analyze(path, methods="activity", min_samples=400)
    assert "jostle failed" not in str(results.refused)
    assert len(results.refused) <= 1
    assert bool(results.refused or "checksum" in str(results.warnings)) == (found != "intact")


CHANGES = {
    "missing": lambda data: None,
    "empty": lambda data: data[:0],
    "shorter": lambda data: data[:-1],
    "doubled": lambda data: np.concatenate([data, data]),
    "flat": lambda data: data.view("u1").ravel(),
    "scalar": lambda data: 1,
    "text": lambda data: np.full(data.shape, b"x"),
}


@pytest.mark.parametrize("dataset", DATASETS)
def test_a_dataset_of_another_shape_or_type(path, intact, dataset):
    for name, change in CHANGES.items():
        path.write_bytes(ORIGINAL.read_bytes())
        with h5py.File(path, "r+") as file:
            if (data := change(file.pop(dataset)[:])) is not None:
                file[dataset] = data
        harmless = (name, dataset) == ("doubled", f"{LOGGER}/counts")  # No run uses those rows.
        assert (outcome(path, label_of(dataset), intact) == "intact") == harmless, name


@settings(max_examples=30)
@given(
    st.sampled_from([(LOGGER, "samples"), ("trips/Bike/ride", "recorded_checksums")]),
    st.sampled_from([*ODD_NUMBERS, 2**62, "", "²", "9" * 400, "linear=", [1, 2]]),
)
def test_any_value_of_an_attribute(path, intact, where, value):
    group, name = where
    path.write_bytes(ORIGINAL.read_bytes())
    with h5py.File(path, "r+") as file:
        file[group].attrs[name] = value
    found = [outcome(path, label, intact) for label in intact]
    assert found == ["intact", "refused" if name == "samples" else "intact"]


@settings(max_examples=15)
@given(st.floats(0, 1, exclude_max=True))
def test_a_file_that_is_cut_short(path, intact, share):
    path.write_bytes(ORIGINAL.read_bytes()[: int(share * ORIGINAL.stat().st_size)])
    assert {outcome(path, label, intact) for label in intact} == {"refused"}
