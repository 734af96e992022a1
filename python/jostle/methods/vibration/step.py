"""Computes a trip's Welch spectrum, octave bands and spectrogram in a batch."""

from contextlib import suppress
from itertools import pairwise
from math import ceil

import numpy as np

from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.errors import InputError, MissingStreamError
from jostle.methods.vibration.functions import Segments, bands_of, segments_of
from jostle.settings import Settings
from jostle.signal.clipping import clipping_of_trip
from jostle.signal.plausibility import require_motion
from jostle.signal.streams import Streams
from jostle.signal.timing import Timing, resample_evenly, timing
from jostle.storage.layout import Column, Layout, Tables, by_name, columns
from jostle.trip import Stream, Trip

AXES, DIRECTIONS = ("x", "y", "z"), ("vertical", "horizontal")
TIME_CELLS, FREQUENCY_CELLS = 400, 128
DENSITY = "m^2/s^4/Hz"
LONGEST_PART = 1 << 21  # samples; a transform needs several times the memory of its input


def layouts(settings: Settings) -> list[Layout]:
    cells = Column("density", DENSITY, labels=tuple(map(str, range(FREQUENCY_CELLS))))
    edges = columns("Hz", "centre", "low", "high")
    densities = columns(DENSITY, *AXES, *DIRECTIONS)
    grid = [*columns("s", "start", "end"), *columns("Hz", "frequency", "frequency_step")]
    return [
        Layout("vibration/welch", [Column("frequency", "Hz"), *densities]),
        Layout("vibration/octaves", [*edges, *columns("m/s^2", "rms", *AXES, *DIRECTIONS)]),
        Layout("vibration/spectrogram", [*grid, cells]),
    ]


def run(streams: Streams, trip: Trip) -> Tables:
    try:
        return _tables(streams, trip)
    except InputError as error:  # `--methods all` must not refuse what the other methods accept.
        raise MissingStreamError(str(error)) from None


def _split_rows(first: int, last: int) -> list[slice]:
    """Split the rows from `first` to before `last` into equal parts of at most LONGEST_PART."""
    count = ceil((last - first) / LONGEST_PART)
    edges = [first + (last - first) * index // count for index in range(count + 1)]
    return [slice(*ends) for ends in pairwise(edges)]


def _band_squares(values: Floats, steps: Timing, settings: Settings) -> Floats:
    """Return the mean square of the values in each octave band."""
    return kernels.band_squares(values, bands_of(len(values), steps.dt, settings.fraction).cuts)


def _mean_bands(parts: list[Floats]) -> Floats:
    """Return the mean of the bands that all parts have. All parts end at the same top band."""
    shared = min(map(len, parts))
    return np.asarray(np.mean([part[len(part) - shared :] for part in parts], axis=0))


def _tables(streams: Streams, trip: Trip) -> Tables:
    linear, settings = streams.linear(), streams.settings
    kept = clipping_of_trip(linear.time, settings, trip).apply(linear)
    require_motion(kept, "linear" in streams.derived)
    steps = timing(kept.time, settings)
    time, values = resample_evenly(kept, steps, settings)
    segments = segments_of(time, steps, settings)

    welch = {"frequency": segments.frequency} | by_name(AXES, kernels.welch(values, *segments))
    parts = [values[rows] for rows in _split_rows(0, len(time))]
    by_axis = [[_band_squares(part[:, [i]], steps, settings) for part in parts] for i in range(3)]
    squares = np.column_stack([_mean_bands(axis) for axis in by_axis])
    octaves = bands_of(min(map(len, parts)), steps.dt, settings.fraction).table
    octaves |= {"rms": np.sqrt(squares.sum(axis=1))} | by_name(AXES, np.sqrt(squares))
    welch |= {name: np.full(len(segments.frequency), np.nan) for name in DIRECTIONS}
    octaves |= {name: np.full(len(squares), np.nan) for name in DIRECTIONS}
    with suppress(InputError):  # The up direction may be known for less than one segment.
        _fill_directions(streams, kept, steps, welch, octaves)
    return {
        "vibration/welch": welch,
        "vibration/octaves": octaves,
        "vibration/spectrogram": _coarse_spectrogram(time, values, segments),
    }


def _fill_directions(
    streams: Streams, kept: Stream, steps: Timing, welch: Table, octaves: Table
) -> None:
    """Fill the vertical and horizontal columns of `welch` and `octaves`.

    Only the part of `kept` where the up direction is known is used. It keeps the time step of the
    whole, so that the frequencies match.
    """
    settings = streams.settings
    linear, up = streams.up_at(streams.linear())
    first = int(np.searchsorted(linear.time, kept.time[0]))
    last = int(np.searchsorted(linear.time, kept.time[-1], "right"))
    if last - first < 2:
        return
    densities, counts, squares = [], [], []
    for rows in _split_rows(first, last):
        if rows.stop - rows.start < len(kept.time):
            steps = timing(linear.time[rows], settings)._replace(dt=steps.dt)
        split = kernels.split_by_up(linear.values[rows], up[rows])
        both = [resample_evenly(Stream(linear.time[rows], part), steps, settings) for part in split]
        segments = segments_of(both[0].time, steps, settings)
        densities.append([kernels.welch(part.values, *segments).sum(axis=1) for part in both])
        counts.append(len(segments.starts))
        squares.append([_band_squares(part.values, steps, settings) for part in both])
    for index, name in enumerate(DIRECTIONS):
        welch[name] = np.average([pair[index] for pair in densities], axis=0, weights=counts)
        rms = np.sqrt(_mean_bands([pair[index] for pair in squares]))
        if shared := min(len(rms), len(octaves[name])):
            octaves[name][-shared:] = rms[-shared:]


def _coarse_spectrogram(time: Floats, values: Floats, segments: Segments) -> Table:
    """Return the spectrogram, averaged over equal spans of time and equal numbers of bins.

    A span without a segment has no row.
    """
    middles = segments.middles(time)
    cells = np.arange(len(middles))
    if len(middles) > TIME_CELLS:
        places = (middles - middles[0]) * (TIME_CELLS / (middles[-1] - middles[0]))
        cells = np.minimum(places.astype(np.int64), TIME_CELLS - 1)
    _, firsts, rows, counts = np.unique(
        cells, return_index=True, return_inverse=True, return_counts=True
    )
    sums = kernels.spectrogram(values, *segments, rows, len(counts))

    bins, width = sums.shape[1], float(segments.frequency[1])
    size = ceil(bins / FREQUENCY_CELLS)
    blocks = np.arange(0, bins, size)
    density = np.full((len(counts), FREQUENCY_CELLS), np.nan)
    cell_sizes = np.outer(counts, np.diff(blocks, append=bins))
    density[:, : len(blocks)] = np.add.reduceat(sums, blocks, axis=1) / cell_sizes
    half_hop = (segments.length - segments.length // 2) * segments.dt / 2
    return {
        "start": middles[firsts] - half_hop,
        "end": middles[firsts + counts - 1] + half_hop,
        "frequency": np.full(len(counts), (size - 1) / 2 * width),
        "frequency_step": np.full(len(counts), size * width),
        "density": density,
    }
