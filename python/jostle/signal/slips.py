"""Warns the caller of an array function whose input cannot be what the function takes."""

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import warn
from jostle.settings import STANDARD_GRAVITY
from jostle.signal.plausibility import gravity_level, near_one_g

FEWEST_SAMPLES = 10  # fewer are an example, and no evidence
STRETCHES = 15  # of two seconds each, in a first look for gravity
# What a step below each limit is counted in, and that unit in seconds.
TIME_UNITS = ((1e3, "milliseconds", 1e-3), (1e6, "microseconds", 1e-6), (1e9, "nanoseconds", 1e-9))
LATEST_UNIX_TIME = 1e11  # s; in milliseconds it was passed in 1973


def check_step(name: str, step: float, slow: bool = True) -> float:
    """The step in seconds, as it was probably meant. `slow` takes a step of 1 at its word."""
    if step > (1.05 if slow else 0.95):
        for limit, unit, seconds in TIME_UNITS:
            if step < 0.95 * limit or (slow and step < 1.05 * limit):
                warn(
                    f"{name} must be in seconds, but a step of {step:.6g} looks like {unit} "
                    f"({1 / (step * seconds):.4g} Hz); if so, divide it by {1 / seconds:.0f}"
                )
                return step * seconds
    return step


def check_time(time: Floats, *, slow: bool = False, name: str = "time") -> float:
    """As `check_step`. `slow` is for methods that make sense at 1 Hz, or on sample numbers."""
    if len(time) < FEWEST_SAMPLES:
        return 1.0
    step = kernels.median_step(time[:101])
    meant = check_step(name, step, slow)
    if meant == step and time[0] > LATEST_UNIX_TIME:
        warn(f"{name} must be in seconds, but {time[0]:.6g} looks like a Unix time in milliseconds")
        return step / 1000
    return meant


def _steady(values: Floats, dt: float) -> tuple[float, bool]:
    """The length of the steady part, and whether that is gravity in units of g."""
    size = int(min(max(2 / dt, 1), 2000))
    low, median, high = kernels.steady_lengths(values, size, STRETCHES)
    # A slow sway of 1 m/s² comes and goes, and a stride's steady 1 m/s² has far more on top.
    return median, low > 0.75 and high < 1.15 and gravity_level(values, dt)[1] < 1.25


def check_linear(name: str, values: Floats, dt: float) -> None:
    """For acceleration that must be without gravity."""
    if len(values) < FEWEST_SAMPLES:
        return
    steady, in_g = _steady(values, dt)
    if 0.6 < steady / STANDARD_GRAVITY < 1.3:
        warn(f"{name} still holds gravity (a steady {steady:.2f} m/s²); subtract it first")
    elif in_g:
        warn(f"{name} seems to be in g, with gravity (a steady {steady:.2f}); give m/s² without it")


def check_against_gravity(accel: Floats, gravity: Floats, dt: float) -> None:
    """For acceleration in any unit, which `gravity` shares."""
    if len(accel) >= FEWEST_SAMPLES:
        steady, one_g = _steady(accel, dt)[0], _steady(gravity, dt)[0]
        if 0.75 * one_g < steady < 1.3 * one_g:
            warn(f"accel still holds gravity (a steady {steady:.2f}); subtract it first")


def check_metric(name: str, values: Floats, dt: float) -> None:
    """For acceleration in m/s², with or without gravity."""
    steady, in_g = _steady(values, dt)
    if in_g and len(values) >= FEWEST_SAMPLES:
        warn(f"{name} seems to be in g (a steady {steady:.2f}); multiply it by {STANDARD_GRAVITY}")


def check_total(values: Floats, dt: float) -> None:
    """For acceleration in m/s² that must hold gravity."""
    if len(values) < FEWEST_SAMPLES:
        return
    steady, in_g = _steady(values, dt)
    if in_g:
        check_metric("total", values, dt)
    elif steady > 4 * STANDARD_GRAVITY:
        warn(f"total is not in m/s²: it has a steady {steady:.4g}, where gravity is 9.8")
    elif steady < STANDARD_GRAVITY / 2:
        _, median, spread = gravity_level(values, dt)
        if not (near_one_g(median) and spread < 2):  # a sensor that spins averages gravity away
            warn(f"total lacks gravity, or is not in m/s²: its steady part is {steady:.2f}")
