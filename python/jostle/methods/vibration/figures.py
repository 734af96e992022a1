"""One trip's Welch spectrum, octave bands and spectrogram, and the octave bands of modes."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from jostle.arguments.public import public
from jostle.base.naming import counted
from jostle.base.rules import checked, one_of
from jostle.base.types import Floats, Table
from jostle.methods.vibration.step import AXES, DIRECTIONS, FREQUENCY_CELLS, TIME_CELLS
from jostle.plot.selecting import AnyResults, left_out, mode_styles, requiring, trip_table
from jostle.plot.style import (
    fit_log_axes,
    legend,
    line_style,
    nothing_to_show,
    plain_log_ticks,
    prepared,
    short,
)

DENSITY, RMS = "Density (m²/s⁴/Hz)", "RMS acceleration (m/s²)"
COLOUR_RANGE = 1e5  # from the strongest cell down


def _parts(table: Table, by: str | None) -> tuple[str, ...]:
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
    """One trip's Welch spectrum, `by` "axis" or "direction"; by default the latter, if known."""
    _, table, _ = trip_table(results, "vibration", "vibration_welch", trip)
    ax, names = prepared(ax, "Frequency (Hz)", DENSITY), _parts(table, by)
    frequency, shown = table["frequency"][1:], np.array([table[name][1:] for name in names])
    lines = [
        ax.plot(frequency, row, linewidth=1.1, **line_style(i))[0] for i, row in enumerate(shown)
    ]
    legend(ax, list(zip(lines, names, strict=True)))
    return fit_log_axes(ax, frequency, shown, 2)


@public
def octave_bands(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    trip: int | str | None = None,
    by: str | None = None,
) -> Axes:
    """One trip's RMS acceleration in each band. `by` is as for `welch`."""
    _, table, _ = trip_table(results, "vibration", "vibration_octaves", trip)
    ax, names = prepared(ax, "Frequency (Hz)", RMS), _parts(table, by)
    edges, shown = np.append(table["low"], table["high"][-1:]), np.array([table[n] for n in names])
    if len(edges):
        steps = [
            ax.stairs(row, edges, baseline=None, linewidth=1.2, **line_style(index))
            for index, row in enumerate(shown)
        ]
        legend(ax, list(zip(steps, names, strict=True)))
    return fit_log_axes(ax, edges, shown, 1.5)


@public
def mode_octaves(results: AnyResults, ax: Axes | None = None, *, part: str = "rms") -> Axes:
    """Each mode's log-mean RMS in each band. `part` is "rms", "vertical" or "horizontal"."""
    results, ax = requiring(results, "vibration"), prepared(ax, "Frequency (Hz)", RMS)
    column = f"modes/octave_{checked('part', one_of('rms', *DIRECTIONS), part)}"
    if "modes_vibration" not in results:
        return nothing_to_show(ax, "No trip has this result")
    centres, names = results.array("vibration/frequency"), results.array("modes/name")
    trips = results.array(f"{column}_count").max(axis=1)
    styles = mode_styles(results)
    rows = [row for row in styles if trips[row]]
    means = results.array(column)[rows]
    entries: list[tuple[Any, str]] = [
        (
            ax.plot(
                centres, mean, marker=".", linewidth=1.2, markersize=3, **line_style(styles[row])
            )[0],
            f"{short(names[row])} ({counted(trips[row], 'trip')})",
        )
        for row, mean in zip(rows, means, strict=True)
    ]
    legend(ax, entries, left_out(len(rows), (trips > 0).sum(), "modes"))
    return fit_log_axes(ax, centres, means, 1.5)


def _on_even_times(table: Table, density: Floats) -> Floats:
    """An image needs even columns. One that no row reaches into is a gap."""
    starts, ends = table["start"], table["end"]
    edges = np.linspace(starts[0], ends[-1], TIME_CELLS + 1)
    rows = np.minimum(np.searchsorted(ends, edges[:-1], "right"), len(ends) - 1)
    return np.where((starts[rows] < edges[1:])[:, None], density[rows], np.nan)


@public
def spectrogram(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """How one trip's spectrum changes with time. A gap is left blank."""
    _, table, clock = trip_table(results, "vibration", "vibration_spectrogram", trip)
    ax = prepared(ax, clock.label, "Frequency (Hz)")
    density = np.column_stack([table[f"density_{cell}"] for cell in range(FREQUENCY_CELLS)])
    density = density[:, ~np.isnan(density[0])]
    if not (strongest := density.max()) > 0:
        return nothing_to_show(ax, "No power")
    weakest = min(max(np.quantile(density, 0.02), strongest / COLOUR_RANGE), strongest / 10)
    step = table["frequency_step"][0]
    bottom = table["frequency"][0] - step / 2
    times = table["start"][0] / clock.seconds, table["end"][-1] / clock.seconds
    image = ax.imshow(
        np.maximum(_on_even_times(table, density), weakest).T,
        "viridis",
        LogNorm(weakest, strongest),
        aspect="auto",
        interpolation="nearest",
        origin="lower",
        extent=(*times, bottom, bottom + step * density.shape[1]),
    )
    ax.set_ylim(bottom=0)
    ax.grid(False)
    plain_log_ticks(ax.figure.colorbar(image, ax=ax, label=DENSITY).ax.yaxis)
    return ax
