"""Trips with believable signatures. They are made up, and measure no real vehicle."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats
from jostle.settings import STANDARD_GRAVITY
from jostle.signal.rotation import rotate
from jostle.trip import Trip

SENSOR_NOISE = 0.01  # m/s²
FIRST_MORNING = 1_717_395_000.0  # 3 June 2024, 08:10 in Paris


class Resonance(NamedTuple):
    frequency: float  # Hz
    width: float  # of the frequency
    vertical: float  # m/s² RMS
    horizontal: float


class Signature(NamedTuple):
    kind: str
    resonances: tuple[Resonance, ...]
    bump: float  # m/s², the size of a pothole or a kerb


SIGNATURES = {
    # Braking and turning, the body on its springs, the wheels, the engine.
    "Bus": Signature(
        "Road",
        (
            Resonance(0.08, 1.0, 0.05, 0.45),
            Resonance(1.3, 0.25, 0.40, 0.15),
            Resonance(10, 0.3, 0.25, 0.12),
            Resonance(24, 0.04, 0.18, 0.10),
        ),
        9.0,
    ),
    "Car": Signature(
        "Road",
        (
            Resonance(0.1, 1.0, 0.04, 0.50),
            Resonance(1.6, 0.3, 0.22, 0.08),
            Resonance(13, 0.25, 0.18, 0.08),
        ),
        7.0,
    ),
    # Curves, sway, rail joints.
    "Train": Signature(
        "Rail",
        (
            Resonance(0.04, 1.0, 0.02, 0.15),
            Resonance(0.8, 0.3, 0.07, 0.11),
            Resonance(8, 0.2, 0.07, 0.04),
        ),
        0.0,
    ),
    # Steering, the legs, the pedals' strokes, and the road through the tyres and an unsprung frame.
    "Bike": Signature(
        "Active",
        (
            Resonance(0.15, 1.0, 0.08, 0.40),
            Resonance(1.2, 0.06, 0.90, 0.80),
            Resonance(2.4, 0.08, 0.60, 0.45),
            Resonance(4.5, 0.5, 1.00, 0.50),
            Resonance(15, 0.5, 1.10, 0.50),
        ),
        14.0,
    ),
    # Strides, steps and their harmonics.
    "Walk": Signature(
        "Active",
        (
            Resonance(0.92, 0.04, 0.2, 0.7),
            Resonance(1.85, 0.03, 2.0, 1.0),
            Resonance(3.7, 0.03, 0.8, 0.5),
            Resonance(5.55, 0.04, 0.4, 0.3),
        ),
        0.0,
    ),
}


def shaking(signature: Signature, samples: int, rate: float, random: np.random.Generator) -> Floats:
    """In the earth's frame."""
    size = 1 << (samples - 1).bit_length()
    frequency, power = np.fft.rfftfreq(size, 1 / rate), np.zeros((size // 2 + 1, 3))
    for centre, width, vertical, horizontal in signature.resonances:
        centre *= random.lognormal(0, 0.05)
        shape = 1 / (1 + ((frequency - centre) / (width * centre)) ** 2) ** 1.5
        shape[0] = 0
        levels = np.array([horizontal, 0.7 * horizontal, vertical]) * random.lognormal(0, 0.15)
        power += np.outer(shape / shape.sum(), levels**2) * (centre < rate / 2)
    noise = random.normal(size=power.shape) + 1j * random.normal(size=power.shape)
    return np.fft.irfft(noise * np.sqrt(power) * size / 2, size, axis=0)[:samples]


def _moving_share(time: Floats, random: np.random.Generator) -> Floats:
    """Near 1 under way, and near 0 at a stop."""
    phase = 2 * np.pi * (time / random.uniform(110, 170) + random.uniform())
    return np.asarray(np.clip(6 * (np.sin(phase) + 0.9), 0.03, 1))


def _bumps(time: Floats, size: float, random: np.random.Generator) -> Floats:
    bumps = np.zeros(len(time))
    for moment in random.uniform(time[0], time[-1], 5):
        rows = slice(*np.searchsorted(time, [moment, moment + 1.5]))
        since = time[rows] - moment
        bumps[rows] += (
            size * random.uniform(0.7, 1.6) * np.exp(-since / 0.25) * np.sin(2 * np.pi * 13 * since)
        )
    return bumps


def _rocking(time: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
    """The attitude and the rotation rate of a phone that lies askew and rocks about one axis."""
    axis, rest = (
        vector / np.linalg.norm(vector) for vector in (random.normal(size=3), random.normal(size=4))
    )
    speed = 2 * np.pi * random.uniform(0.2, 0.5)
    half = 0.03 * np.sin(speed * time)[:, None]
    turned = np.append(rest[3] * axis + np.cross(rest[:3], axis), -rest[:3] @ axis)
    return np.cos(half) * rest + np.sin(half) * turned, np.outer(
        0.06 * speed * np.cos(speed * time), axis
    )


def held(time: Floats, world: Floats, random: np.random.Generator) -> Trip:
    """What a phone records of an acceleration in the earth's frame."""
    attitude, gyro = _rocking(time, random)
    to_device = attitude * [-1, -1, -1, 1]
    return Trip.from_arrays(
        time,
        linear=rotate(to_device, world) + random.normal(0, SENSOR_NOISE, world.shape),
        gravity=rotate(to_device, np.broadcast_to([0, 0, STANDARD_GRAVITY], world.shape)),
        gyro=gyro + random.normal(0, 0.002, gyro.shape),
        attitude=attitude,
        timezone="Europe/Paris",
        device="synthetic",
    )


def synthetic_trip(mode: str, seconds: float, seed: int, *, rate: float = 100.0) -> Trip:
    """A trip of one of the modes in SIGNATURES, with linear, gravity, gyro and attitude."""
    random, signature = np.random.default_rng(seed), SIGNATURES[mode]
    time = np.arange(round(seconds * rate)) / rate
    world = shaking(signature, len(time), rate, random) * _moving_share(time, random)[:, None]
    world[:, 2] += _bumps(time, signature.bump, random)
    start = FIRST_MORNING + 86400.0 * (seed % 5) + 2340.0 * (seed % 19)
    return replace(held(time, world, random), name=f"synthetic-{seed}", mode=mode, start=start)
