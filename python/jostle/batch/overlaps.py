"""Finds stored trips that were cut from the same recording as a new one, and share its time."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from jostle.base.tags import may_be_one_trip
from jostle.trip import Trip

_CUT = re.compile(r"(.*) \((-?[\d.]+) to (-?[\d.]+) s\)", re.DOTALL)  # a `source`; see load_cut
LEAST = 1.0  # s


class _Span(NamedTuple):
    start: float
    end: float
    tags: dict[str, str]


def _placed(trip: Trip) -> tuple[tuple[object, ...], _Span]:
    cut = _CUT.fullmatch(trip.source)
    source, start, end = cut.groups() if cut else (trip.source, -math.inf, math.inf)
    return (source, trip.start, trip.device), _Span(float(start), float(end), trip.tags)


class Overlaps:
    def __init__(self, stored: Iterable[tuple[str, Trip]]) -> None:
        self._spans: dict[tuple[object, ...], dict[str, _Span]] = {}
        for shown, trip in stored:
            recording, span = _placed(trip)
            self._spans.setdefault(recording, {})[shown] = span

    def first_with(self, trip: Trip) -> str | None:
        """Two whole recordings of one name are told apart by their samples instead."""
        recording, new = _placed(trip)
        for shown, old in self._spans.get(recording, {}).items():
            shared = min(old.end, new.end) - max(old.start, new.start)
            if LEAST < shared < math.inf and may_be_one_trip(old.tags, new.tags):
                return shown
        return None
