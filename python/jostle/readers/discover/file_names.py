"""What the name of a file, a sheet or a sensor says about its contents."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from jostle.readers import names, words
from jostle.readers.apps import APPS

ACCELERATIONS = ("accel", "linear", "total")
MOTIONS = (*ACCELERATIONS, "gravity", "gyro", "attitude")
# A folder with a file of one of these names is an export, as far as the name tells.
_EXPORTED = {
    *("accelerometer", "acceleration", "accel", "acc", "linearacceleration"),
    *("gravity", "gyroscope", "gyro"),
}
_SEPARATORS = " _.,-"


class FileName(NamedTuple):
    role: str | None  # one of MOTIONS, or "other"
    rest: str  # the name without the sensor's, which the files of one recording share
    weak: bool = False  # the word for the sensor is also an everyday one
    exported: bool = False  # apps give their files this name
    uncalibrated: bool = False
    worn: bool = False  # from a watch or the like, which recorded beside a phone

    @property
    def motion(self) -> bool:
        """Whether it names a motion sensor and nothing else."""
        return self.exported or (self.role in MOTIONS and not self.rest)

    @property
    def other_sensor(self) -> bool:
        """Whether it names another sensor and nothing else."""
        return self.role == "other" and not self.rest


def _role(kinds: set[str], alone: bool) -> tuple[str | None, tuple[str, ...]]:
    """The role, and the kinds of word that gave it."""
    if "accel" in kinds or (alone and kinds & {"linear", "total"}):
        if kinds & {"gyro", "magnet"}:  # it holds several sensors
            return None, ()
        role = next((kind for kind in ("linear", "total") if kind in kinds), "accel")
        return role, ("accel", "linear", "total", "gravity")
    for kind in ("gyro", "gravity", "attitude", "magnet", "place", "perhaps", "companion"):
        if kind in kinds:
            return kind if kind in MOTIONS else "other", (kind,)
    return None, ()


def _without(name: str, removed: list[words.Word]) -> str:
    for word in reversed(removed):
        before, after = name[: word.start], name[word.end :]
        name = before.rstrip(_SEPARATORS) + after if not after[:1].isalnum() else before + after
    return name.strip(_SEPARATORS) if names.key(name) else ""


@lru_cache(maxsize=4096)
def file_name(name: str) -> FileName:
    """
    >>> file_name("ride_1_giroscópio_50Hz")[:2], file_name("AccelerometerUncalibrated")[:2]
    (('gyro', 'ride_1'), ('total', ''))
    """
    name, key = unicodedata.normalize("NFC", name), names.key(name)
    worn = any(app.worn and re.match(app.worn, key) for app in APPS)
    found = words.sensor_words(name)
    kinds = {word.kind for word in found}
    uncalibrated = "uncalibrated" in kinds
    for app in APPS:
        if key in app.files:
            role = app.files[key]
            return FileName(role, "", False, role != "other", uncalibrated, worn)
    # "linear_acc" is one word, and "linear" in "linear motor" is none.
    kinds |= {"accel"} if "linear" in kinds and re.search("lin.?acc|lacc", name.lower()) else set()
    role, telling = _role(kinds, not _without(name, found))
    removed = [word for word in found if word.kind in (*telling, "uncalibrated", "filler")]
    return FileName(
        "total" if role == "accel" and uncalibrated else role,
        _without(name, removed),
        telling in (("perhaps",), ("companion",)),
        key in _EXPORTED,
        uncalibrated,
        worn,
    )
