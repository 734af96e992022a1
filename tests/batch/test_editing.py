import os
import shutil
from dataclasses import replace
from pathlib import Path

import h5py
import pytest

import jostle
from jostle.demo.exports import write_export
from jostle.storage.archive.listing import list_trips
from jostle.storage.output import Output
from support import contents, hidden_files, in_process, noisy_trips, write_plain_archive

TRIPS = noisy_trips(5, 900)  # Bus, Car, Tram, Bus, Car


@pytest.fixture(params=["a.h5", "parts", "plain.h5"])
def archive(request, tmp_path):
    if request.param == "plain.h5":
        return write_plain_archive(tmp_path / request.param, TRIPS, compression="gzip")
    for some in (TRIPS[:2], TRIPS[2:]):
        jostle.ingest(some, tmp_path / request.param)
    return tmp_path / request.param


def files_of(archive):
    return {path: path.read_bytes() for path in archive.parent.rglob("*") if path.is_file()}


def assert_holds(archive, trips, tmp_path):
    found = jostle.analyze(archive, tmp_path / "found.h5", clip=0)
    expected = jostle.analyze(trips, tmp_path / "expected.h5", clip=0)
    assert contents(found.path) == contents(expected.path)
    assert in_process("info", archive, "--verify").returncode == 0
    assert not hidden_files(tmp_path)


def test_a_removed_trip_leaves_no_trace(archive, tmp_path):
    done = in_process("remove", archive, "Bus/trip-0000", "Tram/trip-0002")
    assert (done.returncode, done.stdout) == (0, f"{archive}: 2 trips removed\n")
    stored = b"".join(files_of(archive).values())
    assert not any(
        gone in stored for gone in (b"Tram", b"trip-0000", TRIPS[0].linear.values[5].tobytes())
    )
    assert_holds(archive, [TRIPS[1], *TRIPS[3:]], tmp_path)


def test_a_relabelled_trip_keeps_all_else(archive, tmp_path):
    assert in_process("relabel", archive, "Tram/trip-0002", "--mode", "in/out").returncode == 0
    assert jostle.relabel(archive, ["Bus/trip-0000", "Car/trip-0001"], "Car") == [
        "Car/trip-0000",
        "Car/trip-0001",
    ]
    modes = ["Car", "Car", "in/out", "Bus", "Car"]
    assert_holds(archive, [replace(t, mode=m) for t, m in zip(TRIPS, modes, strict=True)], tmp_path)
    if archive.name == "a.h5":
        assert all(place.entry for *_, place in list_trips(archive))


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (["remove", "Bus/trip-0000", "Bus/trip-0001"], "has no trip 'Bus/trip-0001'"),
        (["remove", "trip-0002"], "did you mean 'Tram/trip-0002'"),
        (["relabel", "Bus/trip-0000", "--mode", ""], "mode must be"),
    ],
)
def test_a_slip_changes_nothing(archive, command, cause):
    before = files_of(archive)
    done = in_process(command[0], archive, *command[1:])
    assert done.returncode and cause in done.stderr
    assert files_of(archive) == before


def test_a_taken_name_and_another_writer(tmp_path):
    jostle.ingest([TRIPS[0], replace(TRIPS[1], name="trip-0000")], path := tmp_path / "a.h5")
    with pytest.raises(jostle.InputError, match="that name is taken"):
        jostle.relabel(path, "Bus/trip-0000", "Car")
    with Output(path), pytest.raises(jostle.OutputError, match="another jostle"):
        jostle.remove(path, "Bus/trip-0000")
    jostle.remove(path, "Bus/trip-0000", "Car/trip-0000")
    assert jostle.ingest(TRIPS[2], path).added == list(jostle.open_archive(path))


def test_a_part_that_cannot_be_replaced_puts_the_others_back(tmp_path, monkeypatch):
    for trip in TRIPS[:2]:
        jostle.ingest(trip, archive := tmp_path / "parts")
    before, publish = files_of(archive), Output.publish

    def failing(output):
        if output.path.name == "part-000002.h5":
            raise jostle.OutputError("no room")
        publish(output)

    monkeypatch.setattr(Output, "publish", failing)
    with pytest.raises(jostle.OutputError, match="no room"):
        jostle.remove(archive, ["Bus/trip-0000", "Car/trip-0001"])
    assert files_of(archive) == before


def test_what_people_added_stays_and_their_links_are_not_broken(tmp_path):
    write_plain_archive(path := tmp_path / "a.h5", TRIPS)
    with h5py.File(path, "r+") as file:
        file["notes/weights"], file.attrs["owner"], file["trips/Bus"].attrs["seats"] = (
            [70, 80],
            "lab",
            40,
        )
        file["trips/Car/same"] = h5py.SoftLink("/trips/Tram/trip-0002")
    with pytest.raises(jostle.InputError, match="is a link to that trip"):
        jostle.remove(path, "Tram/trip-0002")
    jostle.remove(path, "Bus/trip-0000")
    with h5py.File(path) as file:
        assert (
            file["notes/weights"][1],
            file.attrs["owner"],
            file["trips/Bus"].attrs["seats"],
        ) == (80, "lab", 40)
        assert file["trips/Car"].get("same", getlink=True).path == "/trips/Tram/trip-0002"


def test_an_archive_of_the_first_release(tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "fixtures/format-1/archive.h5", tmp_path)
    os.chmod(path, 0o640)  # noqa: PTH101
    first, *others = jostle.open_archive(path)
    (moved,) = jostle.relabel(path, first, "Other")
    assert sorted(jostle.open_archive(path)) == sorted([moved, *others])
    assert Path(path).stat().st_mode & 0o777 == 0o640


def test_the_same_samples_under_another_mode_are_pointed_out(tmp_path):
    write_export(TRIPS[0], export := tmp_path / "ride")
    jostle.ingest(export, path := tmp_path / "a.h5", mode="Bus")
    jostle.relabel(path, "Bus/ride", "Tram")
    again = jostle.ingest(export, path, mode="Bus")
    assert (again.added, again.unchanged) == ([], ["Tram/ride"])
    assert again.warnings == ["Bus/ride is stored already, relabelled as Tram/ride"]

    assert (
        "Car/ride has the same samples as Tram/ride"
        in in_process("ingest", export, "-o", path, "--mode", "Car").stderr
    )
    assert (
        "Car/ride and Tram/ride have the same samples" in jostle.analyze(path, clip=0).warnings[0]
    )
