"""What a report will hold. The `show` of each method's view adds to it."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import counted, rounded
from jostle.plot.selecting import MOST_GROUPS, trips_with
from jostle.report.blocks import MOST_ROWS, Section, left_out
from jostle.report.figures import Drawer
from jostle.storage.results.reader import Results

MOST_EXAMPLES = 5
SERIES_HEIGHT = 2.7  # inches


class Page:
    def __init__(self, results: Results, wanted: Sequence[int], draw: Drawer) -> None:
        self.results, self.wanted, self.draw = results, wanted, draw
        self.trips, self.modes = results["trips"], results["modes"]
        self.title = "How these trips shake their riders"
        self.facts: list[str] = []  # a few words each, under the title
        self.findings: list[str] = []  # a sentence each, below those
        self.cautions: list[str] = []  # what the reader must know before trusting or sharing it

        self.comparison = Section("Comparison")
        # Its table has these rows of `modes`, and a cell for each of them under every header.
        self.listed_modes: list[int] = sorted(
            np.argsort(-self.modes["trips"], kind="stable")[:MOST_ROWS]
        )
        self.mode_cells: dict[str, list[str]] = {}
        self.mode_note = ""

        sizes = Counter(self.trips["mode"])
        self.mode_parts = {
            mode: Section(f"{mode} ({counted(size, 'trip')})")
            for mode, size in sorted(sizes.most_common(MOST_GROUPS))
        }
        self.trip_columns = {"Rate (Hz)": "rate"}  # of `trips`, by their header in those parts
        self.trip_notes: dict[int, str] = {}  # by row; such trips are listed before the rest
        self.doubts = Section("Refusals, outliers and flags")

    def rank(
        self,
        column: str,
        what: str,
        units: str,
        counted_by: str = "trips",
        too_low: NDArray[np.bool_] | None = None,
    ) -> None:
        """Adds the finding of which modes are highest and lowest in a column."""
        names, values = self.modes["name"], self.modes[column]
        usable = ~np.isnan(values) if too_low is None else ~np.isnan(values) & ~too_low
        if len(known := np.flatnonzero(usable)) < 2:
            return
        least, *_, most = known[np.argsort(values[known])]
        high, low = (
            f"{names[row]} ({rounded(values[row])}\N{NO-BREAK SPACE}{units}, "
            f"{counted(self.modes[counted_by][row], 'trip')})"
            for row in (most, least)
        )
        among = f" It is known for {len(known)} of the {len(names)} modes."
        self.findings.append(
            f"{what} is highest for {high} and lowest for {low}."
            + among * (len(known) < len(names))
        )

    def examples(
        self,
        section: Section,
        method: str,
        table: str,
        fill: Callable[[Section, int], None],
        interest: NDArray[Any] | None = None,
    ) -> Section:
        """The trips asked for, or else each mode's most interesting (longest) one in turn."""
        interest = self.trips["duration"] if interest is None else interest
        able = trips_with(self.results, method).tolist()
        by_mode = dict[str, list[int]]()
        for row in sorted(able, key=lambda row: -interest[row]):
            by_mode.setdefault(self.trips["mode"][row], []).append(row)
        in_turn = [
            row for rows in zip_longest(*by_mode.values()) for row in rows if row is not None
        ]
        shown = (
            [row for row in self.wanted if row in able] if self.wanted else in_turn[:MOST_EXAMPLES]
        )
        for row in shown:
            section.parts.append(
                part := Section(self.results.labels[row], folded=bool(section.parts))
            )
            fill(part, row)
        if note := left_out(len(shown), len(able), "trip", table):
            section.paragraphs.append(f"{note} Choose the trips to show with --trip MODE/TRIP.")
        return section

    def series(
        self, part: Section, row: int, *figures: tuple[Callable[..., object], str, str]
    ) -> None:
        part.figures += [
            self.draw(*figure, of=part.title, height=SERIES_HEIGHT, trip=row) for figure in figures
        ]
