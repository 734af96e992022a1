"""`clip`, against rows that are chosen with NumPy."""

import json
import pickle
from dataclasses import replace

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jostle
from jostle.batch.job import Job
from jostle.engine import kernels
from support import G, in_process, noise, noisy_trip, upward

TIME = np.arange(32 * 200) / 32  # s; these are exact in binary
RIDE = jostle.Trip.from_arrays(
    TIME, linear=noise(len(TIME)), gravity=upward(G + 0 * TIME), name="ride", mode="Metro"
)
# Each stretch, and the part of it that lies 20 s or more from the recording's ends.
STRETCHES = {(0, 50): (20, 50), (60, 85): (60, 85), (10, 190): (20, 180), (150, 999): (150, 180)}


def unclipped(start, end):
    rows = (start <= TIME) & (end > TIME)
    return TIME[rows], RIDE.linear.values[rows]


def assert_analysed(results, start, end):
    time, values = unclipped(start, end)
    assert results["trips"]["kept_samples"][0] == len(time)
    mean = np.linalg.norm(values, axis=1).mean() / 9.8
    assert results["trips"]["mean_g_force"][0] == pytest.approx(mean, rel=1e-12)
    if "comfort" in results:
        expected = jostle.ride_comfort(time, values, (0, 0, 1), clip=0)
        assert results["comfort"]["overall"][0] == pytest.approx(expected.overall, rel=1e-12)
        whole = jostle.Trip.from_arrays(time, linear=values)
        welch = jostle.analyze(whole, methods="vibration", clip=0)["vibration_welch"]
        np.testing.assert_array_equal(results["vibration_welch"]["x"], welch["x"])


@pytest.mark.parametrize("methods", ["spectra", "spectra,comfort,vibration"])
@pytest.mark.parametrize("stretch", STRETCHES)
def test_a_stretch_loses_only_the_recordings_own_ends(tmp_path, stretch, methods):
    table = {"trip": ["ride"], "from": [stretch[0]], "to": [stretch[1]]}
    jostle.ingest(RIDE, stored := tmp_path / "a.h5", trip_list=table)
    for inputs, trip_list in [
        (RIDE, table),
        (RIDE.between(*stretch), None),
        (replace(RIDE.between(None, stretch[1] + 1), mode="Bus").between(*stretch), None),
        (stored, None),
        (jostle.open_archive(stored)["Metro/ride"], None),
    ]:
        results = jostle.analyze(inputs, methods=methods, trip_list=trip_list)
        assert_analysed(results, *STRETCHES[stretch])
        assert "clip:" not in results["trips"]["flags"][0]


@pytest.mark.parametrize("stretch", STRETCHES)
def test_a_stream_of_a_stretch_knows_its_recording(stretch):
    stream = RIDE.between(*stretch).linear
    expected = jostle.trip_spectrum(*unclipped(*STRETCHES[stretch]), clip=0).power
    for found in (
        jostle.trip_spectrum(stream),
        jostle.trip_spectrum(*stream, recording_span=TIME[[0, -1]]),
    ):
        np.testing.assert_array_equal(found.power, expected)


def test_a_models_leg_is_clipped_at_its_own_ends(tmp_path):
    table = {"trip": ["ride"], "from": [60], "to": [150], "mode": ["Bike"], "confidence": [0.9]}
    jostle.ingest(RIDE, stored := tmp_path / "a.h5", trip_list=table)
    for results in (jostle.analyze(RIDE, trip_list=table), jostle.analyze(stored)):
        assert_analysed(results, 80, 130)
        assert "clip:" not in results["trips"]["flags"][0]


def test_a_stretch_is_not_reused_for_a_recording_of_the_same_samples(tmp_path):
    part = RIDE.between(60, 150)
    assert_analysed(jostle.analyze(part, tmp_path / "r.h5"), 60, 150)
    assert_analysed(jostle.analyze(replace(part, recording_span=None), tmp_path / "r.h5"), 80, 130)


def test_a_stored_stretch_without_its_recordings_ends_is_flagged(tmp_path):
    table = {"trip": ["ride"], "from": [60], "to": [150]}
    jostle.ingest(replace(RIDE, source="ride.csv"), stored := tmp_path / "a.h5", trip_list=table)
    with h5py.File(stored, "r+") as file:
        assert json.loads(file["trips/Metro/ride"].attrs.pop("recording_span")) == [0, TIME[-1]]
    assert "clip: this stretch was stored without" in jostle.analyze(stored)["trips"]["flags"][0]


def test_a_short_recording_loses_a_tenth_at_each_end_unless_clip_is_given(tmp_path):
    short = noisy_trip(samples=2002)  # A tenth of its 20.01 s lies between two samples.
    jostle.ingest(short, stored := tmp_path / "a.h5")
    mean = np.linalg.norm(short.linear.values[201:-201], axis=1).mean() / 9.8
    results = jostle.analyze(stored, tmp_path / "r.h5")
    assert results["trips"]["mean_g_force"][0] == pytest.approx(mean, rel=1e-12)
    assert "2.0 s were dropped at the start and 2.0 s at the end" in results["trips"]["flags"][0]
    assert results.chosen.changed() == {}
    with pytest.warns(jostle.InputWarning, match="would leave too little"):
        assert jostle.trip_spectrum(short.linear).samples == 1600

    (config := tmp_path / "c.toml").write_text("clip = 20")
    for option in (["--clip", 20], ["--set", "clip=20"], ["--config", config]):
        done = in_process("analyze", stored, "-o", tmp_path / "r.h5", *option)
        assert (done.returncode, "--clip 20 leaves 0" in done.stderr) == (1, True)
    for keywords in ({"clip": 20.0}, {"settings": jostle.Settings(clip=20.0)}):
        with pytest.raises(jostle.InputError, match="too short"):
            jostle.trip_spectrum(short.linear, **keywords)


@pytest.mark.parametrize("given_clip", [{}, {"clip": 20.0}])
def test_a_worker_knows_whether_clip_was_given(given_clip):
    assert pickle.loads(pickle.dumps(Job.of(**given_clip))).settings.changed() == given_clip


@given(st.integers(400, 6000), st.floats(10, 400), st.floats(0, 30), st.floats(0, 30))
def test_the_default_never_leaves_too_few_samples(samples, rate, before, after):
    time = np.arange(samples) / rate
    flags = []
    rows = kernels.clipped_rows(time, jostle.Settings(), (-before, time[-1] + after), flags)
    usual = (time >= 20 - before) & (time <= time[-1] + after - 20)
    kept = time[slice(*rows)]
    assert len(kept) >= 400
    if usual.sum() >= 400:
        assert (kept.tolist(), flags) == (time[usual].tolist(), [])
    else:
        assert flags
        assert max(kept[0], time[-1] - kept[-1]) <= time[-1] / 10 + 1.01 / rate
        assert set(time[usual]) <= set(kept)
