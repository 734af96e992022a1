from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import jostle
from jostle import reference
from support import assert_spectra_agree, clock, noise, upward


def direct(accel, dt):
    return dt**2 * (np.abs(np.fft.rfft(accel, axis=0)) ** 2).sum(axis=1)


def peak_frequency(found):
    return found.frequency[np.nanargmax(found.power)]


def test_every_tiny_length(vector_path):
    for samples in range(1, 260):
        accel = noise(samples, samples)
        found = jostle.power_spectrum(accel, 0.01)
        assert_spectra_agree(found.power, direct(accel, 0.01))
        np.testing.assert_allclose(found.frequency, np.fft.rfftfreq(samples, 0.01), 1e-14)


@pytest.mark.parametrize("samples", [997, 4096, 10_007, 65_535, 65_537, 2**17, 1_000_003])
def test_prime_odd_smooth_and_long(samples, vector_path):
    accel = noise(samples)
    assert_spectra_agree(jostle.power_spectrum(accel, 0.02).power, direct(accel, 0.02))


@given(st.integers(1, 60_000), st.sampled_from(["noise", "tone", "offset", "edges", "drift"]))
def test_any_length_and_signal(samples, kind):
    accel = noise(samples, samples) * (1 if kind == "noise" else 1e-7)
    if kind == "tone":
        accel[:, 0] += np.sin(0.7 * np.arange(samples))
    elif kind == "edges":
        accel[[0, -1], [0, 1]] += 1
    elif kind != "noise":
        accel += 9.8 if kind == "offset" else np.arange(samples)[:, None]
    assert_spectra_agree(jostle.power_spectrum(accel, 0.01).power, direct(accel, 0.01))


def test_trip_spectrum_follows_its_definition(vector_path):
    time = np.cumsum(np.random.default_rng(0).uniform(0.019, 0.021, 9001))
    accel = noise(len(time))
    kept = (time >= time[0] + 20) & (time <= time[-1] - 20)
    dt = np.diff(time[kept]).mean()
    frequency, power = (
        [block.mean() for block in np.split(values, range(100, len(values), 100))]
        for values in (np.fft.rfftfreq(kept.sum(), dt), direct(accel[kept], dt))
    )
    grid = np.logspace(-1, 1.5, 1000)

    found = jostle.trip_spectrum(time, accel)

    expected = np.where(grid <= 0.5 / dt, np.interp(grid, frequency, power), np.nan)
    assert np.isnan(expected[-1])
    assert_spectra_agree(found.power, expected)
    assert (found.samples, found.dt) == (kept.sum(), pytest.approx(dt))
    assert found.mean_g_force == pytest.approx(np.linalg.norm(accel[kept], axis=1).mean() / 9.8)


@given(
    st.integers(400, 9000),
    st.integers(1, 300),
    st.sampled_from(["mean", "median"]),
    st.sampled_from(["energy", "density"]),
)
def test_trip_spectrum_equals_its_twin(samples, window, timestep, scaling):
    time = np.cumsum(np.random.default_rng(samples).uniform(0.008, 0.012, samples))
    time[samples // 3 :] += samples % 2
    options = {"clip": 0, "window": window, "timestep": timestep, "scaling": scaling}
    found, expected = (
        module.trip_spectrum(time, noise(samples), **options) for module in (jostle, reference)
    )
    for name in ("power", "band_rms", "trace", "trace_time", "peak_g_force", "dt"):
        assert_spectra_agree(getattr(found, name), getattr(expected, name))


@pytest.mark.parametrize("samples", [6000, 6001])
def test_band_squares_add_up_to_the_mean_square(samples):
    accel = noise(samples) + 0.3
    found = jostle.trip_spectrum(np.arange(samples) / 100, accel, clip=0)
    assert (found.band_rms**2).sum() == pytest.approx((accel**2).sum(axis=1).mean() / 9.8**2, 1e-9)


def test_energy_grows_with_duration_and_density_does_not():
    for seconds in (300, 1200):
        time, accel = clock(seconds), noise(100 * seconds)
        energy = jostle.trip_spectrum(time, accel, clip=0).power
        density = jostle.trip_spectrum(time, accel, clip=0, scaling="density").power
        assert energy.mean() == pytest.approx(3 * seconds * 0.01, 0.1)
        assert density.mean() == pytest.approx(3 / 9.8**2 / 50, 0.1)


def test_holes_do_not_move_a_tone():
    time = clock(600)
    time = time[time % 20 < 18]
    found = jostle.trip_spectrum(time, upward(np.sin(2 * np.pi * 5 * time)), window=10)
    assert peak_frequency(found) == pytest.approx(5, abs=0.03)


@pytest.mark.parametrize(("rate", "decimals"), [(97.3, 9), (60, 3)])
def test_odd_rates_and_rounded_times_do_not_move_a_tone(rate, decimals):
    time = clock(600, rate)
    accel = upward(np.sin(2 * np.pi * 10 * time))
    found = jostle.trip_spectrum(time.round(decimals), accel, window=1, frequency=clock(20, 1000))
    assert peak_frequency(found) == pytest.approx(10, abs=0.002)


def test_python_threads_get_the_same_bits():
    inputs = [noise(3001 + 1777 * index, index) for index in range(24)]
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(lambda a: jostle.power_spectrum(a, 0.01).power, inputs * 3))
    for accel, power in zip(inputs * 3, together, strict=True):
        np.testing.assert_array_equal(power, jostle.power_spectrum(accel, 0.01).power)


def test_pyfftw_does_not_disturb_the_plans():
    import pyfftw

    accel = noise(5003)
    before = jostle.power_spectrum(accel, 1).power
    pyfftw.builders.fft(np.ones(64, complex), planner_effort="FFTW_MEASURE", threads=2)()
    pyfftw.forget_wisdom()
    np.testing.assert_array_equal(jostle.power_spectrum(accel, 1).power, before)


@given(st.integers(1, 500), st.integers(1, 600))
def test_smooth_keeps_the_last_block(samples, window):
    values = noise(samples)[:, 0]
    expected = [values[first : first + window].mean() for first in range(0, samples, window)]
    np.testing.assert_allclose(jostle.smooth(values, window), expected, atol=1e-14)


def test_g_force(vector_path):
    accel = noise(1001)
    np.testing.assert_allclose(jostle.g_force(accel), np.linalg.norm(accel, axis=1) / 9.8, 1e-14)


@pytest.mark.parametrize("module", [jostle, reference])
def test_log_mean_skips_what_has_no_logarithm(module):
    spectra = [[1, 4, np.nan, 1e-300], [100, 0, -1, 1e300], [10, np.inf, 0, 1]]
    np.testing.assert_allclose(module.log_mean(spectra), [10, 4, np.nan, 1], 1e-12)


@given(st.lists(st.floats(0, 12), min_size=3, max_size=3))
@example([0, 12, 12])
def test_adjacent_bands_add_up(edges):
    frequency = np.linspace(0, 12, 37)
    low, middle, high = sorted(edges)
    for module in (jostle, reference):
        parts = [
            module.integrated_power(frequency, 2 * frequency, *band)
            for band in ((low, middle), (middle, high))
        ]
        assert sum(parts) == pytest.approx(high**2 - low**2, abs=1e-10)


def test_a_band_is_integrated_where_it_is_covered():
    assert jostle.integrated_power([1, 2, 3, 4], [5, 5, 5, np.nan], 0, np.inf) == 10
    assert np.isnan(jostle.integrated_power([1, 2], [5, 5], 3, 4))


def test_short_and_dead_trips_are_refused():
    with pytest.raises(ValueError, match=r"42\.0 s.*clip=20"):
        jostle.trip_spectrum(clock(42), noise(4200), clip=20)
    with pytest.raises(ValueError, match="dead sensor"):
        jostle.trip_spectrum(clock(60), np.zeros((6000, 3)))
