"""A week that crosses the end of daylight saving, with a day off the wrist and a gap."""

import os
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import jostle
from jostle.demo.loggers.actigraph import actigraph_file
from jostle.demo.loggers.axivity import axivity_file
from jostle.demo.wearer import START, TIMEZONE, WEEK, Bout, synthetic_wrist, usual_week
from support import G, clock, contents, in_process, noisy_trip, run, upward

HOUR, RATE = 3600, 12.5
BOUTS = list(usual_week())
GAP = 124 * HOUR, 126 * HOUR  # 13:00 to 15:00 on 28 October
THREE = "--methods", "counts,steps,days", "--timezone", TIMEZONE


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    data = axivity_file(synthetic_wrist(BOUTS, WEEK, RATE), START.replace(tzinfo=None), RATE)
    first, last = (1024 + 512 * round(edge * RATE / 120) for edge in GAP)
    (path := tmp_path_factory.mktemp("week") / "p1.cwa").write_bytes(data[:first] + data[last:])
    assert run("analyze", path, "-o", path.with_name("r.h5"), *THREE).returncode == 0
    return jostle.open_results(path.with_name("r.h5"))


def local_date(seconds):
    return str(datetime.fromtimestamp(START.timestamp() + seconds, START.tzinfo).date())


def test_days(week):
    days = week["days"]
    assert days["date"].tolist() == [f"2024-10-{day}" for day in range(23, 31)]
    np.testing.assert_allclose(days["recorded"] / HOUR, [14, 24, 24, 24, 25, 22, 24, 9], atol=0.01)
    (off,) = (bout for bout in BOUTS if bout.kind == "unworn")
    unworn = np.where(days["date"] == "2024-10-25", off.end - off.start, 0)
    np.testing.assert_allclose(days["worn"], days["recorded"] - unworn, atol=1800)
    assert days["valid"].tolist() == [0, 1, 0, 1, 1, 1, 1, 0]
    minutes = sum(days[level] for level in ("inactive", "light", "moderate", "vigorous"))
    np.testing.assert_allclose(minutes, days["worn"] / 60, atol=0.01)

    steps = dict.fromkeys(days["date"], 0)
    for _, start, end, cadence in BOUTS:
        if cadence and start >= 0 and end <= WEEK:
            steps[local_date(start)] += cadence * (end - start)
    np.testing.assert_allclose(days["steps"], list(steps.values()), rtol=0.01, atol=30)
    assert days["steps"].sum() == week["steps"]["steps"].sum()
    assert np.isnan(days["counts"]).all() and "at least 20 Hz" in week["trips"]["counts_status"][0]


def test_nights(week):
    sleep = week["sleep"]
    slept = [bout[1:3] for bout in BOUTS if bout.kind == "asleep" and 0 < bout.start < WEEK]
    assert sleep["night"].tolist() == [f"2024-10-{day}" for day in range(23, 30)]
    np.testing.assert_allclose(np.column_stack([sleep["onset"], sleep["wake"]]), slept, atol=120)
    onset, wake = (datetime.fromisoformat(sleep[name][3]) for name in ("onset_clock", "wake_clock"))
    assert wake - onset == timedelta(seconds=sleep["duration"][3] - HOUR)


def test_the_machines_zone_changes_nothing(week, tmp_path):
    env = os.environ | {"TZ": "Pacific/Chatham"}
    run("analyze", week.path.with_name("p1.cwa"), "-o", tmp_path / "r.h5", *THREE, env=env)
    assert contents(tmp_path / "r.h5") == contents(week.path)


def test_the_export_has_a_row_a_day_and_a_row_a_wearer(week, tmp_path):
    jostle.export_csv(week, tmp_path)
    days, wearers = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("days", "wearers"))
    assert (len(days), *wearers[["name", "days", "valid_days", "nights"]].iloc[0]) == (
        8,
        "p1",
        8,
        5,
        7,
    )
    for column in ("enmo", "steps", "moderate", "worn"):
        assert wearers[column][0] == pytest.approx(days[column][days["valid"] == 1].mean())


def test_the_actogram_has_a_line_a_day_and_leads_the_report(week, tmp_path):
    ax = jostle.plot.actogram(week)
    labels = [label.get_text() for label in ax.get_yticklabels()]
    assert (len(labels), labels[1], labels[2]) == (8, "Thu 10-24", "* Fri 10-25")
    (hatched,) = (each for each in ax.collections if each.get_hatch())
    box = hatched.get_paths()[0].get_extents()
    assert (box.x0, box.x1, box.y0) == pytest.approx((8.5, 20, -2), abs=0.6)
    page = jostle.write_report(week, tmp_path / "r.html")[0].read_text()
    assert page.index("<h2>Days and sleep") < page.index("<h2>Comparison")
    assert "Actogram" in page and "no diagnosis" in page


def test_compare_tests_the_wearers_means(tmp_path):
    def wearer(mode, number, minutes):
        bouts = [Bout("on foot", HOUR, HOUR + 60 * minutes, 1.8)]
        total = G * synthetic_wrist(bouts, 3 * HOUR, 25, number).astype(float)
        return jostle.Trip.from_arrays(
            clock(3 * HOUR, 25), total=total, mode=mode, name=f"p{number}", start=0
        )

    walked = {"Active": [40, 50, 60], "Idle": [10, 15, 20]}
    trips = [wearer(mode, *each) for mode in walked for each in enumerate(walked[mode])]
    results = jostle.analyze(trips, tmp_path / "r.h5", methods="counts,steps,days", valid_hours=2)
    found = jostle.compare(results, "Active", "Idle")
    ratios = dict(zip(found.measures["measure"], found.measures["ratio"], strict=True))
    assert ratios["steps"] == pytest.approx(150 / 45, rel=0.01)
    enmo = np.log(results["wearers"]["enmo"])
    assert ratios["enmo"] == pytest.approx(np.exp(enmo[:3].mean() - enmo[3:].mean()))
    assert "times the enmo of Idle" in found.sentence
    vigorous = found.measures["measure"] == "vigorous"  # nobody has any, and nobody is left out
    assert (found.measures["count_a"][vigorous], found.measures["count_b"][vigorous]) == (3, 3)
    np.testing.assert_allclose(
        results["days"]["counts"],
        np.bincount(results["counts"]["trip"], results["counts"]["magnitude"]),
    )


def test_a_trip_without_a_start_or_without_gravity_is_skipped(tmp_path):
    undated = jostle.Trip.from_arrays(time := clock(70), total=upward(G + np.sin(time)))
    dated = noisy_trip()
    dated.start = 0
    results = jostle.analyze([dated, undated], tmp_path / "r.h5", methods="days")
    first, second = results["trips"]["days_status"]
    assert first.startswith("skipped: nothing gives") and second == "skipped: it has no start time"
    assert jostle.write_report(results, tmp_path / "r.html")


def test_the_default_method_names_these_in_one_line(tmp_path):
    (path := tmp_path / "p.cwa").write_bytes(axivity_file(synthetic_wrist([], 400, 100)))
    jostle.ingest(path, tmp_path / "a.h5")
    for source in (path, tmp_path / "a.h5"):
        done = in_process("analyze", source, "-o", tmp_path / "r.h5")
        assert done.returncode == 0 and done.stderr.count("--methods counts,steps,days") == 1
    assert (
        "--methods"
        not in in_process("analyze", path, "-o", tmp_path / "r.h5", "--methods", "steps").stderr
    )
    assert not jostle.analyze(noisy_trip(), tmp_path / "phone.h5").notes


@pytest.mark.parametrize("write", [axivity_file, actigraph_file])
def test_a_zone_may_be_given_after_ingesting(tmp_path, write):
    (path := tmp_path / "p.dat").write_bytes(write(synthetic_wrist([], 400, 100)))
    jostle.ingest(path, tmp_path / "a.h5")
    options = {"methods": "days", "timezone": "Pacific/Honolulu"}
    direct = jostle.analyze(path, tmp_path / "direct.h5", **options)
    later = jostle.analyze(tmp_path / "a.h5", tmp_path / "later.h5", **options)
    assert later["trips"]["timezone"][0] == "Pacific/Honolulu"
    assert contents(later.path) == contents(direct.path)
