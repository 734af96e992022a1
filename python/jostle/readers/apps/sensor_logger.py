"""Sensor Logger. The facts are from its reference, tszheichoi/awesome-sensor-logger."""

import re
from contextlib import suppress
from dataclasses import replace

from jostle.base.zones import zone_name
from jostle.readers import names
from jostle.readers.apps.app import App, Mark
from jostle.readers.infer.stated import Stated, exact_number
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
_TRUE = ("true", "1", "wahr", "vrai")  # a spreadsheet translates it
HEADPHONES_STANDARDISED = (1, 30)  # the first version that converts them


def _metadata(tables: list[Table]) -> Stated | None:
    described = (table for table in tables if names.key(table.name) == "metadata")
    records = [record for table in described for record in table.records()]
    record = {names.key(name): value for name, value in (records or [{}])[-1].items()}
    if "platform" not in record:
        return None
    timezone = None
    with suppress(ValueError):
        timezone = zone_name(record.get("recordingtimezone", ""))
    milliseconds = exact_number(record.get("recordingepochtime", ""))
    return Stated(
        "the metadata",
        start=milliseconds / 1000 if milliseconds and 1e11 < milliseconds < 1e13 else None,
        timezone=timezone,
        device=record.get("devicename", ""),
        notes={
            name: record.get(name, "").lower()
            for name in ("platform", "standardisation", "appversion")
        },
    )


def _version(text: str) -> tuple[int, ...]:
    """A spreadsheet turns 1.30 into 1.3, and nothing that old could standardise."""
    major, minor, *_ = [*re.findall(r"\d+", text), "99", "99"]
    return int(major), int(minor.ljust(2, "0"))


def _variant(app: App, table: Table, stated: Stated) -> App:
    platform, name = stated.notes.get("platform"), names.key(table.name)
    standardised = stated.notes.get("standardisation") in _TRUE
    if name == "headphone" or "devicelocation" in table.header:
        if standardised and _version(stated.notes["appversion"]) >= HEADPHONES_STANDARDISED:
            return replace(app, shares_unit=False)
        unsure = () if platform else ("unit", "signs", "signs_in_g")
        return replace(app, unit="g", shares_unit=False, signs="ios", unsure=unsure)
    if standardised:  # older versions left a watch's files in g
        return replace(app, unsure=("signs_in_g",))
    if platform:
        return replace(app, signs="ios") if platform in ("ios", "watchos", "ipados") else app
    return app if name.endswith("totalacceleration") else replace(app, unsure=("signs",))


APP = App(
    "Sensor Logger",
    (
        Mark("secondselapsed"),
        # Its first versions wrote only Unix nanoseconds.
        Mark(
            header="time,z,y,x$",
            test=lambda table: bool(re.fullmatch(r"\d{19}", "".join(table.first_row[:1]))),
        ),
    ),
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
