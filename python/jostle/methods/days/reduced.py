"""The rows to which the core reduces a wearer's samples. See cpp/core/methods/days.

Each row starts with a time in seconds, and each table is in the order of those times.

facts
    One row: the first sample's time, the time step, and whether there are steps and counts.
progress
    For a live stream only. Every row before this time has been given.
edges
    The start and the end of each recorded span, in turn. A span ends one time step after its last
    sample.
blocks
    For each block of non-wear with samples: its start, its samples, and then for the three axes
    their means, sums of squared deviations, minima and maxima.
pieces
    The minutes of the clock, cut at the edges of the blocks: start, samples, and sum of ENMO in g.
medians
    For each epoch of sleep with samples: its start, and the calibrated median of each axis.
steps, counts
    A moment, and what it adds to that column of the table of days.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import inf

import numpy as np

from jostle import _core
from jostle.base.types import Floats
from jostle.settings import EDGE_SLACK
from jostle.storage.layout import PackedRows, blocks_of

AMOUNTS = ("steps", "counts")
WIDTHS = {"edges": 1, "blocks": 14, "pieces": 3, "medians": 4} | dict.fromkeys(AMOUNTS, 2)
PART = 1 << 16  # About so many values of a table are read at once.


def in_parts(tables: Sequence[PackedRows]) -> Iterator[tuple[dict[str, Floats], float]]:
    """Yield the tables of `WIDTHS` in parts, each with the time before which no row is left."""
    readers = {
        name: blocks_of(table, PART - PART % WIDTHS[name])
        for name, table in zip(WIDTHS, tables, strict=True)
    }
    reached = dict.fromkeys(WIDTHS, -inf)
    while (until := min(reached.values())) < inf:
        part = {}
        for name in [name for name, time in reached.items() if time == until]:
            part[name] = next(readers[name], np.empty(0)).reshape(-1, WIDTHS[name])
            last = len(part[name]) < PART // WIDTHS[name]
            reached[name] = inf if last else part[name][-1, 0]
        yield part, min(reached.values())
        _core.checkpoint()


class Reduced:
    """The reduced rows that have come, and that are still needed.

    Attributes
    ----------
    origin, dt
        The time of the first sample, and the time step, in seconds.
    rows
        The tables of `WIDTHS`.
    until
        The recording is known up to this time. It is infinite when the recording has ended.
    recorded
        The recorded spans up to that time.
    """

    def __init__(self) -> None:
        self.origin, self.dt, self.until = 0.0, 0.0, -inf
        self.rows = {name: np.empty((0, width)) for name, width in WIDTHS.items()}
        self.recorded = np.empty((0, 2))

    @property
    def ended(self) -> bool:
        return self.until == inf

    def add(self, part: Mapping[str, Floats], until: float) -> bool:
        """Take more rows, and return whether more of the recording is known."""
        for name, rows in part.items():
            if len(rows):
                self.rows[name] = np.concatenate([self.rows[name], rows])
        edges = self.rows["edges"][self.rows["edges"] < until]
        if len(edges) % 2:
            edges = np.append(edges, until)
        if not len(edges):
            return False
        # The length of a gap is not known until it ends.
        before, self.until = self.until, until if until == inf else edges[-1]
        self.recorded = edges.reshape(-1, 2)
        return self.until > before

    def recorded_from(self, start: float) -> Floats:
        """Return the recorded spans, without the time before `start`."""
        return np.maximum(self.recorded[self.recorded[:, 1] > start], start)

    def take(self, name: str, edge: float) -> Floats:
        """Remove the rows of a table that start before `edge`, and return them."""
        count = np.searchsorted(self.rows[name][:, 0], edge - EDGE_SLACK)
        taken, self.rows[name] = self.rows[name][:count], self.rows[name][count:]
        return taken

    def forget_spans(self, before: float) -> None:
        """Drop the recorded spans that end before this time."""
        count = np.searchsorted(self.rows["edges"][1::2, 0], before)
        self.rows["edges"] = self.rows["edges"][2 * count :]
