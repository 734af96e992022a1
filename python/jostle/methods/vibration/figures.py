"""Figures of one trip's Welch spectrum, octave bands and spectrogram, and of modes' bands."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from jostle.arguments.public import public
from jostle.base.naming import format_count
from jostle.base.rules import checked, one_of
from jostle.base.types import Floats, Table
from jostle.methods.vibration.step import AXES, DIRECTIONS, FREQUENCY_CELLS, TIME_CELLS
from jostle.plot.selecting import (
    AnyResults,
    largest_note,
    mode_styles,
    open_with_method,
    trip_table,
)
from jostle.plot.style import (
    fit_log_axes,
    legend,
    line_style,
    nothing_to_show,
    plain_log_ticks,
    prepare_axes,
    short,
)

DENSITY, RMS = "Density (m²/s⁴/Hz)", "RMS acceleration (m/s²)"
COLOUR_RANGE = 1e5  # The colours span at most this ratio below the strongest cell.


def _columns_to_draw(table: Table, by: str | None) -> tuple[str, ...]:
    """Return the names of the axes or the directions. The default is the directions, if known."""
    if by is None:
        return AXES if np.isnan(table["vertical"]).all() else DIRECTIONS
    return AXES if checked("by", one_of("axis", "direction"), by) == "axis" else DIRECTIONS


@public
def welch(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    trip: int | str | None = None,
    by: str | None = None,
) -> Axes:
    """Draw one trip's Welch spectrum, in m²/s⁴/Hz.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``vibration``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    trip : int or str, optional
        The trip, as its label MODE/TRIP or its row in the table of trips. By default it is the
        first trip that has this result.
    by : str, optional
        "axis" draws x, y and z. "direction" draws the vertical and the horizontal part. The default
        is "direction" if the up direction is known, and otherwise "axis".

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
    .. [1] docs/methods.md, "Vibration".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="vibration")
    >>> ax = jostle.plot.welch(results)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['vertical', 'horizontal']
    """
    _, table, _ = trip_table(results, "vibration", "vibration_welch", trip)
    ax = prepare_axes(ax, "Frequency (Hz)", DENSITY)
    names = _columns_to_draw(table, by)
    frequency = table["frequency"][1:]  # A logarithmic axis has no place for 0 Hz.
    densities = np.array([table[name][1:] for name in names])
    entries = []
    for index, name in enumerate(names):
        (line,) = ax.plot(frequency, densities[index], linewidth=1.1, **line_style(index))
        entries.append((line, name))
    legend(ax, entries)
    return fit_log_axes(ax, frequency, densities, 2)


@public
def octave_bands(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    trip: int | str | None = None,
    by: str | None = None,
) -> Axes:
    """Draw one trip's RMS acceleration in each fractional-octave band, in m/s².

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``vibration``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    trip : int or str, optional
        The trip, as its label MODE/TRIP or its row in the table of trips. By default it is the
        first trip that has this result.
    by : str, optional
        "axis" draws x, y and z. "direction" draws the vertical and the horizontal part. The default
        is "direction" if the up direction is known, and otherwise "axis".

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
    .. [1] docs/methods.md, "Vibration".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="vibration")
    >>> ax = jostle.plot.octave_bands(results, by="axis")
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['x', 'y', 'z']
    """
    _, table, _ = trip_table(results, "vibration", "vibration_octaves", trip)
    ax = prepare_axes(ax, "Frequency (Hz)", RMS)
    names = _columns_to_draw(table, by)
    edges = np.append(table["low"], table["high"][-1:])
    if len(edges):
        stairs = [
            ax.stairs(table[name], edges, baseline=None, linewidth=1.2, **line_style(index))
            for index, name in enumerate(names)
        ]
        legend(ax, list(zip(stairs, names, strict=True)))
    return fit_log_axes(ax, edges, np.array([table[name] for name in names]), 1.5)


@public
def mode_octaves(results: AnyResults, ax: Axes | None = None, *, part: str = "rms") -> Axes:
    """Draw each mode's RMS acceleration in each fractional-octave band, in m/s².

    A mode's line is the geometric mean of its trips.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``vibration``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    part : str, default "rms"
        "rms" draws all three axes together. "vertical" and "horizontal" draw only that part.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the figure.

    Raises
    ------
    InputError
        If the results lack the method.

    References
    ----------
    .. [1] docs/methods.md, "Vibration".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, seconds=60, seed=0) for mode in ("Bus", "Walk")]
    >>> results = jostle.analyze(trips, methods="vibration")
    >>> ax = jostle.plot.mode_octaves(results)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['Bus (1 trip)', 'Walk (1 trip)']
    """
    results = open_with_method(results, "vibration")
    ax = prepare_axes(ax, "Frequency (Hz)", RMS)
    column = f"modes/octave_{checked('part', one_of('rms', *DIRECTIONS), part)}"
    if "modes_vibration" not in results:
        return nothing_to_show(ax, "No trip has this result")
    centres, names = results.array("vibration/frequency"), results.array("modes/name")
    trips = results.array(f"{column}_count").max(axis=1)
    styles = mode_styles(results)
    rows = [row for row in styles if trips[row]]
    means = results.array(column)[rows]
    entries = []
    for row, mean in zip(rows, means, strict=True):
        style = line_style(styles[row])
        (line,) = ax.plot(centres, mean, marker=".", linewidth=1.2, markersize=3, **style)
        entries.append((line, f"{short(names[row])} ({format_count(trips[row], 'trip')})"))
    legend(ax, entries, largest_note(len(rows), (trips > 0).sum(), "modes"))
    return fit_log_axes(ax, centres, means, 1.5)


def _on_even_times(table: Table, density: Floats) -> Floats:
    """Return the rows of `density` at even times, as an image needs them. A gap becomes NaN."""
    starts, ends = table["start"], table["end"]
    edges = np.linspace(starts[0], ends[-1], TIME_CELLS + 1)
    rows = np.minimum(np.searchsorted(ends, edges[:-1], "right"), len(ends) - 1)
    return np.where((starts[rows] < edges[1:])[:, None], density[rows], np.nan)


@public
def spectrogram(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """Draw how one trip's spectrum changes with time.

    The colour gives the density in m²/s⁴/Hz, summed over the axes. A gap is left blank.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``vibration``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    trip : int or str, optional
        The trip, as its label MODE/TRIP or its row in the table of trips. By default it is the
        first trip that has this result.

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
    .. [1] docs/methods.md, "Vibration".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="vibration")
    >>> ax = jostle.plot.spectrogram(results)
    >>> round(ax.get_ylim()[1])  # Hz, half of the trip's rate
    50
    """
    _, table, clock = trip_table(results, "vibration", "vibration_spectrogram", trip)
    ax = prepare_axes(ax, clock.label, "Frequency (Hz)")
    density = np.column_stack([table[f"density_{cell}"] for cell in range(FREQUENCY_CELLS)])
    density = density[:, ~np.isnan(density[0])]
    strongest = density.max()
    if not strongest > 0:
        return nothing_to_show(ax, "No power")
    weakest = min(max(np.quantile(density, 0.02), strongest / COLOUR_RANGE), strongest / 10)
    cell_height = table["frequency_step"][0]
    bottom = table["frequency"][0] - cell_height / 2
    times = table["start"][0] / clock.seconds, table["end"][-1] / clock.seconds
    image = ax.imshow(
        np.maximum(_on_even_times(table, density), weakest).T,
        "viridis",
        LogNorm(weakest, strongest),
        aspect="auto",
        interpolation="nearest",
        origin="lower",
        extent=(*times, bottom, bottom + cell_height * density.shape[1]),
    )
    ax.set_ylim(bottom=0)
    ax.grid(False)
    plain_log_ticks(ax.figure.colorbar(image, ax=ax, label=DENSITY).ax.yaxis)
    return ax
