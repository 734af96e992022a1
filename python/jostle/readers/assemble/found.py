"""Repairs one stream of a file, and finds out what it is."""

from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.readers.assemble.table_streams import Raw
from jostle.readers.infer import rotation
from jostle.readers.infer.clock.axis import Axis
from jostle.readers.infer.counts import EPOCH_CAUSE, are_epoch_counts, from_zero
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.scales import NO_UNIT, Unit, whole_numbers
from jostle.readers.infer.sensor import Channel
from jostle.readers.infer.unit import Meaning, acceleration_of, stated_unit
from jostle.signal.repair import POSSIBLE, repair, without_zeros
from jostle.trip import Quality, Stream

MOST_COUNTS = 2**23  # of a 24-bit sensor
# What the same columns were taken for in a longer stretch of the same table.
Precedents = dict[tuple[str, tuple[int, ...]], Meaning]


class Found(NamedTuple):
    stream: Stream  # in the file's unit
    meaning: Meaning  # a gyroscope's unit is decided once the other streams are there
    table: str
    channel: Channel
    axis: Axis
    case: Case
    repairs: dict[str, int]
    framing: bool = False  # the trip lasts only as long as this stream

    @property
    def name(self) -> str:
        return self.meaning.stream.value

    @property
    def unit(self) -> Evidence[Unit]:
        return self.meaning.unit


def _near_g_in_mm(values: Floats) -> bool:
    sizes = np.abs(values[:: len(values) // 200 + 1]).max(axis=1)
    return bool(np.mean((sizes > 4e3) & (sizes < 2e4)) > 0.9)


def _scale_before(raw: Raw, label: str, case: Case) -> float:
    """What tells possible values from impossible ones while the unit is open."""
    stated = stated_unit(raw.channel, case)
    if stated and not (case.options.counts_per_g or case.options.units):
        return stated.value.scale
    if label != "attitude" and (case.options.counts_per_g or whole_numbers(raw.stream.values)):
        return POSSIBLE[label] / MOST_COUNTS
    small = raw.channel.unit == "mdeg/s" or case.options.units in ("mg", "mm/s2")
    if label in ("total", "gravity") and not small:
        small = case.app.unit == "mm/s2" or _near_g_in_mm(raw.stream.values)
    return 1e-3 if small else 1


def interpreted(
    table: str, raw: Raw, beside: Found | None, case: Case, precedents: Precedents
) -> Found:
    """`beside` is an acceleration with gravity in the same table."""
    channel, repairs = raw.channel, Quality()
    label = "total" if channel.role == "accel" else channel.role
    stream = raw.stream
    if label in ("total", "linear"):
        if not stated_unit(channel, case) and are_epoch_counts(stream.values):
            raise InputError(EPOCH_CAUSE)
        stream = from_zero(stream, case)
    stream, peak = repair(label, stream, repairs, _scale_before(raw, label, case), zeros=True)
    if len(stream.time) < 2:
        raise InputError(f"{label} has fewer than two usable samples")
    if not peak and channel.role == "total":
        raise InputError("total is all zeros, as from a dead sensor")
    if channel.role == "gyro" and rotation.is_gravity(channel, stream, case):
        channel = channel._replace(role="gravity", source="its modulus, which stays at 1 g")
    if channel.role in ("gyro", "attitude"):
        meaning = Meaning(Evidence(channel.role, channel.source), Evidence(NO_UNIT, ""))
    else:
        meaning = precedents.get((table, channel.columns)) or acceleration_of(
            channel, stream, beside.unit if beside else None, case
        )
        precedents[table, channel.columns] = meaning
        if peak * meaning.unit.value.scale > POSSIBLE[label]:
            stream, _ = repair(label, stream, repairs, meaning.unit.value.scale, zeros=True)
    if meaning.stream.value == "total" and peak:
        stream = without_zeros(stream, repairs, label, every=True)
    case.quality.extend(repairs.flags)
    counted = repairs.repairs.get(label, {}) | {"cut short": int(raw.cut_short)}
    return Found(stream, meaning, table, channel, raw.axis, case, counted)
