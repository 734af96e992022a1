"""A synthetic study: each rider walks to the stop, takes the old bus or the new, and walks on."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from jostle.demo.exports import write_new_export
from jostle.demo.synthetic import (
    FIRST_MORNING,
    SIGNATURES,
    Resonance,
    phone_recording,
    synthetic_shaking,
)

RIDERS = 6
RATE = 64.0  # Hz
_OLD = SIGNATURES["Bus"]
# The new bus has the same driver and road, but softer springs and an electric motor.
_NEW = _OLD._replace(
    resonances=(_OLD.resonances[0], Resonance(1.1, 0.25, 0.28, 0.12), _OLD.resonances[2])
)


def write_study(folder: Path) -> None:
    """Write an export for each rider and bus, named `<rider>_<bus>`. Those that exist are kept."""
    random = np.random.default_rng(0)
    for rider in range(1, RIDERS + 1):
        grip = random.lognormal(0, 0.25)  # This share of the shaking reaches the rider's phone.
        for day, (bus, ride) in enumerate({"old": _OLD, "new": _NEW}.items()):
            to_stop = synthetic_shaking(SIGNATURES["Walk"], int(RATE * 60), RATE, random)
            on_bus = synthetic_shaking(ride, int(RATE * 330), RATE, random)
            from_stop = synthetic_shaking(SIGNATURES["Walk"], int(RATE * 60), RATE, random)
            world = np.concatenate([to_stop, grip * on_bus, from_stop])
            trip = phone_recording(np.arange(len(world)) / RATE, world, random)
            trip = replace(trip, gyro=None, attitude=None, start=FIRST_MORNING + 86400 * day)
            write_new_export(trip, folder / f"r{rider}_{bus}")
