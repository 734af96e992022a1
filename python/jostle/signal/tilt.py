"""Estimates the up direction from an accelerometer and a gyroscope."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, checked_stream
from jostle.base.showing import Displayable
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.settings import GAPS, TILT, Settings
from jostle.signal.timing import mean_timing
from jostle.signal.wrong_units import check_time, check_total
from jostle.trip import Stream


@dataclass(frozen=True, eq=False, repr=False)
class Tilt(Displayable):
    """The orientation of a device at each sample, which `tilt` returns.

    Attributes
    ----------
    up : numpy.ndarray
        The up direction as unit vectors in the device's frame, of shape (n, 3).
    attitude : numpy.ndarray
        The quaternions x, y, z, w that turn the device's frame into the earth's, of shape (n, 4).
        The heading is arbitrary.

    Examples
    --------
    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(500) / 100
    >>> total = np.tile([0, 4.9, 8.487], (500, 1))
    >>> tilt = jostle.tilt(time, total, gyro=np.zeros((500, 3)))
    >>> tilt.up[-1, 1:].round(2)
    array([0.5 , 0.87])
    """

    up: Floats
    attitude: Floats

    @cached_property
    def roll(self) -> Floats:
        """The rotation about x at each sample, in radians, as a Z-Y-X Euler angle."""
        return np.arctan2(self.up[:, 1], self.up[:, 2])

    @cached_property
    def pitch(self) -> Floats:
        """The rotation about y at each sample, in radians, as a Z-Y-X Euler angle."""
        return np.arctan2(-self.up[:, 0], np.hypot(self.up[:, 1], self.up[:, 2]))


@overload
def tilt(time: TimedValues, *, gyro: ArrayLike | None, **settings: Any) -> Tilt: ...
@overload
def tilt(time: Times, total: ArrayLike, gyro: ArrayLike | None, **settings: Any) -> Tilt: ...
@public
@obeys(GAPS, TILT)
def tilt(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    gyro: ArrayLike | None = None,
    **settings: Any,
) -> Tilt:
    """Estimate the up direction with a Kalman filter and smoother.

    The filter estimates the gyroscope's bias too. It works in every orientation, and starts afresh
    after a gap. Acceleration that is kept up for many seconds, as in a long curve, is partly taken
    for tilt.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `total` too.
    total : array_like, optional
        The acceleration with gravity in m/s², of shape (n, 3).
    gyro : array_like, optional
        The rotation rate in rad/s at the same times, of shape (n, 3). It must be given.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``gyro_noise`` (0.0005 rad/s/√Hz), ``gyro_scale_error`` (0.001 √s),
        ``gyro_bias`` (0.02 rad/s), ``gyro_bias_drift`` (5e-5 rad/s/√s) and
        ``velocity_noise`` (0.2 m/s/√Hz). For the time axis it obeys ``gap`` and ``gap_steps``.
        `Settings` describes them all.

    Returns
    -------
    Tilt
        The ``up`` direction, the ``attitude``, and the ``roll`` and ``pitch`` in radians.

    Warns
    -----
    InputWarning
        If `total` seems to lack gravity, or to be in another unit.

    References
    ----------
    .. [1] docs/methods.md, "Tilt", gives the method and its measured error.

    Examples
    --------
    A synthetic phone rests at an angle of 30° about its x axis.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(500) / 100
    >>> total = np.tile([0, 4.9, 8.487], (500, 1))
    >>> tilt = jostle.tilt(time, total, gyro=np.zeros((500, 3)))
    >>> print(np.degrees(tilt.roll[-1]).round())
    30.0
    """
    chosen = chosen_settings(tilt, **settings)
    stream = checked_stream(time, total, "total")
    check_total(stream.values, check_time(stream.time))
    return tilt_of(stream, arrays.vectors("gyro", gyro, len(stream.time)), chosen)


def tilt_of(total: Stream, gyro: Floats, settings: Settings) -> Tilt:
    """Run the Kalman filter and smoother. `gyro` has a row for each sample of `total`."""
    longest_step = mean_timing(total.time, settings).longest_step
    return Tilt(*kernels.tilt(*total, gyro, longest_step, settings))
