"""A real Dask cluster of worker processes on loopback."""

import os
import signal
import socket
import sys
from dataclasses import replace
from subprocess import PIPE, Popen

import dask
import numpy as np
import pytest
from distributed import Client, LocalCluster

import jostle
from jostle.storage.results.journal import Journal
from support import (
    contents,
    noisy_trip,
    noisy_trips,
    run,
    write_hours_of_a_logger,
    write_plain_archive,
)


def test_a_cluster_that_loses_a_worker_gives_the_bits_of_one_thread(tmp_path, monkeypatch):
    archive = tmp_path / "archive"
    jostle.ingest([*noisy_trips(90), noisy_trip("short", samples=99)], archive)
    expected = contents(jostle.analyze(archive, tmp_path / "one.h5", threads=1).path)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        victim, append, stored = min(client.run(os.getpid).values()), Journal.append_all, []

        def append_and_kill(*arguments):
            stored.append(append(*arguments))
            if len(stored) == 20:
                os.kill(victim, signal.SIGKILL)
            return stored[-1]

        monkeypatch.setattr(Journal, "append_all", append_and_kill)
        results = jostle.analyze(archive, tmp_path / "many.h5", scheduler=client)
        assert contents(results.path) == expected
        assert victim not in client.run(os.getpid, on_error="ignore").values()

        address = cluster.scheduler_address
        done = run("analyze", "archive", "-o", "cli.h5", "--scheduler", address, cwd=tmp_path)
        assert done.returncode == 3
        assert contents(tmp_path / "cli.h5") == expected


def test_a_scheduler_that_does_not_answer_gets_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr("jostle.batch.analyze.cluster.CONNECT_TIMEOUT", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(jostle.InputError, match="cannot reach the Dask scheduler"):
            jostle.analyze(noisy_trip(), tmp_path / "r.h5", scheduler=address)
    assert not list(tmp_path.iterdir())


ONE_WORKER = {
    "n_workers": 1,
    "threads_per_worker": 1,
    "host": "127.0.0.1",
    "dashboard_address": None,
}


def test_a_cluster_sends_back_a_table_that_was_spooled(tmp_path):
    long = noisy_trip("long", samples=300_000)  # Its table `linear` takes over 8 MiB.
    time, values = long.linear
    time[200_000:] += 7
    values[50, 1] = np.nan
    archive = write_plain_archive(tmp_path / "a.h5", [long, *noisy_trips(2)], compression="lzf")
    inputs = [archive, write_hours_of_a_logger(tmp_path / "wearer.gt3x", 1)]
    options = {"methods": "linear,spectra,activity,counts,steps,days"}
    expected = jostle.analyze(inputs, tmp_path / "threads.h5", threads=2, **options)
    assert not expected.refused
    with LocalCluster(**ONE_WORKER) as cluster, Client(cluster) as client:
        found = jostle.analyze(inputs, tmp_path / "cluster.h5", scheduler=client, **options)
    assert contents(found.path) == contents(expected.path)


KILLER = """
import os
from jostle.batch.analyze import examination

def deadly(trip, *rest, open_source=examination.open_source):  # a preload may run twice
    return os._exit(1) if trip.name == "killer" else open_source(trip, *rest)

examination.open_source = deadly
"""


def test_only_the_trip_that_kills_its_worker_is_refused(tmp_path, monkeypatch):
    healthy, killer = noisy_trips(7), replace(noisy_trip("killer"), tags={"person": "p1"})
    monkeypatch.setattr("jostle.batch.analyze.run.TASKS_PER_WORKER", 4)  # two trips a task
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(**ONE_WORKER, preload=[KILLER]) as cluster,
        Client(cluster) as client,
    ):
        results = jostle.analyze([killer, *healthy], tmp_path / "r.h5", scheduler=client)
    assert [(name, "died" in why) for name, why in results.refused] == [("Bus/killer", True)]
    assert results.tag("person").tolist() == ["p1", *[""] * 7]
    expected = jostle.analyze(healthy, tmp_path / "one.h5").array("spectra/power")
    np.testing.assert_array_equal(results.array("spectra/power")[1:], expected)


def test_a_worker_without_jostle_is_named_and_lives(tmp_path):
    jostle.ingest(noisy_trip(), tmp_path / "a.h5")
    hide = "import sys\nsys.modules['jostle'] = None"
    with LocalCluster(**ONE_WORKER, preload=[hide]) as cluster, Client(cluster) as client:
        (worker,) = client.nthreads()
        address = cluster.scheduler_address
        done = run("analyze", "a.h5", "-o", "r.h5", "--scheduler", address, cwd=tmp_path)
        assert list(client.nthreads()) == [worker]
    (line,) = done.stderr.splitlines()
    assert line.startswith(f"error: the Dask worker {worker} cannot import jostle")
    assert "install" in line


def test_a_scheduler_without_jostle_is_named(tmp_path):
    script = (
        "import sys; sys.modules['jostle'] = None; from distributed import LocalCluster\n"
        f"cluster = LocalCluster(**{ONE_WORKER | {'n_workers': 0}})\n"
        "print(cluster.scheduler_address, flush=True); sys.stdin.read()"
    )
    with Popen([sys.executable, "-c", script], stdin=PIPE, stdout=PIPE, text=True) as scheduler:
        address = scheduler.stdout.readline().strip()
        with pytest.raises(jostle.InputError, match=f"scheduler {address} cannot import.*install"):
            jostle.analyze(noisy_trip(), tmp_path / "r.h5", scheduler=address)
