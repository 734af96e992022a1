"""A synthetic study: each rider walks to the stop, takes the old bus or the new, and walks on."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from jostle.demo.exports import write_new_export
from jostle.demo.synthetic import FIRST_MORNING, SIGNATURES, Resonance, held, shaking

RIDERS, RATE = 6, 64.0  # Hz
_OLD = SIGNATURES["Bus"]
# The same driver and road, but softer springs, and a motor in place of the engine.
_NEW = _OLD._replace(
    resonances=(_OLD.resonances[0], Resonance(1.1, 0.25, 0.28, 0.12), _OLD.resonances[2])
)


def write_study(folder: Path) -> None:
    """As `<rider>_<bus>`. What exists is kept."""
    random = np.random.default_rng(0)
    for rider in range(1, RIDERS + 1):
        grip = random.lognormal(0, 0.25)  # how much of the shaking reaches this rider's phone
        for day, (bus, ride) in enumerate({"old": _OLD, "new": _NEW}.items()):
            legs = zip((SIGNATURES["Walk"], ride, SIGNATURES["Walk"]), (60, 330, 60), strict=True)
            parts = [shaking(leg, int(RATE * seconds), RATE, random) for leg, seconds in legs]
            world = np.concatenate([parts[0], grip * parts[1], parts[2]])
            trip = held(np.arange(len(world)) / RATE, world, random)
            trip = replace(trip, gyro=None, attitude=None, start=FIRST_MORNING + 86400 * day)
            write_new_export(trip, folder / f"r{rider}_{bus}")
