"""A setting is used, or its caller is warned."""

import pickle
import warnings
from dataclasses import fields

import numpy as np
import pytest

import jostle
from jostle import InputWarning, Settings
from jostle.arguments.settings import _probably_meant
from jostle.demo.synthetic import synthetic_trip
from jostle.settings import warnings_of_implausible
from jostle.signal import array_functions
from support import G, clock, in_process, noise, noisy_trip, upward, write_plain_archive

pytestmark = pytest.mark.filterwarnings("error::jostle.InputWarning")

TIME = clock(60, 50)
LINEAR, GRAVITY = noise(len(TIME)), upward(np.full(len(TIME), G))
TOTAL, DATE = GRAVITY + LINEAR, {"start": 1.7e9, "timezone": "UTC"}
NAMES = {each.name for each in fields(Settings)}


def test_activity_calibrates():
    total = 1.05 * GRAVITY + 0.01 * LINEAR
    assert jostle.activity(TIME, total)["mean"] == pytest.approx(1.05, abs=1e-3)
    for keywords in ({"settings": Settings(calibrate=True)}, {"calibrate": True}):
        assert jostle.activity(TIME, total, **keywords)["mean"] == pytest.approx(1, abs=1e-3)
    with pytest.warns(InputWarning, match="never still"):
        jostle.activity(TIME, total, settings=Settings(calibrate=True, still_sd=0.0006))


def test_the_stability_map_takes_its_thresholds_from_the_settings():
    chosen = Settings(stability_thresholds=(150, 200), runs=3)
    np.testing.assert_array_equal(
        jostle.shake_stability(TIME, LINEAR, settings=chosen),
        jostle.shake_stability(TIME, LINEAR, [150, 200], runs=3),
    )


@pytest.mark.parametrize("module", [jostle, jostle.reference])
@pytest.mark.parametrize(
    ("name", "values", "keyword", "meant"),
    [
        ("welch", LINEAR, "window", "segment"),
        ("trip_spectrum", LINEAR, "segment", "window"),
        ("steps", TOTAL, "window", "epoch"),
        ("activity_counts", TOTAL, "segment", "epoch"),
        ("octave_bands", LINEAR, "fine_steps", "fraction"),
        ("shake_regions", LINEAR, "moving_threshold", "threshold"),
    ],
)
def test_another_methods_setting_names_the_right_one(module, name, values, keyword, meant):
    function = getattr(module, name)
    with pytest.warns(InputWarning, match=f"not use {keyword}, .* mean {meant}") as caught:
        function(TIME, values, **{keyword: 8})
    assert [each.filename for each in caught] == [__file__]
    function(TIME, values, settings=Settings(**{keyword: 8}, intensity_limits=(40, 100, 400)))


@pytest.mark.parametrize(
    ("name", "likely", "meant"),
    [
        ("threshold", {"gap", "zero_crossing_threshold"}, "zero_crossing_threshold"),
        ("epoch", {"still_window", "sleep_epoch"}, "sleep_epoch"),
        ("window", {"rate_window", "segment"}, "segment"),
    ],
)
def test_a_setting_that_ends_in_the_given_name_is_suggested(name, likely, meant):
    assert _probably_meant(name, likely) == meant


ODD_SHARED = {
    **dict.fromkeys(["gyro_noise", "gyro_scale_error", "gyro_bias", "gyro_bias_drift"], 0.3),
    **dict.fromkeys(["velocity_noise", "gravity_cutoff", "clip"], 4.0),
    **{"gap": 1e-3, "gap_steps": 1.0, "rate_window": 0.05, "rate_tolerance": 1e-15},
    **{"timestep": "median", "min_samples": 10**6},
}


def test_a_function_declares_every_setting_that_it_reads(monkeypatch, tmp_path):
    warnings.simplefilter("ignore", InputWarning)
    days, fixes = clock(40 * 3600, 0.5), np.arange(60.0)
    wrist = upward(np.full(len(days), G)) + 0.2 * noise(len(days))
    attitude = np.tile([0, 0, 0, 1], (len(TIME), 1))
    trips = [synthetic_trip(mode, 60, seed) for mode in ("Bus", "Walk") for seed in range(2)]
    calls = {
        "activity": [((TIME, TOTAL), {"calibrate": True})],
        "activity_counts": [((TIME, TOTAL), {})],
        "calibrate": [((TIME, GRAVITY), {})],
        "days": [((TIME, TOTAL), DATE), ((days, wrist), DATE | {"calibrate": True})],
        "g_force": [((LINEAR,), {})],
        "hourly_features": [((TIME, TOTAL, gyro), DATE) for gyro in (None, LINEAR)],
        "ingest": [((trips, tmp_path / "a.h5"), {})],
        "learn_modes": [((trips,), {})],
        "linear_acceleration": [((TIME, LINEAR, GRAVITY, attitude), {})],
        "non_wear": [((days, wrist), {})],
        "ride_comfort": [((TIME, LINEAR, GRAVITY), {})],
        "route": [((TIME, LINEAR[:, 0], fixes, fixes * 1e-4, 0 * fixes), {})],
        "shake_regions": [((TIME, LINEAR, 100), {"regions": "auto"})],
        "shake_stability": [((TIME, LINEAR, [200]), {"regions": "auto"})],
        "sleep_periods": [((days, wrist), DATE | {"calibrate": True})],
        "smooth": [((LINEAR[:, 0],), {})],
        "split": [((trips[0],), {})],
        "split_journeys": [((trips[:1], tmp_path / "legs.csv"), {})],
        "steps": [((TIME, TOTAL), {})],
        "tilt": [((TIME, TOTAL, LINEAR), {})],
    }
    for name in ("welch", "spectrogram", "octave_bands", "trip_spectrum", "spectral_peaks"):
        calls[name] = [((TIME, LINEAR), {})]
    functions = {name: getattr(jostle, name) for name in jostle.__all__}
    declared = {
        name: function.own_settings
        for name, function in functions.items()
        if hasattr(function, "own_settings")
    }
    assert calls.keys() == declared.keys(), "each function with @obeys needs a call above"
    read = set()

    def watched(self, name):
        read.add(name)
        return object.__getattribute__(self, name)

    monkeypatch.setattr(Settings, "__post_init__", lambda _: None)
    monkeypatch.setattr(Settings, "__getattribute__", watched)
    for name, own in calls.items():
        read.clear()
        for arguments, keywords in own:
            getattr(jostle, name)(*arguments, **keywords)
        if name == "spectral_peaks":  # It computes the smoothed curve too, and discards that.
            read -= {"g", "window", "scaling", "frequency", "frequency_count", "band_edges"}
        if name in ("split", "split_journeys", "learn_modes"):  # They discard the flags of faults.
            read -= {"stuck", "spike"}
        assert read & NAMES and declared[name] <= NAMES, name
        # The core copies all the settings of its shared stages. Those that a function does not
        # declare must then make no difference.
        undeclared = (read & NAMES) - declared[name]
        assert undeclared <= ODD_SHARED.keys(), name
        for arguments, keywords in own if undeclared else ():
            odd = {setting: ODD_SHARED[setting] for setting in undeclared}
            usual, other = (
                getattr(jostle, name)(*arguments, **keywords, settings=more) for more in ({}, odd)
            )
            assert pickle.dumps(usual) == pickle.dumps(other), name


def test_every_number_has_a_range_that_holds_its_default():
    for each in fields(Settings):
        if any(kind in str(each.type) for kind in ("int", "float")) and each.name != "seed":
            assert each.metadata["plausible"], each.name
    assert not [*warnings_of_implausible(vars(Settings()))]


@pytest.mark.parametrize(
    ("name", "value", "unit"),
    [
        ("intensity_limits", [40, 100, 400], "g"),
        ("non_wear_sd", 13, "g"),
        ("sleep_block", 30, "seconds"),
        ("sleep_limits", [0.002, 0.009], "degrees"),
        ("gap", 250, "seconds"),
    ],
)
def test_a_value_in_another_unit_names_the_unit(name, value, unit):
    function = jostle.days if name == "intensity_limits" else jostle.sleep_periods
    for keywords in ({name: value}, {"settings": Settings.of(**{name: value})}):
        with pytest.warns(InputWarning) as caught:
            function(TIME, TOTAL, **DATE, **keywords)
        assert str(caught[0].message).startswith(name)
        assert str(caught[0].message).endswith(f"taken in {unit}")


def test_a_batch_and_the_command_warn(tmp_path):
    archive = write_plain_archive(tmp_path / "a.h5", [noisy_trip()])
    assert "g is 981" in jostle.analyze(archive, g=981).warnings[0]
    with pytest.warns(InputWarning, match="does not use window, .* mean segment"):
        jostle.analyze(archive, methods="vibration", window=1024)
    with pytest.warns(InputWarning, match="ingest does not use clip"):
        jostle.ingest(archive, tmp_path / "b.h5", clip=5)
    options = "--set", "intensity_limits=[40,100,400]", "--segment", 2
    done = in_process("analyze", archive, "-o", tmp_path / "r.h5", *options)
    assert done.returncode == 0
    assert "intensity_limits holds 40, 100, 400, far outside" in done.stderr
    assert "does not use segment" in done.stderr


@pytest.mark.parametrize("name", sorted(set(array_functions()) - {"split"}))
def test_an_absent_stream_is_said_to_be(name):
    others = {"butterworth": (50, 5, 2), "power_spectrum": (0.01,), "rotate": (LINEAR,)}
    others["integrated_power"] = (TIME, 0, 1)
    with pytest.raises(jostle.InputError, match="the stream is absent"):
        getattr(jostle, name)(None, *others.get(name, ()))


def test_the_advice_for_an_absent_stream_works():
    hum = upward(np.sin(2 * np.pi * 5 * TIME))
    trip = jostle.Trip.from_arrays(TIME, total=GRAVITY + hum)
    with pytest.raises(jostle.InputError, match=r"total - jostle.butterworth\(total, rate, 0.3, 4"):
        jostle.trip_spectrum(trip.linear)
    linear = trip.total.values - jostle.butterworth(trip.total.values, 50, 0.3, 4)
    assert jostle.trip_spectrum(TIME, linear).rms_g_force == pytest.approx(0.5**0.5 / 9.8, 0.01)
    with pytest.raises(jostle.InputError, match="gyro cannot be derived"):
        jostle.tilt(*trip.total, trip.gyro)
