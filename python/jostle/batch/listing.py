"""Applies a trip list to the sources of a batch: each listed one is relabelled, tagged or cut."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from jostle.base.naming import comparable, folded, label
from jostle.base.tags import may_be_one_trip
from jostle.batch.cuts import Cut, Whole
from jostle.batch.sources import Source, tags_of
from jostle.errors import InputError, SettingError
from jostle.readers.moments import Moment
from jostle.readers.options import ReadOptions
from jostle.readers.trip_list import Row, list_name, read_trip_list, spoken_rows
from jostle.storage import identity
from jostle.storage.archive import Place
from jostle.storage.archive_reader import ArchiveReader

MOST_WARNINGS = 10
_EXTENSION = re.compile(r"(\.(csv|tsv|txt|json|zip|gz|xlsx?|sqlite|mat|npy|npz|parquet))+$")


def loosely(name: str) -> str:
    """What is left of a name after typing it, pasting it, or a spreadsheet's help.

    >>> loosely("Bus\\\\ Ride  1.CSV"), loosely("007")
    ('bus/ride 1', '7')
    """
    name = re.sub(r" ?[\\/] ?", "/", " ".join(folded(name).split()))
    return re.sub(r"^0*(\d+?)([.,]0+)?$", r"\1", _EXTENSION.sub("", name))


class _Known(NamedTuple):
    """One trip, which may have been given more than once."""

    label: str  # with the number that the results give a namesake
    tags: dict[str, str]
    places: list[int]  # among the sources


class _Index:
    def __init__(self, reader: ArchiveReader) -> None:
        self._reader = reader
        self._lone: dict[tuple[str, str], Source] = {}  # whose tags nothing has needed yet
        self._namesakes: dict[tuple[str, str], list[_Known]] = {}
        self._keys: list[dict[str, list[_Known]]] = [{}, {}, {}, {}]

    def add(self, place: int, source: Source) -> list[str]:
        """Returns the names by which a row can mean it."""
        others, tags = self._namesakes.setdefault(key := (source.mode, source.name), []), {}
        if others:
            if first := self._lone.pop(key, None):
                others[0].tags.update(tags_of(first, self._reader))
            tags = tags_of(source, self._reader)
        else:
            self._lone[key] = source if isinstance(source.origin, Place) else _light(source)
        same = next((each for each in others if may_be_one_trip(each.tags, tags)), None)
        number = (others.index(same) if same else len(others)) + 1
        names = [source.name, *[f"{source.name} ({number})"] * (number > 1)]
        labels = [label(source.mode, name) for name in names]
        if same:
            same.places.append(place)
        else:
            others.append(known := _Known(labels[-1], tags, [place]))
            spellings = _spellings(labels, names)
            for keys, each in zip(self._keys, spellings, strict=True):
                for spelling in each:
                    keys.setdefault(spelling, []).append(known)
        return [comparable(each) for each in (*labels, *names)]

    def meant_by(self, row: Row) -> list[_Known]:
        """Of namesakes, those whose tags the row repeats."""
        spellings = [comparable(row.trip)] * 2 + [loosely(row.trip)] * 2
        matches = (keys.get(each) for keys, each in zip(self._keys, spellings, strict=True))
        found = next(filter(None, matches), [])
        given = {(folded(name), value) for name, value in row.tags.items()}
        shared = [len(given & {(folded(k), v) for k, v in each.tags.items()}) for each in found]
        return [each for each, count in zip(found, shared, strict=True) if count == max(shared)]


def listed_names(sources: Iterable[Source]) -> Iterator[tuple[Source, str]]:
    """The name by which a row means each. One that no row can tell from an earlier one has its."""
    with ArchiveReader() as reader:
        index = _Index(reader)
        for place, source in enumerate(sources):
            names = index.add(place, source)
            yield source, names[len(names) // 2 - 1]


def _spellings(labels: list[str], names: list[str]) -> list[set[str]]:
    return [set(map(spell, each)) for spell in (comparable, loosely) for each in (labels, names)]


def _light(source: Source) -> Source:
    """Without the samples of a trip in memory."""
    own = getattr(source.origin, "tags", {})
    return source._replace(origin=InputError(), tags={**own, **source.tags})


def _seconds(moment: Moment, otherwise: float) -> float:
    return moment.readings[0].seconds if moment.readings else otherwise


class _Listing:
    def __init__(self, given: Any, options: ReadOptions, warnings: list[str]) -> None:
        self._name, self._warnings, self._warned = list_name(given), warnings, 0
        self._rows = read_trip_list(given, options.date_order, warnings)

    def _warn(self, text: str) -> None:
        self._warned += 1
        if self._warned <= MOST_WARNINGS:
            self._warnings.append(f"{self._name}: {text}")

    def _conclude(self, unused: Iterable[tuple[Row, str]]) -> None:
        grouped: dict[tuple[str, str], list[int]] = {}
        for row, why in unused:
            grouped.setdefault((row.trip, why), []).append(row.number)
        for (trip, why), numbers in grouped.items():
            self._warn(f"{trip!r} in {spoken_rows(numbers)} {why}")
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

    def _changed(self, source: Source, rows: list[Row]) -> Iterator[Source]:
        rows, origin = self._merged(rows), source.origin
        for row, later in pairwise(rows):
            moments = (row.start, row.end, later.start)
            kinds = {each.readings[0][::2] for each in moments if each.readings}
            if len(kinds) < 2 and _seconds(later.start, -math.inf) < _seconds(row.end, math.inf):
                self._warn(f"rows {row.number} and {later.number} overlap, so samples count twice")
        if isinstance(origin, InputError | Cut):
            yield source._replace(mode=rows[0].mode or source.mode, tags=_tags(source, rows[0]))
            return
        whole, live = Whole(origin), isinstance(origin, Place) and origin.being_written
        for number, row in enumerate(rows, 1):
            suffix = f"-{number:0{len(str(len(rows)))}}" if len(rows) > 1 else ""
            changed = source._replace(
                mode=row.mode or source.mode, name=source.name + suffix, tags=_tags(source, row)
            )
            if any(row.stretch):
                cut = Cut(whole, row.start, row.end, row.confidence if row.mode else "")
                stamp = source.stamp and identity.fingerprint((source.stamp, cut[1:]))
                changed = changed._replace(origin=cut, stamp=identity.NO_STAMP if live else stamp)
            yield changed

    def of_all(self, sources: list[Source]) -> list[Source]:
        with ArchiveReader() as reader:
            index = _Index(reader)
            for place, source in enumerate(sources):
                index.add(place, source)
        chosen: dict[int, list[Row]] = {}
        remarks = []
        meant = [(row, index.meant_by(row)) for row in self._rows]
        settled = {found[0].label for _, found in meant if len(found) == 1}
        for row, found in meant:
            # Where the rows name `ride (2)` and so on, the plain name is left for the first.
            if len(found) > 1 and all(each.label in settled for each in found[1:]):
                found = found[:1] if found[1].label.startswith(f"{found[0].label} (") else found
            if len(found) == 1:
                for place in found[0].places:
                    chosen.setdefault(place, []).append(row)
                if (times := len(found[0].places)) > 1:
                    remarks.append((row, f"is the name of {times} inputs, and applies to each"))
            elif found:
                some = " or ".join(each.label for each in found[:3]) + " or …" * (len(found) > 3)
                tags = [name for name in found[0].tags if name not in row.tags]
                how = f"add the column {tags[0]}" if tags else "give it as MODE/TRIP"
                remarks.append((row, f"is not used, as it may be {some}; {how}"))
            else:
                remarks.append((row, "matches no trip"))
        listed = [
            each
            for place, source in enumerate(sources)
            for each in (self._changed(source, chosen[place]) if place in chosen else [source])
        ]
        self._conclude(remarks)
        return listed

    def in_passing(self, sources: Iterable[Source]) -> Iterator[Source]:
        """What comes later is not known, so a name must be exact, and means its first bearer."""
        waiting: dict[str, list[Row]] = {}
        for row in self._rows:
            waiting.setdefault(comparable(row.trip), []).append(row)
        used: set[int] = set()
        remarks = []
        with ArchiveReader() as reader:
            index = _Index(reader)
            for place, source in enumerate(sources):
                rows = [row for key in index.add(place, source) for row in waiting.get(key, ())]
                again = f"is also the name of the later {label(source.mode, source.name)}"
                remarks += [(row, f"{again}, which is left") for row in rows if row.number in used]
                rows = [row for row in rows if row.number not in used]
                used.update(row.number for row in rows)
                yield from self._changed(source, rows) if rows else [source]
        unused = [(row, "matches no trip") for row in self._rows if row.number not in used]
        self._conclude([*remarks, *unused])


def _tags(source: Source, row: Row) -> dict[str, str]:
    """A header is typed by hand, so `Person` is the `person` that a layout gave."""
    spelt = {folded(name): name for name in source.tags}
    return {**source.tags, **{spelt.get(folded(k), k): value for k, value in row.tags.items()}}


def as_listed(
    sources: Iterable[Source], trip_list: Any, options: ReadOptions, warnings: list[str]
) -> Iterable[Source]:
    """A list if `sources` is one. Adds to `warnings`, at the latest when the last is taken."""
    listing = _Listing(trip_list, options, warnings)
    return listing.of_all(sources) if isinstance(sources, list) else listing.in_passing(sources)
