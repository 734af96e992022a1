"""This module knows the words for sensors, in the languages that name columns and files."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# These stems mean the same wherever they stand in a name. `~` marks an optional separator.
_STEMS = {
    "magnet": r"magnet[oiyfe]|magneet|manyet|magnes|[ck]ompass|brujula|bussola|boussole|магнит",
    "gyro": r"gyro|[gjz][iy]ros(?:c|z?k)|гироскоп|гіроскоп|γυροσκ|drehrate|winkelgeschw"
    r"|angular~(?:vel|rate|speed)|ang~vel|rotation~rate|veloci(?:dad|dade|ta)~ang|vitesse~ang"
    r"|hoeksnelheid|углов\w+~скорост",
    "gravity": r"gravit|graved|gravidade|grawit|schwerkraft|zwaartekracht|гравитац",
    "accel": r"acc?el[eo]r|accel|ak[cs]eler|beschleunig|versnelling|przysp|zrychl|ivme"
    r"|kiihtyv|gyorsul|ускорен|акселером",
}
# Chinese, Japanese and Korean names need no boundary between their words.
_CJK_WORDS = {
    "magnet": "地?磁[力场場気]?[计計]?|지자기|자기장|자력계",
    "gyro": "陀螺[仪儀]?|角速度|ジャイロ(?:スコープ)?|자이로(?:스코프)?|각속도",
    "gravity": "重力|중력",
    "accel": "加速度?[计計]?|가속도계?",
    "linear": "线性|線性|線形|直線|선형",
}
_LINEAR = (
    r"linea(?:r|l|ire)|liniow|линейн|(?:ohne|sans|sin|sem|senza|zonder|no)~g(?:rav|$|(?![a-z]))"
)


def _anywhere(role: str) -> str:
    """Return the pattern that finds a role's words in a name that has no separators."""
    return f"{_STEMS[role].replace('~', '')}|{_CJK_WORDS[role]}"


# A subject is a column's name without its axis and unit. The first pattern found gives its role.
# The role "accel" means acceleration that may or may not include gravity.
_SUBJECTS = (
    (
        "other",
        r"magn|^mag|location|euler|bias|offset|drift|^pos|jerk|angle|accuracy|torque|moment|gaze"
        rf"|^(?:[mbfvp]|vel|force|rotation|speed|disp\w*|co[pm]|coord\w*)$|^veloc(?!\w*ang)"
        rf"|{_anywhere('magnet')}",
    ),
    ("attitude", r"^q$|quat|attitude|orient|rotationvector|四元"),
    ("gyro", rf"gyr|^(?:w|omega|rot|giro)$|{_anywhere('gyro')}"),
    (
        "linear",
        r"linacc|acclin|user|without|excluding|bodyacc|freeacc|^(?:la|lin|lacc)$"
        rf"|{_LINEAR.replace('~', '')}|{_CJK_WORDS['linear']}",
    ),
    ("total", r"includinggrav|withg|total|^gf$|gforce|uncal"),
    ("gravity", rf"grav|{_anywhere('gravity')}"),
    ("accel", rf"acc|^a?$|^acel$|{_anywhere('accel')}"),
)

_OTHER_QUANTITY = (
    r"^(?:roll|pitch|yaw|lat|lon|lng|alt|mag[xyz]?|hr)$|azimuth|heading|bearing|latitude|longitude"
    r"|altitude|accuracy|speed|veloc|temp|pressure|humid|light|lux|batt|volt|steps|euler|angle"
    rf"|{_anywhere('magnet')}"
)

# These are the words in files' names, by kind. If two match at one place, the first one wins.
_NAME_WORDS = {
    "total": r"(?:with|including|incl|mit|avec|con|com|met)~g(?:ravity)?|total|g~force",
    "linear": rf"(?:without|excluding)~g(?:ravity)?|lin~acc(?:el\w*)?|lacc|(?:{_LINEAR})\w*",
    "uncalibrated": r"uncal(?:ibrated)?",
    "attitude": r"quat(?:ernions?)?|attitude|(?:game~)?rotation~vector",
    "magnet": rf"magnetic~field|magn?|(?:{_STEMS['magnet']})\w*",
    "gyro": rf"gyr|(?:{_STEMS['gyro']})\w*",
    "gravity": rf"grav|(?:{_STEMS['gravity']})\w*",
    "accel": rf"acc[le]?|acel|(?:{_STEMS['accel']})\w*",
    "place": r"location|position|euler(?:~angles?)?",
    # People also use the words of the next two kinds to name their trips.
    "ambiguous": r"giro|rot|rotations?|rotacion|ori|orientation|angles?|velocity|magnet|force",
    "non_motion": r"gps|gnss|baro(?:meter)?|pressure|microphone|audio|light|battery|brightness"
    r"|annotations?|heart~rate|hr|rr|ppi|ecg|ppg|eda|bvp|ibi|temp(?:erature)?|humidity|pedometer"
    r"|steps|network|wifi|bluetooth\w*|activity|proximity|tags|markers?|rssi|altitude",
    "filler": r"sensors?|data|raw|imu|inertial|type|values|\d+(?:[.,]\d+)?~hz",
}
_LETTER = r"[^\W\d_]"
_CASE_CHANGE = r"(?<=[a-z])(?=[A-Z])"  # as in camelCase


class Word(NamedTuple):
    """A word about a sensor, and its place in a name. `kind` is a key of `_NAME_WORDS`."""

    kind: str
    start: int
    end: int


def unaccented(text: str) -> str:
    """Remove the accents from Latin letters. Every character keeps its position."""
    if text.isascii():
        return text
    return "".join(unicodedata.normalize("NFD", c)[0] if c < "\u0250" else c for c in text)


@lru_cache(maxsize=1024)
def role(subject: str) -> str | None:
    """Return what a column's subject names: a stream, "accel", "other", or None if unknown."""
    subject = unaccented(subject)
    return next((name for name, pattern in _SUBJECTS if re.search(pattern, subject)), None)


def is_no_acceleration(name: str) -> bool:
    """Return whether the key of a column's name refers to a quantity other than acceleration."""
    return bool(re.search(_OTHER_QUANTITY, unaccented(name))) and not re.search("acc(?!ur)", name)


@lru_cache(maxsize=1)
def _name_pattern() -> re.Pattern[str]:
    """Compile one expression that has a named group for each kind of word."""
    kinds = []
    for kind, pattern in _NAME_WORDS.items():
        # A word ends where the next word starts, as in AccelerometerUncalibrated.
        spelled = pattern.replace("~", "[ _.-]?").replace(r"\w*", f"{_LETTER}*?")
        word = f"(?:(?<!{_LETTER})|{_CASE_CHANGE})(?i:{spelled})(?:(?!{_LETTER})|{_CASE_CHANGE})"
        kinds.append(f"(?P<{kind}>{word}|{_CJK_WORDS.get(kind, '(?!)')})")
    return re.compile("|".join(kinds))


def sensor_words(name: str) -> list[Word]:
    """Return the words in a file's name or a title that refer to sensors.

    >>> [word.kind for word in sensor_words("ride-1_LinearAcceleration 50Hz")]
    ['linear', 'accel', 'filler']
    """
    matches = _name_pattern().finditer(unaccented(name))
    return [Word(str(match.lastgroup), *match.span()) for match in matches]
