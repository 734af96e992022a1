"""Synthetic signals, files and comparisons that several tests share."""

import io
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from datetime import timedelta
from unittest import mock
from zipfile import ZIP_STORED

import h5py
import numpy as np
import pytest

import jostle
from jostle.cli import main
from jostle.demo.loggers.actigraph import actigraph_log, actigraph_zip
from jostle.demo.loggers.encoding import START

G = 9.80665
ODD_NAMES = ["<b>", "$x^$", "_bus", "=1+1"]
COMMAND = (sys.executable, "-m", "jostle")


def noise(samples, seed=0, width=3):
    return np.random.default_rng(seed).normal(size=(samples, width))


def clock(seconds, rate=100.0):
    return np.arange(round(seconds * rate)) / rate


def upward(values):
    """Vectors along z."""
    return np.outer(values, [0, 0, 1])


def noisy_trip(name="trip", mode="Bus", samples=6000, seed=0):
    time = np.arange(samples) / 100
    return jostle.Trip.from_arrays(time, linear=noise(samples, seed), name=name, mode=mode)


def noisy_trips(count, samples=6000):
    return [
        noisy_trip(f"trip-{seed:04}", ("Bus", "Car", "Tram")[seed % 3], samples + seed, seed)
        for seed in range(count)
    ]


def assert_spectra_agree(found, expected):
    """To the tolerance that the docs promise."""
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-13 * np.nanmax(expected))


def assert_tables_agree(found, expected, tolerance=1e-9):
    assert list(found) == list(expected)
    for name, column in expected.items():
        np.testing.assert_allclose(found[name], column, tolerance, tolerance, err_msg=name)


def csv_text(header, *columns, delimiter=","):
    rows = np.column_stack(columns).tolist()
    return "\n".join([header, *(delimiter.join(map(repr, row)) for row in rows)]) + "\n"


def write_plain_archive(path, trips, dtype="f8", **dataset_options):
    """As someone would with h5py alone."""
    with h5py.File(path, "w") as file:
        for trip in trips:
            for name, stream in trip.streams.items():
                for part, array in stream._asdict().items():
                    where = f"trips/{trip.mode}/{trip.name}/{name}/{part}"
                    file.create_dataset(where, data=array.astype(dtype), **dataset_options)
    return path


def contents(path):
    """Every dataset of an HDF5 file, in a form that compares bit for bit."""
    found = {}

    def take(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = item[...].tolist() if item.dtype.kind == "O" else item[...].tobytes()

    with h5py.File(path) as file:
        file.visititems(take)
    return found


def hidden_files(folder):
    return sorted(path.name for path in folder.rglob(".*"))


def run(*arguments, **options):
    """The command, in a process of its own."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=200, **options
    )
    assert "Traceback" not in done.stderr
    return done


def in_process(*arguments):
    """The command, without the cost of a process."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["jostle", *map(str, arguments)]),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    return subprocess.CompletedProcess(arguments, ended.value.code, out.getvalue(), err.getvalue())


def wrist(samples, seed=0, spread=0.3):
    """In g, and in steps of 1/256 g that a logger stores exactly."""
    return np.rint((noise(samples, seed) * spread + [0.2, -0.4, 0.9]) * 256) / 256


def flags_of(trip):
    return dict(flag.split(": ", 1) for flag in trip.quality.flags)


def write_hours_of_a_logger(path, hours):
    """An ActiGraph at 100 Hz, which is in idle sleep for ten minutes of each hour."""
    total = wrist(360_000)
    starts = (START + timedelta(hours=hour) for hour in range(hours))
    log = b"".join(actigraph_log(total, start, sleeps=[(600, 1200)]) for start in starts)
    path.write_bytes(actigraph_zip({"log.bin": log}, compression=ZIP_STORED))
    return path
