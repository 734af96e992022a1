"""A function warns of a setting that belongs with its own, but cannot change its result."""

import numpy as np
import pytest

import jostle

TIME, FIX_TIME = np.arange(6000) / 100, np.arange(60.0)
HUM = np.outer(np.sin(2 * np.pi * 12.3 * TIME), [0, 0, 20])
GRAVITY = np.tile([0, 0, 9.8], (len(TIME), 1))
ARGUMENTS = {
    "calibrate": (TIME, GRAVITY),
    "route": (TIME, HUM[:, 2], FIX_TIME, FIX_TIME * 1e-4, 0 * FIX_TIME),
    "shake_regions": (TIME, HUM),
    "shake_stability": (TIME, HUM, [1500]),
    "spectral_peaks": (TIME, HUM),
    "tilt": (TIME, GRAVITY + HUM, HUM / 100),
}


@pytest.mark.parametrize(
    ("name", "setting", "value"),
    [
        ("calibrate", "calibrate", False),
        ("route", "timestep", "median"),
        ("shake_regions", "timestep", "median"),
        ("shake_stability", "timestep", "median"),
        ("tilt", "timestep", "median"),
        ("spectral_peaks", "g", 5),
        ("spectral_peaks", "window", 7),
        ("spectral_peaks", "scaling", "density"),
        ("spectral_peaks", "frequency", [1, 2]),
        ("spectral_peaks", "frequency_count", 10),
        ("spectral_peaks", "band_edges", [1]),
    ],
)
def test_a_setting_without_an_effect_gets_a_warning(name, setting, value):
    function, arguments = getattr(jostle, name), ARGUMENTS[name]
    usual = function(*arguments)
    with pytest.warns(jostle.InputWarning, match=f"{name} does not use {setting}"):
        changed = function(*arguments, **{setting: value})
    if name in ("calibrate", "tilt"):
        usual, changed = vars(usual), vars(changed)
    np.testing.assert_equal(changed, usual)
