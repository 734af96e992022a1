"""Which trips are in the results, and under which names."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from jostle.base.naming import comparable, counted, label, numbered
from jostle.base.rules import checked, text
from jostle.base.tags import may_be_one_trip, tags_from_json
from jostle.batch.examination import samples_part
from jostle.batch.sources import Source, tags_of
from jostle.storage.archive_reader import ArchiveReader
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
        kept = self._filtered(sources)
        return list(kept) if isinstance(sources, list) else kept

    def _filtered(self, sources: Iterable[Source]) -> Iterator[Source]:
        """A label means the first trip that has it. Namesakes with other tags get numbers later."""
        first_tags: dict[tuple[str, str], dict[str, str]] = {}
        for source in sources:
            if not self.keeps(source):
                with ArchiveReader() as reader:
                    tags = tags_of(source, reader)
                if may_be_one_trip(first_tags.setdefault((source.mode, source.name), tags), tags):
                    continue
            yield source

    def warnings(self) -> Iterator[str]:
        for each in self.labels:
            if not self._used[comparable(each)]:
                yield f"--exclude {each} matches no trip; give it as MODE/TRIP"


def _label_of(trip: Finished) -> tuple[str, str]:
    return trip.mode, trip.name


def in_order(finished: list[Finished], exclusions: Exclusions, tags_at: int) -> list[Finished]:
    """Sorted, with namesakes numbered. `tags_at` is the place of the tags in a record's texts."""
    taken, trips = set(map(_label_of, finished)), []
    for (mode, name), namesakes in groupby(sorted(finished, key=_label_of), _label_of):
        others = _distinct(list(namesakes), tags_at)
        if exclusions.keeps(others[0]):
            trips.append(others.pop(0))
        free = (each for each in numbered(name) if (mode, each) not in taken)
        for trip in others:
            trip = trip._replace(name=next(free))
            taken.add(_label_of(trip))
            if exclusions.keeps(trip):
                trips.append(trip)
    return sorted(trips, key=_label_of)


def in_two_modes(trips: list[Finished]) -> list[str]:
    """A warning, if the same samples count under several modes."""
    firsts: dict[bytes, Finished] = {}
    pairs = [
        (first, trip)
        for trip in trips
        if trip.record.digest != NO_DIGEST
        and (first := firsts.setdefault(samples_part(trip.record.digest), trip)).mode != trip.mode
    ]
    if not pairs:
        return []
    one, other = (label(*_label_of(each)) for each in pairs[0])
    more = f", like {counted(len(pairs) - 1, 'more pair')}" * (len(pairs) > 1)
    return [
        f"{one} and {other} have the same samples{more}, and count twice; exclude or remove one"
    ]


def _distinct(namesakes: list[Finished], tags_at: int) -> list[Finished]:
    """The same samples count once, with the most tags, unless their tags tell them apart."""
    if len(namesakes) == 1:
        return namesakes
    kept: list[Finished] = []
    seen: dict[object, dict[int, dict[str, str]]] = {}  # tags, by content and place in `kept`
    for trip in namesakes:
        tags, alike = (
            tags_from_json(trip.record.texts[tags_at]),
            seen.setdefault(_content(trip), {}),
        )
        place = next((at for at, other in alike.items() if may_be_one_trip(tags, other)), None)
        if place is None:
            alike[len(kept)] = tags
            kept.append(trip)
        elif len(tags) > len(alike[place]):
            alike[place], kept[place] = tags, trip
    return kept


def _content(trip: Finished) -> object:
    return (
        trip.record.texts if trip.record.digest == NO_DIGEST else samples_part(trip.record.digest)
    )
