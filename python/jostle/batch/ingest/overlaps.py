"""Finds stored trips that were cut from the same recording as a new one, and share its time."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from jostle.base.flags import released
from jostle.base.identity import TagIndex
from jostle.trip import Trip

LEAST = 1.0  # s


class _Span(NamedTuple):
    label: str
    start: float
    end: float


def _placed(label: str, trip: Trip) -> tuple[tuple[object, ...], _Span]:
    excerpt = trip.excerpt or released.excerpt(trip.source)
    source, start, end = excerpt or (trip.source, -math.inf, math.inf)
    return (source, trip.start, trip.device), _Span(label, start, end)


class Overlaps:
    def __init__(self, stored: Iterable[tuple[str, Trip]]) -> None:
        # The key is the recording, and whether the trips are stretches of it.
        self._spans: dict[tuple[object, bool], TagIndex[_Span]] = {}
        for label, trip in stored:
            recording, span = _placed(label, trip)
            key = recording, math.isfinite(span.start)
            self._spans.setdefault(key, TagIndex()).add(trip.tags, span)

    def first_with(self, trip: Trip) -> str | None:
        """Two whole recordings of one name are told apart by their samples instead."""
        recording, new = _placed("", trip)
        for is_stretch in (True, False) if math.isfinite(new.start) else (True,):
            for old in self._spans.get((recording, is_stretch), TagIndex()).alike(trip.tags):
                if min(old.end, new.end) - max(old.start, new.start) > LEAST:
                    return old.label
        return None
