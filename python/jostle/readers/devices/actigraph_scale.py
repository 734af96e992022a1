"""What takes the counts in an ActiGraph's log.bin to g."""

from math import isfinite
from typing import Any

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.errors import InputError
from jostle.readers.devices.device import Calibration, diagonal
from jostle.readers.devices.fields import Fields
from jostle.readers.infer.evidence import Evidence, told_by

OLD_SCALE, NEW_SCALE = 341, 256  # counts per g, of the ±6 g and the ±8 g models
_BY_SERIAL = {"NEO": OLD_SCALE, "CLE": OLD_SCALE, "MRA": OLD_SCALE, "MOS": NEW_SCALE}
Flags = tuple[Flag, ...]


def in_g(counts_per_g: float) -> Calibration:
    return Calibration(diagonal(*[1 / counts_per_g] * 3))


def _possible(counts_per_g: float | None) -> float | None:
    return counts_per_g if counts_per_g and 16 <= counts_per_g <= 32768 else None


def _factory(constants: dict[str, Any], rate: float) -> Calibration:
    """The maker's second method, by the formula in its pygt3x.

    Sensitivities are in hundredths of a count per g, and those between axes are less 250 counts.
    """

    def constant(name: str) -> float:
        if not isfinite(value := float(constants[f"{name}_{rate:g}"])):
            raise ValueError(name)
        return value

    def entry(axes: str) -> float:
        counts = constant(f"sensitivity{axes}") / 100
        return 1 / counts if axes[0] == axes[1] else 1 / (250 + counts) - 1 / 250

    if (method := constants.get("calibrationMethod")) != 2:
        raise InputError(f"its samples need calibration method {method!r:.20}, which is unknown")
    try:
        matrix = tuple(entry(min(row + col, col + row)) for row in "XYZ" for col in "XYZ")
        return Calibration(matrix, tuple(constant(f"offset{axis}") for axis in "XYZ"))
    except (ArithmeticError, KeyError, TypeError, ValueError):
        raise InputError(
            f"its samples are not calibrated, and calibration.json has no constants for {rate:g} Hz"
        ) from None


def scale_of(
    log: _core.DeviceLog, info: Fields, constants: dict[str, Any]
) -> tuple[Evidence[str], Calibration, Flags]:
    """`constants` are those of calibration.json."""
    if not constants.get("isCalibrated", True):
        return (
            Evidence("uncalibrated counts", "calibration.json"),
            _factory(constants, log.rate),
            (),
        )
    serial = info.word("Serial Number")
    scale = (
        told_by(_possible(info.number("Acceleration Scale")), "info.txt")
        or told_by(_possible(log.counts_per_g), "the parameters in log.bin")
        or told_by(_BY_SERIAL.get(serial[:3]), "the model")
        or Evidence(NEW_SCALE, "what most models write", sure=False)
    )
    unit = Evidence(f"counts of 1/{scale.value:g} g", scale.source)
    flags: Flags = ()
    if not scale.sure:
        flags = (Flag.of(Finding.UNSURE_LOGGER_SCALE, stream="total", unit=unit.value),)
    if serial.startswith("MOS") and info.word("Firmware") == "1.6.0":
        step = 1 / scale.value
        turned = f"{unit.source}; x and y are turned back, as firmware 1.6.0 needs"
        return unit._replace(source=turned), Calibration((0, step, 0, -step, 0, 0, 0, 0, step)), ()
    return unit, in_g(scale.value), flags
