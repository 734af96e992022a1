"""The synthetic inputs that both jostle and the other packages are given.

tools/peer_fixtures.py gives them to the other packages, and tests/test_peers.py to jostle.
They must be the same on every machine. So the random numbers come from Python's `random()`, whose
sequence is guaranteed, and only `tumbling` uses a function that processors may round differently.
"""

import random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Floats = NDArray[np.float64]

STANDARD_GRAVITY = 9.80665  # m/s²
COUNT_RATES = (30, 40, 50, 60, 70, 80, 90, 100, 32, 64, 128, 256)  # Hz
COUNT_EPOCHS = (1, 10)  # s
SPECTRUM_LENGTHS = (2003, 4096, 6000, 13_333)  # a prime, a power of two, small and large factors
EVENT_NUMBERS = (12, 300, 5000)
TILT_RATE = 100  # Hz


def uniform_noise(rows: int, seed: int) -> Floats:
    """Return three columns of numbers between -1 and 1."""
    generator = random.Random(seed)
    numbers = np.array([generator.random() for _ in range(3 * rows)])
    return np.asarray(2 * numbers.reshape(rows, 3) - 1)


def wrist_motion(seconds: int, rate: int) -> Floats:
    """Return acceleration in g, in the steps of 1/256 g that a logger records.

    The motion grows from too weak to give a count to so strong that the counts saturate.
    """
    samples = seconds * rate
    samples_per_pose = rate // 4
    poses = uniform_noise(samples // samples_per_pose + 1, seed=rate)
    movement = np.repeat(poses, samples_per_pose, axis=0)[:samples]
    progress = np.arange(samples)[:, None] / samples
    total = 6 * progress * progress * movement + 0.02 * uniform_noise(samples, seed=0)
    total[:, 2] += 1
    return np.round(256 * total) / 256


def event_times(events: int) -> Floats:
    """Return the times of `events` + 1 samples at uneven steps, in s."""
    steps = 0.01 + 0.005 * uniform_noise(events + 1, seed=events)[:, 0]
    return np.cumsum(steps)


class Tumbling(NamedTuple):
    time: Floats  # s
    total: Floats  # m/s²
    gyro: Floats  # rad/s
    true_up: Floats


def tumbling() -> Tumbling:
    """Return a minute of a device that turns and shakes, and whose gyroscope has a bias."""
    time = np.arange(60 * TILT_RATE) / TILT_RATE
    spin = np.array([0.5, -0.3, 0.2])
    world_to_device = Rotation.from_rotvec(np.outer(time, spin)).inv()
    up = np.array([0.0, 0.0, 1.0])
    shaking = 2 * np.sin(2 * np.pi * np.outer(time, [2.1, 3.3, 1.7]))
    total = world_to_device.apply(shaking + STANDARD_GRAVITY * up)
    total += 0.05 * uniform_noise(len(time), seed=1)
    gyro = spin + 0.002 + 0.005 * uniform_noise(len(time), seed=2)
    return Tumbling(time, np.ascontiguousarray(total), gyro, world_to_device.apply(up))
