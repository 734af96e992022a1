"""Applies a trip list to the sources of a batch: each listed one is relabelled, tagged or cut."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from jostle.base.identity import as_typed
from jostle.base.naming import comparable, folded
from jostle.batch.sources.row_matching import Match, WaitingRows, matches
from jostle.batch.sources.source import Source
from jostle.batch.sources.stretches import Cut, Whole
from jostle.batch.sources.trip_index import Bearer, Entry, TripIndex, entries_of
from jostle.errors import InputError, SettingError
from jostle.readers.lists.moments import Moment
from jostle.readers.lists.trip_list import Row, list_name, read_trip_list, spoken_rows
from jostle.readers.options import ReadOptions
from jostle.storage import fingerprints
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader

MOST_WARNINGS = 10


def _seconds(moment: Moment, otherwise: float) -> float:
    return moment.readings[0].seconds if moment.readings else otherwise


class _Listing:
    def __init__(self, given: Any, options: ReadOptions, warnings: list[str]) -> None:
        self._name, self._warnings, self._warned = list_name(given), warnings, 0
        self._rows = read_trip_list(given, options.date_order, warnings)
        self._tag_names: dict[str, str] = {}  # as the trips spell them, by their folded form

    def _note_tag_names(self, entry: Entry) -> None:
        for name in entry.tags:
            self._tag_names.setdefault(folded(name), name)

    def _with_own_spelling(self, row: Row, entry: Entry) -> Row:
        """A list is typed by hand, so its `Person` and `P1` are the trip's `person` and `p1`."""
        names = {folded(name): name for name in entry.tags}
        tags = {}
        for typed, value in row.tags.items():
            name = names.get(folded(typed)) or self._tag_names.get(folded(typed), typed)
            own = entry.tags.get(name, "")
            tags[name] = own if own and as_typed(own) == as_typed(value) else comparable(value)
        return row._replace(mode=comparable(row.mode), tags=tags)

    def _warn(self, text: str) -> None:
        self._warned += 1
        if self._warned <= MOST_WARNINGS:
            self._warnings.append(f"{self._name}: {text}")

    def _conclude(self, found: Iterable[Match]) -> None:
        grouped: dict[tuple[str, str], list[int]] = {}
        for row, _, remark in found:
            if remark:
                grouped.setdefault((row.trip, remark), []).append(row.number)
        for (trip, remark), numbers in grouped.items():
            self._warn(f"{trip!r} in {spoken_rows(numbers)} {remark}")
        if self._warned > MOST_WARNINGS:
            self._warnings.append(f"{self._name}: and {self._warned - MOST_WARNINGS:,} more such")

    def _merged(self, rows: list[Row]) -> list[Row]:
        """One for each stretch, in order of time if they are written alike."""
        kept: dict[object, Row] = {}
        for row in rows:
            first = kept.setdefault(row.stretch, row)
            pairs = [("mode", first.mode, row.mode)]
            pairs += [(name, first.tags.get(name, ""), each) for name, each in row.tags.items()]
            for name, one, other in pairs:
                if one and other and one != other:
                    raise SettingError(
                        f"{self._name}: rows {first.number} and {row.number} give {row.trip!r} "
                        f"the {name} {one!r} and {other!r}; keep one, or give each its from and to"
                    )
            kept[row.stretch] = first._replace(
                mode=first.mode or row.mode, tags=first.tags | row.tags
            )
        if len({row.start.readings[0][::2] for row in rows if row.start.readings}) > 1:
            return list(kept.values())
        return sorted(
            kept.values(),
            key=lambda row: (_seconds(row.start, -math.inf), _seconds(row.end, math.inf)),
        )

    def _warn_of_overlaps(self, rows: list[Row]) -> None:
        for row, later in pairwise(rows):
            moments = (row.start, row.end, later.start)
            kinds = {each.readings[0][::2] for each in moments if each.readings}
            if len(kinds) < 2 and _seconds(later.start, -math.inf) < _seconds(row.end, math.inf):
                self._warn(f"rows {row.number} and {later.number} overlap, so samples count twice")

    def _changed(self, source: Source, chosen: list[tuple[Row, Bearer]]) -> Iterator[Source]:
        if not chosen:
            yield source
            return
        rows = self._merged([self._with_own_spelling(row, each.entry) for row, each in chosen])
        self._warn_of_overlaps(rows)
        origin = source.origin
        if isinstance(origin, InputError | Cut):
            tags = {**source.tags, **rows[0].tags}
            yield source._replace(mode=rows[0].mode or source.mode, tags=tags)
            return
        whole, live = Whole(origin), isinstance(origin, Place) and origin.being_written
        by_number = not all(bearer.is_own_name for _, bearer in chosen)
        for number, row in enumerate(rows, 1):
            suffix = f"-{number:0{len(str(len(rows)))}}" if len(rows) > 1 else ""
            mode = row.mode or source.mode
            # A stored namesake's number means nothing under another name or in another mode.
            keeps_number = by_number or (mode == source.mode and not suffix)
            changed = source._replace(
                mode=mode,
                name=(source.name if keeps_number else source.own_name) + suffix,
                unnumbered=source.own_name + suffix,
                tags={**source.tags, **row.tags},
            )
            if any(row.stretch):
                cut = Cut(whole, row.start, row.end, row.confidence if row.mode else "")
                stamp = source.stamp and fingerprints.fingerprint((source.stamp, cut[1:]))
                changed = changed._replace(
                    origin=cut, stamp=fingerprints.NO_STAMP if live else stamp
                )
            yield changed

    def of_all(self, sources: list[Source]) -> list[Source]:
        with ArchiveReader() as reader:
            index = TripIndex(entry for _, entry in entries_of(sources, reader))
            if any(row.tags for row in self._rows):
                for entry in index.entries:
                    self._note_tag_names(entry)
            found = list(matches(self._rows, index))
            chosen: dict[int, list[tuple[Row, Bearer]]] = {}
            for match in found:
                for bearer in match.bearers:
                    chosen.setdefault(bearer.entry.position, []).append((match.row, bearer))
            listed = [
                each
                for position, source in enumerate(sources)
                for each in self._changed(source, chosen.get(position, []))
            ]
        self._conclude(found)
        return listed

    def in_passing(self, sources: Iterable[Source]) -> Iterator[Source]:
        waiting = WaitingRows(self._rows)
        remarks: list[Match] = []
        with ArchiveReader() as reader:
            for source, entry in entries_of(sources, reader):
                self._note_tag_names(entry)
                found = sorted(waiting.matches(entry), key=lambda match: match.row.number)
                remarks += [match for match in found if match.remark]
                chosen = [(match.row, bearer) for match in found for bearer in match.bearers]
                yield from self._changed(source, chosen)
        self._conclude([*remarks, *waiting.unused()])


def as_listed(
    sources: Iterable[Source], trip_list: Any, options: ReadOptions, warnings: list[str]
) -> Iterable[Source]:
    """A list if `sources` is one. Adds to `warnings`, at the latest when the last is taken."""
    listing = _Listing(trip_list, options, warnings)
    return listing.of_all(sources) if isinstance(sources, list) else listing.in_passing(sources)
