"""This module holds the units of acceleration and rotation, and measures a stream's size.

The modulus of a sample is the length of its vector (x, y, z).
"""

from dataclasses import dataclass
from functools import cached_property
from math import pi
from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.settings import STANDARD_GRAVITY
from jostle.signal.plausibility import gravity_level, near_one_g
from jostle.trip import Stream

LONGEST_WINDOW = 6000  # samples. This bounds the cost of a mean.
FEWEST_COUNTS = 30  # Fewer rows say too little about what whole numbers are.


class Unit(NamedTuple):
    """A unit of measurement. A value times `scale` is in SI units."""

    name: str
    scale: float

    def __str__(self) -> str:
        return self.name


def _units(scales: dict[str, float]) -> dict[str, Unit]:
    """Return the units with these scales, by name."""
    return {name: Unit(name, scale) for name, scale in scales.items()}


ACCELERATION = _units({"m/s2": 1, "g": STANDARD_GRAVITY, "mg": STANDARD_GRAVITY / 1000})
ACCELERATION |= _units({"cm/s2": 0.01, "mm/s2": 0.001, "ft/s2": 0.3048})
ROTATION = _units({"rad/s": 1, "deg/s": pi / 180, "mdeg/s": pi / 180_000})
SI, G = ACCELERATION["m/s2"], ACCELERATION["g"]
NO_UNIT = Unit("", 1)


def count_unit(per_g: float) -> Unit:
    """Return the unit of a sensor that gives `per_g` counts for 1 g."""
    return Unit(f"counts of 1/{per_g:g} g", STANDARD_GRAVITY / per_g)


def whole_numbers(values: Floats) -> bool:
    """Return whether the values are whole numbers, going by at most 200 evenly spaced rows."""
    sampled = values[:: len(values) // 200 + 1]
    return not (np.abs(sampled - np.rint(sampled)) > 0).any()


def _window_means(values: Floats, size: int) -> Floats:
    """Return the moduli of the means of up to a hundred windows of `size` samples."""
    size = int(np.clip(size, 1, min(len(values), LONGEST_WINDOW)))
    starts = np.linspace(0, len(values) - size, min(100, len(values) // size)).astype(np.int64)
    means = [values[start : start + size].mean(axis=0) for start in starts]
    return np.asarray(np.linalg.norm(means, axis=1))


@dataclass(frozen=True, eq=False)
class Levels:
    """Measures of the size of a stream's values, in the stream's own unit.

    Attributes
    ----------
    steady
        The modulus of the mean over two seconds.
    median, spread
        The median and the interquartile range of the modulus.
    values, step
        The samples that were measured, and their time step in s.
    """

    steady: float
    median: float
    spread: float
    values: Floats
    step: float

    @classmethod
    def of(cls, stream: Stream) -> "Levels":
        """Measure a stream. Rows of zeros are left out, since they may not be samples."""
        values, step = stream.values, kernels.median_step(stream.time[:1000])
        if not values[:: len(values) // 500 + 1].any(axis=1).all() and values.any():
            values = values[values.any(axis=1)]
        return cls(*gravity_level(values, step), values, step)

    @cached_property
    def wanders(self) -> bool:
        """Return whether the steady part changes both its size and its direction, unlike gravity.

        Slow motion has a mean over two seconds too, and so has noise that is sampled slowly.
        """
        if self.spread < 0.15 * self.median:
            return False
        short = _window_means(self.values, round(2 / self.step))
        low, high = np.quantile(short, [0.25, 0.75])
        if high - low < 0.25 * self.steady:
            return False
        long = _window_means(self.values, max(round(60 / self.step), 100))
        return bool(np.median(long) < 0.6 * self.steady)

    @property
    def coarse(self) -> bool:
        """Return whether the values are whole numbers that are not small, as raw counts are."""
        return len(self.values) >= FEWEST_COUNTS and self.median > 3 and whole_numbers(self.values)

    @property
    def constant(self) -> bool:
        """Return whether the values hold something like gravity.

        A tumbling sensor has no steady part, but its modulus is still nearly constant.
        """
        return self.steady > 0.6 * self.median or self.spread < 0.15 * self.median

    @property
    def constant_level(self) -> float:
        """Return the size of what may be gravity: the steady part, or else the median."""
        return self.steady if self.steady > 0.6 * self.median else self.median

    def holds_gravity(self, unit: Unit) -> bool:
        """Return whether the values hold about 1 g if they are in this unit.

        Large values in another unit may leave a small mean near 1 g by chance.
        """
        by_chance = self.steady < self.median / 8
        if near_one_g(self.steady * unit.scale) and not by_chance:
            return True
        return near_one_g(self.median * unit.scale) and self.spread < 0.15 * self.median

    def small_units(self) -> list[str]:
        """Return the names of the units in which gravity is a large number that fits the values."""
        return [name for name in ("mg", "mm/s2") if self.holds_gravity(ACCELERATION[name])]

    def gravity_unit(self) -> Unit | None:
        """Return m/s² or g if the values hold gravity in that unit, going by their size alone.

        Small counts may have an offset near 10, but they scatter far around it. Motion in m/s²
        without gravity can have a steady modulus of 1, if it is hard or slow.
        """
        if self.holds_gravity(SI):
            return None if self.coarse and not near_one_g(self.median) else SI
        return G if self.holds_gravity(G) and self.median < 3 and not self.wanders else None
