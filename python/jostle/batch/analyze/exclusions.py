"""This module applies `exclude`, which leaves trips out of the results."""

from collections.abc import Iterable, Iterator
from typing import Any

from jostle.base.identity import Identity, TagIndex, has_tags, split_tags, without_numbers
from jostle.base.naming import comparable, label
from jostle.base.rules import checked, text
from jostle.base.tags import Tags, format_tags
from jostle.batch.sources.source import Source
from jostle.batch.sources.trip_index import Entry, entries_of
from jostle.errors import InputError
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.fingerprints import NO_STAMP


class Exclusions:
    """The trips to leave out. Each is named by its label, or as MODE/TRIP[TAG=VALUE]."""

    def __init__(self, labels: Any) -> None:
        given = labels if isinstance(labels, Iterable) and not isinstance(labels, str) else [labels]
        self.labels = [checked("exclude", text, typed) for typed in given]
        self._unused = set(self.labels)
        self._warnings: list[str] = []
        # This maps MODE/TRIP to each text as it was typed, with the tags that the text asks for.
        self._wanted: dict[str, list[tuple[str, Tags]]] = {}
        for typed in self.labels:
            self._wanted.setdefault(comparable(typed), []).append((typed, {}))
            bare, tags = split_tags(typed)
            if tags:
                self._wanted.setdefault(comparable(bare), []).append((typed, tags))

    def _texts_for(self, name: str, trip: Identity) -> list[str]:
        """Return the typed texts that mean this trip, whose name in the results is `name`."""
        by_label = self._wanted.get(comparable(label(trip.mode, name)), [])
        by_own_name = self._wanted.get(comparable(trip.shared_label), [])
        wanted = [*by_label, *((typed, tags) for typed, tags in by_own_name if tags)]
        return [typed for typed, tags in wanted if has_tags(trip.tags, tags)]

    def keeps(self, name: str, trip: Identity) -> bool:
        """Return whether the trip stays in the results, where its name is `name`."""
        texts = self._texts_for(name, trip)
        self._unused.difference_update(texts)
        return not texts

    def skip_loading(self, sources: Iterable[Source]) -> Iterable[Source]:
        """Replace the origin of each excluded source by an error, so that it is never read.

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
        result = list(sources)
        with ArchiveReader() as reader:
            for positions in families.values():
                pairs = entries_of([sources[position] for position in positions], reader)
                for entry in self._surely_excluded([entry for _, entry in pairs]):
                    position = positions[entry.position]
                    result[position] = sources[position]._replace(
                        origin=InputError("it is left out"), stamp=NO_STAMP, tags=entry.tags
                    )
        return result

    def _surely_excluded(self, family: list[Entry]) -> list[Entry]:
        """Return the namesakes that are known to be excluded before any samples are read.

        If tags do not tell the namesakes apart, their labels depend on their samples, so none is
        returned.
        """
        seen: dict[tuple[str, str], TagIndex[Entry]] = {}
        for entry in family:
            namesakes = seen.setdefault(entry.shared_key, TagIndex())
            if namesakes.first_alike(entry.tags):
                return []
            namesakes.add(entry.tags, entry)
        left_out = [entry for entry in family if self._texts_for(entry.name, entry.identity)]
        for entry in left_out:
            by_label = any(not tags for _, tags in self._wanted.get(comparable(entry.label), []))
            if by_label and not entry.stored and len(seen[entry.shared_key]) > 1:
                self._warnings.append(
                    f"--exclude {entry.label} means the trip with {format_tags(entry.tags)}, but "
                    f"may mean another when recordings are added; {entry.identity} always means it"
                )
        return left_out

    def warnings(self) -> Iterator[str]:
        """Yield warnings of labels that may change their meaning, or that match no trip."""
        yield from self._warnings
        for typed in self.labels:
            if typed in self._unused:
                yield f"--exclude {typed} matches no trip; give it as MODE/TRIP, as in the results"
