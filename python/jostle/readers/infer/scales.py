"""Units of acceleration and rotation, and what a stream's own values say about them."""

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

LONGEST_STRETCH = 6000  # samples; it bounds the cost of a mean
FEWEST_COUNTS = 30  # rows; fewer say too little about what whole numbers are


class Unit(NamedTuple):
    name: str
    scale: float  # takes values to SI

    def __str__(self) -> str:
        return self.name


def _units(**scales: float) -> dict[str, Unit]:
    return {name: Unit(name, scale) for name, scale in scales.items()}


ACCELERATION = _units(
    **{"m/s2": 1, "g": STANDARD_GRAVITY, "mg": STANDARD_GRAVITY / 1000},
    **{"cm/s2": 0.01, "mm/s2": 0.001, "ft/s2": 0.3048},
)
ROTATION = _units(**{"rad/s": 1, "deg/s": pi / 180, "mdeg/s": pi / 180_000})
SI, G = ACCELERATION["m/s2"], ACCELERATION["g"]
SMALL_UNITS = ("mg", "mm/s2")  # in which gravity is a large number
NO_UNIT = Unit("", 1)


def counts(per_g: float) -> Unit:
    return Unit(f"counts of 1/{per_g:g} g", STANDARD_GRAVITY / per_g)


def whole_numbers(values: Floats) -> bool:
    sampled = values[:: len(values) // 200 + 1]
    return not (np.abs(sampled - np.rint(sampled)) > 0).any()


def _stretch_means(values: Floats, size: int) -> Floats:
    """The moduli of the means of up to a hundred stretches of `size` samples."""
    size = int(np.clip(size, 1, min(len(values), LONGEST_STRETCH)))
    starts = np.linspace(0, len(values) - size, min(100, len(values) // size)).astype(np.int64)
    means = [values[start : start + size].mean(axis=0) for start in starts]
    return np.asarray(np.linalg.norm(means, axis=1))


@dataclass(frozen=True, eq=False)
class Levels:
    """In the stream's own unit."""

    steady: float  # the modulus of the mean over two seconds
    median: float  # of the modulus
    spread: float  # its interquartile range
    values: Floats
    step: float  # s

    @classmethod
    def of(cls, stream: Stream) -> "Levels":
        """Rows of zeros are left out, since they may be no samples."""
        values, step = stream.values, kernels.median_step(stream.time[:1000])
        if not values[:: len(values) // 500 + 1].any(axis=1).all() and values.any():
            values = values[values.any(axis=1)]
        return cls(*gravity_level(values, step), values, step)

    @cached_property
    def wanders(self) -> bool:
        """Whether the steady part keeps neither its size nor its direction, as gravity would.

        Slow motion has a mean over two seconds too, and so has noise that is sampled slowly.
        """
        if self.spread < 0.15 * self.median:
            return False
        short = _stretch_means(self.values, round(2 / self.step))
        low, high = np.quantile(short, [0.25, 0.75])
        if high - low < 0.25 * self.steady:
            return False
        long = _stretch_means(self.values, max(round(60 / self.step), 100))
        return bool(np.median(long) < 0.6 * self.steady)

    @property
    def coarse(self) -> bool:
        """Whether the values are whole numbers of some size, as raw counts are."""
        return len(self.values) >= FEWEST_COUNTS and self.median > 3 and whole_numbers(self.values)

    @property
    def constant(self) -> bool:
        """Whether something like gravity is in it. A tumbling sensor has no steady part."""
        return self.steady > 0.6 * self.median or self.spread < 0.15 * self.median

    def holds_gravity(self, unit: Unit) -> bool:
        by_chance = self.steady < self.median / 8  # large values in another unit leave such a rest
        return (near_one_g(self.steady * unit.scale) and not by_chance) or (
            near_one_g(self.median * unit.scale) and self.spread < 0.15 * self.median
        )

    def gravity_unit(self) -> Unit | None:
        """The unit in which the values hold gravity, if nothing else is known of them."""
        if self.holds_gravity(SI):
            # Small counts may have an offset near 10, but they scatter far around it.
            return None if self.coarse and not near_one_g(self.median) else SI
        # Motion in m/s² without gravity can have a steady 1 too, if it is hard or slow.
        return G if self.holds_gravity(G) and self.median < 3 and not self.wanders else None
