"""Each setting reaches the field of the C++ struct that is meant for it."""

import re
from dataclasses import is_dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import jostle
import jostle.reference
from jostle.settings import Settings

CPP = Path(__file__).parents[2] / "cpp"
TIME = np.arange(4000) / 50


@cache
def synthetic_walk():
    """Bouts of several lengths, strengths and amounts of noise, with short pauses between them."""
    random = np.random.default_rng(0)
    seconds = [10, 3, 14, 4, 12, 2, 16, 4, 15]
    strength = np.repeat([3, 0, 0.9, 0, 3, 0, 2, 0, 1.5], np.multiply(seconds, 50))
    noise = np.repeat([0.1, 0.05, 0.1, 0.05, 0.1, 0.05, 1.5, 2, 0.3], np.multiply(seconds, 50))
    linear = noise[:, None] * random.normal(size=(len(TIME), 3))
    linear[:, 2] += strength * np.sin(2 * np.pi * 1.8 * TIME)
    linear[:, 0] += 0.8 * np.sin(2 * np.pi * 7 * TIME) + 0.6 * np.sin(2 * np.pi * 9 * TIME)
    gyro = 0.01 + 0.2 * random.normal(size=(len(TIME), 3))
    return linear, linear + np.array([0, 0, 9.8]), gyro


def call(engine, function, **settings):
    """Returns all the numbers of the function's result as one array."""
    linear, total, gyro = synthetic_walk()
    level = np.tile([0.0, 0, 0, 1], (len(TIME), 1))
    tilted = np.tile([0.6, 0, 0, 0.8], (len(TIME), 1))
    arguments = {
        "tilt": (total[:500], gyro[:500]),
        "steps": (total,),
        "activity_counts": (total,),
        "hourly_features": (total, None),
        "ride_comfort": (linear, (0, 0, 1)),
        "trip_spectrum": (linear,),
        "linear_acceleration": (linear, 9.8 * level[:, 1:], tilted),
    }[function]
    if function == "hourly_features":
        settings |= {"start": 0, "timezone": "UTC"}
    return numbers(getattr(engine, function)(TIME[: len(arguments[0])], *arguments, **settings))


def numbers(result):
    if is_dataclass(result):
        result = vars(result)
    if isinstance(result, dict):
        return np.concatenate([numbers(value) for value in result.values()])
    return np.ravel(result).astype(float)


def agree(first, second):
    return first.shape == second.shape and np.allclose(first, second, 1e-6, 1e-9, equal_nan=True)


CHANGES = [
    ("tilt", "gyro_noise", 0.01),
    ("tilt", "gyro_scale_error", 0.05),
    ("tilt", "gyro_bias", 0.001),
    ("tilt", "gyro_bias_drift", 0.005),
    ("tilt", "velocity_noise", 2),
    ("steps", "step_span", 0.35),
    ("steps", "step_amplitude", 0.17),
    ("steps", "step_regularity", 0.97),
    ("steps", "step_bout", 14),
    ("steps", "step_pause", 0),
    ("activity_counts", "epoch", 40),
    ("hourly_features", "moving_window", 3),
    ("hourly_features", "moving_threshold", 1),
    ("hourly_features", "moving_hold", 0.5),
    ("hourly_features", "peak_resolution", 0.7),
    ("trip_spectrum", "window", 7),
    ("trip_spectrum", "g", 5),
    ("trip_spectrum", "band_edges", (1, 8)),
    ("trip_spectrum", "fine_steps", 10),
    ("trip_spectrum", "fine_bins", 20),
    ("trip_spectrum", "peak_neighbours", 50),
    ("trip_spectrum", "peak_background", 5),
    ("trip_spectrum", "peak_prominence", 100),
    ("linear_acceleration", "lowpass", 8),
    ("linear_acceleration", "lowpass_order", 2),
    ("linear_acceleration", "highpass", 1),
    ("linear_acceleration", "highpass_order", 5),
    ("linear_acceleration", "frame", "world"),
    # No two of a weighting's numbers are equal, so a swap among them shows too.
    *[("ride_comfort", name, (0.3, 20, 9, 11, 0.6, 2, 0.9, 3, 0.7)) for name in ("wk", "wd", "wf")],
]


@pytest.mark.parametrize(("function", "name", "value"), CHANGES)
def test_a_setting_that_is_changed_alone_acts_as_in_the_twin(function, name, value):
    changed = call(jostle, function, **{name: value})
    assert not agree(changed, call(jostle, function)), "the change must matter for this walk"
    assert agree(changed, call(jostle.reference, function, **{name: value}))


def test_no_binding_takes_the_bytes_of_an_argument_for_a_struct():
    casts = [
        (path.name, cast)
        for path in (CPP / "bindings").rglob("*.[ch]pp")
        for cast in re.findall(r"bit_cast|memcpy|reinterpret_cast.*?\(.*?\)", path.read_text())
    ]
    # The one cast gives NumPy the rows of a result, without a copy.
    assert casts == [("arrays.hpp", "reinterpret_cast<const Element*>(owned->data()")]


def test_the_headers_state_the_true_defaults():
    headers = "".join(path.read_text() for path in (CPP / "core").rglob("*.hpp"))
    stated = re.findall(r"`(\w+)`, default ([\d.]*\d)", headers)
    assert len(stated) > 20
    assert [name for name, default in stated if getattr(Settings, name) != float(default)] == []
