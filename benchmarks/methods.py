"""This suite times single calls on one thread, beside the best-known tool for the same work."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import signal
from scipy.spatial.transform import Rotation

import jostle
from benchmarks import peer
from benchmarks.measure import best_times, print_table
from jostle import reference
from jostle.demo.synthetic import synthetic_trip

SAMPLES = 1_000_000


class Contest(NamedTuple):
    """Two calls that do the same work. `difference` compares our result with theirs."""

    work: str
    peer: str
    ours: Callable[[], Any]
    theirs: Callable[[], Any]
    difference: Callable[[Any, Any], Any]
    tolerance: float = 1e-7


def _spectra(linear: Any) -> Iterator[Contest]:
    for kept in (2_003, 133_333, 2**17):
        # At 128 Hz the times are exact, so clipping 20 s from each end leaves exactly `kept`.
        samples = kept + 40 * 128
        arguments = np.arange(samples) / 128, linear[:samples]
        for library in ("numpy", "pyfftw", "ducc0"):
            yield Contest(
                f"`trip_spectrum`, {kept:,} kept",
                library,
                partial(jostle.trip_spectrum, *arguments),
                partial(peer.trip_spectrum, *arguments, peer.transform(library)),
                lambda ours, theirs: ours.power / theirs["spectra/power"] - 1,
            )


def _segments(values: Any) -> Iterator[Contest]:
    """A real sensor's rate seldom gives a segment of a convenient length."""
    for length in (400, 397):
        rate = length / 4  # jostle's segments last 4 s.
        time = np.arange(len(values)) / rate
        options = {"window": "hann", "nperseg": length, "noverlap": length // 2}
        axes = np.ascontiguousarray(values.T)  # SciPy is faster with this layout.
        yield Contest(
            f"`welch`, 3 axes, segments of {length}",
            "SciPy",
            partial(jostle.welch, time, values),
            partial(signal.welch, axes, rate, **options),
            lambda ours, theirs: ours.density / theirs[1].T - 1,
        )
        yield Contest(
            f"`spectrogram`, 3 axes, segments of {length}",
            "SciPy",
            partial(jostle.spectrogram, time, values),
            partial(signal.spectrogram, axes, rate, **options),
            lambda ours, theirs: ours.density / theirs[2].sum(axis=0).T - 1,
        )


def _contests() -> Iterator[Contest]:
    # These are imported here, so that the other suites run without them.
    import ckwrap
    from vqf import VQF

    streams = synthetic_trip("Bike", SAMPLES / 100, 0).streams
    time, linear = streams["linear"]
    total = linear + streams["gravity"].values
    gyro = streams["gyro"].values
    attitude = streams["attitude"].values
    yield from _spectra(linear)
    yield from _segments(linear)
    yield Contest(
        "zero-phase filter, 3 axes, order 4",
        "`sosfiltfilt`",
        lambda: jostle.butterworth(linear, 100, 20, 4),
        lambda: signal.sosfiltfilt(signal.butter(4, 20, fs=100, output="sos"), linear, axis=0),
        np.subtract,
    )
    yield Contest(
        "`rotate`",
        "`Rotation.from_quat(q).apply`",
        lambda: jostle.rotate(attitude, linear),
        lambda: Rotation.from_quat(attitude).apply(linear),
        np.subtract,
    )
    yield Contest(
        "`tilt`",
        "VQF `updateBatch`",
        lambda: jostle.tilt(time, total, gyro),
        lambda: VQF(0.01).updateBatch(gyro, total),
        lambda ours, theirs: np.median(np.abs(ours.up - _up_direction(theirs["quat6D"]))),
        tolerance=0.02,  # The two filters differ, and may be about a degree apart.
    )
    yield Contest(
        "`activity`",
        "its NumPy twin",
        lambda: jostle.activity(time, total),
        lambda: reference.activity(time, total),
        lambda ours, theirs: [ours[name] - theirs[name] for name in theirs],
    )
    uneven_time = np.cumsum(np.random.default_rng(0).uniform(0.005, 0.015, SAMPLES))
    events = uneven_time[:-1]
    yield Contest(
        "`shake_regions`, every sample an event",
        "`ckwrap.ckmeans`",
        lambda: jostle.shake_regions(uneven_time, total, 0),
        lambda: ckwrap.ckmeans(events, 5),
        lambda ours, theirs: (
            _sum_of_squares(events, ours["events"]) / _sum_of_squares(events, theirs.sizes) - 1
        ),
    )


def _up_direction(quaternions: Any) -> Any:
    """VQF puts the scalar part of a quaternion first, and SciPy puts it last."""
    return Rotation.from_quat(quaternions[:, [1, 2, 3, 0]]).inv().apply([0, 0, 1])


def _sum_of_squares(values: Any, sizes: Any) -> float:
    """Return the sum of squares within the clusters, which k-means makes as small as it can."""
    clusters = np.split(values, np.cumsum(sizes[:-1]).astype(int))
    return float(sum(len(cluster) * cluster.var() for cluster in clusters))


def _row(contest: Contest) -> tuple[str, ...]:
    difference = np.abs(contest.difference(contest.ours(), contest.theirs())).max()
    if np.isnan(difference) or difference > contest.tolerance:
        raise SystemExit(f"The result of {contest.work} differs from that of {contest.peer}.")
    ours, theirs = best_times(contest.ours, contest.theirs)
    times = f"{1000 * ours:.3g}", f"{1000 * theirs:.3g}"
    return contest.work, contest.peer, *times, f"{theirs / ours:.1f}"


def single_calls(_folder: Path, _trips: int) -> None:
    headers = ["call", "peer", "jostle, ms", "peer, ms", "ratio"]
    title = f"Single calls, on {SAMPLES:,} samples unless a row says otherwise. The results agree."
    print_table(title, headers, map(_row, _contests()))
