"""What the names of columns, files and sheets say about their contents."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

# A subject is a name without its axis and unit. The first pattern found in it gives its role.
# "accel" is acceleration that may or may not hold gravity.
_ROLES = (
    ("other", r"magn|^mag|compass|location|euler|bias|offset|^pos|^veloc|jerk|angle|^[mb]$"),
    ("attitude", r"^q$|quat|attitude|orient|rotationvector"),
    ("gyro", r"gyr|rotationrate|angular(vel|rate|speed)|^(w|omega|rot)$"),
    ("linear", r"linear|linacc|acclin|user|without|excluding|bodyacc|freeacc|^(la|lin)$"),
    ("total", r"includinggrav|withg|total|^gf$|gforce|uncalibrated"),
    ("gravity", r"grav"),
    ("accel", r"acc|beschleunigung|^a?$"),
)

# Files, sheets and JSON records that carry one of these names belong to an export.
SENSORS = (
    "accelerometer",
    "acceleration",
    "accel",
    "acc",
    "accelerationwithg",
    "totalacceleration",
    "linearacceleration",
    "linearaccelerometer",
    "accelerationwithoutg",
    "gravity",
    "gyroscope",
    "gyro",
    "orientation",
    "accelerometeruncalibrated",
    "gyroscopeuncalibrated",
    "rawdata",
    "wristmotion",
    "watchaccelerometer",
    "watchaccelerometeruncalibrated",
    "watchtotalacceleration",
    "watchgravity",
    "watchgyroscope",
    "watchorientation",
    "headphone",
)
_HINTS = (
    ("gyro", r"gyr(o(s[ck]ope?)?)?"),
    ("gravity", r"gravity"),
    ("other", r"mag(netometer|netic)?|compass|location|position|euler"),
)
_WEARABLE = re.compile(r"wristmotion|watch|headphone")
_OTHER_SENSOR = re.compile(
    r"(watch)?(magnetometer|magneticfield|compass|location|barometer|pressure|microphone|light"
    r"|battery|brightness|annotation|heartrate|pedometer|network|wifi|bluetooth\w*|activity"
    r"|proximity|tags|gps)(uncalibrated|temp)?"
)

_UNITS = {
    "m/s2": r"m/s(ec)?([^a-z]{1,3}|â2|/s(ec)?)|ms[-−]?2|mps2|m_s_?2|m/ss",
    "cm/s2": r"cm/s2",
    "ft/s2": r"ft/s2",
    "g": r"g|gs|g's",
    "mg": r"mg|millig",
    "rad/s": r"rad(ians)?[/_]?s(ec)?(-1)?|rps",
    "deg/s": r"(deg(rees)?|°|o)[/_]?s(ec)?|dps",
    "s": r"s|secs?|seconds?|с|秒",
    "ms": r"ms|msec|millis(ec|econds?)?",
    "us": r"[uμ]s(ec)?|micros(econds?)?",
    "ns": r"ns(ec)?|nanos(econds?)?",
    "min": r"min(utes?)?",
    "h": r"h|hrs?|hours?",
    "day": r"d|days?",
    "other": r"[uμm]t|gauss|°|deg|rad|[cm]?m|m/s|px",
}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_SUFFIX = re.compile(r"(?:[_ ]in)?[_ /]+(m_s_?2|rad_s|deg_s|m/s\S*|rad/s|deg/s|[^_ /]+)$")
_TIME = re.compile(
    r"time|elapsed|epoch|date|zeit|temps|tiempo|tempo|tijd|^(t|ts|utc|unix|clock)$"
    r"|^(milli|micro|nano)?(s|secs?|seconds?)$|^(ms|us|ns|millis|micros|nanos)$"
)
_NOT_TIME = re.compile(r"zone|offset|delta|diff|interval|update|valid")


class Triple(NamedTuple):
    subject: str
    columns: tuple[int, ...]  # x, y, z and perhaps w
    unit: str | None


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip(" \t\"'#%")


def key(name: str) -> str:
    """A name without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", _plain(name).lower())


def unit_named(text: str) -> str | None:
    text = re.sub(r"[\s^*·()\[\]]", "", _plain(text).lower())
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, text)), None)


@lru_cache(maxsize=4096)
def split_unit(name: str) -> tuple[str, str | None]:
    name = _plain(name[:200])
    if found := _BRACKETED.search(name):
        if key(found[1]) not in ("x", "y", "z", "w"):
            return name[: found.start()], unit_named(found[1])
    elif (found := _SUFFIX.search(name)) and (unit := unit_named(found[1])):
        return name[: found.start()], unit
    return name, None


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def _readings(name: str) -> list[tuple[str, str]]:
    """Each way to read a name as a subject and an axis."""
    words = [word for word in _words(name) if word != "axis"]
    for index in reversed(range(len(words))):
        if words[index] in ("x", "y", "z", "w"):
            return [("".join(words[:index] + words[index + 1 :]), words[index])]
    joined = "".join(words)
    ends = [(joined[:-1], joined[-1:]), (joined[1:], joined[:1])]
    return [(subject, axis) for subject, axis in ends if axis in ("x", "y", "z", "w")]


@lru_cache(maxsize=256)
def triples(header: tuple[str, ...]) -> tuple[Triple, ...]:
    """The groups of columns that differ only in their axis, in the header's order."""
    axes: dict[str, dict[str, list[int]]] = {}
    for index, name in enumerate(header):
        for subject, axis in _readings(split_unit(name)[0]):
            axes.setdefault(subject, {}).setdefault(axis, []).append(index)
    return tuple(
        Triple(subject, columns, split_unit(header[columns[0]])[1])
        for subject, found in axes.items()
        if found.keys() >= set("xyz")
        for columns in zip(*(found[axis] for axis in "xyzw" if axis in found), strict=False)
    )


def role(subject: str) -> str | None:
    return next((name for name, pattern in _ROLES if re.search(pattern, subject)), None)


def sensor(table_name: str) -> str | None:
    """The motion sensor that a file or sheet is named after."""
    return name if (name := key(table_name)) in SENSORS else None


def hinted_role(table_name: str) -> str | None:
    """What a name such as ride1_gyro says that bare axes are, if they are no acceleration."""
    words = " ".join(_words(table_name))
    hints = (name for name, pattern in _HINTS if re.search(rf"\b({pattern})\b", words))
    return None if re.search(r"\bacc", words) else next(hints, None)


def is_other_sensor(table_name: str) -> bool:
    return bool(_OTHER_SENSOR.fullmatch(key(table_name)))


def is_wearable(name: str) -> bool:
    return bool(_WEARABLE.match(name))


def time_columns(header: Sequence[str]) -> list[int]:
    """By their names, or in another language by a unit of time."""
    split = [(key(name), unit) for name, unit in map(split_unit, header)]
    possible = [(i, *column) for i, column in enumerate(split) if not _NOT_TIME.search(column[0])]
    named = [index for index, name, _ in possible if _TIME.search(name)]
    return named or [index for index, _, unit in possible if unit in ("s", "ms", "us", "ns")]
