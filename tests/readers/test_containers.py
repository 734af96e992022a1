"""Parquet, Arrow and NumPy files, and frames, as tables."""

import io
import os
import signal
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

import jostle
from containers import (
    DATES,
    FRAME,
    LABELS,
    ROWS,
    SAMPLES,
    SECONDS,
    UNIX,
    XYZ,
    assert_axes,
    assert_dates,
    column,
    labels,
    tables,
)
from jostle.readers.parse import isolation
from jostle.readers.parse.frames import frame_table
from jostle.readers.parse.labelling import FREE_TEXT, MOST_LABELS

pytestmark = pytest.mark.filterwarnings("ignore:.*epoch.*")


@pytest.mark.parametrize("kind", ["json", "frame", "parquet"])
def test_free_text_has_a_bounded_number_of_labels(kind):
    frame = pd.DataFrame({"note": [f"note {n}" for n in range(MOST_LABELS + 50)]})
    if kind == "frame":
        table, _ = frame_table(frame)
    else:
        (table,) = tables(frame.to_json(orient="records") if kind == "json" else frame.to_parquet())
    assert labels(table, "note") == [*frame.note[:MOST_LABELS], *[FREE_TEXT] * 50]


def test_a_frames_labels_and_the_levels_of_its_index():
    frame = FRAME.assign(who=pd.Categorical(["a", None] * (ROWS // 2)), time=DATES)
    table, zone = frame_table(frame.set_index(["activity", "time"]))
    assert zone == table.timezone == "Europe/Paris"
    assert labels(table, "who")[:2] == ["a", ""]
    assert labels(table, "activity") == LABELS
    assert_dates(table, "time")


@pytest.mark.parametrize("codec", ["snappy", "zstd", None])
def test_parquet_with_a_zoned_index(codec, path):
    frame = FRAME.drop(columns="t").set_index(DATES).astype({"x": "float32"})
    frame.attrs["rate"] = 50
    frame.to_parquet(path, compression=codec, row_group_size=70)
    (table,) = tables(path)
    assert (table.timezone, table.titles) == ("Europe/Paris", ["rate: 50"])
    assert_axes(table, expected=frame[[*"xyz"]].to_numpy())
    assert_dates(table, "time")
    assert labels(table, "activity") == LABELS
    assert jostle.read(path).start == UNIX[0]


def test_parquet_with_nested_columns_and_nulls():
    stamps = [None, *(1709633700123456789 + n for n in range(1, ROWS))]
    columns = {"ns": stamps, "acc": SAMPLES, "gyro": XYZ.tolist(), "who": [None, *LABELS[1:]]}
    columns |= {
        "span": pd.to_timedelta(SECONDS, "s"),
        "text": DATES.astype(str),
        "on": [True] * ROWS,
    }
    pq.write_table(pa.table(columns), file := io.BytesIO())
    (table,) = tables(file.getvalue())
    assert_axes(table, "acc.{}")
    assert_axes(table, "gyro.{}")
    assert_dates(table, "text")
    np.testing.assert_allclose(column(table, "span"), SECONDS)
    assert labels(table, "who") == ["", *LABELS[1:]]
    cells = table.read([("clock", [0])]).groups[0]
    assert cells[1:].astype(np.int64).sum(axis=1).tolist() == stamps[1:]


@pytest.mark.parametrize("writer", [pa.ipc.new_file, pa.ipc.new_stream])
def test_arrow(writer):
    data = pa.Table.from_pandas(FRAME.astype({"activity": "category"}))
    with writer(file := io.BytesIO(), data.schema) as sink:
        sink.write_table(data, 70)
    (table,) = tables(file.getvalue())
    assert_axes(table)
    assert labels(table, "activity") == LABELS


def test_numpy_files(path):
    def saved(save, *arrays, **named):
        save(file := io.BytesIO(), *arrays, **named)
        return tables(file.getvalue())

    (table,) = saved(np.savez_compressed, t=SECONDS, acc=np.asfortranarray(XYZ), fs=50)
    assert_axes(table, "acc {}")
    assert table.titles == ["fs: 50"]
    assert_axes(*saved(np.save, FRAME[[*"txyz"]].to_records()))
    assert saved(np.save, np.column_stack([SECONDS, XYZ]))[0].header == ("",) * 4
    with pytest.raises(jostle.InputError, match="pickled"):
        saved(np.save, FRAME.to_numpy())


def test_parquet_in_a_zip(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("ride.parquet", FRAME[[*"txyz"]].to_parquet())
    np.testing.assert_array_equal(jostle.read(path).total.values, XYZ)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(isolation, "find_spec", lambda name: None)
    with pytest.raises(jostle.InputError, match=r"pip install 'jostle\[parquet\]'"):
        tables(FRAME.to_parquet())


def test_a_worker_that_died_between_files_is_replaced():
    tables(contents := FRAME.to_parquet())
    os.kill(isolation._idle[-1].pid, signal.SIGKILL)
    isolation._idle[-1].wait()
    assert_axes(*tables(contents))


@given(st.lists(st.floats(), min_size=5, max_size=20), st.sampled_from(["parquet", "matlab"]))
def test_any_float_comes_back(values, kind):
    file = io.BytesIO()
    if kind == "parquet":
        pq.write_table(pa.table({"v": values}), file)
    else:
        scipy.io.savemat(file, {"v": values})
    np.testing.assert_array_equal(column(*tables(file.getvalue()), "v"), values)
