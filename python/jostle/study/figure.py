"""Plots a comparison by frequency."""

import numpy as np
from matplotlib.axes import Axes

from jostle.plot.style import COLOURS, GREY, fit_log_axes, legend, prepare_axes, short
from jostle.study.ratios import GroupRatios
from jostle.study.wording import differing_ranges


def ratio_spectrum(comparison: GroupRatios, ax: Axes | None = None) -> Axes:
    """Plot the ratio of two groups' fine spectra with its interval, and the ranges that differ."""
    label = f"Density, {short(comparison.a)} over {short(comparison.b)}"
    ax = prepare_axes(ax, "Frequency (Hz)", label)
    ax.yaxis.label.set_parse_math(False)
    table = comparison.spectrum
    frequency = table["frequency"]
    # Ordinary means may give 0 or infinity, which a logarithmic axis cannot show.
    ratio, low, high = (
        np.where(np.isfinite(table[name]) & (table[name] > 0), table[name], np.nan)
        for name in ("ratio", "low", "high")
    )
    ax.axhline(1, color=GREY, linewidth=1)
    shade = ax.fill_between(frequency, low, high, color=COLOURS[0], alpha=0.2, linewidth=0)
    (line,) = ax.plot(frequency, ratio, color=COLOURS[0], linewidth=1.3)
    entries = [(line, "ratio"), (shade, f"{100 * comparison.confidence:g}% interval")]
    margin = np.sqrt(frequency[1] / frequency[0]) if len(frequency) > 1 else 1.01  # half a bin
    marks = [
        ax.axvspan(first / margin, last * margin, ymax=0.035, color=COLOURS[1], linewidth=0)
        for first, last in differing_ranges(table)
    ]
    if marks:
        entries.append((marks[0], "they differ"))
    legend(ax, entries)
    return fit_log_axes(ax, frequency, np.append(ratio, 1), 3)
