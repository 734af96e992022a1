"""The functions on journeys obey the settings that they declare, and warn of the others."""

import numpy as np
import pytest

import jostle
from jostle.demo.synthetic import synthetic_trip

TRIPS = [synthetic_trip(mode, 30, seed, rate=25) for mode in ("Bus", "Walk") for seed in (0, 1)]


@pytest.mark.parametrize("setting", ["epoch", "confidence", "stuck", "threshold"])
@pytest.mark.parametrize("name", ["split", "split_journeys", "learn_modes"])
def test_a_setting_without_an_effect_gets_a_warning(name, setting):
    value = 0.9 * getattr(jostle.Settings, setting)
    with pytest.warns(jostle.InputWarning, match=f"{name} does not use {setting}"):
        getattr(jostle, name)(TRIPS[0] if name == "split" else TRIPS, **{setting: value})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("setting", "value", "gyro"), [("gravity_cutoff", 1, False), ("velocity_noise", 0.002, True)]
)
def test_the_settings_that_remove_gravity_are_obeyed(setting, value, gyro):
    bus = TRIPS[0]
    total = bus.linear.values + bus.gravity.values
    trip = jostle.Trip.from_arrays(
        bus.linear.time, total=total, gyro=bus.gyro.values if gyro else None
    )
    usual, changed = jostle.split(trip), jostle.split(trip, **{setting: value})
    assert not np.array_equal(usual["confidence"], changed["confidence"])
