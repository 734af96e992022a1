"""The core's parsers, against Python's own."""

import json
import math
from datetime import UTC, datetime, timedelta, timezone
from decimal import ROUND_DOWN, ROUND_UP, Context, Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jostle import _core
from jostle.errors import InputError
from jostle.readers.parse.json_tables import json_tables
from jostle.readers.parse.table import Form, parse_texts

finite = st.floats(allow_nan=False, allow_infinity=False)
decimals = st.from_regex(r"-?[0-9]{1,22}\.[0-9]{4,25}([eE][-+]?[0-9]{1,2})?", fullmatch=True)
many = settings(max_examples=300)


def numbers(cells, decimal="."):
    """The margins let the shortcut, which looks around a number, take every one."""
    text = "".join(f"{0:040};{cell}\n" for cell in cells).encode() + b"\n" * 40
    return _core.parse_rows(text, ";", decimal, True, 2, [("number", [1])])[0][0].ravel().tolist()


@many
@given(st.lists(finite.map(repr) | decimals, min_size=1, max_size=5))
def test_numbers_are_the_nearest_float(cells):
    expected = list(map(float, cells))
    assert numbers(cells) == expected
    assert numbers([c.replace(".", ",").replace("-", "−") for c in cells], ",") == expected


def test_sensor_values_with_every_digit_are_exact():
    random = np.random.default_rng(0)
    values = random.normal(size=100_000) * 10.0 ** random.integers(-9, 9, 100_000)
    for pattern in ("%r", "%.15g", "%.18e", "%.19f"):
        cells = [pattern % value for value in values.tolist()]
        assert numbers(cells) == list(map(float, cells))


def test_numbers_next_to_a_tie_between_two_floats():
    random, cells = np.random.default_rng(1), []
    for value in (random.uniform(1, 10, 20_000) * 10.0 ** random.integers(-8, 17, 20_000)).tolist():
        tie = (Decimal(value) + Decimal(math.nextafter(value, math.inf))) / 2
        cells += [f"{Context(19, way).plus(tie):f}" for way in (ROUND_UP, ROUND_DOWN)]
    assert numbers(cells) == list(map(float, cells))


def test_halfway_cases_round_to_even():
    cells = ["9007199254740993", "9007199254740995", "1e23", "2.2250738585072011e-308", "5e-324"]
    assert numbers(cells) == list(map(float, cells))


@given(st.integers(0, 8 * 10**18))  # to the year 2223
def test_nanoseconds_keep_every_digit(stamp):
    ((value, rest),), _ = parse_texts([str(stamp)])
    assert int(value) + int(rest) == stamp


@many
@given(st.datetimes(datetime(1971, 1, 1), datetime(2099, 1, 1)), st.integers(-48, 56))
def test_iso_dates_equal_pythons(moment, quarters):
    moment = moment.replace(tzinfo=timezone(timedelta(minutes=15 * quarters)))
    cells, _ = parse_texts([moment.isoformat()])
    assert abs(cells.sum() - (moment - datetime.fromtimestamp(0, UTC)).total_seconds()) < 1e-6


RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@given(st.from_regex(r"-?[1-9]\.[0-9]{1,17}", fullmatch=True), st.integers(-300, 300))
def test_powers_of_ten(mantissa, power):
    raised = str(power).translate(RAISED)
    endings = [f"×10^{power}", f"*10^{power}", f" x 10^({power})", f"×10{raised}", f"·10{raised}"]
    cells = [mantissa + ending for ending in [*endings, f"*^{power}", f"D{power:+03}"]]
    expected = [float(f"{mantissa}e{power}")] * len(cells)
    assert numbers(cells) == expected
    for decimal in (",", ""):
        assert numbers([c.replace(".", ",").replace("-", "−") for c in cells], decimal) == expected


@many
@given(st.integers(-(10**15), 10**15) | st.integers(-2000, 2000).map(lambda n: n * 10**8))
def test_timedeltas_are_elapsed_seconds(nanoseconds):
    delta = pd.Timedelta(nanoseconds // 1000 * 1000)
    texts = [str(delta), str(delta.to_pytimedelta()), delta.isoformat()]
    cells, form = parse_texts([*texts, f"{delta.value / 1e9:.6f} sec", f"{delta.value}ns"])
    assert form == Form.TIME_OF_DAY
    np.testing.assert_allclose(cells.sum(axis=1), delta.value / 1e9, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        ("PT1.02S", 1.02),
        ("-PT1M0.5S", -60.5),
        ("PT-0.5S", -0.5),
        ("0 days", 0),
        ("1.5 min", 90),
        ("1m 2s 20ms", 62.02),
        ("-00:00:00.25", -0.25),
        ("100:00:01", 360001),
    ],
)
def test_other_durations(cell, seconds):
    assert parse_texts([cell])[0].sum() == pytest.approx(seconds, abs=1e-12)


SPELLINGS = [
    "%Y-%m-%d %H:%M:%S:{ms}",
    "%Y-%m-%d %H:%M:%S {ms}",
    "%Y-%m-%dT%H.%M.%S.{ms}",
    "%Y%m%dT%H%M%S.{ms}",
    "%Y%m%d_%H%M%S{ms}",
    "%Y%m%d-%H:%M:%S.%f",
    "%Y/%m/%d_%H:%M:%S.%f",
    "%Y_%m_%d_%H_%M_%S_{ms}",
    "%Y-%m-%d-%H-%M-%S-{ms}",
    "%Y:%m:%d %H:%M:%S.%f",
    "%Y年%m月%d日 %H:%M:%S.%f",
    "%d-%b-%Y %H:%M:%S.{ms}",
    "%d/%b/%Y:%H:%M:%S.{ms}",
    "%d%b%Y:%H:%M:%S.{ms}",
    "%d. %m. %Y %H:%M:%S,{ms}",
    "%a, %d %b %Y %H:%M:%S.{ms}",
    "%a %b %d %H:%M:%S.{ms} %Y",
    "%A, %B %d, %Y at %I:%M:%S.{ms} %p",
]


@given(st.datetimes(datetime(1971, 1, 1), datetime(2099, 1, 1)))
def test_the_dates_of_loggers(moment):
    moment = moment.replace(microsecond=moment.microsecond // 1000 * 1000, tzinfo=UTC)
    for spelling in SPELLINGS:
        cell = moment.strftime(spelling.format(ms=f"{moment.microsecond // 1000:03}"))
        cells, form = parse_texts([cell])
        assert (form, _core.utc_offset_of(cell)) == (Form.LOCAL_DATE, None), cell
        assert abs(cells.sum() - moment.timestamp()) < 1e-6, cell


ZONES = [
    *(f"Europe/{city}" for city in ("Paris", "London", "Lisbon", "Athens", "Moscow")),
    *(f"America/{city}" for city in ("New_York", "Denver", "Los_Angeles", "St_Johns", "Sao_Paulo")),
    *(f"Asia/{city}" for city in ("Tokyo", "Seoul", "Hong_Kong", "Jakarta", "Kathmandu")),
    *("Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland", "Africa/Nairobi", "UTC"),
]


@pytest.mark.parametrize("month", [1, 7])
@pytest.mark.parametrize("zone", ZONES)
def test_zones_equal_pythons(zone, month):
    moment = datetime(2024, month, 5, 10, 15, tzinfo=ZoneInfo(zone))
    for cell in (
        f"{moment:%Y-%m-%d %H:%M:%S %Z}",
        f"{moment:%a %b %d %H:%M:%S %Z %Y}",
        f"{moment:%a %b %d %Y %H:%M:%S GMT%z} (Some Standard Time)",
        f"{moment:%Y%m%dT%H%M%S%z}",
        f"{moment.isoformat()}[{zone}]",
    ):
        cells, form = parse_texts([cell])
        assert (cells.sum(), form) == (moment.timestamp(), Form.ZONED_DATE), cell
        assert _core.utc_offset_of(cell) == moment.utcoffset().total_seconds()


@pytest.mark.parametrize("zone", [" IST", " CST", " AMT", "[Europe/Paris]", " Asia/Kolkata"])
def test_a_zone_without_a_certain_offset_leaves_the_date_local(zone):
    cells, form = parse_texts([cell := f"2024-03-05 10:15:00{zone}"])
    assert cells.sum() == datetime(2024, 3, 5, 10, 15, tzinfo=UTC).timestamp()
    assert (form, _core.utc_offset_of(cell)) == (Form.LOCAL_DATE, None)


@pytest.mark.parametrize(
    "cell",
    ["5 m", "3D", "P", "PT", "P1", "P1M", "2x10", "2x105", "1×10^", "16:9", "10:15 walk", "Sat"],
)
def test_text_that_is_no_time(cell):
    assert _core.cell_form(cell) is None


@many
@given(st.text('0123456789.,;-+e"\r\n :/TZ', max_size=80) | st.text(max_size=20))
def test_any_text_gives_at_most_a_row_a_line(text):
    groups = [("clock", [0]), ("number", [1, 2])]
    (clock, values), lines, *_ = _core.parse_rows(text.encode(), ",", "", True, 3, groups)
    assert len(clock) == len(values) <= lines <= text.count("\n") + 1


def json_in_chunks(text, size):
    return json_tables("ride", lambda: (text[n : n + size] for n in range(0, len(text), size)))


anything = st.recursive(
    st.none() | st.booleans() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=5,
)


@given(st.lists(st.tuples(finite, anything), min_size=2, max_size=8), st.integers(1, 60), st.data())
def test_json_in_any_chunks_equals_pythons(rows, size, data):
    # Two or more records with three axes are samples, whatever lists they hold.
    records = [{"note": note, "x": x, "y": 0, "z": 1, "g": {"y": repr(x)}} for x, note in rows]
    text = json.dumps(records, indent=data.draw(st.sampled_from([None, 1]))).encode()
    (table, *_) = [table for table in json_in_chunks(text, size) if "g.y" in table.header]
    cells = table.read([("number", [table.header.index(name) for name in ("x", "g.y")])])
    assert not cells.cut_short
    assert cells.groups[0].tolist() == [[x, x] for x, _ in rows]


@given(
    st.lists(st.text(max_size=9).map("é{}".format), min_size=1), st.integers(1, 9), st.booleans()
)
def test_json_labels_equal_pythons(texts, size, escaped):
    text = json.dumps([{"label": text} for text in texts], ensure_ascii=escaped).encode()
    codes, found = json_in_chunks(text, size)[0].labels(0)
    assert [found[code] for code in codes] == texts
    assert len(found) == len(set(texts))


keys = st.sampled_from([*"xyzt01", "", "a.b", "sensor", "columns", "data", "name", "index", "unit"])
documents = st.recursive(
    st.sampled_from([None, 0, 1.5, "acc", "gyro", "2024-03-05T10:15:00Z", "01/02/2024", "PT1S"]),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.tuples(inner, st.sampled_from([3, 40])).map(lambda pair: [pair[0]] * pair[1])
        | st.dictionaries(keys, inner, max_size=4)
    ),
    max_leaves=20,
)


@many
@given(st.lists(documents, max_size=3), st.booleans(), st.none() | st.floats(0, 1))
def test_any_json_gives_tables_with_equally_long_columns(values, lines, share):
    text = "\n".join(json.dumps({"a": value}) for value in values) if lines else json.dumps(values)
    try:
        tables = json_in_chunks(text[: int((share or 1) * len(text))].encode(), 1 << 16)
    except InputError as error:
        assert "cut short" in str(error)
        return
    for table in tables:
        columns = range(len(table.header))
        lengths = {len(table.read([("clock", [n])], False).groups[0]) for n in columns}
        assert len(lengths | {len(table.labels(n).codes) for n in columns}) == 1
        assert "\0" not in "".join([*table.header, *table.titles])
