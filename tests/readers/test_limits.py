import gzip
import io
import json
import struct
import zipfile

import h5py
import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

import jostle
from jostle.readers.parse import limits
from support import clock, csv_text, noise

TEXT = csv_text("time,x,y,z", clock(1), noise(100)).encode()


def zip_of(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(zipfile.ZipInfo(name), contents, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def workbook(rows):
    """With `rows` of XML after a header and a few samples."""
    book = openpyxl.Workbook()
    for row in [["time", *"xyz"], *([n / 50, 0.1 * n, 0.2, 9.8] for n in range(20))]:
        book.active.append(row)
    book.save(file := io.BytesIO())
    with zipfile.ZipFile(file) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b"</sheetData>", f"{rows}</sheetData>".encode())
    return zip_of(**members)


def far_cells(column, rows):
    return "".join(f'<row r="{n}"><c r="{column}{n}"><v>1</v></c></row>' for n in rows)


def mat(variables, **options):
    scipy.io.savemat(file := io.BytesIO(), variables, **options)
    return file.getvalue()


def huge_cell_array():
    cells = np.empty((7, 9), object)
    cells.fill(0.5)
    return mat({"c": cells}).replace(struct.pack("2i", 7, 9), struct.pack("2i", 2**31 - 1, 9))


def unknown_element_type():
    """SciPy uses the type as an index without checking it."""
    return mat({"a": np.ones(9)}).replace(struct.pack("2i", 9, 72), struct.pack("2i", 0x7FFF, 72))


def mat_73(**dataset):
    with h5py.File(file := io.BytesIO(), "w", userblock_size=512) as hdf5:
        hdf5.create_dataset("accel", dtype="f8", **dataset).attrs["MATLAB_class"] = b"double"
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + file.getvalue()[128:]


def npy(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(file := io.BytesIO(), header)
    return file.getvalue() + bytes(800)


def parquet_of_nulls():
    pq.write_table(pa.table({axis: pa.nulls(10**7) for axis in "xyz"}), file := io.BytesIO())
    return file.getvalue()


def nested(depth):
    return {"inner": nested(depth - 1)} if depth else np.ones(9)


REFUSALS = {
    "numbers its rows beyond": lambda: workbook(far_cells("A", [2_000_000_000])),
    "so far to the right": lambda: workbook(far_cells("ZZZ", range(30, 3000))),
    "damaged workbook": lambda: workbook(far_cells("ZZZZZZZ", [30])),
    "JSON text longer": lambda: b'{"a":"' + b"a" * (2 << 20),
    "JSON key longer": lambda: b'{"' + b"a" * 300 + b'":1}',
    "more keys than": lambda: json.dumps([{f"k{n}": n for n in range(300)}]).encode(),
    "more keys than the": lambda: json.dumps([{f"k{n}": n} for n in range(300)]).encode(),
    "more sensors": lambda: json.dumps([{"sensor": f"s{n}"} for n in range(300)]).encode(),
    "kinds of array": lambda: json.dumps(
        {f"a{n}": [dict.fromkeys("abcdefghij", ())] for n in range(99)}
    ).encode(),
    "expected a colon at byte 6": lambda: b'[{"x" 1}]',
    "expected a value": lambda: b'{"x":[1,,2]}',
    "unpacks to more than the limit of 200": parquet_of_nulls,
    "damaged Parquet file": lambda: parquet_of_nulls()[:-9],
    "declares more data|damaged MATLAB": huge_cell_array,
    "damaged MATLAB file": unknown_element_type,
    "MATLAB file, or one cut short": lambda: mat({"a": noise(100)})[:-99],
    "more than the limit of 200 times its": lambda: mat_73(shape=(3, 10**8)),
    "links to data elsewhere": lambda: mat_73(shape=(3, 9), external="other.bin"),
    "deeper than the limit of 32": lambda: mat({"a": nested(40)}),
    "declares the shape": lambda: npy((2_000_000_000, 3)),
    "no motion samples": lambda: b"",
    "neither text nor": lambda: bytes(range(256)),
    "longer than the limit": lambda: TEXT + b"1" * (3 << 20),
    "limit of 200 times": lambda: zip_of(ride=TEXT + b"\n" * (70 << 20)),
    "200 times its size": lambda: gzip.compress(TEXT + (b" " * 9999 + b"\n") * 9000),
    "limit on nesting": lambda: zip_of(inner=zip_of(ride=TEXT)),
    "deep": lambda: b'[{"a":' + b"[" * 100_000,
    "damaged, cut short": lambda: zip_of(ride=TEXT)[:-30],
    "damaged workbook or database": lambda: b"SQLite format 3\0" + bytes(range(200)),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refusal_names_the_file_and_the_cause(tmp_path, cause):
    (tmp_path / "odd").write_bytes(content := REFUSALS[cause]())
    if content.startswith(b"MATLAB 7.3"):
        pytest.importorskip("matio", reason="the extra [matlab] is not installed")
    with pytest.raises(jostle.InputError, match=f"odd: .*({cause})"):
        jostle.read(tmp_path / "odd")
    assert [path.name for path in tmp_path.iterdir()] == ["odd"]


def test_a_crash_costs_only_its_own_file(tmp_path):
    (tmp_path / "bad").write_bytes(unknown_element_type())
    (tmp_path / "good").write_bytes(mat({"t": clock(1), "accel": noise(100)}))
    for _ in range(2):
        with pytest.raises(jostle.InputError, match="damaged MATLAB"):
            jostle.read(tmp_path / "bad")
        assert jostle.read(tmp_path / "good", units="m/s2").streams


def test_the_limit_on_samples_is_above_a_week_and_is_enforced(tmp_path, monkeypatch):
    assert limits.MOST_SAMPLES > 7 * 86400 * 100
    monkeypatch.setattr(limits, "MOST_SAMPLES", 99)
    (tmp_path / "long.csv").write_bytes(TEXT)
    with pytest.raises(jostle.InputError, match="limit of 99"):
        jostle.read(tmp_path / "long.csv")


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda text: zip_of(ride=text)])
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 40), st.binary(max_size=6)), max_size=4))
def test_a_damaged_file_is_read_in_order_or_refused_by_name(tmp_path, pack, edits):
    contents = bytearray(pack(TEXT))
    for share, removed, added in edits:
        place = int(share**3 * len(contents))
        contents[place : place + removed] = added
    (tmp_path / "odd").write_bytes(contents)
    try:
        trip = jostle.read(tmp_path / "odd")
    except jostle.InputError as error:
        assert "odd: " in str(error)
    else:
        assert all((time[1:] > time[:-1]).all() for time, _ in trip.streams.values())
