"""Which trips are in the results, and under which names."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from jostle.batch.examination import samples_part
from jostle.batch.sources import Source
from jostle.naming import comparable, label, numbered
from jostle.rules import checked, text
from jostle.storage.gathered import Finished
from jostle.storage.journal import NO_DIGEST


class Exclusions:
    """Trips to leave out, each as MODE/TRIP."""

    def __init__(self, labels: Any) -> None:
        given = labels if isinstance(labels, Iterable) and not isinstance(labels, str) else [labels]
        self.labels = [checked("exclude", text, each) for each in given]
        self._used = dict.fromkeys(map(comparable, self.labels), False)

    def keeps(self, trip: Source | Finished) -> bool:
        if self._used and (key := comparable(label(trip.mode, trip.name))) in self._used:
            self._used[key] = True
            return False
        return True

    def filter(self, sources: Iterable[Source]) -> Iterable[Source]:
        kept = filter(self.keeps, sources)
        return list(kept) if isinstance(sources, list) else kept

    def warnings(self) -> Iterator[str]:
        for each in self.labels:
            if not self._used[comparable(each)]:
                yield f"--exclude {each} matches no trip; give it as MODE/TRIP"


def _label_of(trip: Finished) -> tuple[str, str]:
    return trip.mode, trip.name


def in_order(finished: list[Finished], exclusions: Exclusions) -> list[Finished]:
    """Sorted. Under one name, the same samples count once and different ones are numbered."""
    taken, trips = set(map(_label_of, finished)), []
    for (mode, name), namesakes in groupby(sorted(finished, key=_label_of), _label_of):
        first, *others = namesakes
        trips.append(first)
        seen = {_content(first)}
        for trip in others:
            if (content := _content(trip)) not in seen:
                seen.add(content)
                trip = trip._replace(
                    name=next(free for free in numbered(name) if (mode, free) not in taken)
                )
                taken.add(_label_of(trip))
                if exclusions.keeps(trip):
                    trips.append(trip)
    return sorted(trips, key=_label_of)


def _content(trip: Finished) -> object:
    return (
        trip.record.texts if trip.record.digest == NO_DIGEST else samples_part(trip.record.digest)
    )
