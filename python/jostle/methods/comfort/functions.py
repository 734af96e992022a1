"""The weighted values and the standard's words for them, on arrays."""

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
from jostle.signal.clipping import Span, clipping_of_arrays
from jostle.signal.slips import check_linear, check_time
from jostle.signal.timing import evened, moved, timing
from jostle.trip import Stream

# In m/s². The standard's bands overlap by design.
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
    vertical: float  # m/s², RMS weighted with Wk
    horizontal: float  # m/s², RMS weighted with Wd
    overall: float  # m/s², their root sum of squares
    vdv: float  # m/s^1.75, the vertical vibration dose value
    msdv: float  # m/s^1.5, the motion-sickness dose value

    @property
    def reaction(self) -> str:
        return reaction(self.overall)


def reaction(overall: float) -> str:
    """The standard's words for a weighted RMS.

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
    """Weights `linear` (m/s²) along and across `up`, which is (n, 3) or one vector for all.

    Without `up`, `linear` is one axis, and vertical.
    A phone is not a seat-pad instrument, and sees only up to its Nyquist frequency.
    `clip` and `recording_span` are as for `trip_spectrum`.
    """
    recording_span = recording_span or getattr(time, "recording_span", None)
    chosen = chosen_settings(ride_comfort, clip=clip, **settings)
    time, linear = times_and_values(time, linear, "linear")
    if up is None:
        if arrays.real("linear", linear).shape[1:] not in ((), (1,)):
            raise InputError(
                "up must be given, unless linear is only the vertical axis. If the trip's gravity "
                "is absent, jostle.tilt(time, total, gyro).up derives it"
            )
        linear, up = arrays.along_z("linear", linear), (0, 0, 1)
    time, up = arrays.increasing("time", time), arrays.real("up", up)
    stream = Stream(time, arrays.vectors("linear", linear, len(time)))
    check_linear("linear", stream.values, check_time(time))
    up = np.tile(up, (len(time), 1)) if up.shape == (3,) else up
    up = arrays.nonzero("up", arrays.vectors("up", up, len(time)))
    kept = clipping_of_arrays(time, chosen, recording_span)
    return comfort_of(kept.of(stream), up[kept.rows], chosen)


def comfort_of(kept: Stream, up: Floats, settings: Settings) -> Comfort:
    """`kept` is the acceleration without gravity, after clipping."""
    steps = timing(kept.time, settings)
    even = evened(kept, steps, settings)
    up = moved(up, kept.time, even.time, steps)
    vertical, horizontal, vdv, msdv = kernels.ride_comfort(
        *even, up, settings, dt=steps.dt, longest_step=steps.longest_step
    )
    return Comfort(vertical, horizontal, hypot(vertical, horizontal), vdv, msdv)
