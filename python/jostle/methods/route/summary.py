"""The roughness of each trip and mode."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import counted, rounded
from jostle.base.types import Floats, Table
from jostle.storage.results.reader import Results


def _medians(owners: NDArray[np.intp], values: Floats, count: int) -> Floats:
    """`owners` are in order."""
    parts = np.split(values, np.searchsorted(owners, np.arange(1, count)))
    return np.array([np.median(part) if len(part) else np.nan for part in parts])


def measures(results: Results) -> Table:
    trips = results.array("route/trip")
    return {
        f"route_{name}": _medians(trips, results.array(f"route/{name}"), len(results.labels))
        for name in ("rms", "speed")
    }


def by_mode(results: Results) -> Table:
    """The number of stretches, and their medians."""
    stretches = results.by_mode(np.bincount(results.array("route/trip"), None, len(results.labels)))
    modes = np.repeat(np.arange(len(stretches)), stretches.astype(np.intp))
    return {"stretches": stretches} | {
        name: _medians(modes, results.array(f"route/{name}"), len(stretches))
        for name in ("rms", "speed")
    }


def headlines(results: Results) -> dict[str, list[str]]:
    found = by_mode(results)
    return {
        "stretches": [f"{count:,.0f}" for count in found["stretches"]],
        "median RMS\n(m/s²)": list(map(rounded, found["rms"])),
        "at speed\n(m/s)": list(map(rounded, found["speed"])),
    }


def warnings(results: Results) -> Iterator[str]:
    analysed = np.flatnonzero(results.analysed("route"))
    if idle := len(np.setdiff1d(analysed, trips := results.array("route/trip"))):
        yield f"route found no {results.chosen.stretch:g} m of travel in {counted(idle, 'trip')}"
    if len(trips):
        yield "these results hold locations, which may show where people live"
