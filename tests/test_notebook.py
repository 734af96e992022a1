"""The first things that people type in a notebook."""

import gc
import inspect
import pickle
import pydoc
import re
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jostle
from jostle.demo.synthetic import synthetic_trip
from support import G, assert_tables_agree, clock, in_process, noise, noisy_trip, upward

TIME, ACCEL = clock(70), noise(7000)
TOTAL = 0.2 * ACCEL + [0, 0, G]
INDEX = pd.date_range("2024-03-31 01:59:30", periods=7000, freq="10ms", tz="Europe/Paris")
FRAME = pd.DataFrame(ACCEL, INDEX, ["ax", "ay", "az"])
TIMES = {
    "an index with a zone": INDEX,
    "a column": INDEX.to_series(),
    "datetime64": INDEX.tz_convert(None).to_numpy().astype("M8[ms]"),
    "datetimes": list(INDEX.to_pydatetime()),
    "a TimedeltaIndex": INDEX - INDEX[0],
    "timedelta64": (10 * np.arange(7000)).astype("m8[ms]"),
    "timedeltas": [timedelta(milliseconds=10 * row) for row in range(7000)],
    "an index of seconds": pd.Index(TIME),
}


@pytest.mark.parametrize("module", [jostle, jostle.reference])
@pytest.mark.parametrize("name", TIMES)
def test_any_kind_of_time(name, module):
    frequency, power = module.trip_spectrum(TIMES[name], FRAME)
    np.testing.assert_allclose(power, module.trip_spectrum(TIME, ACCEL).power, 1e-9)
    assert len(frequency) == 1000
    trip = jostle.Trip.from_arrays(TIMES[name], linear=FRAME)
    np.testing.assert_allclose(trip.linear.time, TIME, 0, 1e-12)
    assert trip.start == (INDEX[0].timestamp() if list(TIMES).index(name) < 4 else None)


@given(st.integers(0, 4 * 10**18), st.integers(1, 10**9))
def test_nanoseconds_are_kept_at_any_date(first, step):
    trip = jostle.Trip.from_arrays((first + step * np.arange(3)).astype("M8[ns]"), linear=noise(3))
    np.testing.assert_allclose(trip.linear.time, step * np.arange(3) / 1e9, 0, 1e-15)
    assert trip.start == pytest.approx(first / 1e9, abs=1e-6)


@pytest.mark.parametrize(
    ("time", "options"),
    [
        (INDEX, {}),
        (INDEX.tz_localize(None), {"timezone": "Europe/Paris"}),  # the clocks jump an hour
        (INDEX.tz_convert("UTC"), {"timezone": "Europe/Paris"}),
        (TIME, {"start": INDEX[0], "timezone": INDEX.tz}),
        (TIME, {"start": "2024-03-31 01:59:30", "timezone": "Europe/Paris"}),
    ],
)
def test_dates_give_the_start_and_the_zone(time, options):
    start = INDEX[0].timestamp()
    expected = jostle.hourly_features(TIME, TOTAL, None, start=start, timezone="Europe/Paris")
    assert (24 * expected["f1"]).tolist() == [1, 3]
    assert_tables_agree(jostle.hourly_features(time, TOTAL, None, **options), expected)


def test_times_that_cannot_be_placed_are_refused():
    with pytest.raises(jostle.InputError, match="timezone"):
        jostle.days(INDEX.tz_localize(None), TOTAL)
    with pytest.raises(jostle.InputError, match="time and fix_time must all be dates"):
        jostle.route(INDEX, ACCEL[:, 0], [0, 1], [45, 45.1], [3, 3])
    with pytest.raises(jostle.InputError, match="row 1 holds nan"):
        jostle.welch(pd.DatetimeIndex(["2024-01-01", None, "2024-01-02"]), [1, 2, 3])


def test_two_streams_of_dates_share_one_axis():
    trip = jostle.Trip(total=(INDEX, TOTAL), gyro=(INDEX[50:], ACCEL[50:]))
    assert (trip.gyro.time[0], trip.timezone) == (0.5, "Europe/Paris")
    assert trip.between(INDEX[100], pd.Timedelta("2s")).total.time[[0, -1]].tolist() == [1, 1.99]


def test_durations_and_whole_streams():
    expected = jostle.welch(TIME, ACCEL, segment=2).density
    for segment in (timedelta(seconds=2), np.timedelta64(2 * 10**9, "ns"), pd.Timedelta("2s")):
        np.testing.assert_allclose(jostle.welch(FRAME, segment=segment).density, expected, 1e-9)
    trip = noisy_trip()
    assert jostle.trip_spectrum(trip.linear).samples == jostle.trip_spectrum(*trip.linear).samples
    with pytest.raises(jostle.InputError, match=r"such as trip\.linear"):
        jostle.trip_spectrum(trip)


@pytest.mark.parametrize("one", [ACCEL[:, 0], FRAME["ax"], FRAME[["ax"]]], ids=type)
def test_one_axis(one):
    x, three = ACCEL[:, 0], upward(ACCEL[:, 0])
    np.testing.assert_allclose(jostle.g_force(one), np.abs(x) / 9.8)
    np.testing.assert_allclose(
        jostle.power_spectrum(one, 0.01).power, np.abs(np.fft.rfft(x) / 100) ** 2, 1e-7, 1e-12
    )
    np.testing.assert_array_equal(
        *(jostle.trip_spectrum(TIME, each).power for each in (one, three))
    )
    assert_tables_agree(
        jostle.shake_regions(TIME, one, 300), jostle.shake_regions(TIME, three, 300)
    )
    assert jostle.ride_comfort(TIME, one) == jostle.ride_comfort(TIME, three, [0, 0, 1])
    assert jostle.activity(TIME, one + G)["mean"][0] == pytest.approx(1 + x[:6000].mean() / G)
    results = jostle.analyze(jostle.Trip.from_arrays(TIME, linear=one))
    np.testing.assert_array_equal(
        results.array("spectra/power")[0], jostle.trip_spectrum(TIME, three).power
    )


def test_what_may_not_be_one_axis_is_refused():
    with pytest.raises(jostle.InputError, match="one vector or one axis"):
        jostle.g_force([0, 0, 9.8])
    with pytest.raises(jostle.InputError, match="shape"):
        jostle.non_wear(TIME, TOTAL[:, 2])
    with pytest.raises(jostle.InputError, match="up must be given"):
        jostle.ride_comfort(TIME, ACCEL)


def test_settings_as_an_object_which_keywords_overrule(tmp_path):
    chosen = jostle.Settings(clip=5, window=10, epoch=30, threshold=300, g=10.0)
    assert repr(chosen) == "Settings(clip=5, g=10.0, window=10, epoch=30, threshold=300)"
    assert jostle.trip_spectrum(TIME, ACCEL, settings=chosen).samples == 6000
    assert jostle.reference.trip_spectrum(TIME, ACCEL, settings=chosen, clip=0).samples == 7000
    assert jostle.activity(TIME, TOTAL, settings=chosen)["start"].tolist() == [0, 30, 60]
    assert len(jostle.smooth(TIME, settings=chosen)) == 700
    assert jostle.g_force([[0, 0, 5]], settings=chosen) == 0.5
    for threshold, given_ in ((300, ()), (400, (400,))):
        expected = jostle.shake_regions(TIME, ACCEL, threshold)
        assert_tables_agree(jostle.shake_regions(TIME, ACCEL, *given_, settings=chosen), expected)
    assert jostle.analyze(noisy_trip(), settings=chosen).chosen == chosen
    assert jostle.ingest(noisy_trip(), tmp_path / "a.h5", settings=chosen).added
    with pytest.raises(jostle.SettingError, match="clip must be"):
        jostle.trip_spectrum(TIME, ACCEL, settings=jostle.Settings(clip=-1))


def test_a_frame_goes_straight_into_a_batch(tmp_path):
    results = jostle.analyze(FRAME, tmp_path / "r.h5", mode="Bus")
    np.testing.assert_allclose(
        results.array("spectra/power")[0], jostle.trip_spectrum(FRAME).power, 1e-6
    )
    assert (results.labels, results["trips"]["timezone"][0]) == (["Bus/trip"], "Europe/Paris")
    assert jostle.analyze([FRAME, 2 * FRAME]).labels == ["unknown/trip", "unknown/trip (2)"]
    done = jostle.ingest(
        {"Car/a": FRAME, "b": noisy_trip(), "Car/c": FRAME[["ax"]]}, tmp_path / "a.h5"
    )
    assert (done.added, [name for name, _ in done.refused]) == (["Car/a", "Bus/b"], ["Car/c"])
    labelled = FRAME.assign(what=np.repeat(["Up", "Down"], 3500))
    assert jostle.analyze(labelled, label_column="what", clip=0)["modes"]["name"].tolist() == [
        "Down",
        "Up",
    ]
    assert jostle.analyze({"t": TIME} | dict(zip("xyz", ACCEL.T, strict=True))).refused == []


def test_results_without_a_path_go_with_their_object():
    path = (results := jostle.analyze(noisy_trip())).path
    assert path.exists()
    del results
    gc.collect()
    assert not path.parent.exists()


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    trips = [synthetic_trip(mode, 60, seed) for mode in ("Bus", "Car") for seed in range(5)]
    trips.append(synthetic_trip("Walk", 60, 9))
    trips[-1].mode = "Bus"
    for number, trip in enumerate(trips):
        trip.tags = {"<person>": f"p{number % 2}"}
    jostle.ingest(trips, path := tmp_path_factory.mktemp("study") / "a.h5")
    archive = jostle.open_archive(path)
    return (
        trips,
        archive,
        jostle.analyze(archive, path.with_name("r.h5"), methods="spectra,activity"),
    )


def test_an_open_archive(study):
    trips, archive, results = study
    assert (list(archive), archive.modes) == (results.labels, {"Bus": 6, "Car": 5})
    trip = archive["Car/synthetic-2"]
    assert (trip.mode, trip.name, trip.tags, trip.start) == (
        "Car",
        "synthetic-2",
        trips[7].tags,
        trips[7].start,
    )
    frame = trip.to_pandas("attitude")
    np.testing.assert_array_equal(frame[["time", *"xyzw"]], np.column_stack(trips[7].attitude))
    some = archive.select(mode="Car", **{"<person>": "p0"})
    assert jostle.analyze(some).labels == list(some) == ["Car/synthetic-1", "Car/synthetic-3"]
    with pytest.raises(KeyError, match="did you mean 'Bus/synthetic-9'"):
        archive["synthetic-9"]
    with pytest.raises(jostle.InputError, match="a results file, not an archive"):
        jostle.open_archive(results.path)


@pytest.mark.parametrize("table", ["trips", "activity", "peaks", "spectra"])
def test_choosing_rows_equals_filtering_the_frame(study, table):
    results = study[2]
    whole, trips = results.to_pandas(table), results.to_pandas()
    kept = trips[(trips["<person>"] == "p1") & (trips["mode"] == "Bus")][["mode", "name"]]
    chosen = results.to_pandas(table, mode=["Bus"], **{"<person>": "p1"})
    pd.testing.assert_frame_equal(chosen, whole.merge(kept))


def test_a_choice_never_passes_off_others_means(study):
    results = study[2]
    assert results.select(mode="Car")["modes"]["name"].tolist() == ["Car"]
    assert "modes" not in results.select(**{"<person>": "p1"})
    with pytest.raises(jostle.InputError, match="no trip has the mode 'bus', only Bus, Car"):
        results.select(mode="bus")


def test_things_print_briefly_and_names_stay_text(study):
    trips, archive, results = study
    things = [trips[0], archive, results, results["trips"], results.select(**{"<person>": "p1"})]
    things += [jostle.trip_spectrum(FRAME), jostle.welch(FRAME), jostle.activity(TIME, TOTAL)]
    things += [
        jostle.tilt(TIME, TOTAL, ACCEL),
        jostle.split_journeys(trips),
        jostle.compare(results, "Bus", "Car"),
    ]
    for thing in things:
        assert len(repr(thing).splitlines()) <= 13 and len(repr(thing)) < 1100, repr(thing)
        assert "<table>" in (html := thing._repr_html_()) and "<person>" not in html
    assert re.search(r"linear +6,000 +60 s +100 Hz", repr(trips[0]))
    assert re.search(r"11 trips\n.*\n +Bus +6 ", repr(results))
    assert len(repr(trips[0].linear)) < 80


def test_the_warnings_are_the_commands(study, tmp_path):
    _, archive, results = study
    printed = in_process("analyze", archive.path, "-o", tmp_path / "r.h5").stderr.splitlines()
    assert printed == [f"warning: {text}" for text in results.warnings]
    assert "Bus/synthetic-9 is an outlier" in " ".join(printed)
    assert jostle.open_results(results.path).warnings == results.warnings


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: jostle.trip_spectrum(TIME[:900], ACCEL[:900], clip=20), "clip=20 leaves"),
        (lambda: jostle.analyze(noisy_trip(samples=900), clip=20), "clip=20 leaves"),
        (lambda: jostle.analyze(pd.DataFrame(ACCEL, columns=list("xyz"))), "with rate="),
        (lambda: jostle.plot.comfort(jostle.analyze(noisy_trip())), 'methods="comfort"'),
        (lambda: jostle.analyze(noisy_trip(), unit="g"), "no setting called unit"),
    ],
)
def test_errors_name_keywords(call, named):
    with pytest.raises(jostle.InputError, match=named) as raised:
        call()
    assert "--" not in str(raised.value)


def test_warnings_name_keywords():
    warned = jostle.analyze(noisy_trip(), methods="spectra,route", exclude="Bus/nobody").warnings
    assert 'exclude="Bus/nobody" matches no trip' in warned[0]
    assert "only with keep_location=True" in warned[1]


@pytest.mark.parametrize("name", sorted(set(jostle.__all__) - {"__version__", "Table"}))
def test_help_is_readable(name):
    found = getattr(jostle, name)
    assert not re.search(
        r"_Supports|_NestedSequence|numpy\.(ndarray|dtype)\[", pydoc.render_doc(found)
    )
    if inspect.isfunction(found):
        assert inspect.signature(found) == inspect.signature(inspect.unwrap(found))
        assert pickle.loads(pickle.dumps(found)) is found


def test_the_classes_of_results_can_be_imported():
    assert type(jostle.trip_spectrum(FRAME)) is jostle.TripSpectrum
    assert type(jostle.ride_comfort(TIME, ACCEL, TOTAL)) is jostle.Comfort
    assert type(jostle.spectrogram(FRAME)) is jostle.Spectrogram


def test_pandas_stays_optional():
    script = """
import sys; sys.modules["pandas"] = None
import jostle, support
results = jostle.analyze(support.noisy_trip())
print(results, results.select(mode="Bus")["trips"], results._repr_html_())
results.to_pandas()
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=Path(__file__).parent
    )
    assert "1 trip" in done.stdout
    assert done.stderr.endswith("ImportError: to_pandas needs pandas: pip install pandas\n")


@pytest.mark.parametrize("name", ["time", "when"])
def test_a_frame_with_a_column_of_times_stands_for_both_arguments(name):
    expected = jostle.trip_spectrum(TIME, ACCEL).power
    np.testing.assert_allclose(jostle.trip_spectrum(FRAME.reset_index(names=name)).power, expected)
    frame = jostle.Trip.from_arrays(TIME, linear=ACCEL).to_pandas()
    np.testing.assert_allclose(jostle.trip_spectrum(frame).power, expected)
    np.testing.assert_array_equal(jostle.read(frame).linear.values, ACCEL)
    np.testing.assert_array_equal(jostle.read(FRAME.set_axis(TIME)).linear.time, TIME)


def test_what_is_no_input_is_named(study, tmp_path):
    with pytest.raises(jostle.InputError, match="a Selection only gives tables"):
        jostle.write_report(study[2].select(mode="Bus"), tmp_path / "r.html")
    with pytest.raises(jostle.InputError, match="not DataFrame"):
        jostle.export_csv(FRAME, tmp_path)
    with pytest.raises(jostle.SettingError, match="not Series"):
        jostle.analyze(FRAME["ax"])
    with pytest.warns(jostle.InputWarning, match="latitude comes before longitude"):
        jostle.route(TIME, ACCEL[:, 0], [0, 1], [139.7, 139.7], [35.6, 35.6001])
