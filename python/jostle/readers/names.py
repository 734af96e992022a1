"""This module reads units, axes and times from the names of columns.

A column's "subject" is its name without the axis and the unit: "gyro" in "Gyro X (rad/s)".
A "key" is a name in lower case, without spaces or punctuation.
"""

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
_ONLY_IN_BRACKETS = ("n", "nm", "v", "mv")  # As suffixes, these often mean something else.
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
_MERGE_SUFFIX = re.compile(r"_[xy]$")  # pandas adds these when it joins two tables.
AXES = ("x", "y", "z", "w")


class Triple(NamedTuple):
    """The columns that hold the axes of one sensor."""

    subject: str
    columns: tuple[int, ...]  # x, y, z and perhaps w
    unit: str | None


def _normalised(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip(" \t\"'#%")


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """Return the name in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", _normalised(name).lower())


@lru_cache(maxsize=4096)
def unit_named(text: str) -> str | None:
    """Return the standard spelling of a unit, "other" for a unit of no use here, or None."""
    text = re.sub(r"[\s^*·()\[\]]", "", _normalised(text).lower())
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, text)), None)


@lru_cache(maxsize=4096)
def split_unit(name: str) -> tuple[str, str | None]:
    """Return a column's name without its unit, and the unit if it has one.

    >>> split_unit("Acc (g) X"), split_unit("gyro_x_dps"), split_unit("utcTimeMillis")
    (('Acc  X', 'g'), ('gyro_x', 'deg/s'), ('utcTime', 'ms'))
    """
    name = _BRACKETED_SECONDS.sub(r"/\1", _normalised(name[:200]))
    if name.count("(") == name.count(")") + 1:  # The closing bracket was cut off.
        name += ")"
    for brackets in reversed(list(_BRACKETED.finditer(name))):
        inside = key(brackets[1])
        unit = "other" if inside in _ONLY_IN_BRACKETS else unit_named(brackets[1])
        if unit or (brackets.end() == len(name) and inside not in (*AXES, *"0123")):
            return name[: brackets.start()] + name[brackets.end() :], unit
    suffix = _SUFFIX.search(name)
    if suffix and (unit := unit_named(suffix[1] or suffix[2])):
        return name[: suffix.start()], unit
    return name, None


def bare_key(name: str) -> str:
    """Return the key of a column's name without its unit."""
    return key(split_unit(name)[0])


def words_of(name: str) -> list[str]:
    """Split a name into words and numbers, in lower case. The CJK words for "axis" are dropped."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[\u2e80-\uffff])(?=[a-zA-Z])", " ", _normalised(name))
    return re.findall(r"[^\W\d_]+|\d+", re.sub("[轴軸축]", " ", apart).lower())


def _subjects_and_axes(name: str) -> list[tuple[str, str]]:
    """Return each way to read a name as a subject and an axis."""
    parts = [word for word in words_of(name) if word != "axis"]
    for index in reversed(range(len(parts))):
        if parts[index] in AXES:
            return [("".join(parts[:index] + parts[index + 1 :]), parts[index])]
    joined = "".join(parts)
    ends = [(joined[:-1], joined[-1:]), (joined[1:], joined[:1])]
    return [(subject, axis) for subject, axis in ends if axis in AXES or axis.isdigit()]


def _numbers_as_axes(subject: str, columns: dict[str, list[int]]) -> dict[str, list[int]]:
    """Rename a motion sensor's axes 0, 1, 2 or 1, 2, 3 to x, y, z. `columns` are by axis."""
    numbers = "".join(sorted(columns))
    is_numbered = numbers in ("012", "123") and len(subject) > 2
    if is_numbered and words.role(subject) not in (None, "other"):
        return {axis: columns[number] for axis, number in zip("xyz", numbers, strict=True)}
    return columns


def shared_unit(header: Sequence[str], columns: Sequence[int]) -> str | None:
    """Return the unit of these columns. It may be written only once, as in x, y, z (m/s²)."""
    return next(filter(None, (split_unit(header[index])[1] for index in columns)), None)


@lru_cache(maxsize=256)
def triples(header: tuple[str, ...]) -> tuple[Triple, ...]:
    """Return the groups of columns that differ only in their axis, in the header's order."""
    groups = _triples(header) or _triples(tuple(_MERGE_SUFFIX.sub("", name) for name in header))
    if len(groups) == 1 or any(words.role(triple.subject) for triple in groups):
        return groups
    short = _triples(tuple(map(_without_device, header)))
    return short if any(triple.subject == "a" for triple in short) else groups


def _without_device(name: str) -> str:
    """Remove the name or number of a device from a short name such as ax, gy or mz.

    >>> _without_device("s1_ax (g)"), _without_device("gy2")
    ('ax (g)', 'gy')
    """
    bare, unit = split_unit(name)
    short = [word for word in words_of(bare) if re.fullmatch("[agm][xyz]", word)]
    if len(short) != 1 or unit == "other":
        return name
    return f"{short[0]} ({unit})" if unit else short[0]


def _triples(header: tuple[str, ...]) -> tuple[Triple, ...]:
    subjects: dict[str, dict[str, list[int]]] = {}  # Each has its columns by axis.
    for index, name in enumerate(header):
        for subject, axis in _subjects_and_axes(split_unit(name)[0]):
            subjects.setdefault(subject, {}).setdefault(axis, []).append(index)
    if not any(axes.keys() >= set("xyz") for axes in subjects.values()):
        subjects = {subject: _numbers_as_axes(subject, axes) for subject, axes in subjects.items()}
    return tuple(
        Triple(subject, columns, shared_unit(header, columns))
        for subject, axes in subjects.items()
        if axes.keys() >= set("xyz")
        for columns in zip(*(axes[axis] for axis in AXES if axis in axes), strict=False)
    )


def same_axes_of(role: str, header: Sequence[str], columns: Sequence[int]) -> list[int] | None:
    """Return the columns of the sensor `role` whose axes are named like those of `columns`.

    They are in the same order as `columns`. The result is None unless each axis has one match.

    >>> same_axes_of("gyro", ["acc_up", "acc_ml", "acc_ap", "gyrML", "gyrAP", "gyrUp"], [0, 1, 2])
    [5, 3, 4]
    """
    column_words = [words_of(split_unit(name)[0]) for name in header]
    shared = set.intersection(*(set(column_words[index]) for index in columns))
    device = {word for word in shared if not words.role(word)}
    partners = []
    for column in columns:
        axis = set(column_words[column]) - shared
        matches = [
            index
            for index, parts in enumerate(column_words)
            if index not in columns
            and axis | device <= set(parts)
            and words.role("".join(word for word in parts if word not in axis | device)) == role
        ]
        if not axis or len(matches) != 1:
            return None
        partners += matches
    return partners if len(set(partners)) == len(partners) else None


def time_columns(header: Sequence[str]) -> list[int]:
    """Return the columns that are named as times, or else those that have a unit of time.

    The unit finds a time column whose name is in an unknown language.
    """
    keys = [bare_key(name) for name in header]
    possible = [index for index, name in enumerate(keys) if not _NOT_TIME.search(name)]
    named = [index for index in possible if _TIME.search(keys[index])]
    return named or [i for i in possible if split_unit(header[i])[1] in ("s", "ms", "us", "ns")]


def column_called(header: Sequence[str], wanted: str) -> int | None:
    """Find a column by its name, its number from 1, or its name without the unit."""
    spellings = (
        (list(header), wanted),
        ([str(number + 1) for number in range(len(header))], wanted),
        (list(map(key, header)), key(wanted)),
        (list(map(bare_key, header)), key(wanted)),
    )
    return next((keys.index(name) for keys, name in spellings if name and name in keys), None)
