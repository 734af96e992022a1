"""Decides which trip is meant. A trip's identity is its mode, its own name and its tags.

Trips of one mode and own name are *namesakes*, as when each person has a `Bus/ride`. A file needs
a different *label* for each of them, so the later ones get a number: `Bus/ride (2)`. The number
depends on who else is there, so it is never part of the identity.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Generic, NamedTuple, TypeVar

from jostle.base.naming import comparable, fold_case, label, numbered_names
from jostle.base.tags import Tags

Item = TypeVar("Item")
_NUMBER = r" \((?:[2-9]|[1-9]\d+)\)"
_ANY_NUMBER = re.compile(_NUMBER)
_LAST_NUMBER = re.compile(_NUMBER + r"\Z")
_WITH_TAGS = re.compile(r"(.+?) ?\[([^\[\]=]+=[^\[\]]+)\]", re.DOTALL)


def has_number(name: str) -> bool:
    """Return whether a name holds something that may be the number of a namesake."""
    return " (" in name and _ANY_NUMBER.search(name) is not None


def number_of(name: str) -> int:
    """Return the number at the end of a namesake's name. The first namesake has the number 1."""
    found = _LAST_NUMBER.search(name)
    return int(found[0].strip(" ()")) if found else 1


def without_numbers(name: str) -> str:
    """Return the text that all namesakes share, whatever numbers they were given.

    >>> without_numbers("ride (2)"), without_numbers("ride (12)-1")
    ('ride', 'ride-1')
    """
    name = comparable(name)
    return _ANY_NUMBER.sub("", name) if " (" in name else name


def likely_own_name(name: str, recording: str) -> str:
    """Remove the numbers that the recording's file name lacks, since jostle added those.

    >>> likely_own_name("ride (2)", "ride.csv"), likely_own_name("ride (2) (2)", "ride (2).csv")
    ('ride', 'ride (2)')
    """
    while has_number(name) and _LAST_NUMBER.search(name):
        if "".join(_ANY_NUMBER.findall(name)) in "".join(_ANY_NUMBER.findall(recording)):
            break
        name = _LAST_NUMBER.sub("", name)
    return name


def as_typed(text: str) -> str:
    """Reduce a text to what stays the same when a person types it or a spreadsheet saves it.

    >>> as_typed(" Back  Seat"), as_typed("007"), as_typed("7.0")
    ('back seat', '7', '7')
    """
    return re.sub(r"^0*(\d+?)([.,]0+)?$", r"\1", " ".join(fold_case(text).split()))


def split_tags(text: str) -> tuple[str, dict[str, str]]:
    """Split a text into a trip's label and its tags. A text without tags is returned as it is.

    >>> split_tags("Bus/ride[person=p2, seat=back]")
    ('Bus/ride', {'person': 'p2', 'seat': 'back'})
    """
    match = _WITH_TAGS.fullmatch(text)
    if match is None:
        return text, {}
    pairs = (pair.partition("=") for pair in re.split(r",(?=[^,]*=)", match[2]))
    return match[1], {name.strip(): value.strip() for name, _, value in pairs}


def tag_values(tags: Tags, spelling: Callable[[str], str] = comparable) -> dict[str, str]:
    """Return tags in the form in which they are compared. The letter case of a name is ignored."""
    return {fold_case(name): spelling(value) for name, value in tags.items() if value}


def has_tags(tags: Tags, wanted: Tags, spelling: Callable[[str], str] = as_typed) -> bool:
    """Return whether a trip's `tags` include all the `wanted` ones."""
    return tag_values(wanted, spelling).items() <= tag_values(tags, spelling).items()


def may_be_one_trip(first: Tags, second: Tags) -> bool:
    """Return whether one namesake's tags include all the other's, as after tags were added.

    >>> may_be_one_trip({}, {"person": "p1"}), may_be_one_trip({"person": "p2"}, {"Person": "p1"})
    (True, False)
    """
    return has_tags(first, second, comparable) or has_tags(second, first, comparable)


class Identity(NamedTuple):
    """The three things that together tell a trip from every other."""

    mode: str
    own_name: str
    tags: Tags

    @property
    def shared_label(self) -> str:
        """The label MODE/TRIP without a number, which is the same for all namesakes."""
        return label(self.mode, self.own_name)

    def __str__(self) -> str:
        """Return the identity in the form that `split_tags` reads."""
        pairs = ",".join(f"{name}={value}" for name, value in self.tags.items())
        return f"{self.shared_label}[{pairs}]" if pairs else self.shared_label


class _SameTagNames:
    """The positions in a `TagIndex` of the items whose tags have the same names.

    A look-up table is built for each set of tag names when that set is first asked for.
    """

    def __init__(self) -> None:
        self._values: dict[int, dict[str, str]] = {}
        self._tables: dict[tuple[str, ...], dict[tuple[str, ...], list[int]]] = {}

    def add(self, values: dict[str, str], position: int) -> None:
        self._values[position] = values
        for names, table in self._tables.items():
            table.setdefault(tuple(values[name] for name in names), []).append(position)

    def with_values(self, names: tuple[str, ...], values: dict[str, str]) -> list[int]:
        """Return the positions that have these `values` for the tags in `names`."""
        if names not in self._tables:
            table = self._tables[names] = {}
            for position, item_values in self._values.items():
                table.setdefault(tuple(item_values[name] for name in names), []).append(position)
        return self._tables[names].get(tuple(values[name] for name in names), [])


class TagIndex(Generic[Item]):
    """Finds namesakes by their tags, in a time that does not grow with their number.

    Every result is in the order in which the items were added.
    """

    def __init__(self, spelling: Callable[[str], str] = comparable) -> None:
        self._spelling = spelling
        self._items: list[Item] = []
        self._groups: dict[frozenset[str], _SameTagNames] = {}

    def __len__(self) -> int:
        return len(self._items)

    def add(self, tags: Tags, item: Item) -> None:
        values = tag_values(tags, self._spelling)
        group = self._groups.setdefault(frozenset(values), _SameTagNames())
        group.add(values, len(self._items))
        self._items.append(item)

    def _in_order(self, groups: Iterable[list[int]]) -> list[Item]:
        """Return the items at these groups of positions, in the order in which they were added."""
        return [self._items[position] for position in sorted(chain.from_iterable(groups))]

    def _agreeing(self, tags: Tags) -> Iterator[tuple[int, bool, list[int]]]:
        """Yield the positions of the items that no tag contradicts, grouped by their tag names.

        Each group comes after the number of shared tags, and whether these are all the tags of one
        of the two sides.
        """
        values = tag_values(tags, self._spelling)
        for names, group in self._groups.items():
            shared = tuple(sorted(names.intersection(values)))
            if positions := group.with_values(shared, values):
                yield len(shared), len(shared) in (len(names), len(values)), positions

    def agreeing(self, tags: Tags) -> list[Item]:
        """Return the items that no tag contradicts."""
        return self._in_order(group for _, _, group in self._agreeing(tags))

    def best(self, tags: Tags) -> tuple[list[Item], int]:
        """Return the agreeing items that share the most tags, and the number of those tags."""
        groups = list(self._agreeing(tags))
        most = max((shared for shared, _, _ in groups), default=0)
        return self._in_order(group for shared, _, group in groups if shared == most), most

    def alike(self, tags: Tags) -> list[Item]:
        """Return the items for which `may_be_one_trip` holds with these tags."""
        return self._in_order(group for _, complete, group in self._agreeing(tags) if complete)

    def first_alike(self, tags: Tags) -> Item | None:
        """Return the first item that `alike` would return, or None."""
        firsts = [group[0] for _, complete, group in self._agreeing(tags) if complete]
        return self._items[min(firsts)] if firsts else None


class Names:
    """Gives each trip of a mode a name that no other trip has.

    `reserved` holds pairs of a mode and a name. Such a name goes only to a trip that asks for it.

    >>> names = Names([("Bus", "ride (2)")])
    >>> [names.take("Bus", name) for name in ("ride", "ride", "ride (2)")]
    ['ride', 'ride (3)', 'ride (2)']
    """

    def __init__(self, reserved: Iterable[tuple[str, str]] = ()) -> None:
        self._reserved = {(mode, comparable(name)) for mode, name in reserved}
        self._taken: set[tuple[str, str]] = set()
        self._numbers: dict[tuple[str, str], Iterator[str]] = {}

    def keep(self, mode: str, name: str) -> None:
        """Note a name that a trip has already."""
        self._taken.add((mode, comparable(name)))

    def take(self, mode: str, name: str, own_name: str = "") -> str:
        """Return `name` if it is free, or else `own_name` (by default `name`) with a number."""
        key = (mode, comparable(name))
        if key in self._taken:
            stem = own_name or name
            others = self._numbers.setdefault((mode, comparable(stem)), numbered_names(stem))
            while key in self._taken or key in self._reserved:
                name = next(others)
                key = (mode, comparable(name))
        self._taken.add(key)
        return name
