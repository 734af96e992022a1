"""What holds for every logger's file: where it is found, what stays private, and damage."""

import gzip
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import jostle
from jostle.demo.loggers import actigraph
from jostle.demo.loggers.axivity import axivity_file
from jostle.demo.loggers.encoding import WEARER
from jostle.demo.loggers.geneactiv import geneactiv_file
from jostle.errors import InputError
from jostle.readers.devices import source
from support import flags_of, in_process, wrist

TOTAL = wrist(3000)
LOG = actigraph.actigraph_log(TOTAL, kind=actigraph.YXZ_12, sleeps=[(5, 9)])
FILES = {
    "ax3": axivity_file(TOTAL, rate=98.7),
    "ax6": axivity_file(TOTAL, gyro=TOTAL * 50),
    "geneactiv": geneactiv_file(TOTAL),
    "actigraph": actigraph.actigraph_file(TOTAL),
    "stored": actigraph.actigraph_zip({"log.bin": LOG}, compression=ZIP_STORED),
    "old": actigraph.old_actigraph_file(TOTAL),
}
each_kind = pytest.mark.parametrize("kind", FILES)


def zip_of(**files):
    with ZipFile(buffer := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, contents in files.items():
            archive.writestr(f"study/{name}", contents)
    return buffer.getvalue()


@each_kind
def test_packed_renamed_or_in_a_folder(read, tmp_path, monkeypatch, kind):
    file = FILES[kind]
    expected = read(file)
    (tmp_path / "accelerometer.csv").write_bytes(file)
    monkeypatch.setattr(source, "CHUNK_SIZE", 777)
    for trip in (
        read(gzip.compress(file)),
        read(gzip.compress(file[:2000]) + gzip.compress(file[2000:])),
        read(zip_of(wrist=file, diary="slept well")),
        jostle.read(tmp_path / "accelerometer.csv"),
        jostle.read(tmp_path),
    ):
        assert_array_equal(trip.total.values, expected.total.values)
        assert_array_equal(trip.total.time, expected.total.time)
        assert trip.quality.flags == expected.quality.flags


def test_a_zip_of_several_is_refused(read):
    with pytest.raises(InputError, match="several loggers; unpack it"):
        read(zip_of(left=FILES["ax3"], right=FILES["geneactiv"]))


def test_a_gzip_cut_short_gives_what_it_has(read):
    trip = read(gzip.compress(FILES["ax3"])[:-3000])
    assert 1000 < len(trip.total.time) < 3000
    assert "compressed data ends early" in flags_of(trip)["cut short"]


def test_options_for_other_files_are_flagged_and_change_nothing(read):
    trip = read(FILES["geneactiv"], units="mg")
    assert_array_equal(trip.total.values, read(FILES["geneactiv"]).total.values)
    assert flags_of(trip)["ignored"].startswith("--units mg")


def test_a_folder_is_analysed_and_the_wearer_stays_unnamed(tmp_path):
    (folder := tmp_path / "study/wrist").mkdir(parents=True)
    for kind, file in FILES.items():
        (folder / f"{kind}.dat").write_bytes(file)
    archive, results = tmp_path / "archive.h5", tmp_path / "results.h5"
    done = [
        in_process("info", folder.parent),
        in_process("ingest", folder.parent, "-o", archive),
        in_process("analyze", archive, "-o", results, "--clip", 0),
    ]
    assert [each.returncode for each in done] == [0, 0, 0]
    assert "6 trips" in done[0].stdout
    assert "going by the gains and offsets in its header" in done[0].stdout
    written = "".join(each.stdout + each.stderr for each in done).encode()
    written += archive.read_bytes() + results.read_bytes()
    assert WEARER.encode() in FILES["geneactiv"]
    assert WEARER.encode() not in written
    assert b"1961-07" not in written


def test_bombs_are_refused(read):
    for bomb in (
        gzip.compress(FILES["ax3"] + bytes(70 << 20), 6),
        actigraph.actigraph_zip({"log.bin": LOG + b"\x1e" * (70 << 20)}),
    ):
        with pytest.raises(InputError, match="200 times its size"):
            read(bomb)


@each_kind
@given(data=st.data())
def test_any_damage_gives_a_sound_trip_or_a_clear_error(read, kind, data):
    file = bytearray(FILES[kind])
    places = st.integers(0, len(file))
    for at, size, junk in data.draw(st.lists(st.tuples(places, st.integers(0, 9), st.binary()))):
        file[at : at + size] = junk
    try:
        trip = read(file[: data.draw(st.none() | places)])
    except InputError as error:
        assert "recording: " in str(error)
        return
    time, values = trip.total
    assert np.isfinite(values).all()
    assert (np.diff(time) > 0).all()
    assert len(time) <= len(TOTAL)


@each_kind
@given(share=st.floats(0.3, 0.9))
def test_a_cut_keeps_the_first_samples(read, kind, share):
    whole, file = read(FILES[kind]), FILES[kind][: int(share * len(FILES[kind])) | 1]
    if kind == "old":  # its rate is in info.txt, which comes last
        with pytest.raises(InputError, match=r"info\.txt gives no usable Sample Rate"):
            read(file)
        return
    trip = read(file)
    assert len(trip.total.time) >= (share - 0.25) * len(TOTAL)
    assert_array_equal(trip.total.values, whole.total.values[: len(trip.total.time)])
    assert "cut short" in flags_of(trip)
