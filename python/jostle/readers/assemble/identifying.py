"""This module repairs one stream of a file, and decides which stream it is and in which unit."""

from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.readers.assemble.table_streams import RawStream
from jostle.readers.infer import rotation
from jostle.readers.infer.clock.axis import Axis
from jostle.readers.infer.counts import EPOCH_CAUSE, are_epoch_counts, subtract_zero_counts
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.scales import NO_UNIT, Unit, whole_numbers
from jostle.readers.infer.sensor import Channel
from jostle.readers.infer.unit import Meaning, acceleration_of, stated_unit
from jostle.signal.repair import POSSIBLE, repair, without_zeros
from jostle.trip import Quality, Stream

MOST_COUNTS = 2**23  # of a 24-bit sensor
Precedents = dict[tuple[str, tuple[int, ...]], Meaning]


class KnownStream(NamedTuple):
    """A repaired stream, with all that was decided about it.

    Attributes
    ----------
    stream
        The times, and the values in the file's unit.
    meaning
        The stream's name and unit, with their evidence. A gyroscope's unit is decided later, when
        the other streams are known.
    table, channel, axis, case
        The name of its table, its columns, its time axis, and what else is known of that table.
    repairs
        The number of repaired rows, by cause.
    from_excerpt
        The stream comes from an `TripRows` of a table, so the trip starts and ends with it.
    """

    stream: Stream
    meaning: Meaning
    table: str
    channel: Channel
    axis: Axis
    case: Case
    repairs: dict[str, int]
    from_excerpt: bool = False

    @property
    def name(self) -> str:
        """Return the stream's name in a trip, such as "linear"."""
        return self.meaning.stream.value

    @property
    def unit(self) -> Evidence[Unit]:
        """Return the unit of the values, with its evidence."""
        return self.meaning.unit


def main_stream(streams: dict[str, KnownStream]) -> KnownStream:
    """Return the acceleration whose time axis the trip uses."""
    return streams.get("linear") or streams["total"]


def _is_near_g_in_mm(values: Floats) -> bool:
    """Return whether nearly all samples have the size that gravity has in mm/s²."""
    sizes = np.abs(values[:: len(values) // 200 + 1]).max(axis=1)
    return bool(np.mean((sizes > 4e3) & (sizes < 2e4)) > 0.9)


def _provisional_scale(raw: RawStream, name: str, case: Case) -> float:
    """Return a factor to SI units by which to find impossible values before the unit is known."""
    stated = stated_unit(raw.channel, case)
    if stated and not (case.options.counts_per_g or case.options.units):
        return stated.value.scale
    if name != "attitude" and (case.options.counts_per_g or whole_numbers(raw.stream.values)):
        return POSSIBLE[name] / MOST_COUNTS
    small_unit = raw.channel.unit == "mdeg/s" or case.options.units in ("mg", "mm/s2")
    if name in ("total", "gravity") and not small_unit:
        small_unit = case.app.unit == "mm/s2" or _is_near_g_in_mm(raw.stream.values)
    return 1e-3 if small_unit else 1


def identify(
    table: str, raw: RawStream, with_gravity: KnownStream | None, case: Case, precedents: Precedents
) -> KnownStream:
    """Repair a stream, and decide its name and its unit. Raise InputError if it is unusable.

    `with_gravity` is a stream of the same table that includes gravity, and so reveals the unit.
    `precedents` holds what was decided for longer excerpts, by the table's name and the columns.
    Such a decision is used again, and a new one is added.
    """
    channel, stream = raw.channel, raw.stream
    name = "total" if channel.role == "accel" else channel.role  # This name is provisional.
    if name in ("total", "linear"):
        if not stated_unit(channel, case) and are_epoch_counts(stream.values):
            raise InputError(EPOCH_CAUSE)
        stream = subtract_zero_counts(stream, case)
    quality = Quality()
    stream, peak = repair(name, stream, quality, _provisional_scale(raw, name, case), zeros=True)
    if len(stream.time) < 2:
        raise InputError(f"{name} has fewer than two usable samples")
    if peak == 0 and channel.role == "total":
        raise InputError("total is all zeros, as from a dead sensor")
    if channel.role == "gyro" and rotation.is_gravity(channel, stream, case):
        channel = channel._replace(role="gravity", source="its modulus, which stays at 1 g")
    if channel.role in ("gyro", "attitude"):
        meaning = Meaning(Evidence(channel.role, channel.source), Evidence(NO_UNIT, ""))
    else:
        unit_beside = with_gravity.unit if with_gravity else None
        key = (table, channel.columns)
        meaning = precedents.get(key) or acceleration_of(channel, stream, unit_beside, case)
        precedents[key] = meaning
        if peak * meaning.unit.value.scale > POSSIBLE[name]:
            stream, _ = repair(name, stream, quality, meaning.unit.value.scale, zeros=True)
    if meaning.stream.value == "total" and peak != 0:
        stream = without_zeros(stream, quality, name)
    case.quality.extend(quality.flags)
    repairs = quality.repairs.get(name, {}) | {"cut short": int(raw.cut_short)}
    return KnownStream(stream, meaning, table, channel, raw.axis, case, repairs)
