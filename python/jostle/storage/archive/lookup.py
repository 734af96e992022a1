"""This module asks HDF5 what a stored trip holds, and where in the file its samples are.

h5py's high-level objects cost more time than a short trip's spectrum, so it uses low-level ones.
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
from jostle.storage.hdf5.links import LINK_ERRORS, open_link
from jostle.storage.hdf5.unwritten import require_written
from jostle.trip import MOST_STREAMED_SAMPLES, WIDTHS, Decision, Quality, Trip, recording_span_rule

Shape = tuple[int, ...]
# The index stores the attributes in this order.
TRIP_ATTRIBUTES = tuple(
    b"start timezone source device quality checksums tags idle own_name "
    b"recording_span excerpt".split()
)


class Extent(NamedTuple):
    """The position and the shape of one dataset, which holds a stream's times or values.

    Attributes
    ----------
    path
        The path of the dataset within its trip's group.
    shape
        The shape in memory, which is (n,) or (n, width).
    offset
        The offset in the file if the bytes there are the float64 array itself, and otherwise None.
    linked
        The data are in another file.
    stored_shape
        The shape in the file. MATLAB and R write (width, n), and MATLAB writes (1, n) for (n,).
    """

    path: bytes
    shape: Shape
    offset: int | None
    linked: bool
    stored_shape: Shape

    @property
    def row_axis(self) -> int:
        """The axis of `stored_shape` along which the samples lie."""
        return int(self.stored_shape[0] != self.shape[0])

    @property
    def row_bytes(self) -> int:
        """The size of one row in memory."""
        return 8 * math.prod(self.shape[1:])


Extents = dict[str, tuple[Extent, Extent]]  # This maps a stream's name to its times and values.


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


def _apply_attribute(trip: Trip, name: str, text: str) -> None:
    """Parse one stored attribute, and set the field of the trip that it stands for."""
    if name == "quality":
        trip.quality = Quality.from_record(json.loads(text))
    elif name == "decisions":
        trip.quality.decisions = [Decision(*map(str, fields)) for fields in json.loads(text)]
    elif name == "timezone":
        trip.timezone = zone_name(text)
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


def stored_checksums(attributes: dict[str, str]) -> dict[str, str]:
    """Return the checksum that was stored for each stream, by the stream's name."""
    pairs = attributes.get("checksums", "").split()
    return dict(pair.split("=", 1) for pair in pairs if "=" in pair)


def _sample_shape(stored: Shape | None, trailing: Shape) -> Shape | None:
    """Return a stored shape as (n, *trailing), transposed if need be, or None if it cannot fit."""
    if stored and stored[1:] == trailing:
        return stored
    width = trailing[0] if trailing else 1
    if stored and len(stored) == 2 and width in stored:
        return (stored[1] if stored[0] == width else stored[0], *trailing)
    return None


def _extent(group: Any, file_number: object, path: str, trailing: Shape) -> Extent:
    """Check one dataset, and return its extent. `trailing` is the shape of one sample."""
    link = path.encode()
    try:
        dataset = h5d.open(group, link)
    except LINK_ERRORS:
        open_link(group, link)  # If a link is broken, this raises the better error.
        raise InputError(f"{path} is not a dataset") from None
    stored, datatype = dataset.shape, dataset.get_type()
    shape = _sample_shape(stored, trailing)
    if not shape:
        wanted = f"(n, {trailing[0]})" if trailing else "(n,)"
        raise InputError(f"{path} must have shape {wanted}, not {stored}")
    if shape[0] > MOST_STREAMED_SAMPLES:
        raise InputError(f"{path} has more samples than the limit of {MOST_STREAMED_SAMPLES:,}")
    linked = dataset.fileno != file_number
    plain = not linked and shape == stored and datatype.equal(h5t.IEEE_F64LE)
    offset = dataset.get_offset() if plain else None
    # After a user block, even a dataset without storage has an offset.
    if offset and dataset.get_storage_size():
        return Extent(link, shape, offset, False, stored)
    if datatype.get_class() not in (h5t.FLOAT, h5t.INTEGER):
        raise InputError(f"{path} must hold numbers, not {dataset.dtype}")
    try:
        require_written(dataset)
    except InputError as error:
        raise InputError(f"{path} {error}") from None
    properties = dataset.get_create_plist()
    elsewhere = properties.get_layout() == h5d.VIRTUAL or properties.get_external_count() > 0
    return Extent(link, shape, None, linked or elsewhere, stored)


def stream_extents(group: Any, file_number: object, name: str, width: int) -> tuple[Extent, Extent]:
    """Return the extents of a stream's times and values. `file_number` is the archive's in HDF5."""
    time = _extent(group, file_number, f"{name}/time", ())
    values = _extent(group, file_number, f"{name}/values", (width,))
    if time.shape[0] != values.shape[0]:
        raise InputError(f"{name} has {time.shape[0]} times but {values.shape[0]} values")
    return time, values


def extents_of(group: Any, file_number: object, only_linear: bool) -> Extents:
    """Return the extents of a trip's streams.

    With `only_linear`, the other streams are left out if `linear` has two samples or more.
    """
    streams = {}
    for name, width in WIDTHS.items():
        if group.links.exists(name.encode()):
            streams[name] = stream_extents(group, file_number, name, width)
            if only_linear and name == "linear" and streams[name][0].shape[0] > 1:
                break
    return streams
