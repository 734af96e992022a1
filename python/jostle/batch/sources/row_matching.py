"""Decides which trip each row of a trip list means.

A row names a trip by its own name and its tags, or by its label. A tag that contradicts the row
is never a match.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from jostle.base.identity import TagIndex, as_typed, has_tags, may_be_one_trip, tag_values
from jostle.base.naming import comparable, folded
from jostle.base.tags import spoken_tags
from jostle.batch.sources.trip_index import Bearer, Bearers, Entry, TripIndex, spellings
from jostle.readers.lists.trip_list import Row, is_tag_column

MOST_NAMED = 3  # trips in one remark
NO_MATCH = "matches no trip"


class Match(NamedTuple):
    row: Row
    bearers: Sequence[Bearer]  # none if the row is not used
    remark: str = ""  # continues the sentence "'Bus/ride' in row 2 …"


class _Candidates(NamedTuple):
    """The trips that have a row's name and agree best with its tags."""

    bearers: list[Bearer]
    shared_tags: int
    named: Bearers | None  # all that have the name, whatever their tags


def _candidates(row: Row, index: TripIndex) -> _Candidates:
    first = None
    for named in index.called(row.trip):
        found, shared = named.by_tags.best(row.tags)
        # After a contradiction, only the tags can speak for a trip with a looser spelling.
        if found and (first is None or shared):
            return _Candidates(_spelt_exactly(found, row) if shared else found, shared, named)
        first = first or named
    return _Candidates([], 0, first)


def _spelt_exactly(found: list[Bearer], row: Row) -> list[Bearer]:
    """Letter case and leading zeros count only where they tell two trips apart."""
    given = tag_values(row.tags)

    def is_exact(bearer: Bearer) -> bool:
        own = tag_values(bearer.entry.tags)
        return all(own[name] == given[name] for name in own.keys() & given.keys())

    return list(filter(is_exact, found)) or found


def _narrowed(candidates: _Candidates, by_number: set[tuple[str, str]]) -> list[Bearer]:
    """`by_number` holds the namesakes of which the list calls one by a number."""
    found, shared, _ = candidates
    labelled = [each for each in found if each.is_label]
    if shared:
        found = [each for each in found if each.is_own_name] or found
    elif any(not each.is_own_name for each in labelled):
        return labelled
    # Where other rows say `ride (2)` and so on, the plain name is the label of the first.
    kept = [each for each in found if each.is_label or each.entry.shared_key not in by_number]
    found = (kept or found) if shared else kept
    if not shared and labelled and _have_one_identity(found):
        return labelled
    return found


def _have_one_identity(found: list[Bearer]) -> bool:
    if len(found) < 2:
        return True
    fullest = max((each.entry for each in found), key=lambda entry: len(entry.tags))
    return all(
        each.entry.shared_key == fullest.shared_key
        and may_be_one_trip(each.entry.tags, fullest.tags)
        for each in found
    )


def _contradicted(row: Row, entry: Entry) -> dict[str, str]:
    """The trip's tags to which the row gives another value."""
    given = tag_values(row.tags, as_typed)
    return {
        name: value
        for name, value in entry.tags.items()
        if given.get(folded(name)) not in (None, as_typed(value))
    }


def _is_correction(row: Row, named: Bearers, rows_with_name: int) -> bool:
    """A row that does nothing else than change the tags of the only trip of its name."""
    if rows_with_name > 1 or row.mode or any(row.stretch):
        return False
    own = tag_values(named.all[0].entry.tags)
    return tag_values(row.tags).keys() <= own.keys() and all(
        each.is_own_name and each.is_label for each in named.all
    )


def _contradiction(row: Row, named: Bearers, rows_with_name: int) -> Match:
    entry = named.all[0].entry
    own = _contradicted(row, entry)
    names = set(map(folded, own))
    given = spoken_tags({name: each for name, each in row.tags.items() if folded(name) in names})
    if _is_correction(row, named, rows_with_name):
        return Match(row, named.all, f"changes the trip's {spoken_tags(own)} to {given}")
    remark = f"{NO_MATCH}, as none of that name has {given}"
    if len(named.all) == 1:
        remark += (
            f" ({entry.label} has {spoken_tags(own)}; to correct that, "
            "give it one row that holds only the trip and that tag)"
        )
    return Match(row, [], remark)


def _ambiguity(row: Row, found: list[Bearer]) -> Match:
    some = [each.entry for each in found[:MOST_NAMED]]
    labels = " or ".join(entry.label for entry in some)
    if len(found) > MOST_NAMED:
        labels += " or …"
    telling = [
        name
        for entry in some
        for name, value in entry.tags.items()
        if not all(has_tags(other.tags, {name: value}) for other in some)
    ]
    advice = f"add the column {telling[0]}" if telling else "give it as MODE/TRIP"
    return Match(row, [], f"is not used, as it may be {labels}; {advice}")


def _decided(row: Row, found: list[Bearer], shared_tags: int) -> Match:
    if not found:
        return Match(row, [], NO_MATCH)
    unsupported = not shared_tags and not any(each.is_label for each in found)
    if not _have_one_identity(found) or (unsupported and len(found) > 1):
        return _ambiguity(row, found)
    if len(found) > 1:
        return Match(row, found, f"is the name of {len(found)} inputs, and applies to each")
    if unsupported:
        entry = found[0].entry
        whose = f" ({spoken_tags(entry.tags)})" if entry.tags else ""
        return Match(row, found, f"is taken to mean {entry.label}{whose}")
    return Match(row, found)


def matches(rows: Sequence[Row], index: TripIndex) -> Iterator[Match]:
    """The match of each row, when all the trips are known."""
    candidates = [_candidates(row, index) for row in rows]
    by_number = {
        each.entry.shared_key
        for found in candidates
        if found.named and not found.named.all[0].is_own_name
        for each in found.named.all
    }
    rows_of_trip = Counter(found.named.all[0].entry for found in candidates if found.named)
    for row, found in zip(rows, candidates, strict=True):
        if found.named and not found.bearers:
            yield _contradiction(row, found.named, rows_of_trip[found.named.all[0].entry])
        else:
            yield _decided(row, _narrowed(found, by_number), found.shared_tags)


class WaitingRows:
    """Matches rows to trips that pass one by one.

    The later trips are not known, so a name must be exact. It means the first trip that has it,
    and that no tag of the row contradicts.
    """

    def __init__(self, rows: Iterable[Row]) -> None:
        self._unused: dict[int, Row] = {}
        self._by_name: dict[str, TagIndex[Row]] = {}
        self._names_seen: set[str] = set()
        for row in rows:
            self._unused[row.number] = row
            self._by_name.setdefault(comparable(row.trip), TagIndex(as_typed)).add(row.tags, row)

    def matches(self, entry: Entry) -> Iterator[Match]:
        names = spellings(entry, comparable, False) | spellings(entry, comparable, True)
        for name in sorted(names.keys() & self._by_name.keys()):
            self._names_seen.add(name)
            for row in self._by_name[name].agreeing(entry.tags):
                if self._unused.pop(row.number, None):
                    yield Match(row, [names[name]])
                else:
                    remark = f"is also the name of the later {entry.label}, which is left"
                    yield Match(row, [], remark)

    def unused(self) -> Iterator[Match]:
        for row in self._unused.values():
            remark = NO_MATCH
            if comparable(row.trip) in self._names_seen:
                remark += f", as none of that name has {spoken_tags(row.tags)}"
            yield Match(row, [], remark)


class RowName(NamedTuple):
    """The cells by which a row means one trip."""

    trip: str
    tags: dict[str, str]


def row_names(entries: Sequence[Entry]) -> dict[str, RowName]:
    """By label. A number appears only where the tags cannot tell a trip from its namesakes."""
    namesakes: dict[tuple[str, str], TagIndex[Entry]] = {}
    spelt: dict[str, str] = {}
    for entry in entries:
        namesakes.setdefault(entry.shared_key, TagIndex(as_typed)).add(entry.tags, entry)
    names: dict[str, RowName] = {}
    for entry in entries:
        tags = {
            spelt.setdefault(folded(name), name): value
            for name, value in entry.tags.items()
            if is_tag_column(name)
        }
        found, _ = namesakes[entry.shared_key].best(tags)
        is_clear = all(each.name == entry.name for each in found)
        if tags and is_clear:
            names.setdefault(entry.label, RowName(entry.identity.shared_label, tags))
        else:
            names.setdefault(entry.label, RowName(entry.label, tags))
    return names
