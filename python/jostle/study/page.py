"""A comparison as a figure and as a page."""

import os
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from jostle.plot.style import COLOURS, GREY, fit_log_axes, legend, prepared, short
from jostle.report.blocks import Listing, Section
from jostle.report.figures import Drawer
from jostle.report.page import write_page
from jostle.study.comparison import Comparison
from jostle.study.wording import differing_ranges, measure_cells, method_note


def ratio_spectrum(comparison: Comparison, ax: Axes | None = None) -> Axes:
    """The ratio of two groups' fine spectra with its interval, and the ranges that differ."""
    ax = prepared(
        ax, "Frequency (Hz)", f"Density, {short(comparison.a)} over {short(comparison.b)}"
    )
    ax.yaxis.label.set_parse_math(False)
    table = comparison.spectrum
    frequency, ratio = table["frequency"], table["ratio"]
    ax.axhline(1, color=GREY, linewidth=1)
    shade = ax.fill_between(
        frequency, table["low"], table["high"], color=COLOURS[0], alpha=0.2, linewidth=0
    )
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


def write_comparison(comparison: Comparison, path: str | os.PathLike[str]) -> Path:
    """Writes what `compare` found as one self-contained HTML page."""
    a, b = comparison.a, comparison.b
    cells = measure_cells(comparison.measures, comparison.confidence)
    rows = list(map(list, zip(*cells.values(), strict=True)))
    note = method_note(a, b, comparison.sample, comparison.paired)
    sections = [Section("Measures", listings=[Listing("Ratios", list(cells), rows, note)])]
    if not np.isnan(comparison.spectrum["ratio"]).all():
        caption = (
            f"Above 1, {a} shakes more. The density is a square, so 4 here is twice the "
            "acceleration. The interval holds for each frequency alone; the bar at the foot "
            "marks those that still differ after Holm's correction for testing so many."
        )
        figure = (draw := Drawer(comparison))(ratio_spectrum, "Ratio of the fine spectra", caption)
        sections.insert(0, Section("By frequency", figures=[figure]))
        draw.finish()
    findings = [comparison.sentence, *comparison.notes]
    return write_page(Path(path), f"{a} compared with {b}", [], findings, sections)
