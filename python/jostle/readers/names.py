"""What the names of columns say about their units and axes, and which of them are times."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from jostle.readers import words

_UNITS = {
    "m/s2": r"m/s(ec)?([^a-z]{1,3}|â2|/s(ec)?)|ms[-−]?2|mps2|m_s_?2|m/ss|м/с2",
    "cm/s2": r"cm/s2",
    "mm/s2": r"mm/s2",
    "ft/s2": r"ft/s2",
    "g": r"g|gs|g's",
    "mg": r"mg|milli-?g",
    "counts": r"counts?|lsbs?|adc",
    "rad/s": r"rad(ians)?(/|_|per)?s(ec)?([-−]1)?|rps|рад/с",
    "deg/s": r"(deg(rees)?|â?°|o)(/|_|per)?s(ec)?([-−]1)?|dps",
    "mdeg/s": r"mdps|mdeg/s",
    "s": r"s|secs?|seconds?|с|秒",
    "ms": r"ms|msecs?|millis(ecs?|econds?)?|мс|毫秒",
    "us": r"[uμ]s(ecs?)?|micros(ecs?|econds?)?",
    "ns": r"ns(ecs?)?|nanos(ecs?|econds?)?",
    "min": r"min(utes?)?",
    "h": r"h|hrs?|hours?",
    "day": r"d|days?",
    "other": r"[uμmn]t|m?gauss|(micro)?tesla|°|deg(rees)?|rad(ians)?|[cm]?m|m/s|km/h|px",
}
_ONLY_IN_BRACKETS = ("n", "nm", "v", "mv")  # as a suffix, each is as likely something else
_BRACKETED = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_BRACKETED_SECONDS = re.compile(r"(?<=m)/\((s[^()]{1,4})\)")  # as in m/(s^2)
_SUFFIX = re.compile(
    r"(?:(?:[_ ]in)?[_ /]+(m_s_?2|rad_s|deg_s|m/s\S*|rad/s|deg/s|[^_ /]+)"
    r"|(?<=[a-zXYZ])(Mps2|RadPerSec|Millis|Micros|Nanos|Ms|Ns|Us))$"
)
_TIME = re.compile(
    r"time|elapsed|epoch|date|zeit|temps|tiempo|tempo|tijd|stamp|时间|時間|時刻|시간|время"
    r"|^(t|ts|utc|unix|clock|ticks?|czas|tid|hora|fecha)$"
    r"|^(milli|micro|nano)?(s|secs?|seconds?)$|^(ms|us|ns|nsecs?|millis|micros|nanos)$"
)
_NOT_TIME = re.compile(r"zone|offset|delta|diff|interval|update|valid|previous|sincelast")
_MERGED = re.compile(r"_[xy]$")  # pandas adds these to the columns of two tables that it joins
AXES = ("x", "y", "z", "w")


class Triple(NamedTuple):
    subject: str
    columns: tuple[int, ...]  # x, y, z and perhaps w
    unit: str | None


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip(" \t\"'#%")


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """A name without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", _plain(name).lower())


@lru_cache(maxsize=4096)
def unit_named(text: str) -> str | None:
    text = re.sub(r"[\s^*·()\[\]]", "", _plain(text).lower())
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, text)), None)


@lru_cache(maxsize=4096)
def split_unit(name: str) -> tuple[str, str | None]:
    """
    >>> split_unit("Acc (g) X"), split_unit("gyro_x_dps"), split_unit("utcTimeMillis")
    (('Acc  X', 'g'), ('gyro_x', 'deg/s'), ('utcTime', 'ms'))
    """
    name = _BRACKETED_SECONDS.sub(r"/\1", _plain(name[:200]))
    if name.count("(") == name.count(")") + 1:  # the closing one was cut off
        name += ")"
    for found in reversed(list(_BRACKETED.finditer(name))):
        inside = key(found[1])
        unit = "other" if inside in _ONLY_IN_BRACKETS else unit_named(found[1])
        if unit or (found.end() == len(name) and inside not in (*AXES, *"0123")):
            return name[: found.start()] + name[found.end() :], unit
    if (suffix := _SUFFIX.search(name)) and (unit := unit_named(suffix[1] or suffix[2])):
        return name[: suffix.start()], unit
    return name, None


def bare_key(name: str) -> str:
    """The key of a column's name without its unit."""
    return key(split_unit(name)[0])


def words_of(name: str) -> list[str]:
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[\u2e80-\uffff])(?=[a-zA-Z])", " ", _plain(name))
    return re.findall(r"[^\W\d_]+|\d+", re.sub("[轴軸축]", " ", apart).lower())


def _readings(name: str) -> list[tuple[str, str]]:
    """Each way to read a name as a subject and an axis."""
    parts = [word for word in words_of(name) if word != "axis"]
    for index in reversed(range(len(parts))):
        if parts[index] in AXES:
            return [("".join(parts[:index] + parts[index + 1 :]), parts[index])]
    joined = "".join(parts)
    ends = [(joined[:-1], joined[-1:]), (joined[1:], joined[:1])]
    return [(subject, axis) for subject, axis in ends if axis in AXES or axis.isdigit()]


def _lettered(subject: str, found: dict[str, list[int]]) -> dict[str, list[int]]:
    """Exactly three numbered columns of a motion sensor are its axes."""
    numbers = "".join(sorted(found))
    if (
        numbers in ("012", "123")
        and len(subject) > 2
        and words.role(subject) not in (None, "other")
    ):
        return {axis: found[number] for axis, number in zip("xyz", numbers, strict=True)}
    return found


def shared_unit(header: Sequence[str], columns: Sequence[int]) -> str | None:
    """Of some axes. It may stand only once, as in x, y, z (m/s²)."""
    return next(filter(None, (split_unit(header[index])[1] for index in columns)), None)


@lru_cache(maxsize=256)
def triples(header: tuple[str, ...]) -> tuple[Triple, ...]:
    """The groups of columns that differ only in their axis, in the header's order."""
    found = _triples(header) or _triples(tuple(_MERGED.sub("", name) for name in header))
    if len(found) == 1 or any(words.role(triple.subject) for triple in found):
        return found
    short = _triples(tuple(map(_without_device, header)))
    return short if any(triple.subject == "a" for triple in short) else found


def _without_device(name: str) -> str:
    """
    >>> _without_device("s1_ax (g)"), _without_device("gy2")
    ('ax (g)', 'gy')
    """
    bare, unit = split_unit(name)
    short = [word for word in words_of(bare) if re.fullmatch("[agm][xyz]", word)]
    if len(short) != 1 or unit == "other":
        return name
    return f"{short[0]} ({unit})" if unit else short[0]


def _triples(header: tuple[str, ...]) -> tuple[Triple, ...]:
    axes: dict[str, dict[str, list[int]]] = {}
    for index, name in enumerate(header):
        for subject, axis in _readings(split_unit(name)[0]):
            axes.setdefault(subject, {}).setdefault(axis, []).append(index)
    if not any(found.keys() >= set("xyz") for found in axes.values()):
        axes = {subject: _lettered(subject, found) for subject, found in axes.items()}
    return tuple(
        Triple(subject, columns, shared_unit(header, columns))
        for subject, found in axes.items()
        if found.keys() >= set("xyz")
        for columns in zip(*(found[axis] for axis in AXES if axis in found), strict=False)
    )


def same_axes_of(role: str, header: Sequence[str], columns: Sequence[int]) -> list[int] | None:
    """Another sensor's columns, whose axes have the same names as `columns`, in the same order.

    >>> same_axes_of("gyro", ["acc_up", "acc_ml", "acc_ap", "gyrML", "gyrAP", "gyrUp"], [0, 1, 2])
    [5, 3, 4]
    """
    split = [words_of(split_unit(name)[0]) for name in header]
    shared = set.intersection(*(set(split[index]) for index in columns))
    device = {word for word in shared if not words.role(word)}
    found = []
    for column in columns:
        own = set(split[column]) - shared
        matches = [
            index
            for index, parts in enumerate(split)
            if own
            and index not in columns
            and own | device <= set(parts)
            and words.role("".join(word for word in parts if word not in own | device)) == role
        ]
        if len(matches) != 1:
            return None
        found += matches
    return found if len(set(found)) == len(found) else None


def time_columns(header: Sequence[str]) -> list[int]:
    """By their names, or in another language by a unit of time."""
    split = [(key(name), unit) for name, unit in map(split_unit, header)]
    possible = [(i, *column) for i, column in enumerate(split) if not _NOT_TIME.search(column[0])]
    named = [index for index, name, _ in possible if _TIME.search(name)]
    return named or [index for index, _, unit in possible if unit in ("s", "ms", "us", "ns")]


def column_called(header: Sequence[str], wanted: str) -> int | None:
    """By its name, its number from 1, or its name without the unit."""
    spellings = (
        (list(header), wanted),
        ([str(number + 1) for number in range(len(header))], wanted),
        (list(map(key, header)), key(wanted)),
        (list(map(bare_key, header)), key(wanted)),
    )
    return next((keys.index(name) for keys, name in spellings if name and name in keys), None)


def shown(header: Sequence[str], column: int) -> str:
    """How a message speaks of a column."""
    return f"the column {header[column]!r}" if header[column] else f"column {column + 1}"
