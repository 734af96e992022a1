"""jostle agrees with other packages on synthetic inputs.

tools/peer_fixtures.py stored the packages' outputs, so these tests do not need the packages.
"""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import jostle
from jostle import reference

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests/fixtures/peers"
INPUTS = SimpleNamespace(**runpy.run_path(str(ROOT / "tools/peer_inputs.py")))
NUMPY_PROGRAM = SimpleNamespace(**runpy.run_path(str(ROOT / "benchmarks/peer.py")))
G = INPUTS.STANDARD_GRAVITY
XYZ = ["x", "y", "z"]

both_engines = pytest.mark.parametrize("module", [jostle, reference], ids=["core", "numpy"])


def output_of(package, **case):
    """Return the stored rows of a package whose columns have the values in `case`."""
    table = pd.read_csv(FIXTURES / f"{package}.csv", comment="#")
    for column, value in case.items():
        table = table[table[column] == value]
    assert len(table) > 0
    return table


@both_engines
@pytest.mark.parametrize("rate", INPUTS.COUNT_RATES)
def test_every_count_equals_that_of_agcounts(module, rate):
    total = G * INPUTS.wrist_motion(30, rate)
    for epoch in INPUTS.COUNT_EPOCHS:
        found = module.activity_counts(np.arange(len(total)) / rate, total, epoch=epoch)
        expected = output_of("agcounts", rate=rate, epoch=epoch)
        assert_array_equal(pd.DataFrame(found)[XYZ], expected[XYZ])


@pytest.mark.parametrize(
    ("package", "file"),
    [
        ("actfast", "packed.cwa"),
        ("actfast", "unpacked.cwa"),
        ("actfast", "pages.bin"),
        ("actfast", "12-bit.gt3x"),
        ("scikit-digital-health", "packed.cwa"),
        ("scikit-digital-health", "unpacked.cwa"),
        ("scikit-digital-health", "pages.bin"),
        ("pygt3x", "12-bit.gt3x"),
        ("pygt3x", "16-bit.gt3x"),
        ("pygt3x", "idle.gt3x"),
        ("pygt3x", "uncalibrated.gt3x"),
    ],
)
@pytest.mark.filterwarnings("ignore::jostle.InputWarning")
def test_a_logger_file_gives_the_samples_that_other_readers_find(package, file):
    found = jostle.read(FIXTURES / file).total.values / G
    expected = output_of(package, file=file)
    assert len(found) == expected["sample"].max() + 1
    # actfast and pygt3x give single precision. A logger's own step is 0.004 g.
    assert_allclose(found[expected["sample"]], expected[XYZ], rtol=0, atol=1e-6)


@both_engines
@pytest.mark.parametrize("length", INPUTS.SPECTRUM_LENGTHS)
def test_the_power_spectrum_equals_that_of_ducc0(module, length):
    rate = 128
    linear = INPUTS.uniform_noise(length, seed=length)
    found = module.power_spectrum(linear, 1 / rate)
    expected = output_of("ducc0", length=length)
    assert len(found.power) == expected["bin"].max() + 1
    assert_allclose(found.power[expected["bin"]], expected["squared_modulus"] / rate**2, rtol=1e-9)


@pytest.mark.parametrize("library", ["numpy", "pyfftw"])
def test_the_trip_spectrum_equals_that_of_the_benchmarks_numpy_program(library):
    time = np.arange(13_333) / 128
    linear = INPUTS.uniform_noise(len(time), seed=0)
    found = jostle.trip_spectrum(time, linear)
    expected = NUMPY_PROGRAM.trip_spectrum(time, linear, NUMPY_PROGRAM.transform(library))
    assert_allclose(found.power, expected["spectra/power"], rtol=1e-7)
    assert_allclose(found.fine_density, expected["spectra/fine_density"], rtol=1e-7)
    assert_allclose(found.band_rms, expected["trips/band_rms"], rtol=1e-7)


@both_engines
@pytest.mark.parametrize("events", INPUTS.EVENT_NUMBERS)
def test_shake_regions_are_the_clusters_of_ckwrap(module, events):
    time = INPUTS.event_times(events)
    # With a threshold of zero, every step from one sample to the next is an event.
    found = module.shake_regions(time, INPUTS.uniform_noise(len(time), seed=0), 0)
    assert_array_equal(found["events"], output_of("ckwrap", events=events)["size"])


def rms_degrees(up, other):
    sines = np.linalg.norm(np.cross(up, other), axis=1)
    angles = np.arctan2(sines, (up * other).sum(axis=1))
    return np.degrees(np.sqrt(np.mean(angles**2)))


def test_tilt_is_near_offline_vqf_and_nearer_the_truth_than_online_vqf():
    time, total, gyro, true_up = INPUTS.tumbling()
    found = jostle.tilt(time, total, gyro).up

    offline = output_of("vqf", variant="offline")
    assert rms_degrees(found[offline["sample"]], offline[XYZ].to_numpy()) < 0.2

    # An online filter knows nothing yet at the first sample, so that one is left out.
    online = output_of("vqf", variant="online").iloc[1:]
    truth = true_up[online["sample"]]
    assert rms_degrees(found[online["sample"]], truth) < rms_degrees(online[XYZ].to_numpy(), truth)
