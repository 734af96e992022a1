"""Ride comfort after ISO 2631-1, as a function on arrays."""

from __future__ import annotations

from dataclasses import dataclass
from math import hypot, inf
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.errors import InputError
from jostle.settings import CLIPPING, EVEN_STEPS, Settings
from jostle.signal.clipping import Span, kept_rows, rows_of
from jostle.signal.wrong_units import check_linear, check_time
from jostle.trip import Stream

# The standard's words for each range of the weighted RMS, in m/s². The ranges overlap by design.
REACTIONS = (
    ("not uncomfortable", 0, 0.315),
    ("a little uncomfortable", 0.315, 0.63),
    ("fairly uncomfortable", 0.5, 1),
    ("uncomfortable", 0.8, 1.6),
    ("very uncomfortable", 1.25, 2.5),
    ("extremely uncomfortable", 2, inf),
)


@dataclass(frozen=True)
class Comfort:
    """The weighted accelerations and doses that `ride_comfort` returns.

    Attributes
    ----------
    vertical : float
        The RMS of the vertical acceleration after the weighting Wk, in m/s².
    horizontal : float
        The RMS of the horizontal acceleration after the weighting Wd, in m/s².
    overall : float
        The root sum of squares of those two, in m/s².
    vdv : float
        The vertical vibration dose value, in m/s^1.75. It grows with the duration.
    msdv : float
        The motion-sickness dose value, in m/s^1.5. It grows with the duration.

    Examples
    --------
    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(12000) / 100
    >>> comfort = jostle.ride_comfort(time, np.sin(2 * np.pi * 5 * time))
    >>> round(comfort.vertical, 2), round(comfort.horizontal, 2)
    (0.73, 0.0)
    """

    vertical: float
    horizontal: float
    overall: float
    vdv: float
    msdv: float

    @property
    def reaction(self) -> str:
        """The words that ISO 2631-1 has for `overall`, such as 'not uncomfortable'."""
        return reaction(self.overall)


def reaction(overall: float) -> str:
    """Return the standard's words for a weighted RMS in m/s².

    >>> reaction(0.55)
    'a little uncomfortable to fairly uncomfortable'
    """
    return " to ".join(words for words, low, high in REACTIONS if low <= overall < high)


@overload
def ride_comfort(
    time: TimedValues,
    *,
    up: ArrayLike | None = ...,
    clip: float = ...,
    recording_span: Span | None = ...,
    **settings: Any,
) -> Comfort: ...
@overload
def ride_comfort(
    time: Times,
    linear: ArrayLike,
    up: ArrayLike | None = ...,
    *,
    clip: float = ...,
    recording_span: Span | None = ...,
    **settings: Any,
) -> Comfort: ...
@public
@obeys(EVEN_STEPS, CLIPPING, "wk wd wf")
def ride_comfort(
    time: Times | TimedValues,
    linear: ArrayLike | None = None,
    up: ArrayLike | None = None,
    *,
    clip: float = Settings.clip,
    recording_span: Span | None = None,
    **settings: Any,
) -> Comfort:
    """Rate the comfort of a ride with the frequency weightings of ISO 2631-1.

    The standard assumes a sensor on the seat, and frequencies up to 80 Hz. A phone is not such an
    instrument, and measures only up to its Nyquist frequency.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `linear` too.
    linear : array_like, optional
        The acceleration without gravity in m/s², of shape (n, 3). Without `up` it is the vertical
        acceleration alone, of shape (n,).
    up : array_like, optional
        The up direction in the device's frame, of shape (n, 3), or (3,) if it is constant. Its
        length does not matter, so the values of the gravity stream will do.
    clip : float, default 20.0
        The seconds that are dropped at each end of the recording, where the device is handled. If
        `clip` is not given and would leave fewer than ``min_samples``, at most a tenth of the
        duration is dropped at each end, with a warning.
    recording_span : tuple of float, optional
        The first and last time of the recording in seconds, if the samples were cut from a longer
        one. `clip` counts from those. A stream from `Trip.between` supplies them.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys the
        weightings ``wk``, ``wd`` and ``wf``, and ``min_samples`` (400). For the time axis it obeys
        ``gap``, ``gap_steps``, ``timestep``, ``rate_window`` and ``rate_tolerance``. `Settings`
        describes them all.

    Returns
    -------
    Comfort
        The weighted RMS values in m/s², the doses, and the standard's words for the ride.

    Raises
    ------
    InputError
        If fewer than ``min_samples`` samples remain after clipping, or if three axes come without
        `up`.

    Warns
    -----
    InputWarning
        If `linear` seems to hold gravity.

    References
    ----------
    .. [1] ISO 2631-1.
    .. [2] docs/methods.md, "Ride comfort", gives the weightings.

    Examples
    --------
    A synthetic seat bounces at 5 Hz, with an amplitude of 1 m/s².

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(12000) / 100
    >>> comfort = jostle.ride_comfort(time, np.sin(2 * np.pi * 5 * time))
    >>> round(comfort.overall, 2), comfort.reaction
    (0.73, 'fairly uncomfortable')
    """
    if recording_span is None:
        recording_span = getattr(time, "recording_span", None)
    chosen = chosen_settings(ride_comfort, clip=clip, **settings)
    time, linear = times_and_values(time, linear, "linear")
    if up is None:
        if arrays.real("linear", linear).shape[1:] not in ((), (1,)):
            raise InputError(
                "up must be given, unless linear is only the vertical axis. If the trip's gravity "
                "is absent, jostle.tilt(time, total, gyro).up derives it"
            )
        linear, up = arrays.along_z("linear", linear), (0, 0, 1)
    time = arrays.increasing("time", time)
    up = arrays.real("up", up)
    stream = Stream(time, arrays.vectors("linear", linear, len(time)))
    check_linear("linear", stream.values, check_time(time))
    up = np.tile(up, (len(time), 1)) if up.shape == (3,) else up
    up = arrays.nonzero("up", arrays.vectors("up", up, len(time)))
    rows = kept_rows(time, chosen, recording_span)
    return comfort_of(rows_of(stream, rows), up[rows], chosen)


def comfort_of(kept: Stream, up: Floats, settings: Settings) -> Comfort:
    """Compute the comfort of `kept`, which is the acceleration without gravity after clipping."""
    vertical, horizontal, vdv, msdv = kernels.ride_comfort(*kept, up, settings)
    return Comfort(vertical, horizontal, hypot(vertical, horizontal), vdv, msdv)
