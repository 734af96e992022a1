"""Asks HDF5 what a trip holds and where its samples lie.

h5py's high-level objects cost more than a short trip's spectrum, so this uses its low-level ones.
"""

import json
from contextlib import suppress
from typing import Any, NamedTuple

import h5py
import numpy as np
from h5py import h5a, h5d, h5o, h5t

from jostle.errors import InputError
from jostle.storage.hdf5 import as_text
from jostle.trip import MOST_SAMPLES, WIDTHS, Quality, Trip
from jostle.zones import zone_name

TRIP_ATTRIBUTES = (b"start", b"timezone", b"source", b"device", b"quality", b"checksums")
USUAL_TEXT = 2048  # bytes
_TEXT_TYPE = h5t.py_create(h5py.string_dtype(length=USUAL_TEXT), logical=True)


class Extent(NamedTuple):
    path: bytes  # of the dataset, below its trip
    shape: tuple[int, ...]
    offset: int | None  # in the file, if the bytes there are the float64 array itself
    linked: bool  # from another file


def open_trip(file: Any, path: bytes) -> Any:
    group = h5o.open(file, path)
    if type(group) is not h5py.h5g.GroupID:
        raise InputError("not a group of streams")
    return group


def _attribute(group: Any, name: bytes) -> str:
    with suppress(OSError, TypeError):  # it is stored in another way than ours
        if name == b"start":
            h5a.open(group, name).read(number := np.empty(()), h5t.NATIVE_DOUBLE)
            return str(float(number))
        h5a.open(group, name).read(text := np.empty((), f"S{USUAL_TEXT}"), _TEXT_TYPE)
        if len(raw := text.item()) < USUAL_TEXT - 1:
            return as_text(raw)
    return as_text(h5py.Group(group).attrs[name])


def attributes_of(group: Any, wanted: tuple[bytes, ...] = TRIP_ATTRIBUTES) -> dict[str, str]:
    names: list[bytes] = []
    h5a.iterate(group, names.append, order=h5py.h5.ITER_NATIVE)
    return {name.decode(): _attribute(group, name) for name in wanted if name in names}


def described_trip(attributes: dict[str, str]) -> Trip:
    """A trip without samples. An attribute that makes no sense is flagged, not fatal."""
    trip = Trip(source=attributes.get("source", ""), device=attributes.get("device", ""))
    for name in ("quality", "start", "timezone"):
        try:
            if not (text := attributes.get(name)):
                continue
            if name == "quality":
                trip.quality = Quality.from_record(json.loads(text))
            elif name == "timezone":
                trip.timezone = zone_name(text)
            elif np.isfinite(start := float(text)):
                trip.start = start
        except (ValueError, KeyError, TypeError, AttributeError):
            trip.quality.flag("ignored", f"the attribute {name} = {attributes[name][:60]!r}")
    return trip


def stored_checksums(attributes: dict[str, str]) -> dict[str, str]:
    pairs = attributes.get("checksums", "").split()
    return dict(pair.split("=", 1) for pair in pairs if "=" in pair)


def _extent(group: Any, file_number: object, path: str, trailing: tuple[int, ...]) -> Extent:
    try:
        dataset = h5d.open(group, link := path.encode())
    except (KeyError, ValueError):
        raise InputError(f"the dataset {path} is missing or damaged") from None
    shape, kind = dataset.shape, dataset.get_type()
    if not shape or shape[1:] != trailing:
        wanted = f"(n, {trailing[0]})" if trailing else "(n,)"
        raise InputError(f"{path} must have shape {wanted}, not {shape}")
    if shape[0] > MOST_SAMPLES:
        raise InputError(f"{path} has more samples than the limit of {MOST_SAMPLES:,}")
    linked = dataset.fileno != file_number
    if not linked and kind.equal(h5t.IEEE_F64LE) and (offset := dataset.get_offset()):
        return Extent(link, shape, offset, False)
    if kind.get_class() not in (h5t.FLOAT, h5t.INTEGER):
        raise InputError(f"{path} must hold numbers, not {dataset.dtype}")
    made = dataset.get_create_plist()
    elsewhere = made.get_layout() == h5d.VIRTUAL or made.get_external_count() > 0
    return Extent(link, shape, None, linked or elsewhere)


def extents_of(
    group: Any, file_number: object, only_linear: bool
) -> dict[str, tuple[Extent, Extent]]:
    """Of each stream's time and values."""
    streams = {}
    for name, width in WIDTHS.items():
        if group.links.exists(name.encode()):
            time = _extent(group, file_number, f"{name}/time", ())
            values = _extent(group, file_number, f"{name}/values", (width,))
            if time.shape[0] != values.shape[0]:
                raise InputError(f"{name} has {time.shape[0]} times but {values.shape[0]} values")
            streams[name] = time, values
            if only_linear and name == "linear" and time.shape[0] > 1:
                break
    return streams
