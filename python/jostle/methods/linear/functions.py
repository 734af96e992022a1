"""The filtered linear acceleration, as a function on arrays."""

from __future__ import annotations

from typing import Any, overload

from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, checked_stream
from jostle.base.defaults import default
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.settings import EVEN_STEPS, Settings
from jostle.signal.wrong_units import check_against_gravity, check_time


@overload
def linear_acceleration(
    time: TimedValues,
    *,
    gravity: ArrayLike | None,
    attitude: ArrayLike | None,
    frame: str = ...,
    **settings: Any,
) -> Floats: ...
@overload
def linear_acceleration(
    time: Times,
    accel: ArrayLike,
    gravity: ArrayLike | None,
    attitude: ArrayLike | None,
    *,
    frame: str = ...,
    **settings: Any,
) -> Floats: ...
@public
@obeys(EVEN_STEPS, "frame lowpass lowpass_order highpass highpass_order")
def linear_acceleration(
    time: Times | TimedValues,
    accel: ArrayLike | None = None,
    gravity: ArrayLike | None = None,
    attitude: ArrayLike | None = None,
    *,
    frame: str = default(Settings.frame),
    **settings: Any,
) -> Floats:
    """Filter a phone's acceleration, in the device's frame or in the earth's.

    The streams are low-passed at 20 Hz. In the device frame the rotated gravity is then subtracted,
    and in the world frame the acceleration is rotated. The result is high-passed at 0.3 Hz. Each
    piece between gaps is filtered by itself, on even time steps if the rate changes.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `accel` too.
    accel : array_like, optional
        The acceleration without gravity, of shape (n, 3), in m/s² or any other unit.
    gravity : array_like, optional
        The gravity in the device's frame, of shape (n, 3), in the unit of `accel`. It must be
        given.
    attitude : array_like, optional
        The quaternions x, y, z, w that turn the device's frame into the earth's, of shape (n, 4).
        They must be given.
    frame : str, default "device"
        The axes of the result, "device" or "world". In the world frame z is vertical, however the
        phone turns.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``lowpass`` (20 Hz), ``lowpass_order`` (4), ``highpass`` (0.3 Hz) and
        ``highpass_order`` (3). For the time axis it obeys ``gap``, ``gap_steps``, ``timestep``,
        ``rate_window`` and ``rate_tolerance``. `Settings` describes them all.

    Returns
    -------
    numpy.ndarray
        The acceleration at each time, of shape (n, 3), in the unit of `accel`.

    Raises
    ------
    InputError
        If a cut-off is not below the Nyquist frequency, or the samples are too few for the filters.

    Warns
    -----
    InputWarning
        If `accel` seems to hold gravity, and the frame is the device's.

    References
    ----------
    .. [1] M. Goñi, MariaGoniIba/Linear-acceleration-from-accelerometer-smartphone.
    .. [2] docs/methods.md, "Linear acceleration", gives the method.

    Examples
    --------
    A synthetic phone stands upright, and shakes along its y axis. In the world frame that is z.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(6000) / 100
    >>> accel = np.outer(np.sin(2 * np.pi * 3 * time), [0, 1, 0])
    >>> gravity = np.tile([0, 9.8, 0], (6000, 1))
    >>> attitude = np.tile([0.5**0.5, 0, 0, 0.5**0.5], (6000, 1))
    >>> world = jostle.linear_acceleration(time, accel, gravity, attitude, frame="world")
    >>> world.std(axis=0).round(1)
    array([0. , 0. , 0.7])
    """
    chosen = chosen_settings(linear_acceleration, frame=frame, **settings)
    time, accel = checked_stream(time, accel, "accel", least=2)
    gravity = arrays.vectors("gravity", gravity, len(time))
    attitude = arrays.quaternions("attitude", attitude, len(time))
    step = check_time(time)
    # In the world frame gravity is constant, so the high-pass removes it.
    if chosen.frame == "device":
        check_against_gravity(accel, gravity, step)
    return kernels.linear_acceleration(time, accel, gravity, attitude, chosen)
