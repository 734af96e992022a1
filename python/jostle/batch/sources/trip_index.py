"""This module gives the sources of a batch their labels, and finds them by a typed name.

`jostle.base.identity` explains own names, namesakes and labels.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from jostle.base.identity import Identity, Names, TagIndex, as_typed
from jostle.base.naming import comparable, label
from jostle.batch.sources.source import Source, tags_of, whole_origin
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader

_EXTENSION = re.compile(r"(\.(csv|tsv|txt|json|zip|gz|xlsx?|sqlite|mat|npy|npz|parquet))+$")


def loose_spelling(name: str) -> str:
    """Reduce a trip's name to what stays the same when a person types it or pastes its path.

    >>> loose_spelling("Bus\\\\ Ride  1.CSV"), loose_spelling("007")
    ('bus/ride 1', '7')
    """
    return as_typed(_EXTENSION.sub("", re.sub(r" ?[\\/] ?", "/", as_typed(name))))


class Entry:
    """The names and tags of one source of a batch. It holds no samples.

    `given_name` is the name of the source. `name` is the one in the results, where a later namesake
    has a number. `stored` says whether the trip is in an archive.
    """

    def __init__(self, position: int, source: Source, reader: ArchiveReader) -> None:
        self.position, self.mode = position, source.mode
        self.given_name, self.own_name = source.name, source.own_name
        self.name = source.name
        self.stored = isinstance(whole_origin(source.origin), Place)
        if self.stored:  # Its tags may cost a look into the archive, so they are read when needed.
            self._source, self._reader = source, reader
        else:
            self.tags = tags_of(source, reader)

    @cached_property
    def tags(self) -> dict[str, str]:
        """The tags of the trip, with those of the source merged in."""
        return tags_of(self._source, self._reader)

    @property
    def label(self) -> str:
        """The label MODE/TRIP that the results give the trip."""
        return label(self.mode, self.name)

    @property
    def identity(self) -> Identity:
        """The mode, the own name and the tags."""
        return Identity(self.mode, self.own_name, self.tags)

    @property
    def shared_key(self) -> tuple[str, str]:
        """A key that is the same for all namesakes."""
        return self.mode, comparable(self.own_name)


class _CopyFinder:
    """Finds the sources that are the same trip given again, among those of one mode and name."""

    def __init__(self, first: Entry) -> None:
        self._unindexed = [first]
        self._all: TagIndex[Entry] = TagIndex()
        self._not_stored: TagIndex[Entry] = TagIndex()
        self._stored: dict[str, TagIndex[Entry]] = {}

    def earlier_copy(self, entry: Entry) -> Entry | None:
        """Return an earlier entry of the same trip. If there is none, remember this entry.

        Trips that an archive holds under different names are always different trips.
        """
        for earlier in self._unindexed:
            self._all.add(earlier.tags, earlier)
            self._index_of(earlier).add(earlier.tags, earlier)
        if entry.stored:
            copy = self._index_of(entry).first_alike(entry.tags)
            copy = copy or self._not_stored.first_alike(entry.tags)
        else:
            copy = self._all.first_alike(entry.tags)
        self._unindexed = [] if copy else [entry]
        return copy

    def _index_of(self, entry: Entry) -> TagIndex[Entry]:
        """Return the index to which the entry belongs. Each stored name has its own."""
        if entry.stored:
            return self._stored.setdefault(entry.given_name, TagIndex())
        return self._not_stored


def entries_of(sources: Iterable[Source], reader: ArchiveReader) -> Iterator[tuple[Source, Entry]]:
    """Yield each source with its entry. Copies of one trip get the same label."""
    known = sources if isinstance(sources, Sequence) else ()
    names = Names((source.mode, source.name) for source in known)
    namesakes: dict[tuple[str, str], _CopyFinder] = {}
    for position, source in enumerate(sources):
        entry = Entry(position, source, reader)
        if entry.shared_key in namesakes:
            copy = namesakes[entry.shared_key].earlier_copy(entry)
        else:
            copy = None
            namesakes[entry.shared_key] = _CopyFinder(entry)
        entry.name = copy.name if copy else names.take(source.mode, source.name)
        yield source, entry


class Candidate(NamedTuple):
    """A trip that a typed name may mean. The name may be its own name, its label, or both."""

    entry: Entry
    is_own_name: bool
    is_label: bool


class Candidates:
    """All the trips that one typed name may mean."""

    def __init__(self) -> None:
        self.all: list[Candidate] = []

    @cached_property
    def by_tags(self) -> TagIndex[Candidate]:
        """The same candidates, indexed by their tags."""
        index: TagIndex[Candidate] = TagIndex(as_typed)
        for candidate in self.all:
            index.add(candidate.entry.tags, candidate)
        return index


def spellings(entry: Entry, spell: Callable[[str], str], with_mode: bool) -> dict[str, Candidate]:
    """Return the texts that name a trip, after `spell` has normalised them."""
    own, given, final = (
        spell(label(entry.mode, name) if with_mode else name)
        for name in (entry.own_name, entry.given_name, entry.name)
    )
    return {text: Candidate(entry, text == own, text == final) for text in (own, given, final)}


class TripIndex:
    """Finds sources by MODE/TRIP or by a bare name, with or without a namesake's number."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.entries = list(entries)
        self._tables: dict[tuple[Callable[[str], str], bool], dict[str, Candidates]] = {}

    def look_up(self, typed: str) -> Iterator[Candidates]:
        """Yield the candidates for the exact text first, and then those for looser spellings."""
        for spell in (comparable, loose_spelling):
            for with_mode in (True, False):
                candidates = self._table(spell, with_mode).get(spell(typed))
                if candidates:
                    yield candidates

    def _table(self, spell: Callable[[str], str], with_mode: bool) -> dict[str, Candidates]:
        """Return the candidates by text for one way of spelling. It is built on first use."""
        if (spell, with_mode) not in self._tables:
            table = self._tables[spell, with_mode] = {}
            for entry in self.entries:
                for text, candidate in spellings(entry, spell, with_mode).items():
                    table.setdefault(text, Candidates()).all.append(candidate)
        return self._tables[spell, with_mode]
