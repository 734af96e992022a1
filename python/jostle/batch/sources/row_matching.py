"""This module decides which trip each row of a trip list means.

A row names a trip by its own name and its tags, or by its label. A trip with a tag that contradicts
the row is no match, unless the row does nothing but correct that tag.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from jostle.base.identity import TagIndex, as_typed, has_tags, may_be_one_trip, tag_values
from jostle.base.naming import comparable, fold_case
from jostle.base.tags import format_tags
from jostle.batch.sources.trip_index import Candidate, Candidates, Entry, TripIndex, spellings
from jostle.readers.lists.trip_list import Row, is_tag_column

MOST_NAMED = 3  # A remark names at most this many trips.
NO_MATCH = "matches no trip"


class Match(NamedTuple):
    """The trips to which a row applies. There are no `candidates` if the row is not used.

    `remark` is for a warning. It continues the sentence "'Bus/ride' in row 2 …".
    """

    row: Row
    candidates: Sequence[Candidate]
    remark: str = ""


class _Shortlist(NamedTuple):
    """The trips that have a row's name and agree best with its tags.

    `shared_tags` counts the tags that they share with the row. `named` holds all the trips that
    have the name, whatever their tags.
    """

    candidates: list[Candidate]
    shared_tags: int
    named: Candidates | None


def _shortlist(row: Row, index: TripIndex) -> _Shortlist:
    """Look the row's name up, from the exact spelling to looser ones, until its tags fit."""
    first = None
    for named in index.look_up(row.trip):
        trips, shared = named.by_tags.best(row.tags)
        # If the tags ruled out an exact spelling, a looser one counts only if it shares a tag.
        if trips and (first is None or shared):
            return _Shortlist(_prefer_exact_tags(trips, row) if shared else trips, shared, named)
        first = first or named
    return _Shortlist([], 0, first)


def _prefer_exact_tags(trips: list[Candidate], row: Row) -> list[Candidate]:
    """Keep the trips whose tags are spelt exactly as in the row, or all if there is none.

    So letter case and leading zeros count only where they tell two trips apart.
    """
    given = tag_values(row.tags)

    def is_exact(candidate: Candidate) -> bool:
        own = tag_values(candidate.entry.tags)
        return all(own[name] == given[name] for name in own.keys() & given.keys())

    return list(filter(is_exact, trips)) or trips


def _narrow_down(shortlist: _Shortlist, numbered_keys: set[tuple[str, str]]) -> list[Candidate]:
    """Decide whether the row's text is an own name or a label, and return the trips it means.

    `numbered_keys` holds the `shared_key` of namesakes of which some row names one by its number.
    """
    trips, shared, _ = shortlist
    labelled = [trip for trip in trips if trip.is_label]
    if shared:
        trips = [trip for trip in trips if trip.is_own_name] or trips
    elif any(not trip.is_own_name for trip in labelled):
        return labelled
    # If other rows say `ride (2)` and so on, then `ride` is the label of the first namesake.
    kept = [trip for trip in trips if trip.is_label or trip.entry.shared_key not in numbered_keys]
    trips = (kept or trips) if shared else kept
    if not shared and labelled and _have_one_identity(trips):
        return labelled
    return trips


def _have_one_identity(trips: list[Candidate]) -> bool:
    """Return whether the candidates are all copies of one trip."""
    if len(trips) < 2:
        return True
    fullest = max((trip.entry for trip in trips), key=lambda entry: len(entry.tags))
    return all(
        trip.entry.shared_key == fullest.shared_key
        and may_be_one_trip(trip.entry.tags, fullest.tags)
        for trip in trips
    )


def _contradicted_tags(row: Row, entry: Entry) -> dict[str, str]:
    """Return the trip's tags to which the row gives another value."""
    given = tag_values(row.tags, as_typed)
    return {
        name: value
        for name, value in entry.tags.items()
        if given.get(fold_case(name)) not in (None, as_typed(value))
    }


def _is_correction(row: Row, named: Candidates, rows_with_name: int) -> bool:
    """Return whether the row only changes tags of the one trip that has its name."""
    if rows_with_name > 1 or row.mode or any(row.stretch):
        return False
    adds_tags = tag_values(row.tags).keys() - tag_values(named.all[0].entry.tags).keys()
    return not adds_tags and all(trip.is_own_name and trip.is_label for trip in named.all)


def _match_despite_tags(row: Row, named: Candidates, rows_with_name: int) -> Match:
    """Match a row that contradicts every trip of its name. Only a correction is applied."""
    entry = named.all[0].entry
    own = _contradicted_tags(row, entry)
    names = set(map(fold_case, own))
    given = format_tags({name: tag for name, tag in row.tags.items() if fold_case(name) in names})
    if _is_correction(row, named, rows_with_name):
        return Match(row, named.all, f"changes the trip's {format_tags(own)} to {given}")
    remark = f"{NO_MATCH}, as none of that name has {given}"
    if len(named.all) == 1:
        remark += (
            f" ({entry.label} has {format_tags(own)}; to correct that, "
            "give it one row that holds only the trip and that tag)"
        )
    return Match(row, [], remark)


def _ambiguous_match(row: Row, trips: list[Candidate]) -> Match:
    """Return the match of a row that may mean several trips, with advice on how to mend it."""
    shown = [trip.entry for trip in trips[:MOST_NAMED]]
    labels = " or ".join(entry.label for entry in shown)
    if len(trips) > MOST_NAMED:
        labels += " or …"
    differing = [
        name
        for entry in shown
        for name, value in entry.tags.items()
        if not all(has_tags(other.tags, {name: value}) for other in shown)
    ]
    advice = f"add the column {differing[0]}" if differing else "give it as MODE/TRIP"
    return Match(row, [], f"is not used, as it may be {labels}; {advice}")


def _decide(row: Row, trips: list[Candidate], shared_tags: int, by_number: bool) -> Match:
    """Apply the row if the candidates are one trip, and add a remark if there is any doubt.

    `by_number` says that the list tells these namesakes apart by their numbers.
    """
    if not trips:
        return Match(row, [], NO_MATCH)
    is_guess = not shared_tags and not any(trip.is_label for trip in trips)
    if not _have_one_identity(trips) or (is_guess and len(trips) > 1):
        return _ambiguous_match(row, trips)
    if len(trips) > 1:
        return Match(row, trips, f"is the name of {len(trips)} inputs, and applies to each")
    if is_guess:
        entry = trips[0].entry
        whose = f" ({format_tags(entry.tags)})" if entry.tags else ""
        return Match(row, trips, f"is taken to mean {entry.label}{whose}")
    if by_number and not shared_tags and trips[0].entry.tags and not trips[0].entry.stored:
        remark = (
            f"means the trip with {format_tags(trips[0].entry.tags)}, but may mean another when "
            "recordings are added; give the row a column with its tag"
        )
        return Match(row, trips, remark)
    return Match(row, trips)


def match_rows(rows: Sequence[Row], index: TripIndex) -> Iterator[Match]:
    """Yield the match of each row, when all the trips are known in advance."""
    shortlists = [_shortlist(row, index) for row in rows]
    named = [shortlist.named.all for shortlist in shortlists if shortlist.named]
    numbered_keys = {
        trip.entry.shared_key for trips in named if not trips[0].is_own_name for trip in trips
    }
    rows_of_trip = Counter(trips[0].entry for trips in named)
    for row, shortlist in zip(rows, shortlists, strict=True):
        if shortlist.named and not shortlist.candidates:
            row_count = rows_of_trip[shortlist.named.all[0].entry]
            yield _match_despite_tags(row, shortlist.named, row_count)
        else:
            trips = _narrow_down(shortlist, numbered_keys)
            by_number = bool(trips) and trips[0].entry.shared_key in numbered_keys
            yield _decide(row, trips, shortlist.shared_tags, by_number)


class WaitingRows:
    """Matches rows to trips that arrive one by one, as from a generator.

    The later trips are not known yet, so a name must be exact. A row means the first trip that has
    its name, and that none of its tags contradicts.
    """

    def __init__(self, rows: Iterable[Row]) -> None:
        self._unused: dict[int, Row] = {}
        self._by_name: dict[str, TagIndex[Row]] = {}
        self._names_seen: set[str] = set()
        for row in rows:
            self._unused[row.number] = row
            self._by_name.setdefault(comparable(row.trip), TagIndex(as_typed)).add(row.tags, row)

    def matches(self, entry: Entry) -> Iterator[Match]:
        """Yield a match for each row that names this trip."""
        names = spellings(entry, comparable, False) | spellings(entry, comparable, True)
        for name in sorted(names.keys() & self._by_name.keys()):
            self._names_seen.add(name)
            for row in self._by_name[name].agreeing(entry.tags):
                if self._unused.pop(row.number, None):
                    yield Match(row, [names[name]])
                else:
                    remark = f"is also the name of the later {entry.label}, which is unchanged"
                    yield Match(row, [], remark)

    def unused(self) -> Iterator[Match]:
        """Yield a match without trips for each row that no trip has taken."""
        for row in self._unused.values():
            remark = NO_MATCH
            if comparable(row.trip) in self._names_seen:
                remark += f", as none of that name has {format_tags(row.tags)}"
            yield Match(row, [], remark)


class RowName(NamedTuple):
    """The cells with which a row of a trip list names exactly one trip."""

    trip: str
    tags: dict[str, str]


def row_names(entries: Sequence[Entry]) -> dict[str, RowName]:
    """Return the cells that name each trip in a trip list, by the trip's label.

    A name has a number only if the tags cannot tell the trip from its namesakes.
    """
    namesakes: dict[tuple[str, str], TagIndex[Entry]] = {}
    tag_spellings: dict[str, str] = {}
    for entry in entries:
        namesakes.setdefault(entry.shared_key, TagIndex(as_typed)).add(entry.tags, entry)
    names: dict[str, RowName] = {}
    for entry in entries:
        tags = {
            tag_spellings.setdefault(fold_case(name), name): value
            for name, value in entry.tags.items()
            if is_tag_column(name)
        }
        alike, _ = namesakes[entry.shared_key].best(tags)
        is_clear = all(other.name == entry.name for other in alike)
        trip = entry.identity.shared_label if tags and is_clear else entry.label
        names.setdefault(entry.label, RowName(trip, tags))
    return names
