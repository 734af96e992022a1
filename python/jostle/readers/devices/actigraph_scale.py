"""This module finds the conversion from the counts in an ActiGraph's log.bin to g."""

from math import isfinite
from typing import Any

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.errors import InputError
from jostle.readers.devices.device import CountsToG, diagonal
from jostle.readers.devices.fields import Fields
from jostle.readers.infer.evidence import Evidence, evidence_if_known

OLD_SCALE, NEW_SCALE = 341, 256  # counts per g, of the ±6 g and the ±8 g models
_SCALE_BY_SERIAL = {"NEO": OLD_SCALE, "CLE": OLD_SCALE, "MRA": OLD_SCALE, "MOS": NEW_SCALE}


def uniform_scale(counts_per_g: float) -> CountsToG:
    """Return the conversion for a logger whose three axes have the same scale and no offset."""
    step = 1 / counts_per_g
    return CountsToG(diagonal(step, step, step))


def _if_possible(counts_per_g: float | None) -> float | None:
    """Return the scale if an accelerometer can have it, and None otherwise."""
    return counts_per_g if counts_per_g and 16 <= counts_per_g <= 32768 else None


def _factory_calibration(constants: dict[str, Any], rate: float) -> CountsToG:
    """Return the maker's calibration method 2, by the formula in the maker's package pygt3x.

    The file gives each sensitivity in hundredths of a count per g. It gives those between two
    different axes as the difference from 250 counts.
    """

    def constant(name: str) -> float:
        value = float(constants[f"{name}_{rate:g}"])
        if not isfinite(value):
            raise ValueError(name)
        return value

    def matrix_entry(row: str, column: str) -> float:
        counts = constant(f"sensitivity{min(row, column)}{max(row, column)}") / 100
        return 1 / counts if row == column else 1 / (250 + counts) - 1 / 250

    if (method := constants.get("calibrationMethod")) != 2:
        raise InputError(f"its samples need calibration method {method!r:.20}, which is unknown")
    try:
        matrix = tuple(matrix_entry(row, column) for row in "XYZ" for column in "XYZ")
        return CountsToG(matrix, tuple(constant(f"offset{axis}") for axis in "XYZ"))
    except (ArithmeticError, KeyError, TypeError, ValueError):
        raise InputError(
            f"its samples are not calibrated, and calibration.json has no constants for {rate:g} Hz"
        ) from None


def find_scale(
    log: _core.DeviceLog, info: Fields, constants: dict[str, Any]
) -> tuple[Evidence[str], CountsToG, list[Flag]]:
    """Return the decision on the unit, the conversion to g, and any flags.

    `info` is the file info.txt, and `constants` is the file calibration.json.
    """
    if not constants.get("isCalibrated", True):
        unit = Evidence("uncalibrated counts", "calibration.json")
        return unit, _factory_calibration(constants, log.rate), []
    serial = info.word("Serial Number")
    scale = (
        evidence_if_known(_if_possible(info.number("Acceleration Scale")), "info.txt")
        or evidence_if_known(_if_possible(log.counts_per_g), "the parameters in log.bin")
        or evidence_if_known(_SCALE_BY_SERIAL.get(serial[:3]), "the model")
        or Evidence(NEW_SCALE, "what most models write", sure=False)
    )
    unit = Evidence(f"counts of 1/{scale.value:g} g", scale.source)
    if serial.startswith("MOS") and info.word("Firmware") == "1.6.0":
        step = 1 / scale.value
        turned = f"{unit.source}; x and y are turned back, as firmware 1.6.0 needs"
        return Evidence(unit.value, turned), CountsToG((0, step, 0, -step, 0, 0, 0, 0, step)), []
    unsure = Flag.of(Finding.UNSURE_LOGGER_SCALE, stream="total", unit=unit.value)
    return unit, uniform_scale(scale.value), [] if scale.sure else [unsure]
