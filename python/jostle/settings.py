"""Every setting, with its default and the values it may take.

Those that several methods read are declared here, and each method declares its own in its folder.
"""

from collections import Counter
from dataclasses import dataclass, fields, make_dataclass
from functools import cache
from math import inf
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

from jostle.base.rules import build, not_negative, number, one_of, positive, setting, whole
from jostle.base.rules import filter_order as filter_order
from jostle.errors import SettingError
from jostle.methods import METHODS

_Kind = TypeVar("_Kind", bound=type)

STANDARD_GRAVITY = 9.80665  # m/s²
EDGE_SLACK = 1e-6  # s; decimal times are not exact in binary


@dataclass(frozen=True)
class _Shared:
    # A gap is a step longer than both of these.
    gap: float = setting(0.25, positive)  # s
    gap_steps: float = setting(5.0, number("at least 1", lambda x: 1 <= x < inf))  # median steps
    timestep: str = setting(
        "mean", one_of("mean", "median"), ("mean|median", "How the step is found.")
    )
    # A rate changes if that of any window is further than this share from 1 / Δt.
    rate_window: float = setting(10.0, positive)  # s
    rate_tolerance: float = setting(0.05, positive)
    gravity_cutoff: float = setting(0.3, positive)  # Hz, for gravity from `total` alone

    # Faults of a sensor
    stuck: float = setting(10.0, positive)  # s without a change
    spike: float = setting(50.0, positive)  # m/s² that a lone sample must reach

    clip: float = setting(20.0, not_negative, ("S", "Seconds cut off each end."))  # s off each end
    min_samples: int = setting(400, whole(2))  # after clipping
    confidence: float = setting(0.95, number("between 0 and 1", lambda x: 0 < x < 1))
    envelope: int = setting(100, whole(1))  # samples

    epoch: float = setting(
        60.0,
        number("at least 0.001", lambda x: 1e-3 <= x < inf),
        ("S", "Of activity, counts and steps."),
    )  # s
    calibrate: bool = setting(
        False, one_of(True, False), ("", "Make still periods read 1 g, for activity and days.")
    )
    still_window: float = setting(10.0, positive)  # s
    still_sd: float = setting(0.013, positive)  # g, on every axis

    # Tilt, for a consumer MEMS gyroscope carried by a person. See cpp/core/signal/tilt.hpp.
    gyro_noise: float = setting(5e-4, positive)  # rad/s/√Hz
    gyro_scale_error: float = setting(1e-3, not_negative)  # √s
    gyro_bias: float = setting(0.02, positive)  # rad/s
    gyro_bias_drift: float = setting(5e-5, not_negative)  # rad/s/√s
    velocity_noise: float = setting(0.2, positive)  # m/s/√Hz

    # Splitting a journey
    change_cost: float = setting(
        25.0, not_negative
    )  # in the log-probabilities of windows 2 s apart
    longest_stop: float = setting(90.0, not_negative)  # s of stillness that stay within a ride
    longest_gap: float = setting(60.0, number("at least 1", lambda x: x >= 1))  # s within a leg


# Programs may give these by position, so they come first, in this order.
_POSITIONAL = """
    gap gap_steps timestep gravity_cutoff clip min_samples short_trip g window frequency_low
    frequency_high frequency_count frequency scaling band_edges band_names confidence outlier_score
    frame lowpass lowpass_order highpass highpass_order epoch envelope calibrate still_window
    still_sd gyro_noise gyro_scale_error gyro_bias gyro_bias_drift velocity_noise moving_window
    moving_threshold moving_hold peak_resolution threshold regions quiet stability_thresholds runs
    seed wk wd wf
"""


def _lacking(kind: type) -> tuple[type, ...]:
    groups = (method.settings for method in METHODS.values())
    return tuple(group for group in groups if group and not issubclass(kind, group))


def _names(*groups: type) -> list[str]:
    names = Counter(each.name for group in groups for each in fields(group))
    if twice := [name for name, count in names.items() if count > 1]:
        raise SettingError(f"the setting {twice[0]} is declared twice")
    return list(names)


def _joined(*groups: type) -> type:
    """A dataclass orders its fields as its last base does, so that base only lists their names."""
    names = _names(*groups)
    order = dict.fromkeys([*(name for name in _POSITIONAL.split() if name in names), *names])
    listed = make_dataclass("Order", order, frozen=True, init=False, repr=False, eq=False)
    return type("Declared", (*groups, listed), {})


if TYPE_CHECKING:
    from jostle._typing.settings import MethodSettings

    class _Declared(MethodSettings, _Shared): ...
else:
    _Declared = _joined(_Shared, *_lacking(_Shared))


@dataclass(frozen=True, repr=False)
class Settings(_Declared):
    """The shared settings, and those of every method. Give it to any function as `settings=`."""

    def changed(self) -> dict[str, Any]:
        """Those that differ from their defaults."""
        values = {each.name: (getattr(self, each.name), each.default) for each in fields(self)}
        return {name: own for name, (own, usual) in values.items() if repr(own) != repr(usual)}

    def __repr__(self) -> str:
        return f"Settings({', '.join(f'{name}={own!r}' for name, own in self.changed().items())})"

    @classmethod
    def of(cls, /, **changes: Any) -> Self:
        """The defaults with `changes`, which are checked."""
        return build(with_registered(cls), changes)

    def __post_init__(self) -> None:
        for group in type(self).__mro__:
            if check := vars(group).get("check"):  # a method's test of several settings together
                check(self)


def with_registered(kind: _Kind) -> _Kind:
    """`Settings`, or a subclass that adds those of methods that were registered after it."""
    return cast(_Kind, _extended(kind, *groups)) if (groups := _lacking(kind)) else kind


@cache
def _extended(*groups: type) -> type:
    _names(*groups)
    return make_dataclass(
        "Settings",
        [],
        bases=groups[::-1],
        frozen=True,
        repr=False,
        namespace={"__repr__": Settings.__repr__},
    )
