"""This module finds the columns that hold a latitude, a longitude and their accuracy."""

import re
from typing import NamedTuple

from jostle.readers import names, words

_HEAD = r"(?P<sensor>(?:watch)?location|gps|gnss|geo|pos(?:ition)?|coords?|values?)?(?:values?)?"
_TAIL = r"(?:deg(?:rees)?|dd|wgs84|m|meters|metres)?"
_LATITUDE = r"lat|latitud(?:e|ine)?|breite(?:ngrad)?|breedte(?:graad)?|широта|[纬緯]度|위도"
_LONGITUDE = (
    r"lon|lng|long|longitud(?:e|ine)?|lange(?:ngrad)?|lengte(?:graad)?|долгота|[经經経]度|경도"
)
_ACCURACY = (
    r"h(?:or(?:iz(?:ontal)?)?)?acc(?:uracy)?|accuracy(?:horizontal)?|horizontale?genauigkeit"
    r"|precision(?:horizontale?)?|horizontalenauwkeurigheid|水平精度|(?<=gps)acc"
)
_FILE = re.compile(r"locat|position|gps|gnss", re.IGNORECASE)


class FixColumns(NamedTuple):
    """The `columns` of the latitude, the longitude and perhaps the accuracy, in that order.

    `sensor` is the word that starts their names, such as "gps". It may be empty.
    """

    columns: tuple[int, ...]
    sensor: str


def may_hold_fixes(file_name: str) -> bool:
    """Return whether a file's name suggests a location."""
    return bool(_FILE.search(file_name))


def _find_columns(header: tuple[str, ...], pattern: str) -> dict[str, int]:
    """Return for word sensor the first column whose name fits the pattern.

    A column in a unit of motion is passed over, as "lat" and "long" may also mean lateral and
    longitudinal acceleration.
    """
    columns: dict[str, int] = {}
    for index, name in enumerate(header):
        match = re.fullmatch(f"{_HEAD}(?:{pattern}){_TAIL}", words.unaccented(names.bare_key(name)))
        if match and names.split_unit(name)[1] in (None, "other"):
            columns.setdefault(match["sensor"] or "", index)
    return columns


def fix_columns(header: tuple[str, ...]) -> FixColumns | None:
    """Return the columns of the fixes, or None. A phone's are preferred to a watch's.

    >>> fix_columns(("time", "gps_lon", "gps_lat", "Vertical Accuracy (m)", "hAcc"))
    FixColumns(columns=(2, 1, 4), sensor='gps')
    """
    latitudes, longitudes = _find_columns(header, _LATITUDE), _find_columns(header, _LONGITUDE)
    accuracies = _find_columns(header, _ACCURACY)
    for sensor in sorted(latitudes, key=lambda sensor: sensor.startswith("watch")):
        if sensor in longitudes:
            accuracy = [accuracies[word] for word in (sensor, "", "gps") if word in accuracies]
            return FixColumns((latitudes[sensor], longitudes[sensor], *accuracy[:1]), sensor)
    return None
