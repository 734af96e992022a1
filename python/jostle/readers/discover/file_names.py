"""This module tells from the name of a file, a sheet or a sensor what it contains."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from jostle.readers import names, words
from jostle.readers.apps import APPS

ACCELERATIONS = ("accel", "linear", "total")
MOTIONS = (*ACCELERATIONS, "gravity", "gyro", "attitude")
# A file with one of these names suggests that its folder is an app's export.
_NAMES_IN_EXPORTS = {
    *("accelerometer", "acceleration", "accel", "acc", "linearacceleration"),
    *("gravity", "gyroscope", "gyro"),
}
_SEPARATORS = " _.,-"


class FileName(NamedTuple):
    """What a name says about the contents of a file.

    Attributes
    ----------
    role
        The sensor that it names: one of `MOTIONS`, "other", or None.
    rest
        The name without the words for the sensor. The files of one recording share it.
    weak
        The word for the sensor is also an everyday word, such as "light".
    exported
        Apps give this name to a motion sensor's file in their exports.
    uncalibrated
        The name says that the sensor's values are not calibrated.
    worn
        The file is from a watch or a similar device, which recorded beside a phone.
    """

    role: str | None
    rest: str
    weak: bool = False
    exported: bool = False
    uncalibrated: bool = False
    worn: bool = False

    @property
    def motion(self) -> bool:
        """Return whether the name is that of a motion sensor, with no other words."""
        return self.exported or (self.role in MOTIONS and not self.rest)

    @property
    def other_sensor(self) -> bool:
        """Return whether the name is that of another kind of sensor, with no other words."""
        return self.role == "other" and not self.rest


def _role(kinds: set[str], only_sensor_words: bool) -> tuple[str | None, tuple[str, ...]]:
    """Return the role that these kinds of word give a file, and the kinds that decided it."""
    if "accel" in kinds or (only_sensor_words and kinds & {"linear", "total"}):
        if kinds & {"gyro", "magnet"}:  # The file holds several sensors.
            return None, ()
        role = next((kind for kind in ("linear", "total") if kind in kinds), "accel")
        return role, ("accel", "linear", "total", "gravity")
    for kind in ("gyro", "gravity", "attitude", "magnet", "place", "ambiguous", "non_motion"):
        if kind in kinds:
            return (kind if kind in MOTIONS else "other"), (kind,)
    return None, ()


def _remove_words(name: str, removed: list[words.Word]) -> str:
    """Return the name without these words and the separators that they leave behind."""
    for word in reversed(removed):
        before, after = name[: word.start], name[word.end :]
        name = before + after if after[:1].isalnum() else before.rstrip(_SEPARATORS) + after
    return name.strip(_SEPARATORS) if names.key(name) else ""


@lru_cache(maxsize=4096)
def file_name(name: str) -> FileName:
    """Interpret a name that has no extension.

    >>> file_name("ride_1_giroscópio_50Hz")[:2], file_name("AccelerometerUncalibrated")[:2]
    (('gyro', 'ride_1'), ('total', ''))
    """
    key = names.key(name)
    name = unicodedata.normalize("NFC", name)
    worn = any(app.worn and re.match(app.worn, key) for app in APPS)
    sensor_words = words.sensor_words(name)
    kinds = {word.kind for word in sensor_words}
    uncalibrated = "uncalibrated" in kinds
    for app in APPS:
        if key in app.files:
            role = app.files[key]
            return FileName(role, "", False, role != "other", uncalibrated, worn)
    # "lin_acc" is found as one word, but names acceleration. "linear motor" does not.
    if "linear" in kinds and re.search("lin.?acc|lacc", name.lower()):
        kinds.add("accel")
    role, deciding = _role(kinds, only_sensor_words=not _remove_words(name, sensor_words))
    if role == "accel" and uncalibrated:
        role = "total"
    removed = [word for word in sensor_words if word.kind in (*deciding, "uncalibrated", "filler")]
    rest = _remove_words(name, removed)
    weak = "ambiguous" in deciding or "non_motion" in deciding
    return FileName(role, rest, weak, key in _NAMES_IN_EXPORTS, uncalibrated, worn)
