"""Files that are recognised and not read, and recordings that hide behind a name or a folder."""

import bz2
import gzip
import io
import lzma
import pickle
import sqlite3
import tarfile
import wave
from contextlib import closing
from zipfile import ZipFile

import numpy as np
import pytest
from scipy.io import savemat

import jostle
from rides import assert_stream, ride, table
from support import in_process

R = ride(12)
RIDE = table("time,x,y,z", R.time, R.total)
EPOCHS = np.random.default_rng(0).exponential(300, (200, 3)).astype(int)
UNISENS = '<?xml version="1.0"?>\n<unisens xmlns="http://www.unisens.org/unisens2.0"/>'


def wav(channels, rate):
    with wave.open(file := io.BytesIO(), "wb") as sound:
        sound.setparams((channels, 2, rate, 0, "NONE", ""))
        sound.writeframes(bytes(1200))
    return file.getvalue()


def tar():
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as archive:
        archive.addfile(tarfile.TarInfo("ride.csv"))
    return file.getvalue()


def database(*statements):
    with closing(sqlite3.connect(":memory:")) as base:
        base.executescript(";".join(statements))
        return base.serialize()


FOREIGN = {
    "FIT": b"\x0e\x20\x6d\x08\x44\xbf\0\0.FIT",
    "IDE": b"\x1a\x45\xdf\xa3\x9f\x42\x86\x81\x01\x42\x82\x84mide",
    "ULog": b"ULog\x01\x12\x35\x01",
    "ROS 1 bag": b"#ROSBAG V2.0\n",
    "MCAP": b"\x89MCAP0\r\n",
    "ROS 2 bag": database(
        "create table topics(id, name, type)",
        "create table messages(id, topic_id, timestamp, data)",
        "insert into messages values (1, 1, 1709287200000000000, x'00010000')",
    ),
    "WAV": wav(3, 100),
    "Avro": b"Obj\x01\x04\x14avro.codec",
    "EDF": b"0".ljust(168) + b"01.03.2410.00.00",
    "pickle": pickle.dumps({"x": [1.0] * 9}),
    "tar archive": tar(),
    "bzip2": bz2.compress(RIDE.encode()),
    "xz": lzma.compress(RIDE.encode()),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_format_that_is_not_read_is_named(save, tmp_path, name):
    alone = save(FOREIGN[name], "export/run.dat")
    with ZipFile(zipped := tmp_path / "run.zip", "w") as archive:
        archive.write(alone, "run.dat")
    for path in (alone, alone.parent, zipped):
        with pytest.raises(jostle.InputError, match=f"it is an? [^,]*{name}"):
            jostle.read(path)


def test_a_gzipped_tar_is_named(read):
    with pytest.raises(jostle.InputError, match="tar archive"):
        read(gzip.compress(tar()))


def test_such_a_file_beside_an_export_is_only_unread(save):
    save(FOREIGN["FIT"], "export/watch.fit")
    trip = jostle.read(save(RIDE, "export/Accelerometer.csv").parent)
    assert trip.quality.unread == ["watch"]


def test_unisens_is_told_by_its_header_file(save, tmp_path):
    signal = save(np.rint(R.total * 200).astype("<i2").tobytes(), "run/acc.bin")
    header = save(UNISENS, "run/unisens.xml")
    with ZipFile(zipped := tmp_path / "run.zip", "w") as archive:
        for file in (signal, header):
            archive.write(file, f"run/{file.name}")
    for path in (signal, header, signal.parent, zipped):
        with pytest.raises(jostle.InputError, match="Unisens"):
            jostle.read(path)


def test_a_sensors_wav_in_a_folder_is_refused_and_sound_is_passed_over(save):
    save(wav(3, 100), "all/Bus/logger.wav")
    save(wav(2, 44100), "all/Bus/memo.wav")
    done = in_process("info", save(RIDE, "all/Bus/ride.csv").parents[1])
    assert "logger.wav: it is a WAV file" in " ".join((done.stdout + done.stderr).split())
    assert "memo" not in done.stdout + done.stderr


EPOCH_FILES = {
    "agd": database(
        "create table settings(settingName, settingValue)",
        "create table data(dataTimestamp, axis1, axis2, axis3)",
        "insert into data values (638222420400000000, 5, 7, 9)",
    ),
    "awd": "someone\r\n10-dic-2009\r\n16:00\r\n 4 \r\n16\r\nV123456\r\nM\r\n"
    + table("", EPOCHS[:, 0]),
    "actiware": '"Actiware Export File  (Version 05.00 )"\n' + table("", EPOCHS),
    "named": table("time (s),x,y,z", 60 * np.arange(200), EPOCHS),
    "no clock": table("x,y,z", EPOCHS),
    "one axis": table("", EPOCHS * [1, 0, 0]),
}


@pytest.mark.parametrize("options", [{}, {"rate": 1 / 60, "counts_per_g": 300}, {"units": "mg"}])
@pytest.mark.parametrize("kind", EPOCH_FILES)
def test_counts_per_epoch_are_never_acceleration(read, kind, options):
    with pytest.raises(jostle.InputError, match="counts per epoch") as refusal:
        read(EPOCH_FILES[kind], **options)
    assert "=" not in str(refusal.value)


@pytest.mark.parametrize("name", ["desktop.csv", "note.txt", "Notes.csv", "license", "readme.dat"])
@pytest.mark.parametrize("header", ["time,x,y,z", ""])
def test_a_recording_may_have_the_name_of_notes(save, tmp_path, name, header):
    path = save(table(header, R.time, R.total), f"all/Still/{name}")
    save("Ride 1, 2, 3: the phone lay on the desk.\n", "all/Still/README.txt")
    save("day,km,minutes,stops\n1,4.5,20,7\n2,3.1,12,5\n3,8.2,31,9\n", "all/notes.csv")
    save(bytes(range(256)), "all/Still/Thumbs.db")
    done = in_process("ingest", tmp_path / "all", "-o", tmp_path / "a.h5")
    assert done.returncode == 0, done.stderr
    with jostle.open_archive(tmp_path / "a.h5") as archive:
        assert list(archive) == [f"Still/{path.stem}"]
    with ZipFile(zipped := tmp_path / "run.zip", "w") as archive:
        for file in path.parent.iterdir():
            archive.write(file, file.name)
    assert_stream(jostle.read(zipped).total, R.time, R.total)


def test_a_session_with_a_folder_for_each_sensor_is_one_recording(save, tmp_path):
    save(RIDE, "all/Bus/morning/accelerometer/accel_log.csv")
    save(table("time,x,y,z", R.time, R.gyro), "all/Bus/morning/gyroscope/log.csv")
    save('{"events": []}', "all/Bus/morning/labels/events.json")
    session = save('{"phone": "any"}', "all/Bus/morning/metadata.json").parent
    assert in_process("ingest", tmp_path / "all", "-o", tmp_path / "a.h5").returncode == 0
    with jostle.open_archive(tmp_path / "a.h5") as archive:
        assert list(archive) == ["Bus/morning"]
        stored = archive["Bus/morning"]
    for trip in (stored, jostle.read(session)):
        assert_stream(trip.total, R.time, R.total)
        assert_stream(trip.gyro, R.time, R.gyro)


def test_a_folder_of_folders_points_to_them(save):
    with pytest.raises(jostle.InputError, match=r"one of the folders in it \(first\)"):
        jostle.read(save(RIDE, "day/first/ride.csv").parents[1])


def test_each_trial_of_a_file_can_be_a_trip(tmp_path):
    rides = {"Trial1": R, "Trial2": ride(9, seed=1)}
    trials = {
        name: {"back": {"time": own.time, "Acc": own.total, "Gyr": own.gyro}}
        for name, own in rides.items()
    }
    savemat(path := tmp_path / "lab.mat", {"walk": trials})
    with pytest.raises(jostle.InputError, match="split_by='table', which makes 2 trips"):
        jostle.read(path)
    trips = jostle.read_trips(path, split_by="table")
    assert [trip.tags for trip in trips] == [{"table": name} for name in rides]
    for trip, own in zip(trips, rides.values(), strict=True):
        assert_stream(trip.total, own.time, own.total)
        assert_stream(trip.gyro, own.time, own.gyro)
