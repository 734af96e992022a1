"""Real processes that are killed, interrupted, out of room, or in each other's way."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import pytest

import jostle
from jostle.storage.output import Output
from support import COMMAND, contents, hidden_files, noisy_trips, run

TRIPS = 12
# Runs the command in a fork for each line it is given, and has that send itself a signal at its
# nth step that changes a file. So the moments are the same on a machine of any speed.
SABOTEUR = """
import itertools, os, sys
import jostle.batch.analyze.analysis, jostle.batch.ingest.ingestion, jostle.cli.tables
from jostle.cli import main
from jostle.storage.archive import writer as archive_writer
archive_writer.FIRST_SAVE, archive_writer.COPY_SHARE = 0, 1e9

def sabotage(name):
    original = getattr(os, name)
    def step(*arguments, **keywords):
        taken.append(name)
        if len(taken) == moment:
            os.kill(os.getpid(), number)
        return original(*arguments, **keywords)
    setattr(os, name, step)

for line in sys.stdin:
    (moment, number), taken = map(int, line.split()), []
    if not os.fork():
        report = os.dup(1)
        os.dup2(2, 1)
        for name in ("pwrite", "fsync", "replace", "unlink", "ftruncate"):
            sabotage(name)
        try:
            main()
        finally:
            os.write(report, b"%d " % len(taken))
            os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "source.h5"
    jostle.ingest(noisy_trips(TRIPS), path)
    return path


@pytest.fixture(scope="module")
def clean(source):
    return contents(jostle.analyze(source, source.with_name("clean.h5")).path)


def sabotaged(prepare, number, *arguments):
    """Yields after each of many runs that got signal `number`, from the first step to the last."""
    command = [sys.executable, "-c", SABOTEUR, *map(str, arguments), "--threads", "1"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen(
        command, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}, **pipes
    ) as forks:

        def attempt(moment):
            prepare()
            print(moment, number, file=forks.stdin)
            return list(map(int, forks.stdout.readline().split()))

        steps, _ = attempt(0)
        for moment in sorted(
            {1, 4, 7, 10, *range(13, steps, steps // 6), *range(steps - 5, steps)}
        ):
            assert attempt(moment)[-1] == (130 if number == signal.SIGINT else -number)
            yield


def emptied(folder):
    shutil.rmtree(folder, ignore_errors=True)
    return folder


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_analyze_stopped_at_any_moment(source, clean, tmp_path, number):
    results, reused = tmp_path / "out/r.h5", set()
    old = jostle.analyze(noisy_trips(2), tmp_path / "old.h5").path

    def prepare():
        emptied(results.parent).mkdir()
        shutil.copy(old, results)

    for _ in sabotaged(prepare, number, "analyze", source, "-o", results):
        assert contents(results) in (contents(old), clean)
        reused.add(jostle.analyze(source, results).reused)
        assert contents(results) == clean
        assert not hidden_files(results.parent)
    assert {2, TRIPS} < reused


@pytest.mark.parametrize(
    ("name", "number"), [("a", signal.SIGKILL), ("a.h5", signal.SIGKILL), ("a", signal.SIGINT)]
)
def test_ingest_stopped_at_any_moment(source, clean, tmp_path, name, number):
    archive, kept = tmp_path / "out" / name, set()

    def prepare():
        emptied(archive.parent)
        jostle.ingest(noisy_trips(2), archive)

    for _ in sabotaged(prepare, number, "ingest", source, "-o", archive):
        done = jostle.ingest(source, archive)
        assert not done.refused + done.warnings
        kept.add(len(done.unchanged))
        assert contents(jostle.analyze(archive, tmp_path / "r.h5", fresh=True).path) == clean
        assert not hidden_files(archive.parent)
    assert min(kept) == 2
    assert len(kept) > 4


def test_ctrl_c_does_not_wait_for_a_long_trip(source, tmp_path):
    endless = "--methods", "shakes", "--threshold", "0", "--regions", "900", "--set", "runs=1000000"
    command = [*COMMAND, "analyze", source, "-o", tmp_path / "r.h5", *endless]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            while not (tmp_path / ".r.h5.journal").exists() and process.poll() is None:
                time.sleep(0.02)
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130  # the trip itself would take hours
        finally:
            process.kill()
        assert process.stderr.read().strip().startswith("interrupted")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("command", "name", "room"),
    [
        ("analyze", "r.h5", 50_000),
        ("analyze", "r.h5", 400_000),
        ("ingest", "a.h5", 100_000),
        ("ingest", "a.h5", 500_000),
        ("ingest", "a", 100_000),
    ],
)
def test_a_full_disk_leaves_what_was_stored(source, tmp_path, command, name, room):
    write, output = getattr(jostle, command), tmp_path / name
    write(noisy_trips(2), output)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.h5")}

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    done = run(command, source, "-o", output, preexec_fn=limit)
    assert done.returncode == 1
    assert f"{output}: cannot be written" in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.h5")} == before
    write(source, output)
    assert not hidden_files(tmp_path)


@pytest.mark.parametrize("command", ["analyze", "ingest"])
def test_a_second_writer_is_turned_away(source, tmp_path, command):
    with Output(tmp_path / "out.h5") as first:
        first.draft.write_text("half written")
        second = run(command, source, "-o", tmp_path / "out.h5")
        assert (second.returncode, first.draft.read_text()) == (1, "half written")
        assert "another jostle is writing it" in second.stderr
    assert not list(tmp_path.iterdir())


def test_racing_writers_leave_one_whole_archive(source, clean, tmp_path):
    command = [*COMMAND, "ingest", source, "-o", tmp_path / "archive"]
    statuses = [process.wait(100) for process in [subprocess.Popen(command) for _ in range(3)]]
    assert 0 in statuses
    stored = [name for part in (tmp_path / "archive").iterdir() for name in contents(part)]
    assert sum(name.startswith("trips/") for name in stored) == 2 * TRIPS
    assert contents(jostle.analyze(tmp_path / "archive", tmp_path / "r.h5").path) == clean
