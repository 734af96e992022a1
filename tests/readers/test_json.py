"""JSON of every shape, as tables."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest

import jostle
from containers import (
    DATES,
    FRAME,
    LABELS,
    PACKETS,
    ROWS,
    SAMPLES,
    SECONDS,
    UNIX,
    XYZ,
    assert_axes,
    column,
    labels,
    tables,
)
from jostle.readers.parse.table import Form, parse_texts

pytestmark = pytest.mark.filterwarnings("ignore:.*epoch.*")

ORIENTS = ["columns", "index", "split", "records", "table", "lines"]


def as_json(frame, orient, **options):
    lines = orient == "lines"
    return frame.to_json(orient="records" if lines else orient, lines=lines, **options)


@pytest.mark.parametrize("orient", ORIENTS)
def test_pandas_json(orient, path):
    path.write_text(as_json(FRAME, orient))
    (table,) = tables(path)
    assert table.name == "ride"
    assert [name for name in table.header if name != "index"] == list(FRAME)
    assert labels(table, "activity") == LABELS
    np.testing.assert_array_equal(jostle.read(path).total.values, XYZ)


@pytest.mark.parametrize(
    ("orient", "dates"),
    [*product(["columns", "index", "split"], ["iso", "epoch"]), ("table", "iso")],
)
def test_a_pandas_index_of_dates_is_the_time(orient, dates):
    (table,) = tables(as_json(FRAME[[*"xyz"]].set_index(DATES), orient, date_format=dates))
    assert_axes(table)
    np.testing.assert_allclose(
        column(table, "time") / (1000 if dates == "epoch" else 1), UNIX, 1e-15
    )
    assert table.timezone == ("Europe/Paris" if orient == "table" else None)


@pytest.mark.parametrize("orient", ["columns", "index"])
@pytest.mark.parametrize("names", [[f"row {n}" for n in range(ROWS)], range(7, 2 * ROWS + 7, 2)])
def test_other_pandas_indexes_are_no_time(orient, names):
    (table,) = tables(as_json(FRAME.set_axis(names), orient))
    assert_axes(table)
    assert set(table.header) == {"index", *FRAME}


@pytest.mark.parametrize("orient", ["values", "split", "columns", "index", "lines"])
def test_columns_without_names(orient):
    (table,) = tables(as_json(pd.DataFrame(np.column_stack([SECONDS, XYZ])), orient))
    assert table.header == ("",) * 4
    np.testing.assert_array_equal(table.read([("number", [1, 2, 3])]).groups[0], XYZ)


@pytest.mark.parametrize("orient", ORIENTS)
def test_large_pandas_json_keeps_nanoseconds_and_gaps(orient):
    stamps = 1709633700123456789 + 20_000_001 * np.arange(40_000)
    frame = pd.DataFrame({"time": stamps, "x": 0.25, "y": 1.5, "z": 9.75})
    frame.loc[[0, 77], "y"] = np.nan
    text = as_json(frame, orient)
    assert len(text) > 1 << 20
    (table,) = tables(text)
    cells = table.read([("clock", [table.header.index("time")])]).groups[0]
    np.testing.assert_array_equal(cells.astype(np.int64).sum(axis=1), stamps)
    np.testing.assert_array_equal(column(table, "y"), frame.y)


ROWS_OF = FRAME.to_numpy().tolist()
SHAPES = {
    "columns": FRAME.to_dict("list"),
    "wrapped records": {"result": {"data": FRAME.to_dict("records")}, "tags": ["a", "b"]},
    "wrapped columns": {"data": FRAME.to_dict("list"), "bias": [0, 1, 2]},
    "header row": [list(FRAME), *ROWS_OF],
    "names after rows": {"rows": ROWS_OF, "fields": list(FRAME)},
    "a wrapper each": {name: {"values": own} for name, own in FRAME.to_dict("list").items()},
    "times beside records": {"t": SECONDS.tolist(), "activity": LABELS, "samples": SAMPLES},
    "firebase": {f"-N{n:018}": row for n, row in enumerate(FRAME.to_dict("records"))},
    "records with lists": [row | {"seen": [{"id": 1}]} for row in FRAME.to_dict("records")],
    "appended": "[" + "".join(json.dumps(row) + ",\n" for row in FRAME.to_dict("records")) + "]",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_of_one_table(shape):
    (table,) = [table for table in tables(SHAPES[shape]) if "x" in table.header]
    assert table.name == "ride"
    assert_axes(table)
    np.testing.assert_array_equal(column(table, "t"), SECONDS)
    assert labels(table, "activity") == LABELS


@pytest.mark.parametrize("orient", ORIENTS)
def test_a_pandas_column_of_vectors(orient):
    (table,) = tables(as_json(pd.DataFrame({"t": SECONDS, "acc": XYZ.tolist()}), orient))
    assert_axes(table, "acc.{}")
    np.testing.assert_array_equal(column(table, "t"), SECONDS)


def test_pairs_of_a_time_and_a_vector():
    (table,) = tables(list(zip(SECONDS.tolist(), XYZ.tolist(), strict=True)))
    assert table.header == ("",) * 4
    np.testing.assert_array_equal(table.read([("number", [1, 2, 3])]).groups[0], XYZ)


def test_streams_that_each_list_their_columns():
    streams = [
        {"type": kind, "columns": [*"zyx"], "units": [unit] * 3, "data": XYZ[:, ::-1].tolist()}
        for kind, unit in (("acc", "g"), ("gyro", "dps"))
    ]
    (table,) = [table for table in tables({"streams": streams}) if "x" in table.header]
    assert_axes(table, expected=np.tile(XYZ, (2, 1)))
    assert labels(table, "type") == ["acc"] * ROWS + ["gyro"] * ROWS


def test_a_list_for_each_axis():
    (table,) = tables(XYZ.T.tolist())
    np.testing.assert_array_equal(table.read([("number", [0, 1, 2])]).groups[0], XYZ)


def test_movesense_packets():
    packets = [
        {"ArrayAcc": SAMPLES[n : n + 4], "ArrayGyro": SAMPLES[n : n + 2], "Timestamp": 20 * n}
        for n in PACKETS
    ]
    acc, gyro = tables({"Meas": {"IMU6": packets}})
    assert (acc.name, gyro.name) == ("ArrayAcc", "ArrayGyro")
    assert_axes(acc)
    np.testing.assert_array_equal(column(acc, "Timestamp"), np.repeat(PACKETS, 4) * 20)
    np.testing.assert_array_equal(column(gyro, "Timestamp"), np.repeat(PACKETS, 2) * 20)


def test_packets_that_take_turns_keep_their_own_scalars():
    packets = [
        {sensor: {"time": str(DATES[n + late]), "unit": unit, "samples": SAMPLES[n : n + 4]}}
        for n in PACKETS
        for sensor, unit, late in (("acc", "g", 0), ("gyro", "dps", 1))
    ]
    acc, gyro = tables("\n".join(map(json.dumps, packets)))
    assert (acc.name, acc.titles) == ("acc", ["unit: g"])
    assert (gyro.name, gyro.titles, gyro.header) == (
        "gyro",
        ["unit: dps"],
        (*"xyz", "time", "unit"),
    )
    assert_axes(gyro)
    assert gyro.first_row[3] == str(DATES[1])


@pytest.mark.parametrize("size", [1, 3, 4, 50])
def test_packets_with_an_array_for_each_axis(size):
    packets = [
        {"t": n, **dict(zip("xyz", XYZ[n : n + size].T.tolist(), strict=True)), "sensor": sensor}
        for n in range(0, ROWS, size)
        for sensor in ("Accelerometer", "Gyroscope")
    ]
    found = tables(packets)
    assert [table.name for table in found] == ["Accelerometer", "Gyroscope"]
    for table in found:
        assert_axes(table)
        np.testing.assert_array_equal(column(table, "t"), np.arange(ROWS) // size * size)


@pytest.mark.parametrize("size", [1, 3, 4])
def test_packets_of_arrays(size):
    (table,) = tables([{"t": n, "acc": XYZ[n : n + size].tolist()} for n in range(0, ROWS, size)])
    assert_axes(table, "acc.{}")
    np.testing.assert_array_equal(column(table, "t"), np.arange(ROWS) // size * size)


def test_only_three_values_are_axes():
    records = [
        {"type": kind, "values": values}
        for row in XYZ.tolist()
        for kind, values in (("acc", row), ("light", [3]), ("rotation", [0, 0, 0, 1]))
    ]
    (table,) = tables(records)
    expected = np.full((3 * ROWS, 3), np.nan)
    expected[::3] = XYZ
    assert_axes(table, "values.{}", expected)


def test_edge_impulse():
    sensors = [{"name": f"acc{axis}", "units": "m/s2"} for axis in "xyz"]
    payload = {"interval_ms": 62.5, "sensors": sensors, "values": XYZ.tolist()}
    (table,) = tables({"protected": {"ver": "v1"}, "payload": payload})
    assert_axes(table, "acc{} (m/s2)")
    assert (table.name, table.titles) == ("ride", ["protected.ver: v1", "interval_ms: 62.5"])


def test_gopro_states_the_order_of_its_axes():
    samples = [{"value": [z, x, y], "cts": 20 * n} for n, (x, y, z) in enumerate(XYZ.tolist())]
    stream = {"samples": samples, "name": "Accelerometer (z,x,y)", "units": "m/s2"}
    (table,) = tables({"1": {"streams": {"ACCL": stream}}, "frames/second": 30})
    assert table.name == "ACCL"
    assert "units: m/s2" in table.titles
    assert_axes(table, "value.{}")


def test_each_sensor_has_its_own_titles():
    own = {"x": XYZ[:, 0].tolist(), "y": XYZ[:, 1].tolist(), "z": XYZ[:, 2].tolist()}
    acc, gyro = tables({"acc": own | {"fs": 50}, "gyro": own | {"fs": 25}, "start": "2024-03-05"})
    assert (acc.name, acc.titles) == ("acc", ["fs: 50", "start: 2024-03-05"])
    assert (gyro.name, gyro.titles) == ("gyro", ["fs: 25", "start: 2024-03-05"])


def test_forms_belong_to_their_column_and_dates_follow_the_order():
    (table,) = tables({"columns": [*"txyz"], "data": [["03/04/2024 10:00:00", 1, 2, 3]] * 9})
    assert table.read([("clock", [1])]).form == Form.NUMBER
    for day_first, date in ((True, "2024-04-03"), (False, "2024-03-04")):
        assert column(table, "t", day_first)[8] == parse_texts([f"{date} 10:00:00"])[0].sum()


def test_json_that_is_cut_short():
    text = json.dumps({"fs": 50, "data": SAMPLES})
    (table,) = tables(text[:-9])
    assert_axes(table, expected=XYZ[:-1])
    assert (table.titles, table.read([]).cut_short) == (["fs: 50"], True)
    with pytest.raises(jostle.InputError, match="cut short"):
        tables(FRAME[[*"txyz"]].to_json()[:-99])
