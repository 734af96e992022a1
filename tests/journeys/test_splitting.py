import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

import jostle
from jostle.demo.exports import write_export
from jostle.demo.journey import LEGS, synthetic_journey
from support import clock, in_process, noise

MODES = ["Walk", "Still", "Vehicle", "Walk", "Bike"]
CHANGES = np.cumsum([leg.seconds for leg in LEGS])


@pytest.fixture(scope="module")
def journey():
    return synthetic_journey(rate=100)


def from_linear(time, linear, **fields):
    return jostle.Trip.from_arrays(time, linear=linear, **fields)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("module", [jostle, jostle.reference])
def test_a_journey_gives_its_legs_and_the_bus_keeps_its_stop(journey, module):
    legs = module.split(journey)
    assert list(legs) == ["from", "to", "mode", "confidence"]
    assert legs["mode"].tolist() == MODES
    assert legs["to"] == pytest.approx(CHANGES, abs=10)
    assert legs["from"].tolist() == [0, *legs["to"][:-1]]
    assert ((legs["confidence"] > 0.8) & (legs["confidence"] <= 1)).all()
    assert journey.linear is not None


def test_neither_the_rate_nor_gravity_changes_the_legs(journey):
    time, linear = journey.linear
    for trip in (
        from_linear(time[::5], linear[::5]),
        from_linear(time[::5], signal.resample_poly(linear, 1, 5)),
        jostle.Trip.from_arrays(time, total=linear + journey.gravity.values),
    ):
        legs = jostle.split(trip)
        assert legs["mode"].tolist() == MODES
        assert legs["to"] == pytest.approx(CHANGES, abs=10)


@pytest.mark.parametrize(
    ("seconds", "modes"), [(70, ["Vehicle"]), (150, ["Vehicle", "Still", "Vehicle"])]
)
def test_a_stop_belongs_to_its_ride_unless_it_is_long(journey, seconds, modes):
    ride = journey.between(450, 750).linear.values
    linear = np.concatenate([ride, 0.01 * noise(100 * seconds), ride])
    assert jostle.split(from_linear(clock(len(linear) / 100), linear))["mode"].tolist() == modes


@pytest.mark.parametrize(("gap", "edges"), [(59, [(0, 179)]), (61, [(0, 60), (121, 181)])])
def test_only_a_gap_of_over_a_minute_parts_legs(journey, gap, edges):
    time, linear = journey.between(0, 120).linear
    legs = jostle.split(from_linear(time + gap * (time >= 60), linear))
    np.testing.assert_allclose(np.column_stack([legs["from"], legs["to"]]), edges)


@pytest.mark.parametrize("size", [1e-4, 0.01, 0.05])
def test_a_phone_on_a_table_is_still(size):
    trip = from_linear(clock(100), size * noise(10_000) * [1, 1, 2] + 0.05)
    assert jostle.split(trip)["mode"].tolist() == ["Still"]


@pytest.mark.parametrize(
    ("time", "cause"),
    [(clock(3), "too short"), (clock(100, 10), "at least 15 Hz, and it runs at 10")],
)
def test_what_cannot_be_labelled_is_refused(time, cause):
    with pytest.raises(jostle.InputError, match=cause):
        jostle.split(from_linear(time, noise(len(time))))


def test_two_commands_take_a_journey_to_spectra_by_mode(journey, tmp_path):
    write_export(journey, day := tmp_path / "=day <b>")
    done = in_process("split", day, "-o", legs := tmp_path / "legs.csv")
    assert (done.returncode, done.stderr) == (0, "")
    rows = rows_of(legs)
    assert list(rows[0]) == ["trip", "from", "to", "mode", "confidence"]
    assert [(row["trip"], row["mode"]) for row in rows] == [("'=day <b>", mode) for mode in MODES]
    page = (tmp_path / "legs.html").read_text()
    assert "<svg" in page and "=day &lt;b&gt;" in page and "<b>" not in page

    legs.write_bytes(corrected := legs.read_bytes().replace(b"Vehicle", b"Bus"))
    results = jostle.analyze(day, tmp_path / "r.h5", trip_list=legs)
    assert results["modes"]["name"].tolist() == ["Bike", "Bus", "Still", "Walk"]
    assert results["trips"]["samples"].sum() == len(journey.linear.time)
    assert not any("cut" in flags for flags in results["trips"]["flags"])
    (report,) = jostle.write_report(results, tmp_path / "r.html")
    assert "a model chose the mode of 5 of 5 trips" in report.read_text().partition("<nav>")[0]
    assert "Model-labelled" in " ".join(jostle.compare(results, "Walk", "Bus").notes)

    for _ in range(2):  # the corrections outlive another run
        in_process("split", day, "-o", legs, "--no-page")
    assert [path.read_bytes() for path in tmp_path.glob("legs.*.csv")] == [corrected]


def test_one_bad_trip_stops_no_other_and_namesakes_are_not_mixed_up(journey):
    parts = journey.between(0, 100), journey.between(450, 550)
    walk, bus = (replace(part, mode="Walk") for part in parts)
    dead = from_linear(clock(80), np.zeros((8000, 3)), name="dead")
    done = jostle.split_journeys(iter([dead, walk, walk, bus]))
    assert done.legs["trip"].tolist() == ["Walk/commute"]
    assert [name for name, _ in done.refused] == ["unknown/dead", "Walk/commute"]
    walk.tags, bus.tags = {"person": "a"}, {"person": "b"}
    legs = jostle.split_journeys([walk, bus]).legs
    assert legs["trip"].tolist() == ["Walk/commute"] * 2
    assert legs["person"].tolist() == ["a", "b"]
    assert legs["mode"].tolist() == ["Walk", "Vehicle"]
    with pytest.raises(jostle.NothingDoneError, match="dead"):
        jostle.split_journeys(dead)


def test_someone_elses_table_is_not_overwritten(journey, tmp_path):
    (path := tmp_path / "mine.csv").write_text("time,x,y,z\n")
    with pytest.raises(jostle.OutputError, match="left as it is"):
        jostle.split_journeys(journey, path)


def test_a_report_of_the_same_name_is_not_replaced_by_the_page(journey, tmp_path):
    (report,) = jostle.write_report(jostle.analyze(journey), tmp_path / "day.html")
    with pytest.raises(jostle.OutputError, match=r"day.html exists.*left as it is"):
        jostle.split_journeys(journey, tmp_path / "day.csv")
    assert list(tmp_path.iterdir()) == [report]
    for _ in range(2):
        assert len(jostle.split_journeys(journey, tmp_path / "legs.csv").written) == 2


@pytest.mark.parametrize("every", [10, 20, 50])
def test_a_stretch_at_too_low_a_rate_gets_no_label(journey, every):
    time, linear = journey.linear
    kept = (time < 500) | (time > 700) | (np.arange(len(time)) % every == 0)
    trip = from_linear(time[kept], linear[kept])
    with pytest.warns(jostle.InputWarning, match=r"(19|20)\d s run at under 12 Hz"):
        legs = jostle.split(trip)
    assert legs["mode"].tolist() == ["Walk", "Still", "Vehicle", "Vehicle", "Walk", "Bike"]
    assert [legs["to"][2], legs["from"][3]] == pytest.approx([500, 700], abs=8)
    assert "too slow to label" in jostle.split_journeys(trip).warnings[0]


def test_legs_that_are_stored_already_do_not_count_twice_in_silence(journey, tmp_path):
    write_export(journey, day := tmp_path / "day")

    def warnings_of(archive, *edges):
        legs = {"trip": ["day"], "from": edges[:1], "to": edges[1:], "mode": [f"to {edges[-1:]}"]}
        return jostle.ingest(day, tmp_path / archive, trip_list=legs if edges else None).warnings

    assert warnings_of("a.h5", 0, 100) == warnings_of("a.h5", 100, 200) == []
    assert warnings_of("b.h5") == []
    for found in (warnings_of("a.h5", 150, 300), warnings_of("a.h5"), warnings_of("b.h5", 0, 90)):
        assert len(found) == 1 and "count twice" in found[0]


def test_a_relabelled_leg_is_no_longer_the_models(journey, tmp_path):
    jostle.ingest(journey, path := tmp_path / "a.h5", trip_list=jostle.split_journeys(journey).legs)
    jostle.relabel(path, ["Vehicle/commute-3"], "Bus")
    trips = jostle.analyze(path)["trips"]
    by_model = ["model-labelled" in flags for flags in trips["flags"]]
    assert by_model == [mode != "Bus" for mode in trips["mode"]] and sum(by_model) == 4
