"""This module lists the trips of an archive's file.

An archive is one file or many, each with the groups /trips/<mode>/<trip>/<stream>.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import h5py

from jostle.base.naming import comparable, printable
from jostle.errors import InputError
from jostle.storage.archive.index import IndexRow, read_index
from jostle.storage.hdf5.attributes import text_attribute
from jostle.storage.hdf5.links import follow_link, open_link
from jostle.storage.hdf5.opening import (
    ARCHIVE,
    descriptor_of,
    is_being_written,
    open_file,
    reading,
    require_kind,
    size_and_time,
)

WHOLE_MODE = "all trips"  # This name stands for the trips of a mode whose link is broken.


class Place(NamedTuple):
    """The place where a trip is stored.

    Attributes
    ----------
    file, group
        The file, and the path of the trip's HDF5 group in it.
    being_written
        This process has the file open for writing, so it may change while its stamp does not.
    entry
        The trip's entry in the index, or b"" if it has none.
    version
        The size and the modification time of the file for which `entry` holds.
    """

    file: Path
    group: bytes
    being_written: bool = False
    entry: bytes = b""
    version: tuple[int, int] = (0, 0)


class ListedTrip(NamedTuple):
    """The mode, the name and the place of a stored trip."""

    mode: str
    name: str
    place: Place


def link_name(name: str) -> str:
    """Return the HDF5 link for a name, with escapes for "/" and ".", which HDF5 gives a meaning.

    A group whose link differs from its name keeps that name in the attribute `name`.

    >>> link_name("50% bus"), link_name("in/out"), link_name(".")
    ('50% bus', 'in%2Fout', '%2E')
    """
    if name in (".", ".."):
        return "%2E" * len(name)
    return re.sub("%(?=2[5EF])", "%25", name).replace("/", "%2F")


def _links(parent: h5py.Group) -> Iterator[tuple[bytes, str]]:
    """Yield each link with its name. Opening is slow, so only a link with an escape is opened."""
    links: list[bytes] = []
    parent.id.links.iterate(links.append, order=h5py.h5.ITER_NATIVE)
    for link in sorted(links):
        child = follow_link(parent, link) if b"%2" in link else None
        plain = printable(link.decode(errors="backslashreplace"))
        yield link, plain if child is None else text_attribute(child, "name", plain)


def walk_trips(file: h5py.File) -> tuple[list[IndexRow], bool]:
    """Return the trips that HDF5's links lead to, and whether that list depends on no other file.

    The index is not used, so the rows have no entries.
    """
    opened = open_link(file.id, b"/trips")
    if type(opened) is not h5py.h5g.GroupID:
        raise InputError("/trips is not a group")
    modes = h5py.Group(opened)
    self_contained = opened.fileno == file.id.fileno
    trips = []
    for mode_link, mode in _links(modes):
        path = b"/trips/" + mode_link
        group = follow_link(modes, mode_link)
        self_contained &= group is not None and group.id.fileno == opened.fileno
        if group is None:  # The attempt to read this row will give the reason.
            trips.append(IndexRow(mode, WHOLE_MODE, path, b""))
        elif isinstance(group, h5py.Group):
            trips += [IndexRow(mode, name, path + b"/" + link, b"") for link, name in _links(group)]
    return trips, self_contained


def list_trips(path: Path) -> list[ListedTrip]:
    """Return the trips of one file, from its index if that is valid."""
    with reading(path), open_file(path) as file:
        require_kind(file, ARCHIVE)
        being_written = is_being_written(file)
        descriptor = descriptor_of(file)
        indexed = None if descriptor is None else read_index(file, descriptor)
        version = (0, 0) if descriptor is None else size_and_time(descriptor)
        return [
            ListedTrip(comparable(mode), name, Place(path, group, being_written, entry, version))
            for mode, name, group, entry in indexed or walk_trips(file)[0]
        ]
