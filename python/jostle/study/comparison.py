"""Tests whether one group of trips shakes more than another, and at which frequencies."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from jostle.arguments.public import public
from jostle.base.naming import format_count
from jostle.base.rules import checked, optional, text
from jostle.base.showing import Overview, ShownTable
from jostle.base.types import Floats, Table
from jostle.batch.low_pass import low_passed
from jostle.errors import InputError
from jostle.methods import method_attributes
from jostle.signal.quality import model_labels_note
from jostle.storage.results.reader import Results, as_results
from jostle.study.groups import Groups
from jostle.study.ratios import GroupRatios
from jostle.study.statistics import holm
from jostle.study.wording import difference_cells, difference_note, measure_cells, verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# If the groups differ in one of these by more than CONFOUNDING_RATIO, that may explain the rest.
CONFOUNDERS = {
    "duration": "sums, peaks, doses and band power in the energy scaling grow with it",
    "rate": "a slower sensor misses the highest frequencies",
}
CONFOUNDING_RATIO = 1.5
BLOCK = 4096  # This many rows of spectra are read at a time.


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(GroupRatios):
    """The result of `compare`. Every ratio is `a` over `b`, and printing gives the `sentence`.

    Attributes
    ----------
    a, b : str
        The names of the two groups, as the results spell them.
    measures : Table
        A row for each ``measure``, with its ``ratio``, the ends ``low`` and ``high`` of the ratio's
        interval, the ``p`` value, and the numbers of samples ``count_a`` and ``count_b``. Where
        ``ordinary`` is true, the means are arithmetic and not geometric. Only those rows have
        ``mean_a``, ``mean_b``, ``difference``, ``difference_low`` and ``difference_high``, in the
        measure's own unit. The p values are not corrected for their number.
    spectrum : Table
        A row for each ``frequency`` of the fine spectrum, in Hz. It has ``ratio``, ``low``,
        ``high``, ``p``, ``count_a`` and ``count_b`` for the spectral density. ``differs`` is true
        where the test stays significant after Holm's correction.
    sample : str
        What counts as one sample in the tests: "trip", or the name of a tag.
    paired : bool
        Whether the tests are paired.
    confidence : float
        The level of the intervals, between 0 and 1.
    notes : list of str
        Sentences on what was left out, and on what may mislead.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, 60, seed) for mode in ("Bus", "Walk") for seed in range(3)]
    >>> comparison = jostle.compare(jostle.analyze(trips, "results.h5"), "Walk", "Bus")
    >>> comparison.measures["measure"][0], int(comparison.measures["count_a"][0])
    ('mean_g_force', 3)
    """

    @property
    def sentence(self) -> str:
        """The result for the first measure in words, with the frequencies that differ."""
        return verdict(self)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the ratio of the fine spectra with its interval, and mark the ranges that differ.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from jostle.study.figure import ratio_spectrum

        return ratio_spectrum(self, ax)

    def __str__(self) -> str:
        return self.sentence

    def __repr__(self) -> str:
        return f"<jostle.Comparison: {self.sentence}>"

    def _repr_html_(self) -> str:
        cells = measure_cells(self)
        rows = list(zip(*cells.values(), strict=True))
        html = Overview(self.sentence, list(cells), rows, notes=self.notes).html()
        if cells := difference_cells(self):
            rows = list(zip(*cells.values(), strict=True))
            html += Overview(difference_note(self), list(cells), rows).html()
        return html


def _measures_by_trip(results: Results) -> Table:
    """Return every measure that is compared. Those of a method that LEADS come first."""
    columns: Table = {}
    methods = sorted(
        results.methods, key=lambda name: not any(method_attributes([name], "summary", "LEADS"))
    )
    for measures in method_attributes(methods, "summary", "measures"):
        columns |= measures(results)
    analysed = ~np.isnan(list(columns.values())).all(axis=0) if columns else True
    for name in CONFOUNDERS:
        columns[name] = np.where(analysed, results.array(f"trips/{name}"), np.nan)
    return columns


def _lack_logarithms(values: list[Floats]) -> NDArray[np.bool_]:
    """Mark the columns in which either group has a value that a geometric mean cannot take."""
    return np.asarray(np.any([(group <= 0).any(axis=0) for group in values], axis=0))


def _compare_measures(results: Results, groups: Groups, notes: list[str]) -> ShownTable:
    """Return `Comparison.measures`, without the measures that a group lacks. Add to `notes`."""
    columns = _measures_by_trip(results)
    values = [np.column_stack(list(columns.values()))[rows] for rows in groups.rows]
    names = np.array(list(columns), object)
    may_be_zero = set(chain(*method_attributes(results.methods, "summary", "MAY_BE_ZERO")))
    declared = np.array([name in may_be_zero for name in names])
    ordinary = declared | _lack_logarithms(values)
    ratios, differences = groups.test(values, ordinary, results.chosen.confidence)
    table = {"measure": names, **ratios._asdict(), **differences._asdict(), "ordinary": ordinary}
    known = ~np.isnan(np.where(ordinary, differences.difference, ratios.ratio))
    if not known.any():
        raise InputError(f"{results.path} has no result for both {' and '.join(groups.names)}")
    if unexpected := ", ".join(names[known & ordinary & ~declared]):
        notes.append(
            f"A geometric mean cannot take a 0, so ordinary means are compared for {unexpected}."
        )
    return ShownTable({name: column[known] for name, column in table.items()})


def _fine_density(results: Results, rows: NDArray[np.int64]) -> Floats:
    """Read the fine spectra of these trips a block at a time, to limit the memory."""
    blocks = []
    for first in np.unique(rows // BLOCK) * BLOCK:
        block = results.array("spectra/fine_density", slice(first, first + BLOCK))
        blocks.append(block[rows[(first <= rows) & (rows < first + BLOCK)] - first])
    return np.concatenate(blocks)


def _compare_spectra(results: Results, groups: Groups, notes: list[str]) -> ShownTable:
    """Return `Comparison.spectrum`, which has no rows without fine spectra. Add to `notes`."""
    if "fine_spectra" in results:
        frequency = results.array("spectra/fine_frequency")
        values = [_fine_density(results, rows) for rows in groups.rows]
    else:
        frequency = np.empty(0)
        values = [np.empty((len(rows), 0)) for rows in groups.rows]
    ordinary = _lack_logarithms(values)
    ratios, _ = groups.test(values, ordinary, results.chosen.confidence)
    if ordinary.any():
        notes.append(
            f"At {ordinary.sum():,} of the frequencies a trip's density is 0, so ordinary means "
            "are compared there."
        )
    differs = holm(ratios.p, 1 - results.chosen.confidence)
    return ShownTable({"frequency": frequency, **ratios._asdict(), "differs": differs})


def _cautions(results: Results, groups: Groups, measures: Table) -> Iterator[str]:
    """Yield a sentence for each thing that may mislead the reader."""
    for name, ratio in zip(measures["measure"], measures["ratio"], strict=True):
        if name in CONFOUNDERS and not 1 / CONFOUNDING_RATIO < ratio < CONFOUNDING_RATIO:
            yield f"The trips differ in {name}, and {CONFOUNDERS[name]}."
    for name, rows in zip(groups.names, groups.rows, strict=True):
        accounts = [results.accounts[row] for row in rows]
        if note := model_labels_note(accounts, f" of {name}"):
            yield note
        if trips := sum(not account.status.ok for account in accounts):
            yield f"Refused, wholly or by one method: {format_count(trips, 'trip')} of {name}."
        if trips := int(low_passed(accounts).sum()):
            yield (
                f"In {trips:,} of {format_count(len(rows), 'trip')} of {name}, gravity came from a "
                f"low-pass, so whatever lies below {results.chosen.gravity_cutoff:g} Hz reads low."
            )
    if "spectra" in results and "fine_spectra" not in results:
        yield "These results hold no fine spectra, so there is no ratio by frequency."


@public
def compare(
    results: Results | str | os.PathLike[str],
    a: str,
    b: str,
    *,
    by: str = "mode",
    pair_by: str | None = None,
    unit: str | None = None,
) -> Comparison:
    """Compare two groups of trips, by each measure and at each frequency.

    Each ratio is of geometric means, with Welch's t test and interval on the logarithms. A measure
    that may be 0, such as vigorous minutes, is compared by its ordinary (arithmetic) means. It gets
    the test on the values, Fieller's interval for the ratio, and the difference of the means. The
    level of the intervals is the setting ``confidence`` with which the results were made.

    Parameters
    ----------
    results : Results or path-like
        The results of `analyze`, or their file.
    a, b : str
        The two groups, as values of `by`. Letter case matters only if two values differ by it.
    by : str, default "mode"
        What defines the groups: "mode", "type" or the name of a tag.
    pair_by : str, optional
        The name of a tag, such as the rider. Trips that share its value count as one sample, and
        the test is paired over the values that both groups have.
    unit : str, optional
        The name of a tag. Trips that share its value count as one sample. With `pair_by`, the
        trips of each unit are averaged first, and then the units of each pair.

    Returns
    -------
    Comparison
        The ratios of `a` over `b`, with notes on what was left out.

    Raises
    ------
    InputError
        If the results lack a group or a tag, or have no measure for both groups.

    References
    ----------
    .. [1] docs/studies.md, "Comparing two groups", describes the tests.

    Examples
    --------
    These synthetic walks have 2.4 times the mean g-force of the bus rides.

    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, 60, seed) for mode in ("Bus", "Walk") for seed in range(3)]
    >>> comparison = jostle.compare(jostle.analyze(trips, "results.h5"), "Walk", "Bus")
    >>> round(float(comparison.measures["ratio"][0]), 1)
    2.4
    """
    opened = as_results(results)
    groups = Groups(
        opened,
        [checked("a", text, a), checked("b", text, b)],
        checked("by", text, by),
        checked("pair_by", optional(text), pair_by),
        checked("unit", optional(text), unit),
    )
    notes = list(groups.notes)
    measures = _compare_measures(opened, groups, notes)
    spectrum = _compare_spectra(opened, groups, notes)
    notes += _cautions(opened, groups, measures)
    a, b = groups.names
    confidence = opened.chosen.confidence
    return Comparison(a, b, measures, spectrum, groups.sample, groups.paired, confidence, notes)
