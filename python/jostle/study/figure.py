"""A comparison by frequency."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from jostle.plot.style import COLOURS, GREY, fit_log_axes, legend, prepared, short
from jostle.study.wording import differing_ranges

if TYPE_CHECKING:
    from jostle.study.comparison import Comparison


def ratio_spectrum(comparison: "Comparison", ax: Axes | None = None) -> Axes:
    """The ratio of two groups' fine spectra with its interval, and the ranges that differ."""
    ax = prepared(
        ax, "Frequency (Hz)", f"Density, {short(comparison.a)} over {short(comparison.b)}"
    )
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
    entries: list[tuple[object, str]] = [
        (ax.plot(frequency, ratio, color=COLOURS[0], linewidth=1.3)[0], "ratio"),
        (shade, f"{100 * comparison.confidence:g}% interval"),
    ]
    half_step = np.sqrt(frequency[1] / frequency[0]) if len(frequency) > 1 else 1.01
    marks = [
        ax.axvspan(low / half_step, high * half_step, ymax=0.035, color=COLOURS[1], linewidth=0)
        for low, high in differing_ranges(table)
    ]
    legend(ax, entries + [(mark, "they differ") for mark in marks[:1]])
    return fit_log_axes(ax, frequency, np.append(ratio, 1), 3)
