"""The twin of a trip's Welch spectrum, octave bands and spectrogram in a batch."""

from contextlib import suppress
from math import ceil

import numpy as np

from jostle.base.types import Floats, Table
from jostle.engine.twin.samples import equal_parts
from jostle.errors import InputError, MissingStreamError
from jostle.methods.vibration.step import AXES, DIRECTIONS, FREQUENCY_CELLS, TIME_CELLS
from jostle.methods.vibration.twin_spectra import Spectra, band_squares, octaves, segment_spectra
from jostle.signal.clipping import rows_of
from jostle.signal.plausibility import require_motion
from jostle.signal.timing import Timing, resample_evenly, timing
from jostle.signal.twin.streams import TwinStreams
from jostle.storage.layout import Tables, by_name
from jostle.trip import Stream, Trip

LONGEST_PART = 1 << 21  # samples


def run(streams: TwinStreams, trip: Trip) -> Tables:
    try:
        return _tables(streams)
    except InputError as error:  # `--methods all` must not refuse what the other methods accept.
        raise MissingStreamError(str(error)) from None


def _mean_bands(parts: list[Floats]) -> Floats:
    """Return the mean of the bands that all parts have. All parts end at the same top band."""
    shared = min(map(len, parts))
    return np.asarray(np.mean([part[len(part) - shared :] for part in parts], axis=0))


def _tables(streams: TwinStreams) -> Tables:
    linear, settings = streams.linear(), streams.settings
    kept = rows_of(linear, streams.clipped(linear.time))
    require_motion(kept, "linear" in streams.derived)
    steps = timing(kept.time, settings)
    even = resample_evenly(kept, steps, settings)
    spectra = segment_spectra(even, steps, settings)
    parts = [even.values[rows] for rows in equal_parts(slice(0, len(even.time)), LONGEST_PART)]
    squares = _mean_bands([band_squares(part, steps.dt, settings.fraction) for part in parts])
    centres, edges = octaves(len(parts[0]), steps.dt, settings.fraction)

    welch = {"frequency": spectra.frequency} | by_name(AXES, spectra.density.mean(axis=0).T)
    bands = {"centre": centres, "low": edges[:-1], "high": edges[1:]}
    bands |= {"rms": np.sqrt(squares.sum(axis=1))} | by_name(AXES, np.sqrt(squares))
    welch |= {name: np.full(len(spectra.frequency), np.nan) for name in DIRECTIONS}
    bands |= {name: np.full(len(centres), np.nan) for name in DIRECTIONS}
    with suppress(InputError):  # The up direction may be known for less than one segment.
        _fill_directions(streams, kept, steps, welch, bands)
    return {
        "vibration/welch": welch,
        "vibration/octaves": bands,
        "vibration/spectrogram": _coarse_spectrogram(spectra),
    }


def _fill_directions(
    streams: TwinStreams, kept: Stream, steps: Timing, welch: Table, bands: Table
) -> None:
    """Fill the vertical and horizontal columns of `welch` and `bands`.

    Only the part of `kept` where the up direction is known is used. It keeps the time step of the
    whole, so that the frequencies match.
    """
    settings = streams.settings
    (time, values), up = streams.up_at(streams.linear())
    first = int(np.searchsorted(time, kept.time[0]))
    last = int(np.searchsorted(time, kept.time[-1], "right"))
    if last - first < 2:
        return
    along = np.sum(values * up, axis=1, keepdims=True)
    split = np.hstack([along, values - along * up])
    densities, squares = [], []
    for rows in equal_parts(slice(first, last), LONGEST_PART):
        steps = timing(time[rows], settings)._replace(dt=steps.dt)
        even = resample_evenly(Stream(time[rows], split[rows]), steps, settings)
        densities.append(segment_spectra(even, steps, settings).density)
        squares.append(band_squares(even.values, steps.dt, settings.fraction))
    density, square = np.concatenate(densities).mean(axis=0), _mean_bands(squares)
    for name, axes in zip(DIRECTIONS, ([0], [1, 2, 3]), strict=True):
        welch[name] = density[axes].sum(axis=0)
        if shared := min(len(square), len(bands[name])):
            bands[name][-shared:] = np.sqrt(square[-shared:, axes].sum(axis=1))


def _coarse_spectrogram(spectra: Spectra) -> Table:
    """Return the spectrogram, averaged over equal spans of time and equal numbers of bins.

    A span without a segment has no row.
    """
    middles, bins, width = spectra.middles, len(spectra.frequency), spectra.frequency[1]
    cells = np.arange(len(middles))
    if len(middles) > TIME_CELLS:
        places = (middles - middles[0]) * (TIME_CELLS / (middles[-1] - middles[0]))
        cells = np.minimum(places.astype(np.int64), TIME_CELLS - 1)
    _, firsts, counts = np.unique(cells, return_index=True, return_counts=True)
    size = ceil(bins / FREQUENCY_CELLS)
    blocks = np.arange(0, bins, size)
    sums = np.add.reduceat(np.add.reduceat(spectra.density.sum(axis=1), firsts), blocks, axis=1)
    density = np.full((len(counts), FREQUENCY_CELLS), np.nan)
    density[:, : len(blocks)] = sums / np.outer(counts, np.diff(blocks, append=bins))
    return {
        "start": middles[firsts] - spectra.hop / 2,
        "end": middles[firsts + counts - 1] + spectra.hop / 2,
        "frequency": np.full(len(counts), (size - 1) / 2 * width),
        "frequency_step": np.full(len(counts), size * width),
        "density": density,
    }
