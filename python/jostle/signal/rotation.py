"""Quaternions as x, y, z, w, turning the device's frame into the earth's."""

from __future__ import annotations

from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.base.types import Floats
from jostle.engine import arrays, kernels


@public
def rotation_matrix(attitude: ArrayLike) -> Floats:
    """(n, 3, 3) matrices from (n, 4) quaternions of any length but zero."""
    return kernels.rotation_matrices(arrays.quaternions("attitude", attitude))


@public
def rotate(attitude: ArrayLike, vectors: ArrayLike) -> Floats:
    """Turns each vector by its quaternion.

    >>> rotate([[0, 0, 1, 1]], [[1, 0, 0]])
    array([[0., 1., 0.]])
    """
    attitude = arrays.shaped("attitude", attitude, 4)
    vectors = arrays.shaped("vectors", vectors, 3, len(attitude))
    turned = kernels.rotate(attitude, vectors)
    if not kernels.peak(turned) <= arrays.LARGEST:  # any bad input shows here, in one pass
        arrays.quaternions("attitude", attitude)
        arrays.finite("vectors", vectors)
    return turned
