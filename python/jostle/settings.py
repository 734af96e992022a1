"""Every setting, with its default and the values that it may take.

This module declares the settings that several methods share. Each method declares its own settings
in its folder, and `Settings` joins them all.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, make_dataclass
from functools import cache
from math import inf
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

from jostle.base.defaults import default, is_given, keeping_default
from jostle.base.rules import (
    build,
    not_negative,
    number,
    one_of,
    positive,
    setting,
    settings_group,
    whole,
)
from jostle.base.rules import filter_order as filter_order  # Scripts import it from here.
from jostle.errors import SettingError
from jostle.methods import METHODS

_Kind = TypeVar("_Kind", bound=type)

STANDARD_GRAVITY = 9.80665
EDGE_SLACK = 1e-6

# A function names these groups of shared settings when it declares what it `obeys`.
GAPS = "gap gap_steps"
TIMING = f"{GAPS} timestep"
EVEN_STEPS = f"{TIMING} rate_window rate_tolerance"
CLIPPING = "clip min_samples"
STILLNESS = "still_window still_sd"
CALIBRATION = f"calibrate {STILLNESS}"
TILT = "gyro_noise gyro_scale_error gyro_bias gyro_bias_drift velocity_noise"


@settings_group
class _SharedSettings:
    """The settings that belong to no single method. `Settings` describes them."""

    gap: float = setting(0.25, positive, plausible=(0.001, 120, "seconds"))
    gap_steps: float = setting(
        5.0, number("at least 1", lambda x: 1 <= x < inf), plausible=(1, 10_000, "median steps")
    )
    timestep: str = setting(
        "mean", one_of("mean", "median"), ("mean|median", "How the step is found.")
    )
    rate_window: float = setting(10.0, positive, plausible=(0.5, 3600, "seconds"))
    rate_tolerance: float = setting(0.05, positive, plausible=(0.0001, 0.9, ""))
    gravity_cutoff: float = setting(0.3, positive, plausible=(0.005, 5, "Hz"))

    stuck: float = setting(10.0, positive, plausible=(0.1, 3600, "seconds"))
    spike: float = setting(50.0, positive, plausible=(5, 2000, "m/s²"))

    clip: float = setting(
        default(20.0),
        keeping_default(not_negative),
        ("S", "Seconds cut off a recording's ends."),
        plausible=(0, 900, "seconds"),
    )
    min_samples: int = setting(400, whole(2), plausible=(2, 1_000_000, "samples"))
    confidence: float = setting(
        0.95, number("between 0 and 1", lambda x: 0 < x < 1), plausible=(0.5, 1, "")
    )
    envelope: int = setting(100, whole(1), plausible=(1, 1_000_000, "samples"))

    epoch: float = setting(
        60.0,
        number("at least 0.001", lambda x: 1e-3 <= x < inf),
        ("S", "Seconds in a row of activity, counts or steps."),
        plausible=(0.1, 86_400, "seconds"),
    )
    calibrate: bool = setting(
        False, one_of(True, False), ("", "Make still periods read 1 g, for activity and days.")
    )
    still_window: float = setting(10.0, positive, plausible=(0.5, 600, "seconds"))
    still_sd: float = setting(0.013, positive, plausible=(0.0005, 0.1, "g"))

    gyro_noise: float = setting(5e-4, positive, plausible=(1e-6, 0.05, "rad/s/√Hz"))
    gyro_scale_error: float = setting(1e-3, not_negative, plausible=(0, 0.1, "√s"))
    gyro_bias: float = setting(0.02, positive, plausible=(1e-6, 0.5, "rad/s"))
    gyro_bias_drift: float = setting(5e-5, not_negative, plausible=(0, 0.01, "rad/s/√s"))
    velocity_noise: float = setting(0.2, positive, plausible=(0.001, 20, "m/s/√Hz"))

    change_cost: float = setting(25.0, not_negative, plausible=(0, 1000, ""))
    longest_stop: float = setting(90.0, not_negative, plausible=(5, 3600, "seconds"))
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


def _missing_groups(kind: type) -> tuple[type, ...]:
    """Return the registered methods' classes of settings that `kind` does not inherit from."""
    groups = (method.settings for method in METHODS.values())
    return tuple(group for group in groups if group and not issubclass(kind, group))


def _unique_names(*groups: type) -> list[str]:
    """Return the names of the settings in these classes, and refuse one that occurs twice."""
    counts = Counter(field.name for group in groups for field in fields(group))
    for name, count in counts.items():
        if count > 1:
            raise SettingError(f"the setting {name} is declared twice")
    return list(counts)


def _join_groups(*groups: type) -> type:
    """Return a class that inherits the settings of all `groups`, with the positional ones first."""
    names = _unique_names(*groups)
    positional = [name for name in _POSITIONAL.split() if name in names]
    # A dataclass orders its fields as its last base does, so this base only lists their names.
    order = dict.fromkeys(positional + names)
    last_base = make_dataclass("Order", order, frozen=True, init=False, repr=False, eq=False)
    return type("Declared", (*groups, last_base), {})


if TYPE_CHECKING:
    from jostle._typing.settings import MethodSettings

    class _Declared(MethodSettings, _SharedSettings): ...
else:
    _Declared = _join_groups(_SharedSettings, *_missing_groups(_SharedSettings))


@dataclass(frozen=True, repr=False)
class Settings(_Declared):
    """The shared settings, and those of every method.

    Give it to any function as ``settings=``. The function takes the settings that it obeys, and
    its keywords overrule them. `Settings.of` checks each value at once.

    Parameters
    ----------
    gap : float, default 0.25
        A time step is a gap only if it is longer than this, in seconds, and than `gap_steps`.
    gap_steps : float, default 5.0
        A time step is a gap only if it is longer than this, in median steps, and than `gap`.
    timestep : {"mean", "median"}, default "mean"
        Whether the typical time step is the mean or the median of the time steps. With "median", a
        changing rate is left as it is.
    gravity_cutoff : float, default 0.3
        The cutoff in Hz of the low-pass filter that finds gravity from ``total`` alone.
    clip : float, default 20.0
        The time in seconds that is cut off each end of a recording, for the spectra, comfort and
        vibration. Unless you give this setting, less is cut off a trip that would keep fewer than
        `min_samples`.
    min_samples : int, default 400
        A trip that is shorter than this after clipping, in samples, is refused.
    short_trip : float, default 300.0
        The spectra flag a trip that is shorter than this, in seconds.
    g : float, default 9.8
        The value of 1 g in m/s², for the g-force and the spectral density.
    window : int, default 100
        The size of the blocks whose means smooth the g-force and the spectrum, in values.
    frequency_low : float, default 0.1
        The lowest frequency of the spectra's logarithmic grid, in Hz.
    frequency_high : float, default 31.622776601683793
        The highest frequency of that grid, in Hz.
    frequency_count : int, default 1000
        The size of that grid, in frequencies.
    frequency : tuple of float, optional
        Increasing frequencies in Hz, which replace that grid.
    scaling : {"energy", "density"}, default "energy"
        The scaling of the spectrum. The energy grows with a trip's duration, and the density does
        not.
    band_edges : tuple of float, default (0.31622776601683794, 5.623413251903491)
        The frequencies in Hz that separate the bands of the spectrum.
    band_names : tuple of str, optional
        A name for each band. By default three bands are called bulk, oscillation and vibration, and
        any other number of them band1, band2 and so on.
    confidence : float, default 0.95
        The level of the confidence intervals, between 0 and 1.
    outlier_score : float, default 3.5
        A trip is flagged if the shape of its spectrum is further than this from that of its mode,
        in robust standard deviations.
    frame : {"device", "world"}, default "device"
        The axes of the linear acceleration. In the world's frame, z is vertical.
    lowpass : float, default 20.0
        The cutoff in Hz of the filter that removes noise from the linear acceleration.
    lowpass_order : int, default 4
        The order of that low-pass filter, from 1 to 12.
    highpass : float, default 0.3
        The cutoff in Hz of the filter that removes the rest of gravity from the linear
        acceleration.
    highpass_order : int, default 3
        The order of that high-pass filter, from 1 to 12.
    epoch : float, default 60.0
        The duration in seconds of one row of activity, counts or steps.
    envelope : int, default 100
        The size of a block of an envelope, in samples.
    calibrate : bool, default False
        Whether activity and days first calibrate the sensor, so that still periods read 1 g.
    still_window : float, default 10.0
        The duration in seconds of the windows in which calibration looks for stillness.
    still_sd : float, default 0.013
        Such a window is still if the standard deviation of every axis is below this, in g.
    gyro_noise : float, default 0.0005
        The gyroscope's noise in rad/s/√Hz. With more, the tilt follows the accelerometer sooner.
        The defaults for tilt suit a consumer MEMS gyroscope that a person carries.
    gyro_scale_error : float, default 0.001
        The noise that is added for each rad/s of turning, in √s.
    gyro_bias : float, default 0.02
        The likely size of the gyroscope's offset at the start, in rad/s.
    gyro_bias_drift : float, default 5e-05
        How fast that offset may change, in rad/s/√s.
    velocity_noise : float, default 0.2
        The noise of the velocity in m/s/√Hz. With more, a longer acceleration is not taken for
        tilt.
    moving_window : float, default 1.0
        The hourly features take the mean absolute deviation of the modulus over this duration, in
        seconds.
    moving_threshold : float, default 0.35
        A sample counts as moving if that deviation reaches this, in m/s².
    moving_hold : float, default 2.0
        Samples still count as moving for this long afterwards, in seconds.
    peak_resolution : float, default 0.1
        The largest spacing of the frequency bins for the features f26 to f28, in Hz.
    threshold : float, default 500.0
        The jerk in m/s³ that counts as a shake.
    regions : int or "auto", default 5
        How finely a trip's shakes are grouped, in regions. With "auto", each burst is a region.
    quiet : float, optional
        The time in seconds without a shake that ends a burst, if `regions` is "auto". By default it
        is 0.5 s, or 20 median time steps if that is longer.
    stability_thresholds : tuple of float, optional
        The thresholds of the stability map, in m/s³. By default they are `threshold` times 0.5,
        0.75, 1, 1.5, 2, 3 and 4.
    runs : int, default 100
        How often the stability map repeats the clustering from a random start, in runs.
    seed : int, default 0
        The seed of those random starts.
    wk : tuple of float, default (0.4, 100.0, 12.5, 12.5, 0.63, 2.37, 0.91, 3.35, 0.91)
        The ISO 2631-1 weighting for vertical comfort, as f1, f2, f3, f4, Q4, f5, Q5, f6 and Q6.
        Each f is in Hz, and each Q has no unit.
    wd : tuple of float, default (0.4, 100.0, 2.0, 2.0, 0.63, inf, 1.0, inf, 1.0)
        The weighting for horizontal comfort, in the same form, with each f in Hz.
    wf : tuple of float, default (0.08, 0.63, inf, 0.25, 0.86, 0.0625, 0.8, 0.1, 0.8)
        The weighting for motion sickness, in the same form, with each f in Hz.
    rate_window : float, default 10.0
        The duration in seconds of the windows in which the sampling rate is measured.
    rate_tolerance : float, default 0.05
        The rate counts as changing if that of any window differs from the trip's by more than this
        share.
    stuck : float, default 10.0
        A sensor is flagged if it does not change for this long, in seconds.
    spike : float, default 50.0
        A lone sample is flagged as a spike only if it reaches this, in m/s².
    change_cost : float, default 25.0
        The cost of a change of mode when a journey is split, in the log-probabilities of windows
        that are 2 s apart. With more, there are fewer legs.
    longest_stop : float, default 90.0
        The longest stillness in seconds that stays within a ride.
    longest_gap : float, default 60.0
        The longest gap in seconds that stays within a leg.
    precision : {"double", "single"}, default "double"
        The floating-point precision of the spectra's transform. Single precision is faster.
    fine_steps : int, default 24
        The resolution of the fine spectrum, in centres in an octave.
    fine_bins : int, default 8
        The smallest width of the window around a centre, in bins.
    peak_neighbours : int, default 3
        A peak must be higher than everything within this distance to each side, in centres.
    peak_background : int, default 12
        A peak's background is the median within this distance to each side, in centres.
    peak_prominence : float, default 4.0
        A peak must be more than this many times its background.
    peak_count : int, default 8
        The most that a batch keeps of each trip, in peaks. It keeps the largest.
    segment : float, default 4.0
        The duration in seconds of a segment of Welch's spectrum and of the spectrogram.
    fraction : int, default 3
        The resolution of the octave bands, in bands in an octave.
    step_span : float, default 0.1
        Steps are sought in a second only if its modulus has at least this range, in g.
    step_amplitude : float, default 0.04
        The amplitude in g that the modulus must have at the frequency of the steps.
    step_regularity : float, default 0.5
        The mean regularity that a bout of steps must reach, from 0 for chance to 1.
    step_bout : float, default 6.0
        A bout that is shorter than this, in seconds, is not counted.
    step_pause : float, default 5.0
        The longest pause between two bouts, in seconds, during which steps are still counted.
    valid_hours : float, default 16.0
        The wear time in hours that a day or a night needs.
    intensity_limits : tuple of float, default (0.04, 0.1, 0.4)
        The ENMO in g from which a minute is light, moderate and vigorous.
    non_wear_window : float, default 3600.0
        The duration in seconds of the windows that are tested for non-wear. It must be a whole
        multiple of `non_wear_step`, from 1 to 100 times.
    non_wear_step : float, default 900.0
        The time in seconds from one such window to the next.
    non_wear_sd : float, default 0.013
        An axis is still in a window only if its standard deviation is below this, in g.
    non_wear_range : float, default 0.15
        An axis is still in a window only if its range is below this, in g.
    non_wear_axes : int, default 2
        How much of the sensor must be still for a window to be non-wear, in axes.
    sleep_epoch : float, default 5.0
        The time in seconds between the values of the arm's angle.
    sleep_smoothing : float, default 300.0
        The duration in seconds of the rolling median of that angle's changes.
    sleep_percentile : float, default 10.0
        The threshold of rest starts from this percentile of the rolling median, in percent.
    sleep_factor : float, default 15.0
        The threshold of rest is this many times that percentile.
    sleep_limits : tuple of float, default (0.13, 0.5)
        The lowest and the highest threshold of rest, in degrees.
    sleep_block : float, default 1800.0
        A block of rest counts only if it is longer than this, in seconds.
    sleep_join : float, default 3600.0
        Blocks of rest are joined if they are less than this apart, in seconds.
    sleep_non_wear : float, default 10800.0
        Non-wear that is longer than this, in seconds, does not count as rest.
    stretch : float, default 50.0
        The length of road in metres for one row of a route.
    fix_accuracy : float, default 30.0
        A location fix is dropped if its accuracy is worse than this, in metres.
    fix_interval : float, default 10.0
        The way between two fixes is travel only if it takes at most this long, in seconds.
    speed_limits : tuple of float, default (1.0, 110.0)
        The lowest and the highest speed in m/s at which that way is travel.

    Raises
    ------
    SettingError
        If two settings contradict each other.

    References
    ----------
    .. [1] docs/commands.md lists the settings, with links to their methods.

    Examples
    --------
    >>> import jostle
    >>> settings = jostle.Settings(epoch=30.0)
    >>> settings
    Settings(epoch=30.0)
    >>> settings.gap
    0.25
    """

    def changed(self) -> dict[str, Any]:
        """Return the settings that differ from their defaults.

        Returns
        -------
        dict
            The values by name. A ``clip`` that was given is included even if it equals the
            default, because it then holds for short trips too.
        """
        changed = {
            field.name: getattr(self, field.name)
            for field in fields(self)
            if repr(getattr(self, field.name)) != repr(field.default)
        }
        return changed | {"clip": self.clip} if is_given(self.clip) else changed

    def __repr__(self) -> str:
        keywords = ", ".join(f"{name}={value!r}" for name, value in self.changed().items())
        return f"Settings({keywords})"

    @classmethod
    def of(cls, /, **changes: Any) -> Self:
        """Make settings from the defaults and some changes, and check each change.

        Parameters
        ----------
        **changes
            New values by name. The settings of a method from outside jostle are allowed too.

        Returns
        -------
        Settings
            The settings, with each value in its standard form, such as a tuple for a list.

        Raises
        ------
        SettingError
            If a name is unknown, or a value is not allowed.
        """
        return build(with_registered(cls), changes)

    def __post_init__(self) -> None:
        # A method's class may have a `check`, which tests several of its settings together.
        for group in type(self).__mro__:
            if check := vars(group).get("check"):
                check(self)


def warnings_of_implausible(values: Mapping[str, Any]) -> Iterator[str]:
    """Yield a warning for each of these settings that lies far outside its usual range.

    >>> print(*warnings_of_implausible({"still_sd": 13, "epoch": 5}))
    still_sd is 13, far outside its usual range of 0.0005 to 0.1; it is taken in g
    """
    declared = Settings.__dataclass_fields__
    if not values.keys() <= declared.keys():  # Only then is the slower look-up needed.
        declared = with_registered(Settings).__dataclass_fields__
    for name, given in values.items():
        plausible = declared[name].metadata["plausible"] if name in declared else None
        if not plausible or isinstance(given, Iterator):  # A look would use an iterator up.
            continue
        try:
            value = declared[name].metadata["rule"](given)
        except (ValueError, OverflowError):
            continue  # The code that uses the setting refuses it.
        items = value if isinstance(value, tuple) else [value]
        unusual = [x for x in items if isinstance(x, int | float) and not plausible.admits(x)]
        if unusual:
            verb = "holds" if isinstance(value, tuple) else "is"
            numbers = ", ".join(f"{number:g}" for number in unusual[:3])
            unit = f"it is taken in {plausible.unit}" if plausible.unit else "it has no unit"
            usual = f"{plausible.low:g} to {plausible.high:g}"
            yield f"{name} {verb} {numbers}, far outside its usual range of {usual}; {unit}"


def with_registered(kind: _Kind) -> _Kind:
    """Return `kind`, or a subclass that adds the settings of methods that were registered later."""
    groups = _missing_groups(kind)
    return cast(_Kind, _extended_class(kind, *groups)) if groups else kind


@cache
def _extended_class(*groups: type) -> type:
    _unique_names(*groups)
    members = {"__repr__": Settings.__repr__}
    bases = groups[::-1]
    return make_dataclass("Settings", [], bases=bases, namespace=members, frozen=True, repr=False)
