"""Every setting, with its default and the values it may take.

Those that several methods read are declared here, and each method declares its own in its folder.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, make_dataclass
from functools import cache
from math import inf
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

from jostle.base.defaults import default, is_given, keeping_default
from jostle.base.rules import build, not_negative, number, one_of, positive, setting, whole
from jostle.base.rules import filter_order as filter_order
from jostle.errors import SettingError
from jostle.methods import METHODS

_Kind = TypeVar("_Kind", bound=type)

STANDARD_GRAVITY = 9.80665  # m/s²
EDGE_SLACK = 1e-6  # s; decimal times are not exact in binary

# Groups of shared settings, for a function to declare what it `reads`.
GAPS = "gap gap_steps"
TIMING = f"{GAPS} timestep"
EVEN_STEPS = f"{TIMING} rate_window rate_tolerance"
CLIPPING = "clip min_samples"
STILLNESS = "still_window still_sd"
CALIBRATION = f"calibrate {STILLNESS}"
TILT = "gyro_noise gyro_scale_error gyro_bias gyro_bias_drift velocity_noise"


@dataclass(frozen=True)
class _Shared:
    # A gap is a step longer than both of these.
    gap: float = setting(0.25, positive, plausible=(0.001, 120, "seconds"))
    gap_steps: float = setting(
        5.0, number("at least 1", lambda x: 1 <= x < inf), plausible=(1, 10_000, "median steps")
    )
    timestep: str = setting(
        "mean", one_of("mean", "median"), ("mean|median", "How the step is found.")
    )
    # A rate changes if that of any window is further than this share from 1 / Δt.
    rate_window: float = setting(10.0, positive, plausible=(0.5, 3600, "seconds"))
    rate_tolerance: float = setting(0.05, positive, plausible=(0.0001, 0.9, ""))
    # Hz, for gravity from `total` alone
    gravity_cutoff: float = setting(0.3, positive, plausible=(0.005, 5, "Hz"))

    # Faults of a sensor
    stuck: float = setting(10.0, positive, plausible=(0.1, 3600, "seconds"))  # s without a change
    # m/s² that a lone sample must reach
    spike: float = setting(50.0, positive, plausible=(5, 2000, "m/s²"))

    clip: float = setting(
        default(20.0),
        keeping_default(not_negative),
        ("S", "Seconds cut off a recording's ends."),
        plausible=(0, 900, "seconds"),
    )
    min_samples: int = setting(400, whole(2), plausible=(2, 1_000_000, "samples"))  # after clipping
    confidence: float = setting(
        0.95, number("between 0 and 1", lambda x: 0 < x < 1), plausible=(0.5, 1, "")
    )
    envelope: int = setting(100, whole(1), plausible=(1, 1_000_000, "samples"))

    epoch: float = setting(
        60.0,
        number("at least 0.001", lambda x: 1e-3 <= x < inf),
        ("S", "Of activity, counts and steps."),
        plausible=(0.1, 86_400, "seconds"),
    )
    calibrate: bool = setting(
        False, one_of(True, False), ("", "Make still periods read 1 g, for activity and days.")
    )
    still_window: float = setting(10.0, positive, plausible=(0.5, 600, "seconds"))
    still_sd: float = setting(0.013, positive, plausible=(0.0005, 0.1, "g"))  # on every axis

    # Tilt, for a consumer MEMS gyroscope carried by a person. See cpp/core/signal/tilt.hpp.
    gyro_noise: float = setting(5e-4, positive, plausible=(1e-6, 0.05, "rad/s/√Hz"))
    gyro_scale_error: float = setting(1e-3, not_negative, plausible=(0, 0.1, "√s"))
    gyro_bias: float = setting(0.02, positive, plausible=(1e-6, 0.5, "rad/s"))
    gyro_bias_drift: float = setting(5e-5, not_negative, plausible=(0, 0.01, "rad/s/√s"))
    velocity_noise: float = setting(0.2, positive, plausible=(0.001, 20, "m/s/√Hz"))

    # Splitting a journey
    # in the log-probabilities of windows 2 s apart
    change_cost: float = setting(25.0, not_negative, plausible=(0, 1000, ""))
    # s of stillness that stay within a ride
    longest_stop: float = setting(90.0, not_negative, plausible=(5, 3600, "seconds"))
    # s within a leg
    longest_gap: float = setting(
        60.0, number("at least 1", lambda x: x >= 1), plausible=(1, 7200, "seconds")
    )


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
        changed = {name: own for name, (own, usual) in values.items() if repr(own) != repr(usual)}
        # A `clip` that was given holds for short trips too, even if it equals the default.
        return changed | {"clip": self.clip} if is_given(self.clip) else changed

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


def implausible(values: Mapping[str, Any]) -> Iterator[str]:
    """A warning for each of these settings that lies far outside its sense.

    >>> print(*implausible({"still_sd": 13, "epoch": 5}))
    still_sd is 13, far outside its usual range of 0.0005 to 0.1; it is taken in g
    """
    declared = Settings.__dataclass_fields__
    if not values.keys() <= declared.keys():  # only then is the slower look-up needed
        declared = with_registered(Settings).__dataclass_fields__
    for name, given in values.items():
        if name not in declared or not (plausible := declared[name].metadata["plausible"]):
            continue
        if isinstance(given, Iterator):  # looking at it would use it up
            continue
        try:
            value = declared[name].metadata["rule"](given)
        except (ValueError, OverflowError):
            continue  # whatever uses the setting refuses it
        items = value if isinstance(value, tuple) else [value]
        odd = [x for x in items if isinstance(x, int | float) and not plausible.admits(x)]
        if odd:
            verb = "holds" if isinstance(value, tuple) else "is"
            shown = ", ".join(f"{number:g}" for number in odd[:3])
            unit = f"it is taken in {plausible.unit}" if plausible.unit else "it has no unit"
            yield (
                f"{name} {verb} {shown}, far outside its usual range of {plausible.low:g} to "
                f"{plausible.high:g}; {unit}"
            )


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
