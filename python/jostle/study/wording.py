"""A comparison in words and cells, for the terminal and the page alike."""

from collections.abc import Callable
from typing import Any

import numpy as np

from jostle.base.naming import rounded
from jostle.base.types import Table
from jostle.signal.confidence import is_telling

MOST_RANGES = 4


def _figure(value: float) -> str:
    """
    >>> _figure(0.7812), _figure(1.049), _figure(12.3), _figure(0.0123)
    ('0.78', '1.05', '12', '0.012')
    """
    if np.isinf(value):
        return "∞"
    return f"{value:.2f}" if 0.1 <= value < 10 else rounded(value, 2)


def differing_ranges(spectrum: Table) -> list[tuple[float, float]]:
    """The first and last frequency of each run of centres that differ."""
    edges = np.flatnonzero(np.diff(spectrum["differs"], prepend=False, append=False))
    frequency = spectrum["frequency"]
    return list(zip(frequency[edges[::2]], frequency[edges[1::2] - 1], strict=True))


def _where(spectrum: Table) -> str:
    if np.isnan(spectrum["p"]).all():
        return ""
    if not (ranges := differing_ranges(spectrum)):
        return "; no single frequency clearly differs"
    widest = sorted(sorted(ranges, key=lambda ends: ends[0] / ends[1])[:MOST_RANGES])
    ends = ([f"{float(f'{end:.2g}'):g}" for end in each] for each in widest)
    words = [f"at {low} Hz" if low == high else f"from {low} to {high} Hz" for low, high in ends]
    if len(ranges) > len(widest):
        words.append("in narrower ranges besides")
    return "; they differ " + " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _range(low: float, high: float, figure: Callable[[float], str] = _figure) -> str:
    return "–" if np.isnan(low) else f"{figure(low)} to {figure(high)}"


def _claim(a: str, b: str, first: dict[str, Any]) -> tuple[str, str]:
    """What the first measure shows, and its interval, which is empty if there is none."""
    name, ratio = first["measure"], _figure(first["ratio"])
    if first["ordinary"] and not np.isfinite(first["high"]):  # a ratio would say too little
        means = rounded(first["mean_a"]), rounded(first["mean_b"])
        claim = f"The mean {name} is {means[0]} for {a} and {means[1]} for {b}"
        low, high = first["difference_low"], first["difference_high"]
        interval, alike = f"a difference of {_range(low, high, rounded)}", 0
    else:
        claim = f"{a} has {ratio} times the {name} of {b}"
        if name == "mean_g_force":
            claim = f"{a} shakes {ratio} times as much as {b}"
        low, high = first["low"], first["high"]
        interval, alike = _range(low, high), 1
    if low <= alike <= high:
        interval += ", so they may not differ at all"
    return claim, "" if np.isnan(low) else interval


def verdict(a: str, b: str, measures: Table, spectrum: Table, sample: str, paired: bool) -> str:
    first = {name: column[0] for name, column in measures.items()}
    claim, interval = _claim(a, b, first)
    fewest = min(first["count_a"], first["count_b"])
    small = a if first["count_a"] == fewest else b
    if fewest < 2:
        cause = f"only one {sample} is in both" if paired else f"{small} has only one {sample}"
        return f"{claim}. There is no interval, because {cause}."
    if not interval:
        return f"{claim}. There is no interval, because the values do not vary."
    sentence = f"{claim}, {interval}{_where(spectrum)}."
    if is_telling(fewest):
        return sentence
    few = "With only two pairs" if paired else f"With only two samples of {small}"
    return f"{sentence} {few}, the interval is rough."


def measure_cells(measures: Table, confidence: float) -> dict[str, list[str]]:
    """By header."""
    counts = zip(measures["count_a"], measures["count_b"], strict=True)
    return {
        "measure": measures["measure"].tolist(),
        "ratio": list(map(_figure, measures["ratio"])),
        f"{100 * confidence:g}% interval": list(map(_range, measures["low"], measures["high"])),
        "p": ["–" if p != p else "<0.001" if p < 0.001 else f"{p:.3f}" for p in measures["p"]],
        "samples": [f"{a:,}, {b:,}" for a, b in counts],
    }


def difference_cells(measures: Table, confidence: float) -> dict[str, list[str]]:
    """By header, for the measures that are compared by ordinary means. Empty if there are none."""
    if not measures["ordinary"].any():
        return {}
    table = {name: column[measures["ordinary"]] for name, column in measures.items()}
    means = zip(table["mean_a"], table["mean_b"], strict=True)
    bounds = zip(table["difference_low"], table["difference_high"], strict=True)
    return {
        "measure": table["measure"].tolist(),
        "means": [f"{rounded(a)}, {rounded(b)}" for a, b in means],
        "difference": list(map(rounded, table["difference"])),
        f"{100 * confidence:g}% interval": [_range(low, high, rounded) for low, high in bounds],
    }


def method_note(a: str, b: str, sample: str, paired: bool, measures: Table) -> str:
    test = "the paired t test" if paired else "Welch's t test"
    means = "geometric means"
    if measures["ordinary"].any():
        means += ", or of ordinary means for a measure that may be 0"
    return f"{a} over {b}: ratios of {means}, by {test}. A sample is one {sample}."


def difference_note(a: str, b: str) -> str:
    return f"{a} minus {b}: the measures that may be 0, by their ordinary means, zeros included."
