"""This suite times a week at 100 Hz from a wrist logger, beside the tools that researchers use."""

import os
import time
from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy.constants import g as standard_gravity

import jostle
from benchmarks.data import DAY, FULL_SIZE, RATE
from benchmarks.measure import (
    THIS_PYTHON,
    best_times,
    in_turns,
    load_into_cache,
    on_one_processor,
    print_table,
    time_command,
    time_jostle,
)
from benchmarks.wearable_peers import READERS
from jostle.demo import wearer
from jostle.demo.loggers.actigraph import YXZ_12, actigraph_file
from jostle.demo.loggers.axivity import axivity_file
from jostle.demo.loggers.geneactiv import geneactiv_file

WRITERS: dict[str, Callable[..., bytes]] = {
    "cwa": partial(axivity_file, rate=98.9),  # A real Axivity is this far from its nominal rate.
    "bin": partial(geneactiv_file, utc_offset=2),
    "gt3x": partial(actigraph_file, utc_offset=2, kind=YXZ_12),  # actfast reads only this kind.
}
OPTIONS = ("--methods", "counts,steps,days", "--timezone", wearer.TIMEZONE)
AXIVITY_HEADER = 1024  # bytes
BYTES_PER_SAMPLE = 32  # a time and three axes, in double precision


def _duration(trips: int) -> int:
    """Return the recording's length in s. It is whole minutes, and a week at full size."""
    minutes = wearer.WEEK * trips // FULL_SIZE // 60
    # scikit-digital-health refuses a recording that is shorter than its window for non-wear.
    return 60 * max(int(minutes), 120)


def logger_files(folder: Path, trips: int, formats: Iterable[str]) -> dict[str, Path]:
    """Write the same synthetic recording in each of the formats."""
    seconds = _duration(trips)
    paths = {suffix: folder / f"wrist-{seconds}.{suffix}" for suffix in formats}
    missing = [suffix for suffix, path in paths.items() if not path.exists()]
    if missing:
        total = wearer.synthetic_wrist(list(wearer.usual_week()), seconds, RATE)
        for suffix in missing:
            paths[suffix].write_bytes(WRITERS[suffix](total, wearer.START.replace(tzinfo=None)))
        os.sync()
    return paths


def _decoding_row(path: Path, peer: str, peer_read: Callable[[Path], Any]) -> list[str]:
    def read() -> Any:
        return jostle.read(path, threads=1).streams["total"].values

    load_into_cache(path)
    stride = 997  # A prime stride reaches every position in a block of samples.
    found = read()[::stride] / standard_gravity
    expected = np.asarray(peer_read(path))
    if not np.allclose(found, expected[::stride], rtol=0, atol=1e-3):
        raise SystemExit(f"{peer} and jostle read different samples from {path}.")
    samples = len(expected)
    del expected  # A week takes gigabytes, which the timed calls need.
    ours, theirs = best_times(read, partial(peer_read, path), rounds=2)
    nanoseconds = [f"{1e9 * seconds / samples:.1f}" for seconds in (ours, theirs)]
    return [path.suffix, peer, *nanoseconds, f"{theirs / ours:.1f}"]


def _decoding(paths: dict[str, Path]) -> None:
    rows = []
    for suffix, path in paths.items():
        for peer, read in READERS[suffix].items():
            rows.append(_decoding_row(path, peer, read))
    headers = ["file", "peer", "jostle, ns a sample", "peer", "ratio"]
    print_table("Decoding. The samples agree.", headers, rows)


def _counts(path: Path) -> None:
    from agcounts.extract import get_counts

    total = jostle.read(path).streams["total"]
    in_g = np.round(total.values / standard_gravity, 9)
    started = time.perf_counter()
    expected = get_counts(in_g, RATE, 60)
    theirs = time.perf_counter() - started
    count = partial(jostle.activity_counts, total.time, total.values)
    found = count()
    if not np.array_equal(np.column_stack([found[axis] for axis in "xyz"]), expected):
        raise SystemExit(f"agcounts and jostle find different counts in {path}.")
    ours = best_times(count, rounds=3)[0]
    nanoseconds = [f"{1e9 * seconds / len(in_g):.1f}" for seconds in (ours, theirs)]
    headers = ["jostle, ns a sample", "agcounts", "ratio"]
    print_table("Counts. All are equal.", headers, [[*nanoseconds, f"{theirs / ours:.0f}"]])


def _whole_jobs(paths: dict[str, Path], samples: int) -> None:
    results = paths["cwa"].with_name("results-wrist.h5")
    contenders = {
        f"jostle, .{suffix}": partial(time_jostle, "analyze", path, results, *OPTIONS)
        for suffix, path in paths.items()
    }
    table = results.with_suffix(".csv")
    peer = [THIS_PYTHON, "-m", "benchmarks.wearable_peers", paths["cwa"], table]
    contenders["scikit-digital-health, .cwa"] = partial(time_command, peer)
    costs = in_turns(contenders)
    with h5py.File(results) as file:
        nights = len(file["sleep/night"])
    rows = []
    for name, (seconds, peak) in costs.items():
        ratio = seconds / costs["jostle, .cwa"].seconds
        memory_ratio = 1e6 * peak / (BYTES_PER_SAMPLE * samples)
        rows.append([name, f"{seconds:.1f}", f"{ratio:.1f}", f"{peak:.0f}", f"{memory_ratio:.2f}"])
    headers = ["job", "s", "time over jostle's", "peak MB", "peak over samples"]
    print_table(f"From a file to days and sleep: {nights} nights", headers, rows)


def _four_times_as_long(path: Path, seconds: int) -> Path:
    """Write an Axivity's file that holds the recording of `path` four times, one after another."""
    longer = path.with_stem(f"{path.stem}-four-times")
    if not longer.exists():
        total = wearer.synthetic_wrist(list(wearer.usual_week()), seconds, RATE)
        draft = longer.with_suffix(".draft")
        with draft.open("wb") as file:
            for part in range(4):
                # The logger is slower than its nominal rate, so each part lasts a little longer.
                start = wearer.START.replace(tzinfo=None) + timedelta(seconds=1.02 * seconds * part)
                file.write(WRITERS["cwa"](total, start)[AXIVITY_HEADER if part else 0 :])
        draft.rename(longer)
    return longer


def week_and_month(folder: Path, trips: int) -> None:
    """Show that the peak of memory does not grow with the length of a logger's file."""
    week = logger_files(folder, trips, ["cwa"])["cwa"]
    output = folder / "results-month.h5"
    rows = []
    for times, path in ((1, week), (4, _four_times_as_long(week, _duration(trips)))):
        four_methods = "--methods", "activity,counts,steps,days", "--timezone", wearer.TIMEZONE
        jobs = {
            "counts, steps and days": ("analyze", OPTIONS),
            "the same and activity": ("analyze", four_methods),
            "`ingest`": ("ingest", ()),
            "`ingest --compact`": ("ingest", ("--compact",)),
        }
        for name, (command, options) in jobs.items():
            seconds, peak = time_jostle(command, path, output, *options)
            days = times * _duration(trips) / DAY
            rows.append([f"{days:.3g}", name, f"{seconds:.1f}", f"{peak:.0f}"])
    output.unlink()
    print_table("From a .cwa at 100 Hz, in one run each", ["days", "job", "s", "peak MB"], rows)


def wrist_week(folder: Path, trips: int) -> None:
    paths = logger_files(folder, trips, WRITERS)
    _whole_jobs(paths, _duration(trips) * RATE)
    with on_one_processor():
        _decoding(paths)
        _counts(paths["gt3x"])
