"""A route to scale, coloured by its roughness. It needs no tiles."""

from __future__ import annotations

from math import floor, log10

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from numpy.typing import NDArray

from jostle.arguments.public import public
from jostle.base.types import Floats, Table
from jostle.methods.route import globe
from jostle.plot.selecting import AnyResults, requiring, trip_row
from jostle.plot.style import GREY, nothing_to_show, prepared

ROUGHEST = 10
CELLS = 400  # across the map; of stretches that share one, only the roughest is drawn
# Without plasma's ends, which vanish on a dark page and on a light one.
SHADES = ListedColormap(colormaps["plasma_r"](np.linspace(0.08, 0.85, 12)))


def roughest(table: Table) -> NDArray[np.intp]:
    return np.argsort(-table["rms"], kind="stable")[:ROUGHEST]


def flat_lines(table: Table) -> Floats:
    """(stretches, 3 points, east and north), in metres."""
    at = ("start_", "", "end_")
    degrees = (np.column_stack([table[a + name] for a in at]) for name in ("latitude", "longitude"))
    return globe.flattened(globe.vectors(*degrees))


def _draw_lines(ax: Axes, lines: Floats, rms: Floats, size: float) -> None:
    """One line for each shade, the roughest on top."""
    scale = Normalize(0, float(np.quantile(rms, 0.98)) or 1)
    order = np.argsort(-rms, kind="stable")
    rows = order[np.unique(lines[order, 1] // (size / CELLS), axis=0, return_index=True)[1]]
    shades = np.minimum(rms[rows] / (scale.vmax or 1) * SHADES.N, SHADES.N - 1).astype(np.intp)
    for shade in np.unique(shades):
        own = lines[rows[shades == shade]]
        east, north = np.insert(own, 3, np.nan, axis=1).reshape(-1, 2).T
        ax.plot(east, north, color=SHADES(shade), linewidth=3, solid_capstyle="round")
    label = "Vertical RMS (m/s²)"
    ax.figure.colorbar(ScalarMappable(scale, SHADES), ax=ax, label=label, extend="max", shrink=0.8)


def _number(ax: Axes, places: Floats, size: float) -> None:
    """Each number goes where it is furthest from the marks and from the numbers before it."""
    angles = np.linspace(0.4, 0.4 + 2 * np.pi, 12, endpoint=False)
    ring = size * np.column_stack([np.cos(angles), np.sin(angles)])
    offsets, taken = np.vstack([0.06 * ring, 0.11 * ring]), places
    for number, place in enumerate(places, 1):
        room = np.linalg.norm((place + offsets)[:, None] - taken, axis=2).min(axis=1)
        spot = place + offsets[np.minimum(room, 0.059 * size).argmax()]
        taken = np.vstack([taken, spot])
        ax.plot(*np.transpose([place, spot + (place - spot) * 0.35]), color=GREY, linewidth=0.6)
        ax.text(spot[0], spot[1], str(number), ha="center", va="center", size=8, weight="bold")
    ax.plot(*places.T, "o", markersize=5, fillstyle="none", color="black", markeredgewidth=0.7)


def _scale_bar(ax: Axes, corner: Floats, size: float) -> None:
    power = 10 ** floor(log10(size / 3))
    length = max(step * power for step in (1, 2, 5) if step * power <= size / 3)
    ax.plot(corner[0] + np.array([0, length]), [corner[1]] * 2, "|-", color="black", linewidth=1.2)
    text = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    ax.text(corner[0] + length + 0.02 * size, corner[1], f"{text}; north is up", va="center")


@public
def route(results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None) -> Axes:
    """The stretches of one trip, or by default of all, with the ten roughest numbered."""
    opened = requiring(results, "route")
    row = None if trip is None else trip_row(opened, "route", trip)
    table, ax = opened.table("route", row, named=False), prepared(ax, "East (m)", "North (m)")
    ax.set_axis_off()
    if not len(table["rms"]):
        return nothing_to_show(ax, "No travel")
    lines = flat_lines(table)
    low, high = lines.min(axis=(0, 1)), lines.max(axis=(0, 1))
    size = max(float(np.max(high - low)), opened.chosen.stretch)
    _draw_lines(ax, lines, table["rms"], size)
    _number(ax, lines[roughest(table), 1], size)
    half = np.maximum(high - low, 0.7 * size) / 2 + 0.14 * size
    (left, bottom), (right, top) = (low + high) / 2 - half, (low + high) / 2 + half
    _scale_bar(ax, np.array([left + 0.02 * size, bottom - 0.03 * size]), size)
    ax.set(xlim=(left, right), ylim=(bottom - 0.07 * size, top), aspect="equal")
    return ax
