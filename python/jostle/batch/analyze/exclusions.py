"""`exclude`: the trips that are left out of the results."""

from collections.abc import Iterable, Iterator
from typing import Any

from jostle.base.identity import Identity, TagIndex, has_tags, split_tags, without_numbers
from jostle.base.naming import comparable, label
from jostle.base.rules import checked, text
from jostle.base.tags import Tags, spoken_tags
from jostle.batch.sources.source import Source
from jostle.batch.sources.trip_index import Entry, entries_of
from jostle.errors import InputError
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.fingerprints import NO_STAMP


class Exclusions:
    """Each trip is named by its label in the results, or as MODE/TRIP[TAG=VALUE]."""

    def __init__(self, labels: Any) -> None:
        given = labels if isinstance(labels, Iterable) and not isinstance(labels, str) else [labels]
        self.labels = [checked("exclude", text, each) for each in given]
        self._unused = set(self.labels)
        self._cautions: list[str] = []
        # By MODE/TRIP: each text as it was given, with the tags that it asks for.
        self._wanted: dict[str, list[tuple[str, Tags]]] = {}
        for typed in self.labels:
            self._wanted.setdefault(comparable(typed), []).append((typed, {}))
            bare, tags = split_tags(typed)
            if tags:
                self._wanted.setdefault(comparable(bare), []).append((typed, tags))

    def _naming(self, name: str, trip: Identity) -> list[str]:
        """The given texts that mean the trip, which the results call `name`."""
        by_label = self._wanted.get(comparable(label(trip.mode, name)), [])
        by_own_name = self._wanted.get(comparable(trip.shared_label), [])
        wanted = [*by_label, *((typed, tags) for typed, tags in by_own_name if tags)]
        return [typed for typed, tags in wanted if has_tags(trip.tags, tags)]

    def keeps(self, name: str, trip: Identity) -> bool:
        """`name` is the trip's name in the results."""
        naming = self._naming(name, trip)
        self._unused.difference_update(naming)
        return not naming

    def spare(self, sources: Iterable[Source]) -> Iterable[Source]:
        """Takes the samples from the sources that will be left out, so that they cost no work.

        The sources themselves stay, since the numbers of their namesakes depend on them.
        """
        if not self.labels or not isinstance(sources, list):
            return sources
        wanted = set(map(without_numbers, self._wanted))
        families: dict[str, list[int]] = {}
        for position, source in enumerate(sources):
            family = without_numbers(label(source.mode, source.name))
            if family in wanted:
                families.setdefault(family, []).append(position)
        spared = list(sources)
        with ArchiveReader() as reader:
            for positions in families.values():
                pairs = entries_of([sources[position] for position in positions], reader)
                for entry in self._certain([entry for _, entry in pairs]):
                    position = positions[entry.position]
                    spared[position] = sources[position]._replace(
                        origin=InputError("it is left out"), stamp=NO_STAMP, tags=entry.tags
                    )
        return spared

    def _certain(self, family: list[Entry]) -> list[Entry]:
        """Where tags do not tell namesakes apart, their labels depend on their samples."""
        seen: dict[tuple[str, str], TagIndex[Entry]] = {}
        for entry in family:
            namesakes = seen.setdefault(entry.shared_key, TagIndex())
            if namesakes.first_alike(entry.tags):
                return []
            namesakes.add(entry.tags, entry)
        left_out = [entry for entry in family if self._naming(entry.name, entry.identity)]
        for entry in left_out:
            by_label = any(not tags for _, tags in self._wanted.get(comparable(entry.label), []))
            if by_label and not entry.stored and len(seen[entry.shared_key]) > 1:
                self._cautions.append(
                    f"--exclude {entry.label} means the trip with {spoken_tags(entry.tags)}, but "
                    f"may mean another when recordings are added; {entry.identity} always means it"
                )
        return left_out

    def warnings(self) -> Iterator[str]:
        yield from self._cautions
        for typed in self.labels:
            if typed in self._unused:
                yield f"--exclude {typed} matches no trip; give it as MODE/TRIP"
