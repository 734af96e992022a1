"""Settles a stream's unit, and whether it holds gravity, by its header and by its values."""

from math import pi
from typing import NamedTuple

import numpy as np

from jostle.engine import kernels
from jostle.errors import InputError
from jostle.plausibility import gravity_level, near_one_g
from jostle.readers.apps import ANY_TABLE, App
from jostle.readers.channels import Channel
from jostle.readers.options import ReadOptions
from jostle.settings import STANDARD_GRAVITY
from jostle.trip import Quality, Stream

ACCELERATION = {
    "m/s2": 1.0,
    "g": STANDARD_GRAVITY,
    "mg": STANDARD_GRAVITY / 1000,
    "cm/s2": 0.01,
    "ft/s2": 0.3048,
}
SCALES = ACCELERATION | {"rad/s": 1.0, "deg/s": pi / 180, "": 1.0}
FASTEST_TURN = 36.0  # rad/s; gyroscopes end at 2000°/s


class Meaning(NamedTuple):
    name: str  # of the stream
    unit: str


class _Levels(NamedTuple):
    steady: float
    median: float
    spread: float

    def holds_gravity(self, unit: str) -> bool:
        """A tumbling sensor has no steady part, but its modulus stays put."""
        scale = SCALES[unit]
        return near_one_g(self.steady * scale) or (
            near_one_g(self.median * scale) and self.spread < 0.15 * self.median
        )

    def gravity_unit(self) -> str | None:
        """In g, a steady 1 is not enough: hard motion in m/s² without gravity can have one too."""
        if self.holds_gravity("m/s2"):
            return "m/s2"
        return "g" if self.holds_gravity("g") and self.median < 3 else None


def _levels(stream: Stream) -> _Levels:
    return _Levels(*gravity_level(stream.values, kernels.median_step(stream.time[:1000])))


def _rotation_rate(
    channel: Channel, stream: Stream, app: App, options: ReadOptions, quality: Quality
) -> Meaning:
    if unit := (channel.unit if channel.unit in ("rad/s", "deg/s") else options.gyro_units):
        return Meaning("gyro", unit)
    if app is not ANY_TABLE:
        return Meaning("gyro", "rad/s")
    if channel.subject == "g" and (levels := _levels(stream)).spread < 0.01 * levels.median:
        for unit in filter(levels.holds_gravity, ("m/s2", "g")):
            return Meaning("gravity", unit)
    sampled = np.abs(stream.values[:: len(stream.values) // 20000 + 1])
    unit = "deg/s" if np.quantile(sampled, 0.999) > FASTEST_TURN else "rad/s"
    quality.flag("assumed", f"gyro is in {unit} (--gyro-units)")
    return Meaning("gyro", unit)


def meaning_of(
    channel: Channel,
    stream: Stream,
    app: App,
    sibling_unit: str | None,
    options: ReadOptions,
    quality: Quality,
) -> Meaning:
    """`sibling_unit` is that of an acceleration found earlier in the same table."""
    if channel.role == "attitude":
        return Meaning("attitude", "")
    if channel.role == "gyro":
        return _rotation_rate(channel, stream, app, options, quality)

    levels = _levels(stream)
    stated = channel.unit if channel.unit in ACCELERATION else None
    told = levels.gravity_unit()
    role = channel.role
    if role == "accel" and options.gravity:
        role = "total" if options.gravity == "included" else "linear"
    if role == "linear":
        unit = stated or (None if app.mixes_units else sibling_unit) or app.unit or options.units
    elif stated and (levels.holds_gravity(stated) or not (told and options.units)):
        unit = stated
    else:  # apps differ between platforms and versions, but gravity is the same everywhere
        unit = (app.unit and (told or app.unit)) or options.units or told
    if options.units and unit != options.units:
        quality.flag("ignored", f"--units {options.units}, as the file is in {unit}")

    if unit is None:
        if role == "linear" or (role == "accel" and levels.steady < 0.5 * max(levels.median, 1)):
            if levels.median > 50:
                raise InputError(
                    f"the unit cannot be told from a median modulus of {levels.median:.3g}; "
                    "give --units"
                )
            unit = "m/s2"
        else:
            raise InputError(
                f"the unit cannot be told: the steady modulus is {levels.steady:.3g}, which is "
                "gravity in neither g nor m/s²; give --units and --gravity"
            )
    name = _stream_name(role, unit, told, levels, options, quality)
    if not (stated or options.units or sibling_unit) and app is ANY_TABLE:
        quality.flag("assumed", f"{name} is in {unit} (--units)")
    return Meaning(name, unit)


def _stream_name(
    role: str, unit: str, told: str | None, levels: _Levels, options: ReadOptions, quality: Quality
) -> str:
    scale = SCALES[unit]
    if role == "linear":
        if not near_one_g(levels.steady * scale):
            return "linear"
        if options.gravity == "removed":
            raise InputError(
                f"--gravity says it is removed, but a steady {levels.steady:.3g} {unit} remains"
            )
        quality.flag(
            "assumed",
            f"a steady {levels.steady:.3g} {unit} is gravity, though the header says it is removed",
        )
        return "total"
    held = "gravity" if role == "gravity" else "total"
    if levels.holds_gravity(unit) or (role != "gravity" and options.gravity == "included"):
        return held
    steady, median = (level * scale / STANDARD_GRAVITY for level in levels[:2])
    if told and (told == "m/s2" or levels.spread < 0.5 * levels.median):
        raise InputError(
            f"the values are said to be in {unit}, but their median modulus of {levels.median:.3g} "
            f"looks like gravity in {told}; give --units, or --gravity removed"
        )
    if role != "accel" and 0.6 < median < 4:  # shaken or spun hard throughout
        return held
    if (role == "accel" and steady < 0.35) or (role == "total" and options.gravity == "removed"):
        return "linear"
    raise InputError(
        f"the median modulus is {levels.median:.3g} {unit}, which does not tell that gravity is "
        "included; give --gravity included or removed, and check --units"
    )
