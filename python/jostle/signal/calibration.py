"""Calibrates an accelerometer, so that it reads 1 g when it is still."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, checked_stream
from jostle.base.flags.catalogue import Finding
from jostle.base.showing import Displayable
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.errors import InputError
from jostle.settings import STILLNESS, Settings
from jostle.signal.wrong_units import check_time, check_total
from jostle.trip import Quality, Stream


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Displayable):
    """The correction of an accelerometer, which `calibrate` returns.

    The calibrated acceleration is ``(total + offset) * gain``.

    Attributes
    ----------
    offset : numpy.ndarray
        The offset of each of the three axes, in m/s².
    gain : numpy.ndarray
        The gain of each of the three axes.
    per_axis : bool
        Whether each axis has its own offset and gain. If the still periods had too few poses, there
        is one gain and no offset.
    still_periods : int
        The number of still windows in the fit.
    error_before, error_after : float
        The RMS distance of the still periods from 1 g before and after calibration, in g.

    Examples
    --------
    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(600) / 10
    >>> total = np.tile([0, 0, 1.05 * 9.80665], (600, 1))
    >>> calibration = jostle.calibrate(time, total)
    >>> calibration.apply(total)[0].round(3)
    array([0.   , 0.   , 9.807])
    """

    offset: Floats
    gain: Floats
    per_axis: bool
    still_periods: int
    error_before: float
    error_after: float

    def apply(self, total: ArrayLike) -> Floats:
        """Return the calibrated acceleration.

        Parameters
        ----------
        total : array_like
            The acceleration with gravity in m/s², of shape (n, 3).

        Returns
        -------
        numpy.ndarray
            A new array in m/s², of shape (n, 3).
        """
        calibrated = arrays.vectors("total", total) + self.offset
        calibrated *= self.gain
        return calibrated


@overload
def calibrate(
    time: TimedValues, *, idle: ArrayLike | None = ..., **settings: Any
) -> Calibration: ...
@overload
def calibrate(
    time: Times, total: ArrayLike, *, idle: ArrayLike | None = ..., **settings: Any
) -> Calibration: ...
@public
@obeys(STILLNESS)
def calibrate(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    *,
    idle: ArrayLike | None = None,
    **settings: Any,
) -> Calibration:
    """Find the offsets and gains that make an accelerometer read 1 g when it is still.

    Each axis gets its own offset and gain if the still periods cover enough orientations. Otherwise
    there is one gain, and no offset.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `total` too.
    total : array_like, optional
        The acceleration with gravity in m/s², of shape (n, 3).
    idle : array_like, optional
        The start and end of each period of idle sleep in seconds, of shape (periods, 2), as in
        `Trip.idle`. Their samples are left out.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``still_window`` (10 s) and ``still_sd`` (0.013 g). `Settings` describes them all.

    Returns
    -------
    Calibration
        The offsets in m/s² and the gains. Its method ``apply`` corrects the samples.

    Raises
    ------
    InputError
        If the sensor is never still near 1 g.

    References
    ----------
    .. [1] docs/methods.md, "Activity", describes the calibration.

    Examples
    --------
    A synthetic sensor at rest reads 5% too high.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(600) / 10
    >>> total = np.tile([0, 0, 1.05 * 9.80665], (600, 1))
    >>> calibration = jostle.calibrate(time, total)
    >>> calibration.gain.round(3), round(calibration.error_before, 3)
    (array([0.952, 0.952, 0.952]), 0.05)
    """
    chosen = chosen_settings(calibrate, **settings)
    stream = checked_stream(time, total, "total")
    check_total(stream.values, check_time(stream.time, slow=True))
    asleep = None if idle is None else arrays.stretches("idle", idle)
    return _fit(stream, chosen, asleep)


def calibration_of(
    total: Stream, settings: Settings, quality: Quality, idle: Floats | None = None
) -> Calibration | None:
    """Return the calibration if the settings ask for one. Add a flag if it cannot be found."""
    try:
        return _fit(total, settings, idle) if settings.calibrate else None
    except InputError as error:
        quality.add(Finding.NO_CALIBRATION, reason=str(error))
        return None


def _fit(total: Stream, settings: Settings, idle: Floats | None) -> Calibration:
    """Fit a calibration to the still windows of `total` that lie outside idle sleep."""
    asleep = [] if idle is None else idle.tolist()
    fit = kernels.fit_calibration(*total, asleep, settings)
    return Calibration(np.array(fit[0]), np.array(fit[1]), *fit[2:])
