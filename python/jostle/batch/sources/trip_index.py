"""Gives the sources of a batch their identities and labels, and finds them by a typed name."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from jostle.base.identity import Identity, Names, TagIndex, as_typed
from jostle.base.naming import comparable, label
from jostle.batch.sources.source import Source, tags_of, uncut
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader

_EXTENSION = re.compile(r"(\.(csv|tsv|txt|json|zip|gz|xlsx?|sqlite|mat|npy|npz|parquet))+$")


def loosely(name: str) -> str:
    """What is left of a trip's name after a person has typed it, or pasted its path.

    >>> loosely("Bus\\\\ Ride  1.CSV"), loosely("007")
    ('bus/ride 1', '7')
    """
    return as_typed(_EXTENSION.sub("", re.sub(r" ?[\\/] ?", "/", as_typed(name))))


class Entry:
    """One source of a batch. It holds no samples."""

    def __init__(self, position: int, source: Source, reader: ArchiveReader) -> None:
        self.position, self.mode = position, source.mode
        self.given_name, self.own_name = source.name, source.own_name
        self.name = source.name  # with the number that the results give a later namesake
        self.stored = isinstance(uncut(source.origin), Place)
        if self.stored:  # Its tags may cost a look into the archive, so they are read when needed.
            self._source, self._reader = source, reader
        else:
            self.tags = tags_of(source, reader)

    @cached_property
    def tags(self) -> dict[str, str]:
        return tags_of(self._source, self._reader)

    @property
    def label(self) -> str:
        return label(self.mode, self.name)

    @property
    def identity(self) -> Identity:
        return Identity(self.mode, self.own_name, self.tags)

    @property
    def shared_key(self) -> tuple[str, str]:
        """This is equal for namesakes."""
        return self.mode, comparable(self.own_name)


class _Namesakes:
    """Tells which of the sources of one mode and own name are one trip that was given again."""

    def __init__(self, first: Entry) -> None:
        self._unindexed = [first]
        self._all: TagIndex[Entry] = TagIndex()
        self._not_stored: TagIndex[Entry] = TagIndex()
        self._stored: dict[str, TagIndex[Entry]] = {}

    def earlier_copy(self, entry: Entry) -> Entry | None:
        """Trips that an archive holds under different names are different trips."""
        for each in self._unindexed:
            self._all.add(each.tags, each)
            self._index_of(each).add(each.tags, each)
        if entry.stored:
            copy = self._index_of(entry).first_alike(entry.tags)
            copy = copy or self._not_stored.first_alike(entry.tags)
        else:
            copy = self._all.first_alike(entry.tags)
        self._unindexed = [] if copy else [entry]
        return copy

    def _index_of(self, entry: Entry) -> TagIndex[Entry]:
        if entry.stored:
            return self._stored.setdefault(entry.given_name, TagIndex())
        return self._not_stored


def entries_of(sources: Iterable[Source], reader: ArchiveReader) -> Iterator[tuple[Source, Entry]]:
    """Each source with its entry. Copies of one trip share a label."""
    known = sources if isinstance(sources, Sequence) else ()
    names = Names((source.mode, source.name) for source in known)
    namesakes: dict[tuple[str, str], _Namesakes] = {}
    for position, source in enumerate(sources):
        entry, copy = Entry(position, source, reader), None
        if entry.shared_key in namesakes:
            copy = namesakes[entry.shared_key].earlier_copy(entry)
        else:
            namesakes[entry.shared_key] = _Namesakes(entry)
        entry.name = copy.name if copy else names.take(source.mode, source.name)
        yield source, entry


class Bearer(NamedTuple):
    """A trip that a typed name may mean."""

    entry: Entry
    is_own_name: bool
    is_label: bool


class Bearers:
    """All the trips that one typed name may mean."""

    def __init__(self) -> None:
        self.all: list[Bearer] = []

    @cached_property
    def by_tags(self) -> TagIndex[Bearer]:
        index: TagIndex[Bearer] = TagIndex(as_typed)
        for bearer in self.all:
            index.add(bearer.entry.tags, bearer)
        return index


def spellings(entry: Entry, spell: Callable[[str], str], with_mode: bool) -> dict[str, Bearer]:
    """The texts that name a trip."""
    own, given, name = (
        spell(label(entry.mode, each) if with_mode else each)
        for each in (entry.own_name, entry.given_name, entry.name)
    )
    return {text: Bearer(entry, text == own, text == name) for text in (own, given, name)}


class TripIndex:
    """Finds sources by MODE/TRIP or by a bare name, with or without a namesake's number."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.entries = list(entries)
        self._tables: dict[tuple[Callable[[str], str], bool], dict[str, Bearers]] = {}

    def called(self, typed: str) -> Iterator[Bearers]:
        """The bearers of the exact text come first, and then those of looser spellings."""
        for spell in (comparable, loosely):
            for with_mode in (True, False):
                bearers = self._table(spell, with_mode).get(spell(typed))
                if bearers:
                    yield bearers

    def _table(self, spell: Callable[[str], str], with_mode: bool) -> dict[str, Bearers]:
        if (spell, with_mode) not in self._tables:
            table = self._tables[spell, with_mode] = {}
            for entry in self.entries:
                for text, bearer in spellings(entry, spell, with_mode).items():
                    table.setdefault(text, Bearers()).all.append(bearer)
        return self._tables[spell, with_mode]
