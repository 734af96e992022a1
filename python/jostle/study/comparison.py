"""`compare`: is one group of trips rougher than another, and at which frequencies?"""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from jostle.arguments.public import public
from jostle.base.naming import counted
from jostle.base.rules import checked, optional, text
from jostle.base.showing import Overview, ShownTable
from jostle.base.types import Floats, Table
from jostle.batch.low_pass import low_passed
from jostle.errors import InputError
from jostle.methods import offered
from jostle.signal.quality import model_labels_note
from jostle.storage.results.reader import Results, as_results
from jostle.study.groups import Groups
from jostle.study.statistics import holm
from jostle.study.wording import difference_cells, difference_note, measure_cells, verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Where these differ by over UNLIKE times, that may be why the rest does.
RECORDING = {
    "duration": "sums, peaks, doses and band power in the energy scaling grow with it",
    "rate": "a slower sensor misses the highest frequencies",
}
UNLIKE = 1.5
BLOCK = 4096  # rows of spectra read at a time


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Every ratio is `a` over `b`. Printing it gives its `sentence`."""

    a: str
    b: str
    # measure, ratio, low, high, p, count_a, count_b. Where `ordinary` is true the means are not
    # geometric, and there are also mean_a, mean_b, difference, difference_low and difference_high.
    measures: ShownTable
    spectrum: ShownTable  # frequency, ratio, low, high, p, count_a, count_b, differs
    sample: str  # what the counts count: "trip", or a tag
    paired: bool
    confidence: float
    notes: list[str]  # what was left out, and what may mislead

    @property
    def sentence(self) -> str:
        return verdict(self.a, self.b, self.measures, self.spectrum, self.sample, self.paired)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The ratio of the fine spectra with its interval, and the ranges that differ."""
        from jostle.study.figure import ratio_spectrum

        return ratio_spectrum(self, ax)

    def __str__(self) -> str:
        return self.sentence

    def __repr__(self) -> str:
        return f"<jostle.Comparison: {self.sentence}>"

    def _repr_html_(self) -> str:
        cells = measure_cells(self.measures, self.confidence)
        rows = list(zip(*cells.values(), strict=True))
        html = Overview(self.sentence, list(cells), rows, notes=self.notes).html()
        if cells := difference_cells(self.measures, self.confidence):
            rows = list(zip(*cells.values(), strict=True))
            html += Overview(difference_note(self.a, self.b), list(cells), rows).html()
        return html


def _offered_measures(results: Results) -> Table:
    columns: Table = {}
    leading = sorted(results.methods, key=lambda name: not any(offered([name], "summary", "LEADS")))
    for measures in offered(leading, "summary", "measures"):
        columns |= measures(results)
    return columns


def _lack_logarithms(values: list[Floats]) -> NDArray[np.bool_]:
    """The columns of which a geometric mean would lose a value."""
    return np.asarray(np.any([(each <= 0).any(axis=0) for each in values], axis=0))


def _measures(results: Results, groups: Groups, confidence: float, notes: list[str]) -> Table:
    columns = _offered_measures(results)
    analysed = ~np.isnan(list(columns.values())).all(axis=0) if columns else True
    columns |= {n: np.where(analysed, results.array(f"trips/{n}"), np.nan) for n in RECORDING}
    values = [np.column_stack(list(columns.values()))[rows] for rows in groups.rows]
    names = np.array(list(columns), object)
    may_be_zero = set(chain(*offered(results.methods, "summary", "MAY_BE_ZERO")))
    declared = np.array([name in may_be_zero for name in names])
    ordinary = declared | _lack_logarithms(values)
    ratios, differences = groups.tested(values, ordinary, confidence)
    found = {"measure": names, **ratios._asdict(), **differences._asdict(), "ordinary": ordinary}
    known = ~np.isnan(np.where(ordinary, differences.difference, ratios.ratio))
    if unexpected := ", ".join(names[known & ordinary & ~declared]):
        notes.append(
            f"A geometric mean cannot take a 0, so ordinary means are compared for {unexpected}."
        )
    return {name: column[known] for name, column in found.items()}


def _fine_density(results: Results, rows: NDArray[np.int64]) -> Floats:
    blocks = []
    for first in np.unique(rows // BLOCK) * BLOCK:
        block = results.array("spectra/fine_density", slice(first, first + BLOCK))
        blocks.append(block[rows[rows // BLOCK * BLOCK == first] - first])
    return np.concatenate(blocks)


def _spectrum(results: Results, groups: Groups, confidence: float, notes: list[str]) -> Table:
    if "fine_spectra" in results:
        frequency = results.array("spectra/fine_frequency")
        values = [_fine_density(results, rows) for rows in groups.rows]
    else:
        frequency, values = np.empty(0), [np.empty((len(rows), 0)) for rows in groups.rows]
    ordinary = _lack_logarithms(values)
    ratios, _ = groups.tested(values, ordinary, confidence)
    if ordinary.any():
        notes.append(
            f"At {ordinary.sum():,} of the frequencies a trip's density is 0, so ordinary means "
            "are compared there."
        )
    return {"frequency": frequency, **ratios._asdict(), "differs": holm(ratios.p, 1 - confidence)}


def _cautions(results: Results, groups: Groups, measures: Table) -> Iterator[str]:
    for name, ratio in zip(measures["measure"], measures["ratio"], strict=True):
        if name in RECORDING and not 1 / UNLIKE < ratio < UNLIKE:
            yield f"The trips differ in {name}, and {RECORDING[name]}."
    accounts = results.accounts
    refused, low = np.array([not each.status.ok for each in accounts]), low_passed(accounts)
    for name, rows in zip(groups.names, groups.rows, strict=True):
        yield from filter(None, [model_labels_note([accounts[row] for row in rows], f" of {name}")])
        if trips := int(refused[rows].sum()):
            yield f"Refused, wholly or by one method: {counted(trips, 'trip')} of {name}."
        if trips := int(low[rows].sum()):
            yield (
                f"In {trips:,} of {counted(len(rows), 'trip')} of {name}, gravity came from a "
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
    """The ratios of geometric means of two groups, with Welch's t test on the logarithms.

    A measure that may be 0, such as vigorous minutes, is compared by its ordinary means, with the
    test on the values, Fieller's interval for the ratio, and the difference of the means.

    The groups are the trips whose `by` ("mode", "type" or a tag) is `a`, and is `b`.
    `unit` names a tag, such as the rider, whose trips count together as one sample.
    `pair_by` does the same, and takes the paired test over the values that both groups have.
    """
    opened = as_results(results)
    groups = Groups(
        opened,
        [checked("a", text, a), checked("b", text, b)],
        checked("by", text, by),
        checked("pair_by", optional(text), pair_by),
        checked("unit", optional(text), unit),
    )
    confidence = opened.chosen.confidence
    notes = list(groups.notes)
    measures = _measures(opened, groups, confidence, notes)
    if not len(measures["measure"]):
        raise InputError(f"{opened.path} has no result for both {' and '.join(groups.names)}")
    return Comparison(
        groups.names[0],
        groups.names[1],
        ShownTable(measures),
        ShownTable(_spectrum(opened, groups, confidence, notes)),
        groups.sample,
        groups.paired,
        confidence,
        [*notes, *_cautions(opened, groups, measures)],
    )
