"""These facts about Sensor Logger are from its reference, tszheichoi/awesome-sensor-logger."""

import re
from contextlib import suppress
from dataclasses import replace

from jostle.base.zones import zone_name
from jostle.readers import names
from jostle.readers.apps.app import App, Mark
from jostle.readers.infer.stated import StatedFacts, exact_number
from jostle.readers.parse.table import Table

_PHONE = {
    "accelerometer": "accel",
    "accelerometeruncalibrated": "total",
    "totalacceleration": "total",
    "gravity": "gravity",
    "gyroscope": "gyro",
    "gyroscopeuncalibrated": "gyro",
    "orientation": "attitude",
}
_OTHERS = ("magnetometer", "magnetometeruncalibrated", "compass", "location", "barometer")
_FILES: dict[str, str | None] = {
    **_PHONE,
    **{f"watch{name}": role for name, role in _PHONE.items()},
    **{f"watch{name}": "other" for name in _OTHERS},
    **dict.fromkeys(("wristmotion", "headphone")),
    **dict.fromkeys(("bluetoothmetadata", "batterytemp"), "other"),
}
_NOTED_FIELDS = ("platform", "standardisation", "appversion")
_TRUE = ("true", "1", "wahr", "vrai")  # A spreadsheet may translate the word.
HEADPHONES_STANDARDISED = (1, 30)  # This version began to convert the headphones' values.


def _metadata(tables: list[Table]) -> StatedFacts | None:
    """Read the start, zone, device and platform from the export's table of metadata."""
    metadata = (table for table in tables if names.key(table.name) == "metadata")
    records = [record for table in metadata for record in table.records()]
    record = {names.key(name): value for name, value in records[-1].items()} if records else {}
    if "platform" not in record:
        return None
    timezone = None
    with suppress(ValueError):
        timezone = zone_name(record.get("recordingtimezone", ""))
    milliseconds = exact_number(record.get("recordingepochtime", ""))
    start = milliseconds / 1000 if milliseconds and 1e11 < milliseconds < 1e13 else None
    device = record.get("devicename", "")
    notes = {name: record.get(name, "").lower() for name in _NOTED_FIELDS}
    return StatedFacts("the metadata", start=start, timezone=timezone, device=device, notes=notes)


def _version(text: str) -> tuple[int, ...]:
    """Return the major and minor version. A number that is missing counts as very recent.

    1.3 is read as 1.30, because a spreadsheet drops the zero, and the real 1.3 could not yet
    standardise its values.
    """
    major, minor, *_ = [*re.findall(r"\d+", text), "99", "99"]
    return int(major), int(minor.ljust(2, "0"))


def _variant(app: App, table: Table, stated: StatedFacts) -> App:
    """Adjust the unit and the signs to the platform, and to the app's option to standardise."""
    name = names.key(table.name)
    platform = stated.notes.get("platform")
    standardised = stated.notes.get("standardisation") in _TRUE
    if name == "headphone" or "devicelocation" in table.header:
        if standardised and _version(stated.notes["appversion"]) >= HEADPHONES_STANDARDISED:
            return replace(app, shares_unit=False)
        unsure = () if platform else ("unit", "signs", "signs_in_g")
        return replace(app, unit="g", shares_unit=False, signs="ios", unsure=unsure)
    if standardised:  # Older versions left a watch's files in g.
        return replace(app, unsure=("signs_in_g",))
    if platform:
        return replace(app, signs="ios") if platform in ("ios", "watchos", "ipados") else app
    return app if name.endswith("totalacceleration") else replace(app, unsure=("signs",))


def _starts_with_nanoseconds(table: Table) -> bool:
    """Return whether the first cell is Unix time in ns, the only clock of the first versions."""
    return bool(table.first_row and re.fullmatch(r"\d{19}", table.first_row[0]))


APP = App(
    "Sensor Logger",
    (Mark("secondselapsed"), Mark(header="time,z,y,x$", test=_starts_with_nanoseconds)),
    files=_FILES,
    worn="wristmotion|watch|headphone",
    accel="linear",
    unit="m/s2",
    shares_unit=True,
    gyro_unit="rad/s",
    signs="android",
    signs_in_g="ios",
    elapsed="secondselapsed",
    metadata=_metadata,
    variant=_variant,
)
