"""A real Dask cluster of worker processes on loopback."""

import os
import signal
import socket

import pytest
from distributed import Client, LocalCluster

import jostle
from jostle.storage.journal import Journal
from support import contents, noisy_trip, noisy_trips, run


def test_a_cluster_that_loses_a_worker_gives_the_bits_of_one_thread(tmp_path, monkeypatch):
    archive = tmp_path / "archive"
    jostle.ingest([*noisy_trips(90), noisy_trip("short", samples=99)], archive)
    expected = contents(jostle.analyze(archive, tmp_path / "one.h5", threads=1).path)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        victim, append, stored = min(client.run(os.getpid).values()), Journal.append, []

        def append_and_kill(*arguments):
            stored.append(append(*arguments))
            if len(stored) == 20:
                os.kill(victim, signal.SIGKILL)
            return stored[-1]

        monkeypatch.setattr(Journal, "append", append_and_kill)
        results = jostle.analyze(archive, tmp_path / "many.h5", scheduler=client)
        assert contents(results.path) == expected
        assert victim not in client.run(os.getpid, on_error="ignore").values()

        address = cluster.scheduler_address
        done = run("analyze", "archive", "-o", "cli.h5", "--scheduler", address, cwd=tmp_path)
        assert done.returncode == 3
        assert contents(tmp_path / "cli.h5") == expected


def test_a_scheduler_that_does_not_answer_gets_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr("jostle.batch.cluster.CONNECT_TIMEOUT", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(jostle.InputError, match="cannot reach the Dask scheduler"):
            jostle.analyze(noisy_trip(), tmp_path / "r.h5", scheduler=address)
    assert not list(tmp_path.iterdir())
