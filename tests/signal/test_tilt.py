import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import jostle
from jostle import reference
from support import G, clock, noise


def rms_degrees(up, true):
    angles = np.arctan2(np.linalg.norm(np.cross(up, true), axis=1), (up * true).sum(axis=1))
    return np.degrees(np.sqrt(np.mean(angles**2)))


@pytest.mark.parametrize(("trial", "vqf_online"), [("02", 0.43), ("16", 0.54), ("25", 0.38)])
def test_broad_trials_beat_vqf_online(recordings, trial, vqf_online):
    with h5py.File(recordings / f"methods/broad-{trial}.h5") as file:
        total, gyro, optical = (file[name][...] for name in ("imu_acc", "imu_gyr", "opt_quat"))
        scored = file["movement"][...].astype(bool).ravel() & ~np.isnan(optical).any(axis=1)
        time = np.arange(len(total)) / file.attrs["sampling_rate"]
    true = Rotation.from_quat(optical[scored][:, [1, 2, 3, 0]]).inv().apply([0, 0, 1])
    assert rms_degrees(jostle.tilt(time, total, gyro).up[scored], true) < vqf_online


@pytest.mark.parametrize("up", [*np.eye(3), *-np.eye(3)])
def test_every_orientation_with_a_biased_gyroscope(up):
    time = clock(60)
    total, gyro = G * up + 0.05 * noise(6000), 0.003 * noise(6000, 1) + [0.02, -0.01, 0.015]
    found = jostle.tilt(time, total, gyro)
    assert rms_degrees(found.up, up[None]) < 0.2
    turned = Rotation.from_quat(found.attitude).apply(found.up)
    np.testing.assert_allclose(turned, np.tile([0, 0, 1], (6000, 1)), atol=1e-9)


def test_tumbling_under_sustained_shaking():
    time, spin = clock(120), np.array([0.9, -0.5, 0.3])
    to_device = Rotation.from_rotvec(np.outer(time, spin)).inv()
    shaking = 15 * np.sin(2 * np.pi * np.outer(time, [2.1, 3.3, 1.7]))
    total = to_device.apply(shaking + np.array([0, 0, G]))
    found = jostle.tilt(time, total, spin + 0.01 + 0.003 * noise(len(time)))
    assert rms_degrees(found.up, to_device.apply([0, 0, 1])) < 1


def test_roll_and_pitch_are_the_euler_angles():
    total = Rotation.from_euler("ZYX", [1.0, 0.4, -2.0]).inv().apply([0, 0, G])
    found = jostle.tilt(clock(5), np.tile(total, (500, 1)), np.zeros((500, 3)))
    np.testing.assert_allclose(found.pitch, 0.4)
    np.testing.assert_allclose(found.roll, -2.0)


def test_a_phone_turned_during_a_gap_starts_afresh():
    up = np.repeat([[0, 0, 1.0], [1, 0, 0]], 500, axis=0)
    found = jostle.tilt(np.concatenate([clock(5), 9 + clock(5)]), G * up, np.zeros((1000, 3)))
    np.testing.assert_allclose(found.up, up, atol=1e-9)


@settings(max_examples=30)
@given(st.integers(2, 400), st.sampled_from([10, 64, 100, 333]), st.sampled_from([0.1, 5]))
def test_any_length_and_speed_of_turning_equals_the_twin(vector_path, samples, rate, turning):
    time = np.cumsum(np.random.default_rng(samples).uniform(0.5, 1.5, samples)) / rate
    total, gyro = noise(samples) + np.array([3, 0, 9]), turning * noise(samples, 1)
    found, expected = (engine.tilt(time, total, gyro) for engine in (jostle, reference))
    np.testing.assert_allclose(found.up, expected.up, atol=1e-9)
    np.testing.assert_allclose(found.attitude, expected.attitude, atol=1e-9)
