"""The words for sensors, in the languages that apps and people name columns and files in."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# Stems that mean one thing wherever they stand. `~` is a place where a separator may be.
_STEMS = {
    "magnet": r"magnet[oiyfe]|magneet|manyet|magnes|[ck]ompass|brujula|bussola|boussole|магнит",
    "gyro": r"gyro|[gjz][iy]ros(?:c|z?k)|гироскоп|гіроскоп|γυροσκ|drehrate|winkelgeschw"
    r"|angular~(?:vel|rate|speed)|ang~vel|rotation~rate|veloci(?:dad|dade|ta)~ang|vitesse~ang"
    r"|hoeksnelheid|углов\w+~скорост",
    "gravity": r"gravit|graved|gravidade|grawit|schwerkraft|zwaartekracht|гравитац",
    "accel": r"acc?el[eo]r|accel|ak[cs]eler|beschleunig|versnelling|przysp|zrychl|ivme"
    r"|kiihtyv|gyorsul|ускорен|акселером",
}
# Scripts that put no spaces between words.
_SIGNS = {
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
    return f"{_STEMS[role].replace('~', '')}|{_SIGNS[role]}"


# A subject is a column's name without its axis and unit. The first pattern found gives its role.
# "accel" is acceleration that may or may not hold gravity.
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
        rf"|{_LINEAR.replace('~', '')}|{_SIGNS['linear']}",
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

# The words of a file's name. Of those that start at one place, the first counts.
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
    # People also call rides by these.
    "perhaps": r"giro|rot|rotations?|rotacion|ori|orientation|angles?|velocity|magnet|force",
    "companion": r"gps|gnss|baro(?:meter)?|pressure|microphone|audio|light|battery|brightness"
    r"|annotations?|heart~rate|hr|rr|ppi|ecg|ppg|eda|bvp|ibi|temp(?:erature)?|humidity|pedometer"
    r"|steps|network|wifi|bluetooth\w*|activity|proximity|tags|markers?|rssi|altitude",
    "filler": r"sensors?|data|raw|imu|inertial|type|values|\d+(?:[.,]\d+)?~hz",
}
_LETTER, _HUMP = r"[^\W\d_]", r"(?<=[a-z])(?=[A-Z])"


class Word(NamedTuple):
    kind: str  # a key of _NAME_WORDS
    start: int
    end: int


def unaccented(text: str) -> str:
    """Latin letters without their accents, each in its place."""
    if text.isascii():
        return text
    return "".join(unicodedata.normalize("NFD", c)[0] if c < "\u0250" else c for c in text)


@lru_cache(maxsize=1024)
def role(subject: str) -> str | None:
    """What a column's subject names: a stream, "accel", "other", or None for nothing known."""
    subject = unaccented(subject)
    return next((name for name, pattern in _SUBJECTS if re.search(pattern, subject)), None)


def is_no_acceleration(name: str) -> bool:
    """Whether the key of a column's name speaks of some other quantity."""
    return bool(re.search(_OTHER_QUANTITY, unaccented(name))) and not re.search("acc(?!ur)", name)


@lru_cache(maxsize=1)
def _name_pattern() -> re.Pattern[str]:
    kinds = []
    for kind, pattern in _NAME_WORDS.items():
        # A word's tail stops where the next word starts, as in AccelerometerUncalibrated.
        spelled = pattern.replace("~", "[ _.-]?").replace(r"\w*", f"{_LETTER}*?")
        word = f"(?:(?<!{_LETTER})|{_HUMP})(?i:{spelled})(?:(?!{_LETTER})|{_HUMP})"
        kinds.append(f"(?P<{kind}>{word}|{_SIGNS.get(kind, '(?!)')})")
    return re.compile("|".join(kinds))


def sensor_words(name: str) -> list[Word]:
    """The words of a file's name or a title that speak of sensors.

    >>> [word.kind for word in sensor_words("ride-1_LinearAcceleration 50Hz")]
    ['linear', 'accel', 'filler']
    """
    found = _name_pattern().finditer(unaccented(name))
    return [Word(str(word.lastgroup), *word.span()) for word in found]
