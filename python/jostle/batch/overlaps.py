"""This module finds trips that come from one recording and share some of its time."""

import math
from collections.abc import Hashable

from jostle.base.flags.records import Excerpt
from jostle.base.identity import TagIndex
from jostle.base.tags import Tags

LEAST_OVERLAP = 1.0  # s
WHOLE = Excerpt("", -math.inf, math.inf)


class Overlaps:
    """An index of trips by a key that identifies their recording.

    A trip without an excerpt is a whole recording. Two of those are never compared here, since
    their samples tell whether they are the same.
    """

    def __init__(self) -> None:
        # The key is the recording, and whether the trips are stretches of it.
        self._trips: dict[tuple[Hashable, bool], TagIndex[tuple[Excerpt, str]]] = {}

    def add(self, recording: Hashable, excerpt: Excerpt | None, tags: Tags, label: str) -> None:
        index = self._trips.setdefault((recording, excerpt is not None), TagIndex())
        index.add(tags, (excerpt or WHOLE, label))

    def first_overlapping(self, recording: Hashable, excerpt: Excerpt | None, tags: Tags) -> str:
        """Return the label of the first trip that overlaps the given one, or else an empty text."""
        new = excerpt or WHOLE
        for is_stretch in (True, False) if excerpt else (True,):
            index = self._trips.get((recording, is_stretch))
            for old, label in index.alike(tags) if index else ():
                if min(old.end, new.end) - max(old.start, new.start) > LEAST_OVERLAP:
                    return label
        return ""
