"""Warns if the input of a function on arrays seems to be in a wrong unit.

It also warns if acceleration holds gravity where it must not, or lacks it where it must hold it.
"""

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import warn
from jostle.settings import STANDARD_GRAVITY
from jostle.signal.plausibility import gravity_level, near_one_g

FEWEST_SAMPLES = 10  # Fewer samples are too little evidence for a warning.
WINDOWS = 15  # The first search for gravity uses this many windows of two seconds.
# Each row has a limit, the likely unit of a time step below that limit, and that unit in seconds.
TIME_UNITS = ((1e3, "milliseconds", 1e-3), (1e6, "microseconds", 1e-6), (1e9, "nanoseconds", 1e-9))
LATEST_UNIX_TIME = 1e11  # s; a Unix time in milliseconds passed this number in 1973


def check_step(name: str, step: float, slow: bool = True) -> float:
    """Warn if a time step seems not to be in seconds, and return its likely value in seconds.

    With `slow`, a time step of 1 is accepted as one second.
    """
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
    """Warn if times seem not to be in seconds, and return the likely time step in seconds.

    `slow` is for methods that make sense at 1 Hz, or on sample numbers.
    """
    if len(time) < FEWEST_SAMPLES:
        return 1.0
    step = kernels.median_step(time[:101])
    meant = check_step(name, step, slow)
    if meant == step and time[0] > LATEST_UNIX_TIME:
        warn(f"{name} must be in seconds, but {time[0]:.6g} looks like a Unix time in milliseconds")
        return step / 1000
    return meant


def _steady_level(values: Floats, dt: float) -> tuple[float, bool]:
    """Return the length of the steady part, and whether it seems to be gravity in units of g."""
    size = int(min(max(2 / dt, 1), 2000))
    low, median, high = kernels.steady_lengths(values, size, WINDOWS)
    # A slow sway of 1 m/s² varies between windows. A stride's steady 1 m/s² has a larger modulus.
    return median, low > 0.75 and high < 1.15 and gravity_level(values, dt)[1] < 1.25


def check_linear(name: str, values: Floats, dt: float) -> None:
    """Warn if acceleration that must be without gravity seems to hold it."""
    if len(values) < FEWEST_SAMPLES:
        return
    steady, in_g = _steady_level(values, dt)
    if 0.6 < steady / STANDARD_GRAVITY < 1.3:
        warn(f"{name} still holds gravity (a steady {steady:.2f} m/s²); subtract it first")
    elif in_g:
        warn(f"{name} seems to be in g, with gravity (a steady {steady:.2f}); give m/s² without it")


def check_against_gravity(accel: Floats, gravity: Floats, dt: float) -> None:
    """Warn if `accel` seems to hold gravity. Both arrays have the same unit, which may be any."""
    if len(accel) >= FEWEST_SAMPLES:
        steady, one_g = _steady_level(accel, dt)[0], _steady_level(gravity, dt)[0]
        if 0.75 * one_g < steady < 1.3 * one_g:
            warn(f"accel still holds gravity (a steady {steady:.2f}); subtract it first")


def check_metric(name: str, values: Floats, dt: float) -> None:
    """Warn if acceleration that must be in m/s² seems to be in g. It may hold gravity or not."""
    steady, in_g = _steady_level(values, dt)
    if in_g and len(values) >= FEWEST_SAMPLES:
        warn(f"{name} seems to be in g (a steady {steady:.2f}); multiply it by {STANDARD_GRAVITY}")


def check_total(values: Floats, dt: float) -> None:
    """Warn if acceleration that must be in m/s² with gravity seems to be something else."""
    if len(values) < FEWEST_SAMPLES:
        return
    steady, in_g = _steady_level(values, dt)
    if in_g:
        check_metric("total", values, dt)
    elif steady > 4 * STANDARD_GRAVITY:
        warn(f"total is not in m/s²: it has a steady {steady:.4g}, where gravity is 9.8")
    elif steady < STANDARD_GRAVITY / 2:
        _, median, spread = gravity_level(values, dt)
        if not (near_one_g(median) and spread < 2):  # Gravity averages out if the sensor spins.
            warn(f"total lacks gravity, or is not in m/s²: its steady part is {steady:.2f}")
