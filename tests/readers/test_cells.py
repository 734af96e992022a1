"""Headers of two rows, and cells that are missing, masked, beside the table or past midnight."""

from contextlib import closing
from datetime import date, datetime, timedelta
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

import jostle
from jostle.readers.parse.sheets import _FiniteCells
from rides import UNIX, assert_stream, dates, first_moment, flagged, lines, ride, table

R = ride(4, 50)
ROWS = np.arange(len(R.time))
AXES = ["x (m/s2)", "y (m/s2)", "z (m/s2)"]
HIDDEN = ROWS // 10 == 5


def workbook(*sheets, epoch=WINDOWS_EPOCH, formats=()):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for column, shown in formats:
            for cell in sheet[column]:
                cell.number_format = shown
    book.save(file := BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "header",
    [
        "Timestamp,Accelerometer,,,Gyroscope\n,X,Y,Z,X,Y,Z",
        ",,Accelerometer,,,Gyroscope,\ntime,X,Y,Z,X,Y,Z",
        "Time,Acc (m/s2),,,Gyro (rad/s),,\ns,x,y,z,x,y,z",
        ",acc,acc,acc,gyro,gyro,gyro\n,x,y,z,x,y,z\ntime,,,,,,",
    ],
)
def test_a_header_of_two_rows(read, header):
    trip = read(table(header, R.time, R.total, R.gyro))
    assert_stream(trip.total, R.time, R.total)
    assert_stream(trip.gyro, R.time, R.gyro)


def test_a_title_is_no_upper_header_row(read):
    trip = read(table("Note,gravity is in it\ntime,x,y,z", R.time, R.total))
    assert_stream(trip.total, R.time, R.total)


def test_a_table_of_settings_gives_the_rate_and_so_the_ticks(read):
    titles = "settings,frequency,scale\nGyroscope,25,500\nAccelerometer,50,4\n"
    trip = read(table(f"{titles}Timestamp,Accelerometer\n,X,Y,Z", 5000 + 200 * ROWS, R.total))
    assert_stream(trip.total, R.time, R.total)


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize("shown", ["hh:mm:ss.000", "[h]:mm:ss.000"])
def test_a_workbooks_times_of_day_pass_midnight(read, epoch, shown):
    rows = np.column_stack([(86398 + R.time) / 86400, R.total]).tolist()
    book = workbook([["time", *AXES], *rows], epoch=epoch, formats=[("A", shown)])
    trip = read(book, "night.xlsx")
    assert_stream(trip.total, R.time, R.total)
    assert trip.start is None and not trip.quality.flags


@pytest.mark.parametrize("date_moves_on", [False, True])
def test_times_past_midnight_beside_a_column_of_dates(read, date_moves_on):
    rows = [
        [date(2024, 3, 15 + (date_moves_on and time >= 2)), (86398 + time) / 86400, *values]
        for time, values in zip(R.time.tolist(), R.total.tolist(), strict=True)
    ]
    book = workbook([["date", "time", *AXES], *rows], formats=[("B", "hh:mm:ss.000")])
    trip = read(book, "night.xlsx", timezone="UTC")
    assert_stream(trip.total, R.time, R.total)
    assert first_moment(trip) == UNIX // 86400 * 86400 + 86398


@pytest.mark.parametrize("runs_on", [False, True])
def test_times_of_day_that_xlrd_or_strptime_dated(read, runs_on):
    shown = dates(R.time, start=datetime(1900, 1, 1) - timedelta(seconds=2))
    shown = shown if runs_on else [f"1900-01-01 {text[11:]}" for text in shown]
    trip = read(table(f"time,{','.join(AXES)}", shown, R.total))
    assert_stream(trip.total, R.time, R.total)
    assert trip.start is None and not trip.quality.flags


@pytest.mark.parametrize("text", ["1.#QNAN", "-1.#IND00", "NaN", "inf"])
def test_what_is_not_finite_is_missing(read, text):
    values = np.where(HIDDEN[:, None], 777, R.total)
    sound = workbook([["time", *AXES], *np.column_stack([R.time, values]).tolist()])
    with ZipFile(BytesIO(sound)) as old, ZipFile(file := BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>777<", f"<v>{text}<".encode()))
    assert_stream(read(file.getvalue(), "ride.xlsx").total, R.time[~HIDDEN], R.total[~HIDDEN])
    many = ROWS // 40 == 2
    csv = table(f"time,{','.join(AXES)}", R.time, np.where(many[:, None], 777, R.total))
    assert_stream(read(csv.replace("777.0", text)).total, R.time[~many], R.total[~many])


@pytest.mark.parametrize("size", [1, 7, 33, 50, 1000])
def test_a_cell_is_mended_wherever_a_read_ends(size):
    xml = b"<c><v>-1.#QNAN</v></c><c><v>1.5</v></c>" * 9
    with closing(_FiniteCells(lambda: BytesIO(xml))) as file:
        assert b"".join(iter(lambda: file.read(size), b"")) == xml.replace(b"-1.#QNAN", b"")


@pytest.mark.parametrize("note", [["bump"], [None, None, "mean", 9.81]])
@pytest.mark.parametrize("header", [[], [["time", *AXES]]])
def test_a_note_beside_a_row_of_a_workbook(read, note, header):
    rows = np.column_stack([R.time, R.total]).tolist()
    rows[40] += note
    assert_stream(read(workbook(header + rows), "ride.xlsx").total, R.time, R.total)


@pytest.mark.parametrize(("extra", "kept"), [(",a bump", True), (",,w", True), (",0.3", False)])
def test_words_beside_a_row_of_text_are_a_note_and_numbers_are_damage(read, extra, kept):
    rows = lines(R.time, R.total)
    rows[40] += extra
    trip = read("\n".join(["time,x,y,z", *rows, ""]))
    wanted = (ROWS != 40) | kept
    assert_stream(trip.total, R.time[wanted], R.total[wanted])


def test_a_row_whose_cells_have_shifted_is_no_note(read):
    rows = lines(R.time, R.total, "walk")
    rows[40] = "0.8,0,3,0.2,9.8,walk"
    trip = read("\n".join(["time,x,y,z,what", *rows, ""]))
    assert_stream(trip.total, R.time[ROWS != 40], R.total[ROWS != 40])


NANOSECONDS = int(UNIX) * 10**9 + 1 + ROWS * 20_000_000


@pytest.mark.parametrize("time", [R.time, ROWS * 20, NANOSECONDS, NANOSECONDS.astype("M8[ns]")])
@pytest.mark.parametrize("masked", ["time", AXES[1]])
def test_masked_cells_of_a_table_are_missing(time, masked):
    columns = {"time": time} | dict(zip(AXES, R.total.T, strict=True))
    columns[masked] = np.ma.masked_array(columns[masked], HIDDEN)
    trip = jostle.read_table(columns)
    assert_stream(trip.total, R.time[~HIDDEN], R.total[~HIDDEN])
    assert trip.quality.repairs == {"total": {"missing value": 10}}


def test_nullable_columns_are_missing_where_they_hold_na():
    frame = pd.DataFrame(R.total, columns=AXES).astype("Float64")
    frame.loc[HIDDEN, AXES[0]] = pd.NA
    trip = jostle.read_table(frame.assign(time=pd.array(ROWS * 20, "Int64")))
    assert_stream(trip.total, R.time[~HIDDEN], R.total[~HIDDEN])
    assert not flagged(trip, "ignored")
    values = jostle.Trip.from_arrays(R.time, total=frame).total.values
    np.testing.assert_array_equal(np.isnan(values).any(axis=1), HIDDEN)


def test_masked_arrays_in_a_trip():
    values = np.ma.masked_array(R.total, np.tile(HIDDEN[:, None], 3))
    moments = np.ma.masked_array(NANOSECONDS.astype("M8[ns]"), HIDDEN)
    with_none = [None if hide else datetime(2024, 3, 1) for hide in HIDDEN]
    for time in (moments, np.ma.masked_array(R.time, HIDDEN), with_none):
        for total in (values, list(values)):
            trip = jostle.Trip.from_arrays(time, total=total)
            np.testing.assert_array_equal(np.isnan(trip.total.time), HIDDEN)
            np.testing.assert_array_equal(np.isnan(trip.total.values).any(axis=1), HIDDEN)
