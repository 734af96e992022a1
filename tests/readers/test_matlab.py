"""MATLAB files as tables."""

import numpy as np
import pandas as pd
import pytest
import scipy.io

import jostle
from containers import (
    DATES,
    FRAME,
    LABELS,
    SECONDS,
    UNIX,
    XYZ,
    assert_axes,
    assert_dates,
    labels,
    tables,
)
from jostle.readers.parse import isolation
from jostle.readers.parse.table import Form

matio = pytest.importorskip("matio", reason="the extra [matlab] is not installed")
from matio.utils.converters.mattables import timetable_to_mat  # noqa: E402
from matio.utils.matclass import MatlabOpaque  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore:::matio")


def save_mat(path, variables, version):
    if version == "v7.3":
        matio.save_to_mat(str(path), variables, version=version)
    else:
        options = {"format": "4"} if version == "v4" else {"do_compression": version == "v7"}
        scipy.io.savemat(path, variables, appendmat=False, **options)


@pytest.mark.parametrize("version", ["v4", "v6", "v7", "v7.3"])
def test_matlab_arrays(version, path):
    variables = {"t": SECONDS[:, None], "accel": XYZ, "gyro": XYZ[:99].T, "fs": np.array([[50.0]])}
    save_mat(path, variables, version)
    for source in (path, path.read_bytes()):
        accel, gyro = tables(source)
        assert set(accel.header) == {"t", "accel x", "accel y", "accel z"}
        assert_axes(accel, "accel {}")
        assert_axes(gyro, "gyro {}", XYZ[:99])
        assert (accel.name, gyro.name, accel.titles) == ("ride", "gyro", ["fs: 50.0"])


def test_matlab_structs_share_the_time_beside_them(path):
    axes = dict(zip("xyz", XYZ.T, strict=True))
    imu = {"time": SECONDS, "acc": axes | {"unit": "m/s2"}, "gyro": axes, "info": {"fs": 50}}
    save_mat(path, {"imu": imu | {"activity": np.array(LABELS, object)}}, "v7")
    acc, gyro = tables(path)
    assert (acc.name, acc.titles) == ("acc", ["info.fs: 50", "unit: m/s2"])
    assert (gyro.name, gyro.header) == ("gyro", ("time", "activity", *"xyz"))
    assert_axes(gyro)
    assert labels(acc, "activity") == LABELS


def test_a_matlab_struct_for_each_sample(path):
    save_mat(path, {"data": FRAME.to_records(index=False)}, "v7")
    (table,) = tables(path)
    assert_axes(table)
    assert labels(table, "activity") == LABELS


@pytest.mark.parametrize("version", ["v7", "v7.3"])
def test_matlab_tables_and_timetables(version, path):
    timed = FRAME[[*"xyz"]].set_index(DATES.tz_convert(None).as_unit("ms").rename("Timestamp"))
    properties = timetable_to_mat(timed)  # which has no way to give units
    properties["any"]["varUnits"][0, 0] = np.array([["m/s^2"] * 3], object)
    timed = MatlabOpaque(properties, "timetable")
    plain = FRAME.assign(who=pd.Categorical(LABELS)).astype({"activity": "string"})
    matio.save_to_mat(str(path), {"Acceleration": timed, "Walk": plain}, version=version)
    first, second = tables(path.read_bytes())
    assert (first.name, second.name, first.timezone) == ("Acceleration", "Walk", None)
    assert_axes(first, "{} (m/s^2)")
    assert_dates(first, "Timestamp")
    assert_axes(second)
    assert labels(second, "activity") == labels(second, "who") == LABELS


def test_matlab_dates_keep_their_zone(path):
    properties = {"data": (UNIX * 1000).round()[:, None], "tz": np.array(["Europe/Paris"])}
    matio.save_to_mat(str(path), {"t": MatlabOpaque(properties, "datetime"), "acc": XYZ}, "v7")
    (table,) = tables(path)
    assert (table.timezone, table.read([("clock", [0])]).form) == ("Europe/Paris", Form.ZONED_DATE)
    assert_dates(table, "t")


def test_only_matlab_objects_and_hdf5_need_the_extra(monkeypatch, path):
    from jostle.readers.parse.matlab import matlab_sheets

    monkeypatch.setattr(isolation, "find_spec", lambda name: None)
    save_mat(path, {"accel": XYZ}, "v7")
    assert matlab_sheets("ride", path)
    matio.save_to_mat(str(path), {"walk": FRAME[[*"txyz"]]}, version="v7")
    with pytest.raises(jostle.InputError, match=r"jostle\[matlab\]"):
        matlab_sheets("ride", path)
