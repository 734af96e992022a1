"""What the command has to say of the cases in recordings/layouts, besides their numbers."""

import re
import shlex

import h5py
import numpy as np
import pytest

from support import in_process

NO_ACCELERATION = "holds no acceleration"
EPOCH_COUNTS = "activity counts per epoch.*a raw export"
REFUSALS = {
    "other-sensors/giroscopio.csv": f"{NO_ACCELERATION}, only a gyroscope",
    "other-sensors/gyroscope.csv": f"{NO_ACCELERATION}, only a gyroscope",
    "other-sensors/four-axes.csv": f"{NO_ACCELERATION}, only quaternions",
    "other-sensors/Polar_Sense_MAGN.txt": NO_ACCELERATION,
    "other-sensors/actigraph-epoch-counts.csv": EPOCH_COUNTS,
    "other-sensors/actigraph-epoch-counts-no-header.csv": EPOCH_COUNTS,
    "not-samples/times-only.csv": "rows hold no values",
    "clocks/one-time-per-packet.csv": "give --units mg",
    "scales/counts-64.csv": "--counts-per-g 64",
    "scales/counts-16384.txt": "--rate.*--counts-per-g",
    "scales/counts-16384.txt --rate 50": "--counts-per-g 16384",
    "scales/gulf-coast.csv": "--counts-per-g 2048",
    "scales/says-g-but-is-not.csv": "--units m/s2",
    "'scales/beiwe/gyro/2024-03-05 10_00_00.csv'": NO_ACCELERATION,
    "mixed/two-people.csv": "the column 'user'.*--split-by",
}

ZONE, UNIT, GYRO = "zone: .*--timezone", "assumed: .*--units", "assumed: .*--gyro-units"
SPREAD, GAP = "clock: {} samples share each time", "gaps: 1 in total, {}.0 s"
ASLEEP = ZONE, GAP.format(20), r"repaired: .*840 dropped \(all zeros"
# All of each case's flags but `short`.
FLAGS = {
    "other-sensors/imu-folder": (),
    "other-sensors/quiet-ride.csv": (UNIT,),
    "not-samples/actigraph-idle-sleep.csv": ASLEEP,
    "not-samples/zero-filled.csv": (*ASLEEP, UNIT),
    "not-samples/linear-with-zeros.csv": (UNIT,),
    "not-samples/coarse-sensor-at-rest.csv": (),
    "not-samples/physics-toolbox-unlogged-sensor.csv": (),
    "clocks/polar --timezone Europe/Helsinki": (),
    "clocks/Polar_H10_clock-never-set_ACC.txt --timezone Europe/Helsinki": (),
    "clocks/one-time-per-packet.csv --units mg": (SPREAD.format(36),),
    "clocks/three-samples-per-time.csv": (SPREAD.format(3),),
    "clocks/whole-seconds.csv": (SPREAD.format(30) + ".* 30 Hz", UNIT),
    "clocks/whole-seconds-with-gap.csv --rate 30": (SPREAD.format(30), GAP.format(15), ZONE, UNIT),
    "clocks/xsens-dot-wraps.csv": ("clock: .*unwrapped",),
    "clocks/milliseconds-wrap.csv": ("clock: .*65536.*unwrapped", UNIT),
    "clocks/xsens-mti-ticks.txt": (),
    "clocks/ticks.csv --rate 64": (UNIT,),
    "clocks/good-clock.csv --rate 100": ("ignored: --rate 100",),
    "clocks/fast-in-ms.csv --time-unit ms": (UNIT,),
    "clocks/fast-in-ms.csv": ("assumed: .*--time-unit", UNIT),
    "clocks/400-hz-in-whole-ms.csv": (UNIT,),
    "clocks/constant-time-first.csv": (UNIT,),
    "clocks/batch-time-first.csv": (UNIT,),
    "clocks/time-last-with-gap.csv": (GAP.format(133), ZONE, UNIT),
    "clocks/hundredths-cut.csv": (ZONE, UNIT),
    "clocks/phyphox-late-first-sample": (GAP.format(40),),
    "clocks/sensorlog-own-clocks.csv": (),
    "titles/actigraph-month-first.csv": (ZONE,),
    "titles/actigraph-day-first-dots.csv": (ZONE,),
    "titles/actigraph-short-year.csv": (ZONE,),
    "titles/actigraph-with-times.csv": (ZONE,),
    "titles/xsens-mt.txt": (),
    "scales/empatica-e4": (),
    "scales/empatica-e4/ACC.csv": (),
    "scales/counts-64.csv --counts-per-g 64": (ZONE,),
    "scales/counts-16384.txt --rate 50 --counts-per-g 16384": (),
    "scales/gulf-coast.csv --counts-per-g 2048": (ZONE,),
    "scales/actigraph-imu.csv": (ZONE,),
    "scales/physics-toolbox-linear-only.csv": (),
    "scales/phyphox-hard-running": (),
    "scales/says-g-but-is-not.csv --units m/s2": (),
    "mixed/sensor-column.csv": (UNIT, GYRO),
    "mixed/type-column.csv": (UNIT, UNIT, GYRO),
    "mixed/label-column.csv": ("ignored: .*--label-column 'activity'", UNIT),
    "mixed/gnsslogger.txt": ("uncalibrated: total", "uncalibrated: gyro"),
    "containers/pandas-columns.json": ("signs: ",),
    "containers/pandas-split.json": (UNIT,),
    "containers/movesense.json": (SPREAD.format(4), "assumed: .*--time-unit"),
    "containers/indexed.parquet": (UNIT,),
    "containers/arrays.mat": (UNIT,),
    "containers/matlab-mobile.mat": (ZONE, UNIT, GYRO),
    "containers/phyphox-powers-of-ten": (),
}
LINES = {
    "other-sensors/imu-folder": "unread +battery",
    "clocks/sensorlog-own-clocks.csv": "from .*05:15:00 UTC-05:00",
    "clocks/batch-time-first.csv": "clock .*'sensor_time_ns'.*\n +date .*'host_time_ms'",
    "clocks/constant-time-first.csv": "clock .*'unix_timestamp'",
    "scales/gulf-coast.csv --counts-per-g 2048": "date .*going by the title rows",
    "scales/actigraph-imu.csv": "gyro: deg/s, going by what ActiGraph writes",
    "containers/indexed.parquet": "from .*Europe/Paris",
    "mixed/sensor-column.csv": "unread +the rows of MAG",
}
POCKET, SEAT = "pocket 2024-03-0", "seat 2024-03-05 10-15-00"
TRIPS = {
    "mixed/two-people.csv --split-by user": {
        "unknown/two-people-p1": '{"user": "p1"}',
        "unknown/two-people-p2": '{"user": "p2"}',
    },
    "mixed/label-column.csv --label-column activity": dict.fromkeys(
        ("Walk/label-column-1", "Bus/label-column-2", "Walk/label-column-3")
    ),
    "mixed/wisdm-lines.txt --columns 3,4,5,6 --label-column 2": dict.fromkeys(
        ("Walking/wisdm-lines-1", "Jogging/wisdm-lines-2", "Jogging/wisdm-lines-3")
    ),
    "folders/by-person --layout {person}/{mode}/{trip}": {
        "Bus/ride-1": '{"person": "p1"}',
        "Bus/ride-1 (2)": '{"person": "p2"}',
        "Walk/ride-1": '{"person": "p1"}',
    },
    "folders/mode-then-person --layout {mode}/{person}/{trip}": dict.fromkeys(
        ("Bus/ride-1", "Train/ride-1"), '{"person": "p1"}'
    ),
    "folders/mode-in-name --layout '{mode} {trip}'": dict.fromkeys(
        (f"bus/{POCKET}6 08-00-00", f"bus/{SEAT}", f"walk/{POCKET}5 11-00-00")
    ),
}


@pytest.fixture
def command(recordings):
    def run(name, case, *more):
        path, *options = shlex.split(case)
        return in_process(name, recordings / "layouts" / path, *options, *more)

    return run


@pytest.fixture
def stored(command, tmp_path):
    def trips(case):
        assert command("ingest", case, "-o", tmp_path / "a.h5").returncode == 0
        file = h5py.File(tmp_path / "a.h5")
        opened.append(file)
        return {f"{m}/{name}": t for m, mode in file["trips"].items() for name, t in mode.items()}

    opened = []
    yield trips
    for file in opened:
        file.close()


@pytest.mark.parametrize("case", REFUSALS)
def test_a_refusal_gives_the_true_cause(command, case):
    done = command("info", case)
    assert done.returncode == 1
    assert re.search(REFUSALS[case], done.stderr)
    assert not re.search("--columns|spreadsheet", done.stderr)


@pytest.mark.parametrize("case", FLAGS)
def test_flags_and_evidence(command, case):
    if "matlab-mobile" in case:
        pytest.importorskip("matio", reason="the extra [matlab] is not installed")
    done = command("info", case)
    flags = re.findall(r"^  flag +(?!short| )(.*)", done.stdout, re.MULTILINE)
    assert (done.returncode, done.stderr, len(flags)) == (0, "", len(FLAGS[case])), flags
    assert all(any(re.match(wanted, flag) for flag in flags) for wanted in FLAGS[case]), flags
    for topic in ("sensor", "unit", "gravity", "signs", "clock"):
        assert re.search(rf"^  {topic} .*, going by ", done.stdout, re.MULTILINE)
    assert re.search(LINES.get(case, ""), done.stdout)


@pytest.mark.parametrize("case", TRIPS)
def test_names_and_tags(stored, case):
    tags = {name: trip.attrs.get("tags") for name, trip in stored(case).items()}
    assert {name: text and text.decode() for name, text in tags.items()} == TRIPS[case]


@pytest.mark.parametrize(
    "case",
    [
        *(f"scales/headphones{kind}" for kind in ("", "-standardised", "-standardised-1.29")),
        "'scales/beiwe/devicemotion/2024-03-05 10_00_00.csv'",
    ],
)
def test_gravity_points_up(stored, case):
    (trip,) = stored(case).values()
    assert trip["gravity/values"][:, 2].min() > 5


@pytest.mark.parametrize(
    ("case", "last", "gap_at"),
    [
        ("clocks/whole-seconds-with-gap.csv --rate 30", 44.97, None),
        ("clocks/milliseconds-wrap.csv", 89.96, None),
        ("clocks/phyphox-late-first-sample", 69.96, 15),
    ],
)
def test_the_time_axis(stored, case, last, gap_at):
    (trip,) = stored(case).values()
    time = trip["total/time"][:] - trip["total/time"][0]
    assert time[-1] == pytest.approx(last, abs=0.005)
    assert gap_at is None or time[np.diff(time).argmax()] == pytest.approx(gap_at, abs=0.05)


def test_a_wrapped_clock_keeps_the_order_of_the_rows_and_has_no_date(stored, recordings):
    (trip,) = stored(case := "clocks/xsens-dot-wraps.csv").values()
    rows = [line.split(",") for line in (recordings / "layouts" / case).read_text().splitlines()]
    top, header = next(each for each in enumerate(rows) if "Acc_X" in each[1])
    written = [float(row[header.index("Acc_X")]) for row in rows[top + 1 :]]
    assert trip["total/values"][:, 0].tolist() == written
    assert "start" not in trip.attrs


def test_no_location_is_kept(recordings, save, tmp_path):
    text = (recordings / "layouts/mixed/gnsslogger.txt").read_text()
    text, fixes = re.subn(r"(?m)^(Fix,\w+),[-\d.]+,", r"\1,48.858372,", text)
    assert fixes and in_process("ingest", save(text), "-o", tmp_path / "a.h5").returncode == 0
    archive = (tmp_path / "a.h5").read_bytes()
    assert b"48.858" not in archive and np.float64(48.858372).tobytes() not in archive


def test_deeper_folders_say_what_was_taken_as_the_mode(command):
    assert "taken as the mode (p1, p2)" in command("info", "folders/by-person").stderr
