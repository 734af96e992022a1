"""Collects the contents of a report. The function `show` in each method's view adds to them."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import format_count, format_number
from jostle.plot.selecting import MOST_GROUPS, trips_with
from jostle.report.blocks import MOST_ROWS, Section, left_out_note
from jostle.report.figures import Drawer
from jostle.storage.results.reader import Results

MOST_EXAMPLES = 5
SERIES_HEIGHT = 2.7  # inches


class Page:
    """The contents of a report, while the methods add to them.

    Attributes
    ----------
    results, trips, modes
        The results, and their tables of trips and of modes.
    wanted
        The rows of the trips that the user asked to see in detail.
    draw
        Call this to add a figure. It is drawn when all sections are complete.
    facts, findings, cautions
        The texts below the title. A fact has a few words, and a finding is a sentence. A caution
        says what the reader must know before trusting or sharing the report.
    comparison
        The section that compares the modes.
    listed_modes, mode_cells, mode_note
        The rows of `modes` that the comparison's table shows, further columns for that table by
        their header, and the note below it.
    mode_parts
        A subsection for each of the largest modes, by name. Each gets a table of its trips.
    trip_columns, trip_notes
        The columns of `trips` that those tables show, by their header, and a note by trip row. If
        not all trips fit, those with a note are preferred.
    doubts
        The section on refusals, outliers and flags.
    """

    def __init__(self, results: Results, wanted: Sequence[int], draw: Drawer) -> None:
        self.results, self.wanted, self.draw = results, wanted, draw
        self.trips, self.modes = results["trips"], results["modes"]
        self.title = "How these trips shake their riders"
        self.facts: list[str] = []
        self.findings: list[str] = []
        self.cautions: list[str] = []

        self.comparison = Section("Comparison")
        largest_first = np.argsort(-self.modes["trips"], kind="stable")
        self.listed_modes: list[int] = sorted(largest_first[:MOST_ROWS])
        self.mode_cells: dict[str, list[str]] = {}
        self.mode_note = ""

        self.mode_parts = {
            mode: Section(f"{mode} ({format_count(size, 'trip')})")
            for mode, size in sorted(Counter(self.trips["mode"]).most_common(MOST_GROUPS))
        }
        self.trip_columns = {"Rate (Hz)": "rate"}
        self.trip_notes: dict[int, str] = {}
        self.doubts = Section("Refusals, outliers and flags")

    def rank(
        self,
        column: str,
        what: str,
        units: str,
        counted_by: str = "trips",
        too_low: NDArray[np.bool_] | None = None,
    ) -> None:
        """Add a finding that says which modes are highest and lowest in a column of `modes`.

        `what` names the quantity. The column `counted_by` has the number of trips behind each
        value. The modes that are marked in `too_low` are left out, as their values read too low.
        """
        names, values = self.modes["name"], self.modes[column]
        usable = ~np.isnan(values) if too_low is None else ~np.isnan(values) & ~too_low
        known = np.flatnonzero(usable)
        if len(known) < 2:
            return
        least, *_, most = known[np.argsort(values[known])]
        high, low = (
            f"{names[row]} ({format_number(values[row])}\N{NO-BREAK SPACE}{units}, "
            f"{format_count(self.modes[counted_by][row], 'trip')})"
            for row in (most, least)
        )
        finding = f"{what} is highest for {high} and lowest for {low}."
        if len(known) < len(names):
            finding += f" It is known for {len(known)} of the {len(names)} modes."
        self.findings.append(finding)

    def examples(
        self,
        section: Section,
        method: str,
        table: str,
        fill: Callable[[Section, int], None],
        interest: NDArray[Any] | None = None,
    ) -> Section:
        """Add a part to `section` for each trip that is shown in detail, and return the section.

        These are the trips that the user asked for. Without any, the modes take turns to give
        their trip of the highest `interest`, which by default is the duration. `fill` gets each
        new part and the row of its trip. `table` names the exported table that has all trips.
        """
        analysed = trips_with(self.results, method).tolist()
        if self.wanted:
            shown = [row for row in self.wanted if row in analysed]
        else:
            interest = self.trips["duration"] if interest is None else interest
            by_mode: dict[str, list[int]] = {}
            for row in sorted(analysed, key=lambda row: -interest[row]):
                by_mode.setdefault(self.trips["mode"][row], []).append(row)
            turns = zip_longest(*by_mode.values())
            shown = [row for turn in turns for row in turn if row is not None][:MOST_EXAMPLES]
        for row in shown:
            part = Section(self.results.labels[row], folded=bool(section.parts))
            section.parts.append(part)
            fill(part, row)
        if note := left_out_note(len(shown), len(analysed), "trip", table):
            section.paragraphs.append(f"{note} Choose the trips to show with --trip MODE/TRIP.")
        return section

    def series(
        self, part: Section, row: int, *figures: tuple[Callable[..., object], str, str]
    ) -> None:
        """Add figures of one trip over time. Each is a plot function, a title and a caption."""
        for figure in figures:
            part.figures.append(self.draw(*figure, of=part.title, height=SERIES_HEIGHT, trip=row))
