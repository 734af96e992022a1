from warnings import catch_warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal
from scipy.spatial.transform import Rotation

import jostle
from jostle.batch.step import tables_of_arrays
from jostle.engine import using
from support import G, assert_spectra_agree, clock, contents, in_process, noise, noisy_trip, upward


def table(results, name):
    return results.table(f"vibration_{name}", 0, named=False)


def tables_of(trip, engine="native", **chosen):
    with using(engine), catch_warnings(action="ignore", category=jostle.InputWarning):
        chosen = jostle.Settings(clip=0, **chosen)
        return tables_of_arrays("vibration", trip.streams, jostle.Trip(), chosen)


def test_a_turned_phone_has_the_same_vertical_and_horizontal(tmp_path):
    time, turn = clock(140), Rotation.from_rotvec([0.7, -1.1, 0.4])
    linear = upward(2 * np.sin(2 * np.pi * 2 * time))
    linear[:, 0] = np.sin(2 * np.pi * 8 * time)
    gravity = upward(np.full(len(time), G))
    trip = jostle.Trip.from_arrays(time, linear=turn.apply(linear), gravity=turn.apply(gravity))
    results = jostle.analyze(trip, tmp_path / "r.h5", methods="vibration")
    bands, welch = table(results, "octaves"), table(results, "welch")
    for name, (frequency, amplitude) in {"vertical": (2, 2), "horizontal": (8, 1)}.items():
        assert bands["centre"][bands[name].argmax()] == pytest.approx(frequency, rel=0.01)
        assert np.linalg.norm(bands[name]) == pytest.approx(amplitude / 2**0.5, rel=1e-3)
        assert welch["frequency"][welch[name].argmax()] == pytest.approx(frequency)
    assert_spectra_agree(bands["vertical"] ** 2 + bands["horizontal"] ** 2, bands["rms"] ** 2)


def test_a_batch_clips_and_needs_no_up_direction(tmp_path):
    trip = noisy_trip(samples=9000)
    results = jostle.analyze(trip, tmp_path / "r.h5", methods="vibration", clip=10.005)
    welch = table(results, "welch")
    expected = signal.welch(trip.linear.values[1001:-1001], 100, nperseg=400, axis=0)[1]
    assert_spectra_agree(np.column_stack([welch[axis] for axis in "xyz"]), expected)
    assert np.isnan(welch["vertical"]).all()


def test_a_long_spectrogram_is_small_and_keeps_its_level(tmp_path):
    time = clock(3000, 200)
    values = noise(len(time)) * np.where(time < 1500, 1, 3)[:, None]
    trip = jostle.Trip.from_arrays(time, linear=values)
    results = jostle.analyze(trip, tmp_path / "r.h5", methods="vibration")
    density = results.array("vibration/spectrogram/density")
    assert density.shape == (400, 128)
    assert np.nanmean(density[:199]) == pytest.approx(3 / 100, rel=0.02)
    assert np.nanmean(density[201:]) == pytest.approx(27 / 100, rel=0.02)


def test_a_trip_that_it_cannot_use_is_skipped(tmp_path):
    time = np.concatenate([10 * piece + clock(3) for piece in range(20)])
    jostle.ingest(jostle.Trip.from_arrays(time, linear=noise(len(time))), tmp_path / "a.h5")
    done = in_process("analyze", tmp_path / "a.h5", "-o", tmp_path / "r.h5", "--methods", "all")
    assert done.returncode == 0
    assert "vibration was skipped for 1 trip: a segment of 4 s needs 400 samples" in done.stderr


def test_the_twin_agrees_on_real_trips(recordings, tmp_path):
    jostle.ingest(recordings / "trips", archive := tmp_path / "a.h5")
    core, twin = (
        jostle.analyze(archive, tmp_path / f"{engine}.h5", methods="vibration", engine=engine)
        for engine in ("native", "numpy")
    )
    assert set(core.array("trips/vibration_status")) == {"ok"}
    for path in contents(core.path):
        if "vibration/" in path or "octave" in path:
            np.testing.assert_allclose(
                core.array(path), twin.array(path), 1e-6, 1e-12, err_msg=path
            )


def test_a_long_trip_is_the_mean_of_its_parts():
    half = 2**20 + 2**15
    time = np.arange(2 * half) / 128
    linear = noise(len(time)) * np.repeat([1, 3], half)[:, None]
    gravity = upward(np.full(len(time), G))
    parts = [
        tables_of(jostle.Trip.from_arrays(time[rows], linear=linear[rows], gravity=gravity[rows]))
        for rows in (slice(None), slice(half), slice(half, None))
    ]
    whole, first, second = (part["vibration/octaves"] for part in parts)
    np.testing.assert_array_equal(whole["centre"], first["centre"])
    for name in ("rms", "z", "vertical", "horizontal"):
        assert_spectra_agree(whole[name] ** 2, (first[name] ** 2 + second[name] ** 2) / 2)
    whole, first, second = (part["vibration/welch"] for part in parts)
    for name in ("vertical", "horizontal"):
        assert_spectra_agree(whole[name], (first[name] + second[name]) / 2)
    np.testing.assert_allclose(whole["vertical"], whole["z"], 0.01)


@settings(max_examples=20)
@given(
    samples=st.integers(1500, 7000),
    segment=st.sampled_from([0.03, 0.11, 1.28, 3.97, 4]),
    fraction=st.integers(1, 6),
    clock_fault=st.sampled_from(["none", "gap", "drift"]),
    known_share=st.sampled_from([0, 0.05, 0.6, 1]),
)
def test_any_trip_equals_the_twin(
    vector_path, samples, segment, fraction, clock_fault, known_share
):
    time = np.arange(samples) / 100
    time += {"none": 0, "gap": 7 * (time > 9), "drift": time**2 / 100}[clock_fault]
    trip = jostle.Trip.from_arrays(time, linear=noise(samples, samples))
    if known := int(known_share * samples):
        trip.gravity = jostle.Stream(time[:known], noise(known) + np.array([0, 3, 9]))
    chosen = {"segment": segment, "fraction": fraction}
    core, twin = (tables_of(trip, engine, **chosen) for engine in ("native", "numpy"))
    for group, expected in twin.items():
        for name, column in expected.items():
            np.testing.assert_allclose(core[group][name], column, 1e-7, 1e-13, err_msg=name)
