"""Confidence intervals of geometric means."""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats

FEWEST_FOR_INTERVAL = 3  # The interval of two values is 18 SDs wide, and their SD is a guess.


def enough_for_interval(count: Any) -> Any:
    """Return whether an interval from `count` values is worth showing."""
    return count >= FEWEST_FOR_INTERVAL


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Return 48 Gauss-Legendre nodes and their weights, by the Golub-Welsch algorithm."""
    order = np.arange(1, 48)
    nodes, vectors = np.linalg.eigh(np.diag(order / np.sqrt(4 * order**2 - 1), -1))
    return nodes, 2 * vectors[0] ** 2


@lru_cache(maxsize=4096)
def student_quantile(confidence: float, freedom: int) -> float:
    """Return the t that Student's |T| stays below with the probability `confidence`.

    `freedom` is the number of degrees of freedom, ν. SciPy has this function, but is slow to
    import. With T = √ν tan θ, the density is proportional to cos^(ν-1) θ, which is smooth on a
    finite range.
    """
    nodes, weights = _quadrature()

    def area(angle: float) -> float:
        return float(angle / 2 * weights @ np.cos(angle / 2 * (nodes + 1)) ** (freedom - 1))

    wanted = confidence * area(min(np.pi / 2, 10 / freedom**0.5))
    angle = 0.0
    for _ in range(40):  # The area is concave, so Newton's method never overshoots.
        change = (wanted - area(angle)) / np.cos(angle) ** (freedom - 1)
        angle += change
        if change < 1e-13 * angle:
            break
    return float(freedom**0.5 * np.tan(angle))


def interval(
    mean: Floats, log_sd: Floats, count: NDArray[Any], confidence: float
) -> tuple[Floats, Floats]:
    """Return the lower and upper bounds of geometric means, from Student's interval on log10.

    The bounds are NaN where `count` is less than two.
    """
    counts, places = np.unique(count, return_inverse=True)
    widths = [
        student_quantile(confidence, int(n) - 1) / n**0.5 if n > 1 else np.nan for n in counts
    ]
    factor = 10 ** np.minimum(np.array(widths)[places].reshape(mean.shape) * log_sd, 100)
    return mean / factor, mean * factor
