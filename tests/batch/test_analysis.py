import json
import shutil
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pandas as pd
import pytest

import jostle
from jostle.demo.synthetic import synthetic_trip
from support import assert_spectra_agree, clock, contents, csv_text, noise, noisy_trip, noisy_trips


def test_real_trips_match_the_original_program(data, recordings, tmp_path):
    results = jostle.analyze(recordings / "trips", tmp_path / "r.h5", timestep="median")
    trips, power = pd.DataFrame(results["trips"]), results.array("spectra/power")
    spectra = pd.read_csv(data / "expected/trip-spectra.csv")
    summary = pd.read_csv(data / "expected/trip-summary.csv").set_index("trip").loc[results.labels]
    assert (len(trips), results.refused) == (13, [])
    np.testing.assert_array_equal(trips.kept_samples, summary.samples)
    np.testing.assert_allclose(trips.mean_g_force, summary.mean_g_force, 1e-7)
    for label, trip, found in zip(results.labels, trips.itertuples(), power, strict=True):
        below = spectra.frequency.to_numpy() <= 0.5 / trip.dt
        scaled = found[below] / (9.8**2 * (trip.kept_samples - 1) * trip.dt)
        assert_spectra_agree(scaled, spectra[label][below])
        assert np.isnan(found[~below]).all()


def test_both_engines_agree_on_real_trips_with_every_method(recordings, tmp_path):
    trips = [recordings / "trips/Metro", recordings / "trips/Bike/bike-2"]
    native, twin = (
        jostle.analyze(trips, tmp_path / f"{engine}.h5", methods="all", engine=engine, runs=5)
        for engine in ("native", "numpy")
    )
    assert_spectra_agree(native.array("spectra/power"), twin.array("spectra/power"))
    for name in native:
        frames = pd.DataFrame(native[name]), pd.DataFrame(twin[name])
        pd.testing.assert_frame_equal(*frames, rtol=1e-6, atol=1e-9, obj=name)


def test_modes_and_types_are_log_means(tmp_path):
    trips = noisy_trips(8)
    slow = jostle.Trip.from_arrays(clock(99, 20), linear=noise(1980), mode="Bus", name="z")
    key = {"Bus": "Road", "Car": "Road"}
    results = jostle.analyze([slow, *trips], tmp_path / "r.h5", mode_key=key)
    ordered = sorted([slow, *trips], key=lambda trip: (trip.mode, trip.name))
    power = np.array([jostle.reference.trip_spectrum(*trip.linear).power for trip in ordered])
    logs = pd.DataFrame(np.log10(power)).groupby(np.array([trip.mode for trip in ordered]))

    with h5py.File(results.path) as file:
        assert file["trips/name"].asstr()[:].tolist() == [trip.name for trip in ordered]
        assert file["modes/name"].asstr()[:].tolist() == ["Bus", "Car", "Tram"]
        assert file["types/name"].asstr()[:].tolist() == ["Road", "Tram"]
        assert json.loads(file.attrs["settings"])["mode_key"] == key
        assert_spectra_agree(file["spectra/power"][:], power)
        assert_spectra_agree(file["modes/power"][:], 10 ** logs.mean().to_numpy())
        assert_spectra_agree(file["types/power"][0], 10 ** logs.mean()[:2].mean().to_numpy())
        np.testing.assert_array_equal(file["modes/count"], logs.count())
        np.testing.assert_allclose(file["modes/log_sd"], logs.std(), atol=1e-8)
        whole = np.trapezoid(file["modes/power"][0], file["spectra/frequency"][:])
        assert file["modes/band_power"][0].sum() == pytest.approx(whole)
        assert all("units" in file[name].attrs for name in contents(results.path))


def test_either_scaling_holds_the_other(tmp_path):
    energy, density = (
        jostle.analyze(noisy_trips(4), tmp_path / f"{scaling}.h5", scaling=scaling)
        for scaling in ("energy", "density")
    )
    np.testing.assert_allclose(energy.array("modes/density"), density.array("modes/power"), 1e-12)
    np.testing.assert_allclose(density.array("modes/energy"), energy.array("modes/power"), 1e-12)


def test_any_number_of_threads_and_callers_gives_the_same_bits(tmp_path):
    modes = ["Bus", "Walk", "Bike"] * 3
    trips = [synthetic_trip(mode, 50 + 3 * seed, seed) for seed, mode in enumerate(modes)]
    jostle.ingest(trips, archive := tmp_path / "a.h5")

    def run(threads):
        path = tmp_path / f"{threads}.h5"
        return contents(jostle.analyze(archive, path, methods="all", threads=threads, runs=5).path)

    alone = run(1)
    with ThreadPoolExecutor(3) as callers:
        assert all(found == alone for found in callers.map(run, [2, 3, 7]))
    in_memory = jostle.analyze(iter(trips), tmp_path / "m.h5", methods="all", runs=5)
    assert contents(in_memory.path) == alone


def test_bad_trips_are_refused_by_name_and_harm_no_other(tmp_path):
    folder, time = tmp_path / "trips/Bus", clock(60)
    folder.mkdir(parents=True)
    for name, text in {
        "good": csv_text("t,x,y,z", time, noise(6000)),
        "short": csv_text("t,x,y,z", time[:390], noise(390)),
        "zeros": csv_text("t,x,y,z", time, np.zeros((6000, 3))),
        "empty": "t,x,y,z\n",
        "unreadable": "\0\1\2\3\4\5\6",
    }.items():
        (folder / f"{name}.csv").write_text(text)
    results = jostle.analyze(folder.parent, tmp_path / "r.h5")
    refused, power = dict(results.refused), results.array("spectra/power")
    assert "390 samples in 3.9 s" in refused.pop("Bus/short")
    assert "dead sensor" in refused.pop("Bus/zeros")
    assert "no motion samples" in refused.pop("Bus/empty")
    assert "unreadable.csv" in refused.pop("Bus/unreadable")
    assert not refused
    assert np.isnan(np.delete(power, 1, axis=0)).all()
    np.testing.assert_allclose(results.array("modes/power")[0], power[1], 1e-14)


def test_with_nothing_to_do_no_file_is_written(tmp_path):
    with pytest.raises(jostle.NothingDoneError, match="too short"):
        jostle.analyze(noisy_trip(samples=100), tmp_path / "r.h5")
    assert not list(tmp_path.iterdir())


def test_a_method_that_refuses_or_is_skipped_stops_no_other(tmp_path):
    results = jostle.analyze(
        [synthetic_trip("Bus", 30, 0), noisy_trip(mode="Car")],
        tmp_path / "r.h5",
        methods="all",
        clip=20,
    )
    short, bare = pd.DataFrame(results["trips"]).itertuples()
    assert short.spectra_status.startswith("refused: too short")
    assert (short.activity_status, short.shakes_status) == ("ok", "ok")
    assert bare.comfort_status.startswith("skipped: ")
    assert bare.status == "ok"


def test_a_generator_may_refill_its_arrays(tmp_path):
    def refilled():
        trip = noisy_trip()
        for seed in range(9):
            trip.name, trip.linear.values[:] = str(seed), noise(6000, seed)
            yield trip

    results = jostle.analyze(refilled(), tmp_path / "r.h5", threads=3)
    expected = [jostle.trip_spectrum(clock(60), noise(6000, seed)).power for seed in range(9)]
    np.testing.assert_array_equal(results.array("spectra/power"), expected)


def test_keywords_overrule_the_settings_file(tmp_path):
    (tmp_path / "key.csv").write_text("Mode;Mode Type\nbus;Road\n", "utf-16")
    (config := tmp_path / "s.toml").write_text(
        'mode_key = "key.csv"\nexclude = ["Car/trip-0001", "Car/typo"]\n'
        "[spectra]\nclip = 5\nwindow = 7\nfrequency_count = 20\n"
    )
    results = jostle.analyze(noisy_trips(2), tmp_path / "r.h5", config=config, window=9)
    grid = np.logspace(-1, 1.5, 20)
    expected = jostle.trip_spectrum(*noisy_trip().linear, clip=5, window=9, frequency=grid)
    assert_spectra_agree(results.array("spectra/power"), expected.power[None])
    assert (results.settings["window"], results["modes"]["type"].tolist()) == (9, ["Road"])
    assert "Car/typo" in results.warnings[0]
    config.write_text("clipp = 5")
    with pytest.raises(jostle.SettingError, match=r"s\.toml.*did you mean clip"):
        jostle.analyze(noisy_trips(2), tmp_path / "r.h5", config=config)


def test_a_mode_key_that_misses_a_mode_by_its_code_page_gets_a_warning(tmp_path):
    (key := tmp_path / "key.csv").write_text("Mode,Mode Type\nМетро,Rail\n", "cp1251")
    (warning,) = jostle.analyze(noisy_trip(mode="Метро"), tmp_path / "r.h5", mode_key=key).notes
    assert "omits Метро" in warning
    assert "UTF-8" in warning


def test_someone_elses_file_is_never_overwritten(tmp_path):
    jostle.ingest(noisy_trip(), archive := tmp_path / "a.h5")
    (notes := tmp_path / "notes.h5").write_text("mine")
    with h5py.File(foreign := tmp_path / "foreign.h5", "w") as file:
        file["x"] = 1
    results = jostle.analyze(archive, tmp_path / "r.h5").path
    for write, own in ((jostle.analyze, results), (jostle.ingest, archive)):
        for path in {archive, notes, foreign, results} - {own}:
            before = shutil.copy(path, tmp_path / "before")
            with pytest.raises(jostle.OutputError, match="left as it is"):
                write(noisy_trip(seed=1), path)
            assert path.read_bytes() == before.read_bytes()
