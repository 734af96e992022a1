"""Labels that give the frequencies of peaks above the lines of a log-log figure."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from jostle.base.types import Floats

HUMP_REACH, HUMP_BACKGROUND = 1 / 4, 1.5  # octaves
HUMP_PROMINENCE = 2.5
DIGIT_WIDTH, LABEL_HEIGHT = 0.027, 0.05  # shares of the axes


class LabelledLine(NamedTuple):
    """A spectrum in a figure, whose peaks and humps are to get labels."""

    density: Floats
    colour: str
    peaks: Iterable[float] = ()  # Hz, if they are known exactly


def _prominence(frequency: Floats, density: Floats, index: int) -> float:
    """Return the ratio of the density at `index` to the median density around it."""
    near = np.abs(np.log2(frequency / frequency[index])) <= HUMP_BACKGROUND
    return float(density[index] / np.nanmedian(density[near]))


def _humps(frequency: Floats, density: Floats) -> Iterator[float]:
    """Yield the frequencies of the broad maxima that stand out from the spectrum around them.

    Averaging over trips blunts a peak, and the bounce of a car is broad in any case.
    """
    tops = np.flatnonzero(density[1:-1] > np.maximum(density[:-2], density[2:])) + 1
    for top in tops.tolist():
        near = np.abs(np.log2(frequency / frequency[top])) <= HUMP_REACH
        is_highest = density[top] == np.nanmax(density[near])
        if is_highest and _prominence(frequency, density, top) > HUMP_PROMINENCE:
            yield frequency[top]


def label_peaks(ax: Axes, frequency: Floats, lines: Sequence[LabelledLine]) -> None:
    """Write each peak's frequency above it. Call this once the limits of the axes are final.

    An exact peak gets three digits, and a hump two. If two labels would touch, an exact peak wins
    over a hump, and otherwise the more prominent one wins.
    """
    candidates = []
    for density, colour, peaks in lines:
        for digits, maxima in ((3, peaks), (2, _humps(frequency, density))):
            for peak in maxima:
                near = np.abs(np.arange(len(density)) - np.searchsorted(frequency, peak)) <= 2
                heights = np.where(near, np.nan_to_num(density), 0)
                if heights.any():
                    rank = digits, _prominence(frequency, density, int(heights.argmax()))
                    candidates.append((rank, peak, heights.max(), colour))
    to_shares = ax.transScale + ax.transLimits
    taken: list[Floats] = []
    for (digits, _), peak, height, colour in sorted(candidates, reverse=True):
        place = to_shares.transform((peak, height))
        size = DIGIT_WIDTH * (digits + 0.4), LABEL_HEIGHT
        if all((np.abs(place - other) > size).any() for other in taken):
            taken.append(place)
            ax.annotate(
                f"{peak:#.{digits}g}".removesuffix(".") if peak < 10**digits else f"{peak:.0f}",
                (peak, height),
                (0, 2),
                textcoords="offset points",
                ha="center",
                va="bottom",
                color=colour,
                fontsize="small",
                fontweight="bold",
                in_layout=False,
            )
