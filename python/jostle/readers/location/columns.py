"""Which columns hold a latitude, a longitude and their accuracy."""

import re
from typing import NamedTuple

from jostle.readers import names, words

_OWNER = r"(?P<owner>(?:watch)?location|gps|gnss|geo|pos(?:ition)?|coords?|values?)?(?:values?)?"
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
    columns: tuple[int, ...]  # latitude, longitude, and perhaps accuracy
    owner: str  # the sensor's word in their names


def may_hold_fixes(file_name: str) -> bool:
    return bool(_FILE.search(file_name))


def _matching(header: tuple[str, ...], pattern: str) -> dict[str, int]:
    """The first column of each owner. Lateral and longitudinal acceleration have other units."""
    found: dict[str, int] = {}
    for index, name in enumerate(header):
        key, unit = words.unaccented(names.bare_key(name)), names.split_unit(name)[1]
        if unit in (None, "other") and (fit := re.fullmatch(f"{_OWNER}(?:{pattern}){_TAIL}", key)):
            found.setdefault(fit["owner"] or "", index)
    return found


def fix_columns(header: tuple[str, ...]) -> FixColumns | None:
    """
    >>> fix_columns(("time", "gps_lon", "gps_lat", "Vertical Accuracy (m)", "hAcc"))
    FixColumns(columns=(2, 1, 4), owner='gps')
    """
    latitudes, longitudes, accuracies = (
        _matching(header, pattern) for pattern in (_LATITUDE, _LONGITUDE, _ACCURACY)
    )
    for owner in sorted(latitudes, key=lambda owner: owner.startswith("watch")):
        if owner in longitudes:
            accuracy = [accuracies[each] for each in (owner, "", "gps") if each in accuracies]
            return FixColumns((latitudes[owner], longitudes[owner], *accuracy[:1]), owner)
    return None
