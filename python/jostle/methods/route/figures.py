"""The map of a route, drawn to scale and coloured by its roughness. It needs no map tiles."""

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
from jostle.plot.selecting import AnyResults, open_with_method, trip_row
from jostle.plot.style import GREY, nothing_to_show, prepare_axes

ROUGHEST = 10  # So many stretches get a number.
CELLS = 400  # The map is so many cells wide, and shows only the roughest stretch of each cell.
# The ends of the colour map are left out, as one vanishes on a dark page and one on a light page.
SHADES = ListedColormap(colormaps["plasma_r"](np.linspace(0.08, 0.85, 12)))


def roughest(table: Table) -> NDArray[np.intp]:
    """Return the rows of the ten roughest stretches, the roughest first."""
    return np.argsort(-table["rms"], kind="stable")[:ROUGHEST]


def flat_lines(table: Table) -> Floats:
    """Return the start, middle and end of each stretch, in metres east and north on a flat map.

    The shape is (stretches, 3, 2).
    """
    prefixes = ("start_", "", "end_")
    latitude = np.column_stack([table[f"{prefix}latitude"] for prefix in prefixes])
    longitude = np.column_stack([table[f"{prefix}longitude"] for prefix in prefixes])
    return globe.to_flat_map(globe.unit_vectors(latitude, longitude))


def _draw_lines(ax: Axes, lines: Floats, rms: Floats, size: float) -> None:
    """Draw one line for each shade, the roughest on top. `size` is the map's width in metres."""
    scale = Normalize(0, float(np.quantile(rms, 0.98)) or 1)
    order = np.argsort(-rms, kind="stable")
    cells = lines[order, 1] // (size / CELLS)
    rows = order[np.unique(cells, axis=0, return_index=True)[1]]
    shades = np.minimum(rms[rows] / (scale.vmax or 1) * SHADES.N, SHADES.N - 1).astype(np.intp)
    for shade in np.unique(shades):
        # A point of NaN after each stretch keeps the line from joining it to the next.
        east, north = np.insert(lines[rows[shades == shade]], 3, np.nan, axis=1).reshape(-1, 2).T
        ax.plot(east, north, color=SHADES(shade), linewidth=3, solid_capstyle="round")
    label = "Vertical RMS (m/s²)"
    ax.figure.colorbar(ScalarMappable(scale, SHADES), ax=ax, label=label, extend="max", shrink=0.8)


def _draw_numbers(ax: Axes, places: Floats, size: float) -> None:
    """Mark and number the places. A number keeps clear of the marks and the earlier numbers."""
    angles = np.linspace(0.4, 0.4 + 2 * np.pi, 12, endpoint=False)
    ring = size * np.column_stack([np.cos(angles), np.sin(angles)])
    offsets = np.vstack([0.06 * ring, 0.11 * ring])
    taken = places
    for number, place in enumerate(places, 1):
        room = np.linalg.norm((place + offsets)[:, None] - taken, axis=2).min(axis=1)
        spot = place + offsets[np.minimum(room, 0.059 * size).argmax()]
        taken = np.vstack([taken, spot])
        ax.plot(*np.transpose([place, spot + (place - spot) * 0.35]), color=GREY, linewidth=0.6)
        ax.text(spot[0], spot[1], str(number), ha="center", va="center", size=8, weight="bold")
    ax.plot(*places.T, "o", markersize=5, fillstyle="none", color="black", markeredgewidth=0.7)


def _draw_scale_bar(ax: Axes, corner: Floats, size: float) -> None:
    """Draw a bar of a round length, which is at most a third of the map's width."""
    power = 10 ** floor(log10(size / 3))
    length = max(step * power for step in (1, 2, 5) if step * power <= size / 3)
    ax.plot(corner[0] + np.array([0, length]), [corner[1]] * 2, "|-", color="black", linewidth=1.2)
    text = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    ax.text(corner[0] + length + 0.02 * size, corner[1], f"{text}; north is up", va="center")


@public
def route(results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None) -> Axes:
    """Draw a map of the route, coloured by the RMS of the vertical acceleration.

    The map is to scale, and north is up. The ten roughest stretches are numbered.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``route``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    trip : int or str, optional
        One trip, as its label MODE/TRIP or its row in the table of trips. By default the figure
        shows the stretches of all trips.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the figure.

    Raises
    ------
    InputError
        If the results lack the method, or the trip has no result of it.

    References
    ----------
    .. [1] docs/journeys.md, "Roughness along a route".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.journey import synthetic_journey
    >>> trip = synthetic_journey()
    >>> results = jostle.analyze(trip, methods="route")
    >>> ax = jostle.plot.route(results)
    >>> ax.texts[-1].get_text()
    '1 km; north is up'
    """
    results = open_with_method(results, "route")
    row = None if trip is None else trip_row(results, "route", trip)
    table = results.table("route", row, named=False)
    ax = prepare_axes(ax, "East (m)", "North (m)")
    ax.set_axis_off()
    if not len(table["rms"]):
        return nothing_to_show(ax, "No travel")
    lines = flat_lines(table)
    low, high = lines.min(axis=(0, 1)), lines.max(axis=(0, 1))
    size = max(float(np.max(high - low)), results.chosen.stretch)
    _draw_lines(ax, lines, table["rms"], size)
    _draw_numbers(ax, lines[roughest(table), 1], size)
    half = np.maximum(high - low, 0.7 * size) / 2 + 0.14 * size
    left, bottom = (low + high) / 2 - half
    right, top = (low + high) / 2 + half
    _draw_scale_bar(ax, np.array([left + 0.02 * size, bottom - 0.03 * size]), size)
    ax.set(xlim=(left, right), ylim=(bottom - 0.07 * size, top), aspect="equal")
    return ax
