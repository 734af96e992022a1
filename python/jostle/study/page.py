"""Writes a comparison as an HTML page."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np

from jostle.arguments.public import public
from jostle.report.blocks import Listing, Section, rows_of
from jostle.report.figures import Drawer
from jostle.report.page import write_page
from jostle.study.comparison import Comparison
from jostle.study.figure import ratio_spectrum
from jostle.study.wording import difference_cells, difference_note, measure_cells, method_note


@public
def write_comparison(comparison: Comparison, path: str | os.PathLike[str]) -> Path:
    """Write a comparison as one self-contained HTML page.

    The page has the sentence and the notes, the ratio by frequency, and the tables of measures.

    Parameters
    ----------
    comparison : Comparison
        The result of `compare`.
    path : path-like
        The HTML file to write.

    Returns
    -------
    Path
        The file that was written.

    Raises
    ------
    OutputError
        If the file cannot be written, or would replace one that is not a page of jostle's.

    References
    ----------
    .. [1] docs/studies.md, "Comparing two groups", explains the numbers.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, 60, seed) for mode in ("Bus", "Walk") for seed in range(3)]
    >>> comparison = jostle.compare(jostle.analyze(trips, "results.h5"), "Walk", "Bus")
    >>> page = jostle.write_comparison(comparison, "comparison.html")
    >>> "Walk compared with Bus" in page.read_text(encoding="utf-8")
    True
    """
    a, b = comparison.a, comparison.b
    cells = measure_cells(comparison)
    listings = [Listing("Ratios", list(cells), rows_of(cells), method_note(comparison))]
    if cells := difference_cells(comparison):
        note = difference_note(comparison)
        listings.append(Listing("Differences", list(cells), rows_of(cells), note))
    sections = [Section("Measures", listings=listings)]
    if np.isfinite(comparison.spectrum["ratio"]).any():
        caption = (
            f"Above 1, {a} shakes more. The density is a square, so 4 here is twice the "
            "acceleration. The interval holds for each frequency alone; the bar at the foot "
            "marks those that still differ after Holm's correction for testing so many."
        )
        draw = Drawer(comparison)
        figure = draw(ratio_spectrum, "Ratio of the fine spectra", caption)
        sections.insert(0, Section("By frequency", figures=[figure]))
        draw.finish()
    findings = [comparison.sentence, *comparison.notes]
    return write_page(Path(path), f"{a} compared with {b}", [], findings, sections)
