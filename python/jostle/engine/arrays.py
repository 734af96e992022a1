"""Converts the caller's arrays to contiguous float64, or says what is wrong with them.

Each function takes the `name` under which the caller knows the array, for its error message.
"""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.engine.times import is_missing
from jostle.errors import InputError, MissingStreamError

LARGEST = 1e70  # With larger values, the fourth power of a sum would overflow.
Values = TypeVar("Values")
# This advice says how to get each stream that a trip may lack.
_DERIVATIONS = {
    "linear": (
        "trip.linear is total less gravity. Subtract trip.gravity, or a low-pass: "
        "total - jostle.butterworth(total, rate, 0.3, 4). "
    ),
    "total": "trip.total is linear plus gravity: add trip.gravity. ",
    "gravity": "trip.gravity is 9.80665 * jostle.tilt(time, total, gyro).up. ",
    "attitude": "trip.attitude is jostle.tilt(time, total, gyro).attitude. ",
    "gyro": "trip.gyro cannot be derived. ",
}
_STREAM_OF_PARAMETER = {"accel": "linear", "values": "linear", "vectors": "linear", "up": "gravity"}


def present(name: str, values: Values | None) -> Values:
    """Refuse None, which is what a trip has for a stream that was not recorded."""
    if values is None:
        advice = _DERIVATIONS.get(_STREAM_OF_PARAMETER.get(name, name), "")
        raise MissingStreamError(
            f"{name} must be given, and not None. If that is a stream of a trip, the stream is "
            f"absent, and trip.streams has those that were recorded. {advice}"
            "jostle.analyze(trip) derives what it can by itself"
        )
    return values


def _from_objects(array: NDArray[Any]) -> Floats:
    try:
        return array.astype(np.float64)
    except TypeError:  # The nullable types of pandas hold NA, which is not a float.
        numbers = [np.nan if is_missing(item) else item for item in array.flat]
        return np.array(numbers, np.float64).reshape(array.shape)


def real(name: str, values: ArrayLike | None) -> Floats:
    """Return an array of real numbers of any shape. Masked and missing values become NaN."""
    values = present(name, values)
    try:
        array = np.asanyarray(values)
        if array.dtype.kind == "O" and not any(isinstance(v, str | bytes) for v in array.flat):
            array = _from_objects(array)
        elif isinstance(values, list | tuple) and values and np.ma.isMaskedArray(values[0]):
            array = np.ma.array(values)  # Otherwise these rows would lose their masks.
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} is not an array of real numbers: {error}") from None
    if array.dtype.kind not in "fiub":
        raise InputError(f"{name} must hold real numbers, not {array.dtype}")
    if type(array) is not np.ndarray and np.ma.isMaskedArray(array):
        array = np.ma.filled(array.astype(np.float64), np.nan)
    array = np.asarray(array, dtype=np.float64, order="C")
    return array if array.flags.aligned else array.copy()


def shaped(
    name: str, values: ArrayLike | None, width: int | None, rows: int | None = None
) -> Floats:
    """Return an array of shape (rows, width), or of shape (rows,) if `width` is None."""
    array = real(name, values)
    trailing = () if width is None else (width,)
    if array.ndim == 0 or array.shape[1:] != trailing or rows not in (None, len(array)):
        length = "n" if rows is None else rows
        wanted = f"({length},)" if width is None else f"({length}, {width})"
        raise InputError(f"{name} must have shape {wanted}, not {array.shape}")
    return array


def finite(name: str, array: Floats) -> Floats:
    """Refuse an array that holds NaN, infinity or a value beyond LARGEST."""
    if not kernels.peak(array) <= LARGEST:
        index = tuple(np.argwhere(~(np.abs(array) <= LARGEST))[0])
        raise InputError(
            f"{name} must be finite and below {LARGEST:g}, but row {index[0]} holds {array[index]}"
        )
    return array


def series(name: str, values: ArrayLike | None) -> Floats:
    """Return finite values of shape (n,)."""
    return finite(name, shaped(name, values, None))


def vectors(name: str, values: ArrayLike | None, rows: int | None = None) -> Floats:
    """Return finite values of shape (n, 3)."""
    return finite(name, shaped(name, values, 3, rows))


def along_z(name: str, values: ArrayLike | None) -> Floats:
    """Turn one axis, of shape (n,) or (n, 1), into vectors along z. Leave other shapes alone."""
    array = real(name, values)
    if array.shape[1:] not in ((), (1,)) or not array.ndim:
        return array
    return np.pad(array.reshape(len(array), 1), ((0, 0), (2, 0)))


def axes(name: str, values: ArrayLike | None, rows: int | None = None) -> Floats:
    """Return vectors for a method that needs no direction, so that one axis is enough too."""
    array = real(name, values)
    if array.ndim == 1:
        shaped(name, array, None, rows)
    return vectors(name, along_z(name, array), rows)


def nonzero(name: str, array: Floats) -> Floats:
    """Refuse rows that cannot be scaled to unit length."""
    squares = np.einsum("ij,ij->i", array, array)
    if not squares.min(initial=1) > 1e-200:
        raise InputError(f"{name} has length zero in row {squares.argmin()}")
    return finite(name, array) if squares.max(initial=0) > LARGEST else array


def quaternions(name: str, values: ArrayLike | None, rows: int | None = None) -> Floats:
    """Return finite values of shape (n, 4), without a row of zeros."""
    return nonzero(name, finite(name, shaped(name, values, 4, rows)))


def stretches(name: str, values: ArrayLike | None) -> Floats | None:
    """Return a copy of rows that hold a start and an end, or None if there are no rows."""
    array = real(name, values)
    if not array.size:
        return None
    differences = np.diff(finite(name, shaped(name, array, 2)).ravel())
    if (differences[::2] <= 0).any() or (differences < 0).any():
        raise InputError(f"{name} must hold starts and later ends, in order and without overlap")
    return array.copy()


def increasing(name: str, values: ArrayLike | None, least: int = 1) -> Floats:
    """Return at least `least` strictly increasing values, of shape (n,)."""
    array = shaped(name, values, None)
    if len(array) < least:
        raise InputError(f"{name} has {len(array)} samples, and the minimum is {least}")
    if not kernels.increasing(array):
        row = int(np.argmax(np.diff(finite(name, array)) <= 0)) + 1
        raise InputError(
            f"{name} must increase, but row {row} holds {array[row]} after {array[row - 1]}"
        )
    return array
