"""Asks HDF5 what a trip holds and where its samples lie.

h5py's high-level objects cost more than a short trip's spectrum, so this uses its low-level ones.
"""

import json
import math
from typing import Any, NamedTuple

import h5py
from h5py import h5a, h5d, h5t

from jostle.base.flags import released
from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.flags.records import Excerpt, Flag
from jostle.base.identity import likely_own_name, without_numbers
from jostle.base.tags import tags_from_json
from jostle.base.zones import zone_name
from jostle.engine.arrays import stretches
from jostle.errors import InputError
from jostle.storage.hdf5.attributes import Unusable, read_attribute
from jostle.storage.hdf5.links import UNREACHABLE, open_link
from jostle.storage.hdf5.unwritten import require_written
from jostle.trip import MOST_SAMPLES, WIDTHS, Decision, Quality, Trip, recording_span_rule

TRIP_ATTRIBUTES = (
    b"start",
    b"timezone",
    b"source",
    b"device",
    b"quality",
    b"checksums",
    b"tags",
    b"idle",
    b"own_name",
    b"recording_span",
    b"excerpt",
)


class Extent(NamedTuple):
    path: bytes  # of the dataset, below its trip
    shape: tuple[int, ...]  # (n,) or (n, width)
    offset: int | None  # in the file, if the bytes there are the float64 array itself
    linked: bool  # from another file
    stored_shape: tuple[int, ...]  # MATLAB and R write (width, n), and MATLAB (1, n) for (n,)


def open_trip(file: Any, path: bytes) -> Any:
    group = open_link(file, path)
    if type(group) is not h5py.h5g.GroupID:
        raise InputError("not a group of streams")
    return group


def attributes_of(group: Any, wanted: tuple[bytes, ...] = TRIP_ATTRIBUTES) -> dict[str, str]:
    names: list[bytes] = []
    h5a.iterate(group, names.append, order=h5py.h5.ITER_NATIVE)
    return {name.decode(): read_attribute(group, name) for name in wanted if name in names}


def _describe(trip: Trip, name: str, text: str) -> None:
    if name == "quality":
        trip.quality = Quality.from_record(json.loads(text))
    elif name == "decisions":
        trip.quality.decisions = [Decision(*map(str, each)) for each in json.loads(text)]
    elif name == "timezone":
        trip.timezone = zone_name(text)
    elif name == "tags":
        trip.tags = tags_from_json(text)
    elif name == "idle":
        trip.idle = stretches(name, json.loads(text))
    elif name == "recording_span":
        trip.recording_span = recording_span_rule(json.loads(text))
    elif name == "excerpt":
        recording, first, last = json.loads(text)
        trip.excerpt = Excerpt(str(recording), float(first), float(last))
    elif name == "start":
        trip.start = start if math.isfinite(start := float(text)) else None
    elif name in ("source", "device"):
        setattr(trip, name, text)


def described_trip(attributes: dict[str, str]) -> Trip:
    """A trip without samples. An attribute that makes no sense is flagged, not fatal."""
    trip, odd = Trip(), []
    for name, text in attributes.items():
        try:
            if isinstance(text, Unusable):
                odd.append(Flag.of(Finding.UNUSABLE_ATTRIBUTE, name=name, what=str(text)))
            elif text:
                _describe(trip, name, text)
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            odd.append(Flag.of(Finding.SENSELESS_ATTRIBUTE, name=name, text=text[:60]))
    trip.quality.extend(odd)
    trip.excerpt = trip.excerpt or released.excerpt(trip.source)
    if trip.excerpt and trip.recording_span is None and not trip.quality.has(Kind.MODEL_LABELLED):
        trip.quality.add(Finding.UNKNOWN_RECORDING_SPAN)
    return trip


def stored_tags(attributes: dict[str, str]) -> dict[str, str]:
    return described_trip({"tags": attributes.get("tags", "")}).tags


def stored_own_name(name: str, attributes: dict[str, str]) -> str:
    """The name of a stored trip without the number that it got as a namesake."""
    own_name, recording = attributes.get("own_name", ""), attributes.get("source", "")
    # Another program may have renamed the trip, and left the attribute as it was.
    if own_name and without_numbers(own_name) == without_numbers(name):
        return own_name
    # Not every archive has that attribute. Without a recording or tags, nothing shows a namesake.
    return likely_own_name(name, recording) if recording or attributes.get("tags") else name


def stored_checksums(attributes: dict[str, str]) -> dict[str, str]:
    pairs = attributes.get("checksums", "").split()
    return dict(pair.split("=", 1) for pair in pairs if "=" in pair)


def _shape(stored: tuple[int, ...] | None, trailing: tuple[int, ...]) -> tuple[int, ...] | None:
    if stored and stored[1:] == trailing:
        return stored
    width = trailing[0] if trailing else 1
    if stored and len(stored) == 2 and width in stored:
        return (stored[1] if stored[0] == width else stored[0], *trailing)
    return None


def _extent(group: Any, file_number: object, path: str, trailing: tuple[int, ...]) -> Extent:
    try:
        dataset = h5d.open(group, link := path.encode())
    except UNREACHABLE:
        open_link(group, path.encode())
        raise InputError(f"{path} is not a dataset") from None
    stored, kind = dataset.shape, dataset.get_type()
    if not (shape := _shape(stored, trailing)):
        wanted = f"(n, {trailing[0]})" if trailing else "(n,)"
        raise InputError(f"{path} must have shape {wanted}, not {stored}")
    if shape[0] > MOST_SAMPLES:
        raise InputError(f"{path} has more samples than the limit of {MOST_SAMPLES:,}")
    linked = dataset.fileno != file_number
    plain = not linked and shape == stored and kind.equal(h5t.IEEE_F64LE)
    # Behind a user block, even a dataset without storage has an offset.
    if plain and (offset := dataset.get_offset()) and dataset.get_storage_size():
        return Extent(link, shape, offset, False, stored)
    if kind.get_class() not in (h5t.FLOAT, h5t.INTEGER):
        raise InputError(f"{path} must hold numbers, not {dataset.dtype}")
    try:
        require_written(dataset)
    except InputError as error:
        raise InputError(f"{path} {error}") from None
    made = dataset.get_create_plist()
    elsewhere = made.get_layout() == h5d.VIRTUAL or made.get_external_count() > 0
    return Extent(link, shape, None, linked or elsewhere, stored)


def stream_extents(group: Any, file_number: object, name: str, width: int) -> tuple[Extent, Extent]:
    time = _extent(group, file_number, f"{name}/time", ())
    values = _extent(group, file_number, f"{name}/values", (width,))
    if time.shape[0] != values.shape[0]:
        raise InputError(f"{name} has {time.shape[0]} times but {values.shape[0]} values")
    return time, values


def extents_of(
    group: Any, file_number: object, only_linear: bool
) -> dict[str, tuple[Extent, Extent]]:
    """Of each stream's time and values."""
    streams = {}
    for name, width in WIDTHS.items():
        if group.links.exists(name.encode()):
            streams[name] = stream_extents(group, file_number, name, width)
            if only_linear and name == "linear" and streams[name][0].shape[0] > 1:
                break
    return streams
