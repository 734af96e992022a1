"""This module follows HDF5 links, and explains why a link is broken."""

from typing import Any

import h5py
from h5py import h5l, h5o

from jostle.errors import InputError
from jostle.storage.hdf5.attributes import as_text
from jostle.storage.hdf5.failures import Failure, failure_of

LINK_ERRORS = (KeyError, OSError, RuntimeError, ValueError)  # A loop gives a RuntimeError.


def _describe_broken_link(parent: Any, path: bytes, error: Exception) -> str:
    """Return the reason why the last link of `path` could not be followed."""
    shown = as_text(path)
    try:
        if not parent.links.exists(path):
            return f"{shown} is missing"
        kind = parent.links.get_info(path).type
        target = None if kind == h5l.TYPE_HARD else parent.links.get_val(path)
    except (*LINK_ERRORS, TypeError):
        target = None
    if target is None:
        return f"{shown} is damaged"
    if failure_of(error) is Failure.TOO_MANY_LINKS:
        return f"{shown} is a link that runs in a loop, or through too many others"
    if kind == h5l.TYPE_SOFT:
        return f"{shown} is a link to {as_text(target)}, which does not exist"
    file, inner = map(as_text, target)
    if failure_of(error) is Failure.LINKED_FILE_MISSING:
        return f"{shown} is a link to the file {file}, which is missing or cannot be opened"
    return f"{shown} is a link to {inner} in {file}, which has no such object"


def open_link(parent: Any, path: bytes) -> Any:
    """Return the low-level object at `path`, or raise InputError with the first broken link."""
    try:
        return h5o.open(parent, path)
    except LINK_ERRORS:
        names = path.split(b"/")
    prefixes = [b"/".join(names[: last + 1]) for last in range(len(names))]
    for prefix in filter(None, prefixes):
        try:
            member = h5o.open(parent, prefix)
        except LINK_ERRORS as error:
            raise InputError(_describe_broken_link(parent, prefix, error)) from None
        if type(member) is not h5py.h5g.GroupID:
            raise InputError(f"{as_text(prefix)} is not a group")
    raise InputError(f"{as_text(path)} is damaged")


def follow_link(group: h5py.Group, link: str | bytes) -> Any:
    """Return the object that a link leads to, or None if the link is broken."""
    try:
        return group[link]
    except LINK_ERRORS:
        return None
