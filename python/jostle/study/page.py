"""A comparison as a page."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np

from jostle.arguments.public import public
from jostle.report.blocks import Listing, Section
from jostle.report.figures import Drawer
from jostle.report.page import write_page
from jostle.study.comparison import Comparison
from jostle.study.figure import ratio_spectrum
from jostle.study.wording import difference_cells, difference_note, measure_cells, method_note


@public
def write_comparison(comparison: Comparison, path: str | os.PathLike[str]) -> Path:
    """Writes what `compare` found as one self-contained HTML page."""
    a, b = comparison.a, comparison.b
    cells = measure_cells(comparison.measures, comparison.confidence)
    rows = list(map(list, zip(*cells.values(), strict=True)))
    note = method_note(a, b, comparison.sample, comparison.paired, comparison.measures)
    listings = [Listing("Ratios", list(cells), rows, note)]
    if cells := difference_cells(comparison.measures, comparison.confidence):
        rows = list(map(list, zip(*cells.values(), strict=True)))
        listings.append(Listing("Differences", list(cells), rows, difference_note(a, b)))
    sections = [Section("Measures", listings=listings)]
    if np.isfinite(comparison.spectrum["ratio"]).any():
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
