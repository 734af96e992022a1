"""Makes a synthetic journey from door to door, through a town that does not exist."""

from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats
from jostle.demo.synthetic import (
    FIRST_MORNING,
    SENSOR_NOISE,
    SIGNATURES,
    phone_recording,
    synthetic_shaking,
)
from jostle.trip import Stream, Trip

ORIGIN = 45.0, -30.0  # degrees north and east, in the open Atlantic
METRES_PER_DEGREE = 111_195.0
FIX_NOISE = 0.5  # m


class Leg(NamedTuple):
    mode: str
    seconds: float
    speed: float  # m/s
    heading: float  # degrees from north, at the end of the leg


LEGS = (
    Leg("Walk", 150, 1.4, 60),
    Leg("Still", 130, 0, 60),
    Leg("Bus", 480, 9, 150),
    Leg("Walk", 120, 1.4, 200),
    Leg("Bike", 300, 5, 290),
)
# These times are in seconds from the start of the journey. They all lie on the bus leg.
STOP, COBBLES, TUNNEL, POTHOLE = (400, 440), (500, 530), (600, 640), 700.0


def _within(time: Floats, span: tuple[float, float]) -> Floats:
    """Return 1 for the times within a span, and 0 for the others."""
    return ((span[0] <= time) & (time < span[1])).astype(np.float64)


def _fixes(seconds: float, random: np.random.Generator) -> Stream:
    """Return a location fix for each second, except in the tunnel."""
    time = np.arange(seconds)
    ends = np.cumsum([leg.seconds for leg in LEGS])
    speed = np.array([leg.speed for leg in LEGS])[np.searchsorted(ends, time, "right")]
    heading = np.interp(time, [0, *ends], [0, *(leg.heading for leg in LEGS)])
    heading = np.radians(heading + 35 * np.sin(time / 30))
    velocity = np.column_stack([np.cos(heading), np.sin(heading)]) * speed[:, None]
    metres = np.cumsum(velocity * (1 - _within(time, STOP))[:, None], axis=0)
    metres += random.normal(0, FIX_NOISE, metres.shape) * np.minimum(speed / 9 + 0.1, 1)[:, None]
    degrees = ORIGIN + metres / METRES_PER_DEGREE / [1, np.cos(np.radians(ORIGIN[0]))]
    seen = _within(time, TUNNEL) == 0
    return Stream(time[seen], np.column_stack([degrees, np.full(len(time), 5.0)])[seen])


def synthetic_journey(seed: int = 0, *, rate: float = 50.0) -> Trip:
    """Return one recording of all the LEGS, with a location.

    The bus passes a STOP, COBBLES, a TUNNEL and a POTHOLE. `rate` is in Hz.
    """
    random = np.random.default_rng(seed)
    parts = []
    for leg in LEGS:
        samples = round(leg.seconds * rate)
        if leg.mode in SIGNATURES:
            parts.append(synthetic_shaking(SIGNATURES[leg.mode], samples, rate, random))
        else:
            parts.append(random.normal(0, 3 * SENSOR_NOISE, (samples, 3)))
    world = np.concatenate(parts)
    time = np.arange(len(world)) / rate
    world *= (1 - 0.97 * _within(time, STOP))[:, None]
    world[:, 2] *= 1 + 4 * _within(time, COBBLES)
    since = np.maximum(time - POTHOLE, 0)
    world[:, 2] += 14 * np.exp(-since / 0.25) * np.sin(2 * np.pi * 13 * since)
    trip = phone_recording(time, world, random)
    trip.name, trip.start = "commute", FIRST_MORNING
    trip.location = _fixes(time[-1], random)
    return trip
