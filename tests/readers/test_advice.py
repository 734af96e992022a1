"""Whoever follows a refusal's advice ends with the trip that was written, or a true refusal."""

import re
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import jostle
from rides import UNIX, dates, flagged, ride, table
from support import G

SCALES = {"m/s2": 1, "g": G, "mg": G / 1000, "mm/s2": 0.001}
COUNTS = {"64": (64, 0), "2048": (2048, 0), "16384": (16384, 0), "unsigned": (102, 512)}
TICKS = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}
CLOCKS = [None, "dates", *TICKS, *(f"unix {unit}" for unit in TICKS)]
AXES = {
    "known": ["acc_x", "acc_y", "acc_z"],
    "bare": ["x", "y", "z"],
    "anatomical": ["acc_v", "acc_ml", "acc_ap"],
    "strange": ["north", "east", "sky"],
}
EXTRAS = ["distance", "counter", "epoch counts", "gyro", "compass", "temperature", "speed"]
OFFER = re.compile(r"""(\w+)=("[^"]*"|[\d.]+)?""")
MOST_ROUNDS = 5


@dataclass
class Written:
    """A table, and all that its author knows of it."""

    text: str
    time: np.ndarray
    stream: str | None  # None if it holds no acceleration
    values: np.ndarray  # m/s²
    gyro: np.ndarray
    known: dict  # the true value of each option that applies
    told: bool  # whether the header or gravity tells the unit

    def __repr__(self):
        return f"{self.stream} {self.known}\n" + "\n".join(self.text.splitlines()[:4])


def extra_columns(kind, truth, random):
    rows = len(truth.time)
    if kind == "distance":
        return ["dist"], np.cumsum(random.uniform(2, 9, rows)).round(3)
    if kind == "counter":
        return ["n"], np.arange(rows) + random.choice([0, 1, 700])
    if kind == "epoch counts":
        return ["c1", "c2", "c3"], random.exponential(500, (rows, 3)).astype(int)
    if kind == "gyro":
        return ["gyr_x", "gyr_y", "gyr_z"], truth.gyro * random.choice([1, 180 / np.pi])
    if kind == "compass":
        compass = truth.compass + random.normal(0, 0.5, (rows, 3))
        return ["mag_x", "mag_y", "mag_z"], compass.round(random.choice([0, 2]))
    if kind == "temperature":
        return ["temp"], (24 + random.normal(0, 0.1, rows)).round(2)
    return ["speed"], (10 + np.sin(truth.time) + random.normal(0, 0.05, rows)).round(2)


def clock_column(form, time):
    if form == "dates":
        return dates(time)
    ticks = TICKS[form.split()[-1]]
    if ticks == 1:
        return time + (UNIX if "unix" in form else 0)
    return np.rint(time * ticks).astype(int) + (int(UNIX) * int(ticks) if "unix" in form else 0)


@st.composite
def tables(draw):
    random = np.random.default_rng(seed := draw(st.integers(0, 999)))
    rate = draw(st.sampled_from([2, 10, 25, 50, 100]))
    truth = ride(
        draw(st.sampled_from([300, 500])) / rate, rate, seed, random.choice([0, 0.05, 0.5])
    )
    linear = truth.linear * random.choice([0.2, 1, 1, 8])  # from a train's to a runner's
    truth = truth._replace(linear=linear, total=truth.gravity + linear)
    stream = draw(st.sampled_from(["total", "total", "total", "linear", None]))
    unit, style = draw(st.sampled_from([*SCALES, *COUNTS])), draw(st.sampled_from([None, *AXES]))
    values, names = getattr(truth, stream or "total"), AXES[style or "bare"]
    known, stated = {"rate": rate}, False
    if stream is None:
        cells = random.exponential(300, values.shape).astype(int)
    elif unit in SCALES:
        cells, known["units"] = values / SCALES[unit], unit
        stated = bool(style) and draw(st.booleans())
        names = [f"{name} ({unit})" for name in names] if stated else names
    else:
        per_g, zero = COUNTS[unit]
        cells = np.rint(values / G * per_g).astype(int) + zero
        values, known["counts_per_g"] = (cells - zero) * G / per_g, per_g
        known |= {"zero_counts": zero} if zero else {}
    known["gravity"] = "included" if stream == "total" else "removed"

    blocks = {"axes": (names, cells)}
    for kind in draw(st.lists(st.sampled_from(EXTRAS), max_size=3, unique=True)):
        blocks[kind] = extra_columns(kind, truth, random)
    order = draw(st.permutations(list(blocks)))
    if form := draw(st.sampled_from(CLOCKS)):
        blocks["clock"] = [draw(st.sampled_from(["time", "when"]))], clock_column(form, truth.time)
        order.insert(draw(st.sampled_from([0, 0, len(order)])), "clock")
        known |= {} if form == "dates" else {"time_unit": form.split()[-1]}
    # Nothing tells a distance from an uneven clock, if it stands in a clock's place without a name.
    assume(style or order != ["distance", "axes"])
    owners = [kind for kind in order for _ in blocks[kind][0]]
    wanted = [n + 1 for kind in ("clock", "axes") for n, own in enumerate(owners) if own == kind]
    known["columns"] = ",".join(map(str, wanted))
    header = ",".join(name for kind in order for name in blocks[kind][0]) if style else ""
    text = table(header, *(blocks[kind][1] for kind in order))
    return Written(text, truth.time, stream, values, truth.gyro, known, stated or stream == "total")


def followed(message, written):
    """Each option that the author could take from a refusal, with its value."""
    for name, shown in OFFER.findall(message):
        value, true = shown.strip('"'), written.known.get(name)
        if name == "columns":  # the author trusts the columns that jostle picks
            yield name, value or true
        elif true is not None and name in ("units", "gravity") and value not in ("", true):
            continue  # the author knows better, so another offer has to fit
        elif true is not None:
            yield name, true


def assert_is_the_trip(trip, written):
    assert written.stream
    assert trip.streams.keys() - {"gyro"} == {written.stream}
    time, values = trip.streams[written.stream]
    np.testing.assert_allclose(time - time[0], written.time, rtol=0, atol=1e-5)
    np.testing.assert_allclose(values, written.values, rtol=0, atol=1e-9)
    if trip.gyro and not flagged(trip, "assumed", "--gyro-units"):
        np.testing.assert_allclose(trip.gyro.values, written.gyro, rtol=0, atol=1e-9)


def follow(path, written, options):
    assert len(options) <= MOST_ROUNDS
    try:
        trip = jostle.read(path, threads=1, **options)
    except jostle.InputError as error:
        message = str(error).removeprefix(str(path))
    else:
        guessed = not written.told and flagged(trip, "assumed", "--units")
        if not guessed or options.keys() & {"units", "counts_per_g"}:
            return assert_is_the_trip(trip, written)
        message = "units= counts_per_g="  # nothing in the file tells the unit, as the flag says
    offers = dict.fromkeys(followed(message, written))
    fresh = [(name, value) for name, value in offers if options.get(name) != value]
    if not fresh:
        assert written.stream is None, (message, options)
        assert "counts per epoch" in message or "no acceleration" in message, (message, options)
    for name, value in fresh:
        follow(path, written, options | {name: value})
    return None


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("advice") / "ride.csv"


@settings(max_examples=120)
@given(written=tables())
def test_following_advice_never_gives_a_wrong_number(file, written):
    file.write_text(written.text)
    follow(file, written, {})


@pytest.mark.parametrize("header", ["", "speed,a,b,c"])
def test_a_speed_near_ten_is_not_offered_as_gravity(read, header):
    truth = ride()
    speed = 10 + truth.linear[::-1, 0] / 3
    with pytest.raises(jostle.InputError, match=r"columns=$"):
        read(table(header, speed, truth.linear, *([] if header else [truth.linear[::-1]])))


def test_axes_with_unknown_names_beside_a_gyroscope_are_not_denied(read):
    truth = ride()
    text = table("time,north,east,sky,gyr_x,gyr_y,gyr_z", truth.time, truth.total, truth.gyro)
    with pytest.raises(jostle.InputError, match=r"\(north, east, sky\), name them with columns="):
        read(text)
    with pytest.raises(jostle.InputError, match=r"only a gyroscope, going by the header$"):
        read(text.replace("north,east,sky", "roll,pitch,yaw"))


def test_an_option_that_would_not_help_is_not_offered(read):
    truth = ride()
    text = table("time,total_x (g),total_y (g),total_z (g)", truth.time, truth.total)
    with pytest.raises(jostle.InputError, match=r'give units="m/s2"$'):
        read(text)
    with pytest.raises(jostle.InputError):
        read(text, gravity="removed")
    np.testing.assert_allclose(read(text, units="m/s2").total.values, truth.total)


def test_the_only_three_signals_are_offered_however_unlike_their_noise(read):
    truth = ride()
    text = table("", "7", "walk", truth.time, truth.gravity + truth.linear * [0.05, 0.3, 1])
    with pytest.raises(jostle.InputError, match='columns="3,4,5,6"'):
        read(text)
