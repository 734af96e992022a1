"""Makes synthetic trips with believable spectra. They measure no real vehicle."""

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
    """A peak in the spectrum of a mode."""

    frequency: float  # Hz
    width: float  # as a share of the frequency
    vertical: float  # m/s² RMS
    horizontal: float  # m/s² RMS


class Signature(NamedTuple):
    """The way in which a mode shakes. `kind` is its type in the mode key."""

    kind: str
    resonances: tuple[Resonance, ...]
    bump: float  # m/s², the size of a pothole or a kerb


SIGNATURES = {
    # The peaks come from braking and turning, the body on its springs, the wheels and the engine.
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
    # The peaks come from curves, sway and rail joints.
    "Train": Signature(
        "Rail",
        (
            Resonance(0.04, 1.0, 0.02, 0.15),
            Resonance(0.8, 0.3, 0.07, 0.11),
            Resonance(8, 0.2, 0.07, 0.04),
        ),
        0.0,
    ),
    # The peaks come from steering, the legs, the pedal strokes, and the road (the last two).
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
    # The peaks come from strides, steps and their harmonics.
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


def synthetic_shaking(
    signature: Signature, samples: int, rate: float, random: np.random.Generator
) -> Floats:
    """Return a random acceleration with a signature's spectrum, in m/s² in the earth's frame."""
    size = 1 << (samples - 1).bit_length()
    frequency = np.fft.rfftfreq(size, 1 / rate)
    power = np.zeros((size // 2 + 1, 3))
    for centre, width, vertical, horizontal in signature.resonances:
        centre *= random.lognormal(0, 0.05)
        shape = 1 / (1 + ((frequency - centre) / (width * centre)) ** 2) ** 1.5
        shape[0] = 0
        levels = np.array([horizontal, 0.7 * horizontal, vertical]) * random.lognormal(0, 0.15)
        if centre < rate / 2:
            power += np.outer(shape / shape.sum(), levels**2)
    noise = random.normal(size=power.shape) + 1j * random.normal(size=power.shape)
    return np.fft.irfft(noise * np.sqrt(power) * size / 2, size, axis=0)[:samples]


def _moving_share(time: Floats, random: np.random.Generator) -> Floats:
    """Return a factor that is near 1 while the vehicle moves, and near 0 at a stop."""
    phase = 2 * np.pi * (time / random.uniform(110, 170) + random.uniform())
    return np.asarray(np.clip(6 * (np.sin(phase) + 0.9), 0.03, 1))


def _bumps(time: Floats, size: float, random: np.random.Generator) -> Floats:
    """Return the vertical acceleration of five bumps at random times, in m/s²."""
    bumps = np.zeros(len(time))
    for moment in random.uniform(time[0], time[-1], 5):
        rows = slice(*np.searchsorted(time, [moment, moment + 1.5]))
        since = time[rows] - moment
        height = size * random.uniform(0.7, 1.6)
        bumps[rows] += height * np.exp(-since / 0.25) * np.sin(2 * np.pi * 13 * since)
    return bumps


def _rocking(time: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
    """Return the attitude and the rotation rate of a tilted phone that rocks about one axis."""
    axis, rest = random.normal(size=3), random.normal(size=4)
    axis, rest = axis / np.linalg.norm(axis), rest / np.linalg.norm(rest)
    speed = 2 * np.pi * random.uniform(0.2, 0.5)
    half_angle = 0.03 * np.sin(speed * time)[:, None]
    turned = np.append(rest[3] * axis + np.cross(rest[:3], axis), -rest[:3] @ axis)
    attitude = np.cos(half_angle) * rest + np.sin(half_angle) * turned
    return attitude, np.outer(0.06 * speed * np.cos(speed * time), axis)


def phone_recording(time: Floats, world: Floats, random: np.random.Generator) -> Trip:
    """Return the trip that a phone records of the acceleration `world`, in the earth's frame."""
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
    """Return a synthetic trip with the streams linear, gravity, gyro and attitude.

    `mode` is "Bus", "Car", "Train", "Bike" or "Walk", and `rate` is in Hz. The same `seed` gives
    the same trip.
    """
    random = np.random.default_rng(seed)
    signature = SIGNATURES[mode]
    time = np.arange(round(seconds * rate)) / rate
    world = (
        synthetic_shaking(signature, len(time), rate, random) * _moving_share(time, random)[:, None]
    )
    world[:, 2] += _bumps(time, signature.bump, random)
    start = FIRST_MORNING + 86400.0 * (seed % 5) + 2340.0 * (seed % 19)
    trip = phone_recording(time, world, random)
    return replace(trip, name=f"synthetic-{seed}", mode=mode, start=start)
