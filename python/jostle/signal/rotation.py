"""Rotations by quaternions x, y, z, w, which turn the device's frame into the earth's."""

from __future__ import annotations

from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.base.types import Floats
from jostle.engine import arrays, kernels


@public
def rotation_matrix(attitude: ArrayLike) -> Floats:
    """Convert quaternions to rotation matrices.

    Parameters
    ----------
    attitude : array_like
        The quaternions x, y, z, w, of shape (n, 4). They may have any length but zero.

    Returns
    -------
    numpy.ndarray
        The matrices, of shape (n, 3, 3). For a trip's attitude, ``matrix @ vector`` turns a vector
        from the device's frame into the earth's.

    References
    ----------
    .. [1] docs/methods.md, "Streams, frames and signs", gives the conventions.

    Examples
    --------
    This is a quarter turn about z.

    >>> import jostle
    >>> jostle.rotation_matrix([[0, 0, 1, 1]])[0].round().astype(int)
    array([[ 0, -1,  0],
           [ 1,  0,  0],
           [ 0,  0,  1]])
    """
    return kernels.rotation_matrices(arrays.quaternions("attitude", attitude))


@public
def rotate(attitude: ArrayLike, vectors: ArrayLike) -> Floats:
    """Rotate each vector by its quaternion.

    Parameters
    ----------
    attitude : array_like
        The quaternions x, y, z, w, of shape (n, 4). They may have any length but zero.
    vectors : array_like
        The vectors in any unit, of shape (n, 3).

    Returns
    -------
    numpy.ndarray
        The rotated vectors, of shape (n, 3). A trip's attitude turns them from the device's frame
        into the earth's.

    References
    ----------
    .. [1] docs/methods.md, "Streams, frames and signs", gives the conventions.

    Examples
    --------
    A quarter turn about z takes x to y.

    >>> import jostle
    >>> jostle.rotate([[0, 0, 1, 1]], [[1, 0, 0]]).round(9)
    array([[0., 1., 0.]])
    """
    attitude = arrays.shaped("attitude", attitude, 4)
    vectors = arrays.shaped("vectors", vectors, 3, len(attitude))
    turned = kernels.rotate(attitude, vectors)
    # Any bad value shows in the result, so good input needs no pass of its own.
    if not kernels.peak(turned) <= arrays.LARGEST:
        arrays.quaternions("attitude", attitude)
        arrays.finite("vectors", vectors)
    return turned
