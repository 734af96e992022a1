"""The twins of the kernels on quaternions, which are stored as x, y, z, w."""

import numpy as np

from jostle.base.types import Floats
from jostle.engine.twin.samples import lengths


def rotation_matrices(attitude: Floats) -> Floats:
    x, y, z, w = (attitude / lengths(attitude)[:, None]).T
    rows = [
        [0.5 - y * y - z * z, x * y - z * w, x * z + y * w],
        [x * y + z * w, 0.5 - x * x - z * z, y * z - x * w],
        [x * z - y * w, y * z + x * w, 0.5 - x * x - y * y],
    ]
    return np.ascontiguousarray(2 * np.array(rows).transpose(2, 0, 1))


def rotate(attitude: Floats, vectors: Floats) -> Floats:
    """Rotate each vector from the device frame to the earth frame."""
    with np.errstate(all="ignore"):  # The caller detects bad input by the NaN that it gives.
        return np.asarray(np.einsum("nij,nj->ni", rotation_matrices(attitude), vectors))


def continuous(attitude: Floats) -> Floats:
    """Choose the signs that keep consecutive quaternions close together."""
    flips = np.einsum("ij,ij->i", attitude[1:], attitude[:-1]) < 0
    return np.asarray(attitude * np.cumprod([1, *np.where(flips, -1, 1)])[:, None])


def up_directions(attitude: Floats) -> Floats:
    """Return the earth's z axis in the device frame."""
    return rotation_matrices(attitude)[:, 2].copy()


def angles(a: Floats, b: Floats) -> Floats:
    """Return the angle between each pair of vectors, in radians."""
    return np.asarray(np.arctan2(lengths(np.cross(a, b)), np.einsum("ij,ij->i", a, b)))


def gravity_lean(attitude: Floats, gravity: Floats) -> float:
    """Return the median angle in radians between the rotated gravity and the earth's z axis."""
    return float(np.median(angles(up_directions(attitude), gravity)))
