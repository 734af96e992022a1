"""An edit of several parts that is killed, or that meets a full disk."""

import resource
import subprocess
import sys

import pytest

import jostle
from support import hidden_files, noisy_trips, run

TRIPS = noisy_trips(6, 900)
GONE = [f"{trip.mode}/{trip.name}" for trip in TRIPS[::2]]  # one in each part
KILLED_AT = """
import os, sys, jostle

event, ending, archive, *trips = sys.argv[1:]

def kill(name, arguments):
    if name == event and any(str(each).endswith(ending) for each in arguments[:2]):
        os.kill(os.getpid(), 9)

sys.addaudithook(kill)
jostle.remove(archive, trips)
"""


@pytest.fixture
def archive(tmp_path):
    for first in range(0, 6, 2):
        jostle.ingest(TRIPS[first : first + 2], tmp_path / "fleet")
    return tmp_path / "fleet"


@pytest.mark.parametrize(
    ("event", "ending", "finished"),
    [
        ("open", ".part-000003.h5.draft", False),
        ("os.rename", "part-000001.h5", True),
        ("os.rename", "part-000003.h5", True),
        ("os.remove", ".part-000003.h5.lock", True),
    ],
)
@pytest.mark.parametrize("writer", ["ingest", "relabel"])
def test_the_next_writer_leaves_the_edit_whole_or_undone(archive, event, ending, finished, writer):
    killed = subprocess.run([sys.executable, "-c", KILLED_AT, event, ending, archive, *GONE])
    assert killed.returncode == -9
    if writer == "ingest":
        jostle.ingest(TRIPS[1], archive)
    else:
        jostle.relabel(archive, "Car/trip-0001", "Taxi")
    assert hidden_files(archive) == []
    assert len(jostle.open_archive(archive)) == (3 if finished else 6)
    stored = b"".join(path.read_bytes() for path in archive.iterdir())
    held = [trip.linear.values[:9].tobytes() in stored for trip in TRIPS]
    assert held == [not finished, True] * 3


@pytest.mark.parametrize("command", [["remove"], ["relabel", "--mode", "Taxi"]])
def test_a_failed_write_is_blamed_and_not_the_archive(archive, command):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))

    done = run(*command, archive, GONE[0], preexec_fn=little_room)
    assert (done.returncode, "cannot be written" in done.stderr) == (1, True)
    assert "damaged" not in done.stderr
    assert (len(jostle.open_archive(archive)), hidden_files(archive)) == (6, [])
