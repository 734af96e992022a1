"""Inside one long trip: its memory, its progress, a stop, a kill, and its temporary files."""

import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import jostle
from jostle import _core
from jostle.batch.analyze import run as batch_run
from jostle.batch.job import Job
from jostle.engine.supervision import Stopped, Supervision
from jostle.storage.archive.encodings import Encoding
from support import G, contents, hidden_files, noisy_trips, wrist, write_hours_of_a_logger

STREAMING = "activity,counts,steps,days"
needs_proc = pytest.mark.skipif(not Path("/proc/self").exists(), reason="it reads /proc")


@pytest.fixture(scope="module")
def logger(tmp_path_factory):
    """Its stream is too long to be held, and its counts go to a temporary file."""
    return write_hours_of_a_logger(tmp_path_factory.mktemp("logger") / "wearer.gt3x", 5)


# ru_maxrss would not do, because a process inherits it from its parent.
PEAK = """
import re, sys
from jostle.cli import main
try:
    main()
finally:
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], file=sys.stderr)
"""


@needs_proc
@pytest.mark.parametrize(
    "command", [["analyze", "--methods", STREAMING], ["ingest"], ["ingest", "--compact"]], ids=str
)
def test_memory_does_not_grow_with_the_length(logger, tmp_path, command):
    def peak(path):
        arguments = [*command, path, "-o", tmp_path / "out.h5", "--threads", "1"]
        done = subprocess.run([sys.executable, "-c", PEAK, *arguments], capture_output=True)
        assert done.returncode == 0, done.stderr
        (tmp_path / "out.h5").unlink()
        return int(done.stderr.split()[-1]) / 1000

    # The further 15 hours are 27 MB of counts, 43 MB of times and 130 MB of values.
    longer = write_hours_of_a_logger(tmp_path / "wearer.gt3x", 20)
    assert peak(longer) - peak(logger) < 15
    longer.unlink()


class SlowStream:
    """A long stream whose slices are counted. The core reports after each `slow` slice."""

    ROWS, SLICE, INTERVAL = 20 << 16, 1 << 16, 0.101  # The interval between reports is in seconds.

    def __init__(self, slow):
        self.fetched, values = 0, G * wrist(self.SLICE)

        def fetch(_):
            self.fetched += 1
            if slow(self.fetched):
                time.sleep(self.INTERVAL)
            return values

        datasets = [
            _core.sliced_dataset(24 * self.ROWS, values.nbytes, False, fetch),
            _core.array_dataset(np.arange(self.ROWS) / 100),
        ]
        self.source = _core.stored_source("total", Encoding.PLAIN, self.ROWS, datasets)

    def analyse(self, methods):
        trips = [({"total": self.source}, jostle.Trip(start=0))]
        return Job.of(methods=methods).pipeline.run(trips)


def test_progress_rises_through_the_survey_and_the_pass(tmp_path):
    stream, steps = SlowStream(lambda number: number % 5 == 0), []
    with Supervision(tmp_path, steps.append) as supervision, supervision.watching():
        stream.analyse("counts,steps")
    *shares, left = np.cumsum(steps)
    assert len(shares) >= stream.fetched // 5 >= 8
    assert min(steps[:-1]) >= 0 and len(set(shares)) >= 8
    assert shares[0] < 0.2 and 0.8 < shares[-1] <= 1 + 1e-9
    assert left == pytest.approx(0)  # The batch counts the finished trip itself.


# The survey fetches the first 20 slices, and the methods fetch the others.
@pytest.mark.parametrize(("methods", "moment"), [("spectra", 3), (STREAMING, 3), (STREAMING, 30)])
@pytest.mark.parametrize("error", [KeyboardInterrupt, Stopped])
def test_the_core_stops_at_the_next_block(tmp_path, error, methods, moment):
    def advance(_):
        if stream.fetched == moment and not supervision.stopped:
            supervision.stopped = True
            signal.raise_signal(signal.SIGINT)

    def slow(number):
        if number == moment and error is Stopped:
            supervision.stopped = True
        return number == moment

    stream, supervision = SlowStream(slow), Supervision(tmp_path, advance)
    with pytest.raises(error), supervision.watching():
        stream.analyse(methods)
    assert stream.fetched == moment


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("command", [jostle.analyze, jostle.ingest])
def test_ctrl_c_stops_the_last_trip_of_a_batch(logger, tmp_path, monkeypatch, command, threads):
    shares, checkpoint = [], _core.checkpoint
    interrupted, ended = threading.Event(), threading.Event()

    def interrupt(share):
        """Sends Ctrl-C at the first checkpoint of the decoder, and notes each that it passes."""
        time.sleep(SlowStream.INTERVAL)
        try:
            if not shares:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
                interrupted.wait(10)  # This times out only if the batch waits for the trip.
            checkpoint(share)
        except BaseException:
            ended.set()
            raise
        shares.append(share)

    command(noisy_trips(2), output := tmp_path / "out.h5")
    before = output.read_bytes()
    monkeypatch.setattr(_core, "checkpoint", interrupt)
    with pytest.raises(KeyboardInterrupt):
        command(logger, output, threads=threads)
    interrupted.set()
    assert not shares
    assert ended.wait(60)
    assert output.read_bytes() == before
    assert hidden_files(tmp_path) in ([], [".out.h5.journal"])  # The next run resumes from it.


# The process kills itself once it has a temporary file open in the folder of its output.
KILLED = """
import os, pathlib, signal, sys
from jostle import _core
from jostle.cli import main
from jostle.storage.archive import writer
writer.FIRST_SAVE, writer.COPY_SHARE = 0, 1e9

def checkpoint(_=0):
    for link in pathlib.Path("/proc/self/fd").iterdir():
        if link.resolve().match(f"{os.getcwd()}/.jostle-*"):
            os.kill(os.getpid(), signal.SIGKILL)

_core.checkpoint = checkpoint
main()
"""


@needs_proc
@pytest.mark.parametrize("command", ["analyze", "ingest"])
def test_a_kill_leaves_no_temporary_file_and_loses_nothing(logger, tmp_path, command):
    (folder := tmp_path / "out").mkdir()
    jostle.ingest(noisy_trips(3), short := tmp_path / "short.h5")
    options = ["--methods", "linear,counts"] if command == "analyze" else []
    if command == "ingest":
        jostle.ingest(short, folder / "out.h5")
    arguments = [command, short, logger, "-o", "out.h5", "--threads", "1", *options]
    done = subprocess.run([sys.executable, "-c", KILLED, *arguments], cwd=folder)
    assert done.returncode == -signal.SIGKILL
    assert not list(folder.glob(".jostle-*"))
    if command == "analyze":
        assert jostle.analyze(short, folder / "out.h5", methods=options[1]).reused == 3
    else:
        assert contents(folder / "out.h5") == contents(short)
        assert len(jostle.ingest([short, logger], folder / "out.h5", compact=True).added) == 1
    assert not hidden_files(folder)


@pytest.mark.parametrize("spooled", ["counts", "rows"])
def test_a_trip_without_room_for_temporary_files_is_tried_again(
    logger, tmp_path, monkeypatch, spooled
):
    long = logger if spooled == "counts" else noisy_trips(1, 300_000)[0]
    inputs, missing = [long, noisy_trips(2)[1]], tmp_path / "missing"
    methods = "spectra" if spooled == "counts" else "linear"
    with monkeypatch.context() as patch:
        patch.setattr(batch_run, "Supervision", lambda _, advance: Supervision(missing, advance))
        ((_, why),) = jostle.analyze(inputs, tmp_path / "r.h5", methods=methods).refused
    assert f"no temporary file can be made in {missing}" in why
    assert "jostle failed" not in why
    results = jostle.analyze(inputs, tmp_path / "r.h5", methods=methods)
    assert (results.refused, results.reused) == ([], 1)


def test_reading_names_a_temporary_folder_that_is_missing(logger, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "missing"))
    with pytest.raises(jostle.InputError, match=r"no temporary file can be made in .*missing"):
        jostle.read(logger)
