import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import jostle
from jostle import reference
from support import clock, noise

UP = [0, 0, 1]
GAINS = {
    "vertical": {1: 0.482, 4: 0.967, 6.3: 1.054, 16: 0.768, 31.5: 0.405},
    "horizontal": {1: 1.011, 2: 0.890, 8: 0.253},
    "msdv": {0.1: 0.695, 0.16: 1.006, 0.5: 0.224},
}


def tone(frequency, direction, module=jostle):
    """A thousand seconds at an RMS of 1 m/s²."""
    time = clock(1040)
    linear = np.outer(2**0.5 * np.sin(2 * np.pi * frequency * time), direction)
    return module.ride_comfort(time, linear, UP)


@pytest.mark.parametrize("module", [jostle, reference])
@pytest.mark.parametrize("output", GAINS)
def test_the_standards_gains(output, module):
    direction = [0.6, 0.8, 0] if output == "horizontal" else UP
    for frequency, gain in GAINS[output].items():
        found = getattr(tone(frequency, direction, module), output)
        assert found / (1000**0.5 if output == "msdv" else 1) == pytest.approx(gain, 0.01)


def test_dose_and_overall_of_a_tone():
    found = tone(4, [1, 0, 1])
    assert found.vdv == pytest.approx(0.967 * (1.5 * 1000) ** 0.25, 0.01)
    assert found.overall == pytest.approx(np.hypot(found.vertical, found.horizontal))
    assert found.reaction == "uncomfortable"


def test_turning_the_phone_changes_nothing():
    time, linear, turn = clock(100), noise(10_000), Rotation.from_rotvec([1, 2, 0.5])
    turned = jostle.ride_comfort(time, turn.apply(linear), 9.8 * turn.apply(UP))
    assert vars(turned) == pytest.approx(vars(jostle.ride_comfort(time, linear, UP)))


def test_a_gap_adds_no_dose():
    time, linear = clock(100), noise(10_000)
    once = jostle.ride_comfort(time, linear, UP, clip=0)
    twice = jostle.ride_comfort(np.append(time, time + 500), np.tile(linear, (2, 1)), UP, clip=0)
    assert twice.vertical == pytest.approx(once.vertical)
    assert twice.msdv == pytest.approx(2**0.5 * once.msdv)


@pytest.mark.parametrize("first", range(1, 41, 4))
def test_pieces_of_any_length_agree_with_the_twin(vector_path, first):
    """Odd and even lengths end at every place in a SIMD vector, and one piece is a lone sample."""
    lengths = np.arange(first, first + 4)
    time = np.arange(lengths.sum()) / 20 + 5 * np.repeat(np.arange(4), lengths)
    linear, up = noise(len(time)), noise(len(time), 1)
    found, expected = (
        vars(module.ride_comfort(time, linear, up, clip=0, min_samples=2))
        for module in (jostle, reference)
    )
    assert found == pytest.approx(expected, 1e-9)


@pytest.mark.parametrize("gap", [0, 30])
@pytest.mark.parametrize("gap_at", [10, 50])
def test_a_batch_agrees_with_the_function(gap, gap_at):
    """The batch takes the time step from the survey if that finds no gap, clipped or not."""
    time = clock(100) + 0.002 * np.sin(np.arange(10_000))
    time[time > gap_at] += gap
    linear, gravity = noise(10_000), np.tile([0, 0, 9.8], (10_000, 1))
    trip = jostle.Trip(linear=(time, linear), gravity=(time, gravity))
    row = jostle.analyze(trip, methods="comfort")["comfort"]
    expected = vars(jostle.ride_comfort(time, linear, UP))
    assert {name: row[name][0] for name in expected} == pytest.approx(expected, 1e-14)
