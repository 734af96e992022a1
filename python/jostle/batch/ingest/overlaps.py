"""This module finds stored trips that come from the same recording as a new one, and overlap it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from jostle.base.flags import released
from jostle.base.identity import TagIndex
from jostle.trip import Trip

LEAST_OVERLAP = 1.0  # s


class _TripSpan(NamedTuple):
    """The part of a recording that a trip covers, in seconds. A whole one has infinite ends."""

    label: str
    start: float
    end: float


def _recording_and_span(label: str, trip: Trip) -> tuple[tuple[object, ...], _TripSpan]:
    """Return a key that identifies the trip's recording, and the part that the trip covers."""
    excerpt = trip.excerpt or released.excerpt(trip.source)
    source, start, end = excerpt or (trip.source, -math.inf, math.inf)
    return (source, trip.start, trip.device), _TripSpan(label, start, end)


class Overlaps:
    """An index of the stored trips by their recording. It is given each trip with its label."""

    def __init__(self, stored: Iterable[tuple[str, Trip]]) -> None:
        # The key is the recording, and whether the trips are stretches of it.
        self._spans: dict[tuple[object, bool], TagIndex[_TripSpan]] = {}
        for label, trip in stored:
            recording, span = _recording_and_span(label, trip)
            key = recording, math.isfinite(span.start)
            self._spans.setdefault(key, TagIndex()).add(trip.tags, span)

    def first_overlapping(self, trip: Trip) -> str | None:
        """Return the label of the first stored trip that overlaps this one, or None.

        Two whole recordings are never compared here, since their samples tell whether they are the
        same.
        """
        recording, new = _recording_and_span("", trip)
        kinds = (True, False) if math.isfinite(new.start) else (True,)
        for is_stretch in kinds:
            for old in self._spans.get((recording, is_stretch), TagIndex()).alike(trip.tags):
                if min(old.end, new.end) - max(old.start, new.start) > LEAST_OVERLAP:
                    return old.label
        return None
