"""This module reads an HDF5 attribute that should hold one text or number, but may hold anything.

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
    """A description of an attribute that is not one text or number, in place of its value."""


def as_text(value: Any) -> str:
    """Convert a value from HDF5 to text. Bytes that are not UTF-8 become escapes."""
    text = value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)
    return printable(text)


def _read_usual_form(attribute: Any) -> str | None:
    """Quickly read one float or one text of fixed length, as jostle writes them, or return None.

    The stored size equals the size of the type only if there is exactly one value.
    """
    datatype = attribute.get_type()
    try:
        size = attribute.get_storage_size()
    except RuntimeError:  # h5py takes a size of 0 for a failure.
        return None
    if size != datatype.get_size():
        return None
    if type(datatype) is h5t.TypeFloatID:
        number = np.empty(())
        attribute.read(number, h5t.NATIVE_DOUBLE)
        return str(float(number))
    has_fixed_length = type(datatype) is h5t.TypeStringID and not datatype.is_variable_str()
    if has_fixed_length and datatype.get_strpad() == h5t.STR_NULLPAD:
        text = np.empty((), f"S{size}")
        attribute.read(text, datatype)
        return as_text(text.item())
    return None


def _read_any_form(attribute: Any) -> str:
    shape, dtype = attribute.shape, attribute.dtype
    count = 0 if shape is None else math.prod(shape + dtype.shape)
    if count != 1:
        return Unusable(f"a list of {count:,} values") if count else ""
    if dtype.base.kind not in "biuf" and not h5py.check_string_dtype(dtype.base):
        return Unusable("neither a text nor a number")
    value = np.zeros(shape + dtype.shape, dtype.base)
    attribute.read(value, h5t.py_create(dtype))
    return as_text(value.item())


def read_attribute(owner: Any, name: bytes) -> str:
    """Return an attribute of a low-level h5py object as text. The attribute must exist.

    An empty attribute gives "". One that is not a single text or number gives an `Unusable`.
    """
    attribute = h5a.open(owner, name)
    try:
        return _read_usual_form(attribute) or _read_any_form(attribute)
    except (OSError, TypeError, ValueError):  # NumPy has no such type.
        return Unusable("of a type that cannot be read")


def text_attribute(owner: h5py.HLObject, name: str, default: str = "") -> str:
    """Return an attribute as text, or `default` if it is absent, empty or unusable."""
    text = read_attribute(owner.id, name.encode()) if name in owner.attrs else ""
    return default if not text or isinstance(text, Unusable) else text
