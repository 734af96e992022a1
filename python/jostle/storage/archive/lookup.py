"""This module asks HDF5 for a stored trip's attributes, and parses them.

h5py's high-level objects cost more time than a short trip's spectrum, so it uses low-level ones.
"""

import json
import math
from functools import lru_cache
from typing import Any

import h5py
from h5py import h5a

from jostle.base.flags import released
from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.flags.records import Excerpt, Flag
from jostle.base.identity import likely_own_name, without_numbers
from jostle.base.tags import tags_from_json
from jostle.base.zones import zone_name
from jostle.engine.arrays import stretches
from jostle.errors import InputError
from jostle.storage.hdf5.attributes import Unusable, read_attribute
from jostle.storage.hdf5.links import open_link
from jostle.trip import Decision, Quality, Trip, recording_span_rule

# The index stores the attributes in this order.
TRIP_ATTRIBUTES = tuple(
    b"start timezone source device quality checksums tags idle own_name "
    b"recording_span excerpt recorded_checksums".split()
)


def open_trip(file: Any, path: bytes) -> Any:
    """Return the low-level group at `path`, or raise InputError."""
    group = open_link(file, path)
    if type(group) is not h5py.h5g.GroupID:
        raise InputError("not a group of streams")
    return group


def attributes_of(group: Any, wanted: tuple[bytes, ...] = TRIP_ATTRIBUTES) -> dict[str, str]:
    """Return those of the `wanted` attributes that the group has, as texts by name."""
    names: list[bytes] = []
    h5a.iterate(group, names.append, order=h5py.h5.ITER_NATIVE)
    return {name.decode(): read_attribute(group, name) for name in wanted if name in names}


_stored_zone = lru_cache(zone_name)  # An archive has many trips, and few zones.


def _apply_attribute(trip: Trip, name: str, text: str) -> None:
    """Parse one stored attribute, and set the field of the trip that it stands for."""
    if name == "quality":
        trip.quality = Quality.from_record(json.loads(text))
    elif name == "decisions":
        trip.quality.decisions = [Decision(*map(str, fields)) for fields in json.loads(text)]
    elif name == "timezone":
        trip.timezone = _stored_zone(text)
    elif name == "tags":
        trip.tags = tags_from_json(text)
    elif name == "idle":
        trip.idle = stretches(name, json.loads(text))
    elif name == "recording_span":
        trip.recording_span = recording_span_rule(json.loads(text))
    elif name == "excerpt":
        recording, start, end, checksums, first = json.loads(text)
        first = None if first is None else float(first)
        trip.excerpt = Excerpt(str(recording), float(start), float(end), dict(checksums), first)
    elif name == "start":
        start = float(text)
        trip.start = start if math.isfinite(start) else None
    elif name in ("source", "device"):
        setattr(trip, name, text)


def trip_from_attributes(attributes: dict[str, str]) -> Trip:
    """Return a trip with these attributes and no samples. An invalid attribute gives a flag."""
    trip = Trip.__new__(Trip)  # Checking the defaults would take a tenth of a short trip's time.
    trip.quality, trip.tags = Quality(), {}
    flags = []  # They are added last, since the attribute `quality` replaces `trip.quality`.
    for name, text in attributes.items():
        try:
            if not text:
                continue
            if isinstance(text, Unusable):
                flags.append(Flag.of(Finding.UNUSABLE_ATTRIBUTE, name=name, what=str(text)))
            else:
                _apply_attribute(trip, name, text)
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            flags.append(Flag.of(Finding.SENSELESS_ATTRIBUTE, name=name, text=text[:60]))
    trip.quality.extend(flags)
    trip.excerpt = trip.excerpt or released.excerpt(trip.source)
    if trip.excerpt and trip.recording_span is None and not trip.quality.has(Kind.MODEL_LABELLED):
        trip.quality.add(Finding.UNKNOWN_RECORDING_SPAN)
    return trip


def stored_tags(attributes: dict[str, str]) -> dict[str, str]:
    """Return a stored trip's tags, which are empty if their attribute is invalid."""
    return trip_from_attributes({"tags": attributes.get("tags", "")}).tags


def stored_own_name(name: str, attributes: dict[str, str]) -> str:
    """Return the name of a stored trip without the number that it got as a namesake.

    The attribute `own_name` has it, unless the archive lacks that, or another program renamed the
    trip and left it as it was. Then the name is inferred. Without a recording or tags, nothing
    shows that the trip is a namesake.
    """
    own_name, recording = attributes.get("own_name", ""), attributes.get("source", "")
    if own_name and without_numbers(own_name) == without_numbers(name):
        return own_name
    return likely_own_name(name, recording) if recording or attributes.get("tags") else name


def stored_checksums(attributes: dict[str, str], attribute: str = "checksums") -> dict[str, str]:
    """Return the checksum that was stored for each stream, by the stream's name."""
    pairs = attributes.get(attribute, "").split()
    return dict(pair.split("=", 1) for pair in pairs if "=" in pair)


def recorded_checksums(attributes: dict[str, str]) -> dict[str, str]:
    """Return the checksums that a trip had before a compact archive rounded its samples, if any."""
    stored = stored_checksums(attributes)
    return stored and (stored_checksums(attributes, "recorded_checksums") or stored)
