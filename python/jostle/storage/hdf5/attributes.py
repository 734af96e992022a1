"""Reads an HDF5 attribute that should hold one text or number, whatever it really holds.

HDF5 writes a whole attribute into the buffer that it is given, and h5py's low-level `read` does not
check that it fits. So nothing is read before its type and size are known.
"""

import math
from typing import Any

import h5py
import numpy as np
from h5py import h5a, h5t

from jostle.base.naming import printable


class Unusable(str):
    """Stands for an attribute that is not one text or number, and says what it is."""


def as_text(value: Any) -> str:
    return printable(
        value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)
    )


def _as_we_write_it(attribute: Any) -> str | None:
    """The quick way. The stored size is that of the type only if there is exactly one value."""
    kind = attribute.get_type()
    try:
        if (size := attribute.get_storage_size()) != kind.get_size():
            return None
    except RuntimeError:  # h5py takes a size of 0 for a failure
        return None
    if type(kind) is h5t.TypeFloatID:
        attribute.read(number := np.empty(()), h5t.NATIVE_DOUBLE)
        return str(float(number))
    fixed = type(kind) is h5t.TypeStringID and not kind.is_variable_str()
    if fixed and kind.get_strpad() == h5t.STR_NULLPAD:
        attribute.read(text := np.empty((), f"S{size}"), kind)
        return as_text(text.item())
    return None


def _in_any_form(attribute: Any) -> str:
    shape, dtype = attribute.shape, attribute.dtype
    count = 0 if shape is None else math.prod(shape + dtype.shape)
    if count != 1:
        return Unusable(f"a list of {count:,} values") if count else ""
    if dtype.base.kind not in "biuf" and not h5py.check_string_dtype(dtype.base):
        return Unusable("neither a text nor a number")
    attribute.read(value := np.zeros(shape + dtype.shape, dtype.base), h5t.py_create(dtype))
    return as_text(value.item())


def read_attribute(owner: Any, name: bytes) -> str:
    """Of a low-level object that has it. An empty one gives "", and an odd one an `Unusable`."""
    attribute = h5a.open(owner, name)
    try:
        return _as_we_write_it(attribute) or _in_any_form(attribute)
    except (OSError, TypeError, ValueError):  # a type that NumPy lacks
        return Unusable("of a type that cannot be read")


def text_attribute(owner: h5py.HLObject, name: str, default: str = "") -> str:
    """`default` stands for one that is absent, empty or unusable."""
    text = read_attribute(owner.id, name.encode()) if name in owner.attrs else ""
    return default if not text or isinstance(text, Unusable) else text
