"""Summarises the roughness of each trip and mode."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import format_count, format_number
from jostle.base.types import Floats, Table
from jostle.storage.results.reader import Results


def _medians(groups: NDArray[np.intp], values: Floats, count: int) -> Floats:
    """Return the median of the values in each of `count` groups. `groups` must be sorted."""
    parts = np.split(values, np.searchsorted(groups, np.arange(1, count)))
    return np.array([np.median(part) if len(part) else np.nan for part in parts])


def measures(results: Results) -> Table:
    """Return the median RMS and the median speed of each trip's stretches."""
    trips = results.array("route/trip")
    return {
        f"route_{name}": _medians(trips, results.array(f"route/{name}"), len(results.labels))
        for name in ("rms", "speed")
    }


def by_mode(results: Results) -> Table:
    """Return each mode's number of stretches, with their median RMS and median speed."""
    stretches = results.by_mode(np.bincount(results.array("route/trip"), None, len(results.labels)))
    modes = np.repeat(np.arange(len(stretches)), stretches.astype(np.intp))
    return {"stretches": stretches} | {
        name: _medians(modes, results.array(f"route/{name}"), len(stretches))
        for name in ("rms", "speed")
    }


def headlines(results: Results) -> dict[str, list[str]]:
    modes = by_mode(results)
    return {
        "stretches": [f"{count:,.0f}" for count in modes["stretches"]],
        "median RMS\n(m/s²)": list(map(format_number, modes["rms"])),
        "at speed\n(m/s)": list(map(format_number, modes["speed"])),
    }


def warnings(results: Results) -> Iterator[str]:
    analysed, trips = np.flatnonzero(results.analysed("route")), results.array("route/trip")
    if count := len(np.setdiff1d(analysed, trips)):
        metres = results.chosen.stretch
        yield f"route found no {metres:g} m of travel in {format_count(count, 'trip')}"
    if len(trips):
        yield "these results hold locations, which may show where people live"
