"""This module applies a trip list, which relabels, tags or cuts the sources that it names."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from jostle.base.identity import as_typed
from jostle.base.naming import comparable, fold_case
from jostle.batch.sources.row_matching import Match, WaitingRows, match_rows
from jostle.batch.sources.source import Source
from jostle.batch.sources.stretches import Cut, WholeTrip
from jostle.batch.sources.trip_index import Candidate, Entry, TripIndex, entries_of
from jostle.errors import InputError, SettingError
from jostle.readers.lists.moments import Moment
from jostle.readers.lists.trip_list import Row, describe_rows, list_name, read_trip_list
from jostle.readers.options import ReadOptions
from jostle.storage import fingerprints
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader

MOST_WARNINGS = 10


def _limits(row: Row) -> tuple[float, float]:
    """Return the row's start and end in seconds. An empty cell gives an infinite limit."""
    start = row.start.readings[0].seconds if row.start.readings else -math.inf
    return start, row.end.readings[0].seconds if row.end.readings else math.inf


def _are_comparable(moments: Iterable[Moment]) -> bool:
    """Return whether the times are written in the same way, so that their seconds compare."""
    likeliest = (moment.readings[0] for moment in moments if moment.readings)
    return len({(reading.kind, reading.local) for reading in likeliest}) < 2


class _TripList:
    """The rows of a trip list, and the warnings that arise as they are applied."""

    def __init__(self, given: Any, options: ReadOptions, warnings: list[str]) -> None:
        self._name = list_name(given)
        self._warnings = warnings
        self._warning_count = 0
        self._rows = read_trip_list(given, options.date_order, warnings)
        self._tag_names: dict[str, str] = {}  # This maps a folded name to the trips' spelling.

    def _note_tag_names(self, entry: Entry) -> None:
        """Remember how the trips spell the names of their tags."""
        for name in entry.tags:
            self._tag_names.setdefault(fold_case(name), name)

    def _with_trips_spelling(self, row: Row, entry: Entry) -> Row:
        """Return the row with its tags spelt as the trips spell them.

        A list is typed by hand, so its `Person` and `P1` mean the trip's `person` and `p1`.
        """
        names = {fold_case(name): name for name in entry.tags}
        tags = {}
        for typed, value in row.tags.items():
            name = names.get(fold_case(typed)) or self._tag_names.get(fold_case(typed), typed)
            own = entry.tags.get(name, "")
            tags[name] = own if own and as_typed(own) == as_typed(value) else comparable(value)
        return row._replace(mode=comparable(row.mode), tags=tags)

    def _warn(self, text: str) -> None:
        """Add a warning. Beyond `MOST_WARNINGS`, it is only counted."""
        self._warning_count += 1
        if self._warning_count <= MOST_WARNINGS:
            self._warnings.append(f"{self._name}: {text}")

    def _warn_of_matches(self, matches: Iterable[Match]) -> None:
        """Warn once of each remark, with all its rows, and count the warnings not shown."""
        grouped: dict[tuple[str, str], list[int]] = {}
        for row, _, remark in matches:
            if remark:
                grouped.setdefault((row.trip, remark), []).append(row.number)
        for (trip, remark), numbers in grouped.items():
            self._warn(f"{trip!r} in {describe_rows(numbers)} {remark}")
        if self._warning_count > MOST_WARNINGS:
            more = self._warning_count - MOST_WARNINGS
            self._warnings.append(f"{self._name}: and {more:,} more such warnings")

    def _merge_rows(self, rows: list[Row]) -> list[Row]:
        """Return one row for each stretch, sorted by time if the times can be compared.

        Raise SettingError if two rows give one stretch different modes or tags.
        """
        kept: dict[object, Row] = {}
        for row in rows:
            first = kept.setdefault(row.stretch, row)
            pairs = [("mode", first.mode, row.mode)]
            pairs += [(name, first.tags.get(name, ""), tag) for name, tag in row.tags.items()]
            for name, one, other in pairs:
                if one and other and one != other:
                    raise SettingError(
                        f"{self._name}: rows {first.number} and {row.number} give {row.trip!r} "
                        f"the {name} {one!r} and {other!r}; keep one, or give each its from and to"
                    )
            tags = first.tags | row.tags
            kept[row.stretch] = first._replace(mode=first.mode or row.mode, tags=tags)
        if _are_comparable(row.start for row in rows):
            return sorted(kept.values(), key=_limits)
        return list(kept.values())

    def _warn_of_overlaps(self, rows: list[Row]) -> None:
        """Warn of each stretch that ends after the next one starts."""
        for row, later in pairwise(rows):
            (_, end), (next_start, _) = _limits(row), _limits(later)
            if next_start < end and _are_comparable([row.start, row.end, later.start]):
                self._warn(f"rows {row.number} and {later.number} overlap, so samples count twice")

    def _apply_rows(self, source: Source, chosen: list[tuple[Row, Candidate]]) -> Iterator[Source]:
        """Yield what the `chosen` rows make of a source: one source for each stretch."""
        if not chosen:
            yield source
            return
        rows = [self._with_trips_spelling(row, candidate.entry) for row, candidate in chosen]
        rows = self._merge_rows(rows)
        self._warn_of_overlaps(rows)
        origin = source.origin
        if isinstance(origin, InputError | Cut):
            tags = {**source.tags, **rows[0].tags}
            yield source._replace(mode=rows[0].mode or source.mode, tags=tags)
            return
        whole = WholeTrip(origin)
        may_change = isinstance(origin, Place) and origin.being_written
        named_by_number = not all(candidate.is_own_name for _, candidate in chosen)
        for number, row in enumerate(rows, 1):
            suffix = f"-{number:0{len(str(len(rows)))}}" if len(rows) > 1 else ""
            mode = row.mode or source.mode
            # A stored namesake's number means nothing under another name or in another mode.
            keeps_number = named_by_number or (mode == source.mode and not suffix)
            changed = source._replace(
                mode=mode,
                name=(source.name if keeps_number else source.own_name) + suffix,
                unnumbered=source.own_name + suffix,
                tags={**source.tags, **row.tags},
            )
            if any(row.stretch):
                cut = Cut(whole, row.start, row.end, row.confidence if row.mode else "")
                stamp = fingerprints.NO_STAMP
                if source.stamp and not may_change:
                    stamp = fingerprints.fingerprint((source.stamp, cut[1:]))
                changed = changed._replace(origin=cut, stamp=stamp)
            yield changed

    def apply_to_list(self, sources: list[Source]) -> list[Source]:
        """Apply the rows when all the sources are known, so that names may be spelt loosely."""
        with ArchiveReader() as reader:
            index = TripIndex(entry for _, entry in entries_of(sources, reader))
            if any(row.tags for row in self._rows):
                for entry in index.entries:
                    self._note_tag_names(entry)
            matches = list(match_rows(self._rows, index))
            chosen: dict[int, list[tuple[Row, Candidate]]] = {}
            for match in matches:
                for candidate in match.candidates:
                    chosen.setdefault(candidate.entry.position, []).append((match.row, candidate))
            listed: list[Source] = []
            for position, source in enumerate(sources):
                listed += self._apply_rows(source, chosen.get(position, []))
        self._warn_of_matches(matches)
        return listed

    def apply_lazily(self, sources: Iterable[Source]) -> Iterator[Source]:
        """Apply the rows to sources that arrive one by one."""
        waiting = WaitingRows(self._rows)
        remarks: list[Match] = []
        with ArchiveReader() as reader:
            for source, entry in entries_of(sources, reader):
                self._note_tag_names(entry)
                matches = sorted(waiting.matches(entry), key=lambda match: match.row.number)
                remarks += [match for match in matches if match.remark]
                chosen = [(match.row, trip) for match in matches for trip in match.candidates]
                yield from self._apply_rows(source, chosen)
        self._warn_of_matches([*remarks, *waiting.unused()])


def apply_trip_list(
    sources: Iterable[Source], trip_list: Any, options: ReadOptions, warnings: list[str]
) -> Iterable[Source]:
    """Return the sources as the trip list changes them, as a list if `sources` is one.

    Otherwise `warnings` is complete only after the last source has been taken.
    """
    rows = _TripList(trip_list, options, warnings)
    return rows.apply_to_list(sources) if isinstance(sources, list) else rows.apply_lazily(sources)
