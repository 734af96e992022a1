"""Writes a comparison as sentences and table cells, for the terminal and the page."""

from collections.abc import Callable
from typing import Any

import numpy as np

from jostle.base.naming import format_number
from jostle.base.types import Table
from jostle.signal.confidence import enough_for_interval
from jostle.signal.spans import true_runs
from jostle.study.ratios import GroupRatios

MOST_RANGES = 4


def _format_ratio(value: float) -> str:
    """Write a ratio with two decimals, or with two digits if it is far from 1.

    >>> [_format_ratio(ratio) for ratio in (0.7812, 1.049, 12.3, 0.0123)]
    ['0.78', '1.05', '12', '0.012']
    """
    if np.isinf(value):
        return "∞"
    return f"{value:.2f}" if 0.1 <= value < 10 else format_number(value, 2)


def differing_ranges(spectrum: Table) -> list[tuple[float, float]]:
    """Return the first and last frequency of each range in which the groups differ."""
    frequency = spectrum["frequency"]
    return [(frequency[first], frequency[end - 1]) for first, end in true_runs(spectrum["differs"])]


def _frequency_clause(spectrum: Table) -> str:
    """Return the end of the sentence, which names the widest ranges that differ."""
    if np.isnan(spectrum["p"]).all():
        return ""
    ranges = differing_ranges(spectrum)
    if not ranges:
        return "; no single frequency clearly differs"
    widest = sorted(sorted(ranges, key=lambda ends: ends[0] / ends[1])[:MOST_RANGES])
    words = []
    for ends in widest:
        low, high = (f"{float(f'{end:.2g}'):g}" for end in ends)
        words.append(f"at {low} Hz" if low == high else f"from {low} to {high} Hz")
    if len(ranges) > len(widest):
        words.append("in narrower ranges besides")
    if len(words) == 1:
        return f"; they differ {words[0]}"
    return f"; they differ {', '.join(words[:-1])} and {words[-1]}"


def _interval(low: float, high: float, write: Callable[[float], str] = _format_ratio) -> str:
    return "–" if np.isnan(low) else f"{write(low)} to {write(high)}"


def _claim(a: str, b: str, first: dict[str, Any]) -> tuple[str, str]:
    """Say what the `first` measure shows, and give its interval, or "" if it has none."""
    name, ratio = first["measure"], _format_ratio(first["ratio"])
    if first["ordinary"] and not np.isfinite(first["high"]):  # A ratio would say too little.
        mean_a, mean_b = format_number(first["mean_a"]), format_number(first["mean_b"])
        claim = f"The mean {name} is {mean_a} for {a} and {mean_b} for {b}"
        low, high = first["difference_low"], first["difference_high"]
        interval = f"a difference of {_interval(low, high, format_number)}"
        may_be_equal = low <= 0 <= high
    else:
        claim = f"{a} has {ratio} times the {name} of {b}"
        if name == "mean_g_force":
            claim = f"{a} shakes {ratio} times as much as {b}"
        low, high = first["low"], first["high"]
        interval = _interval(low, high)
        may_be_equal = low <= 1 <= high
    if may_be_equal:
        interval += ", so they may not differ at all"
    return claim, "" if np.isnan(low) else interval


def verdict(comparison: GroupRatios) -> str:
    """Return the sentence that sums up a comparison."""
    sample, paired = comparison.sample, comparison.paired
    first = {name: column[0] for name, column in comparison.measures.items()}
    claim, interval = _claim(comparison.a, comparison.b, first)
    fewest = min(first["count_a"], first["count_b"])
    smaller = comparison.a if first["count_a"] == fewest else comparison.b
    if fewest < 2:
        cause = f"only one {sample} is in both" if paired else f"{smaller} has only one {sample}"
        return f"{claim}. There is no interval, because {cause}."
    if not interval:
        return f"{claim}. There is no interval, because the values do not vary."
    sentence = f"{claim}, {interval}{_frequency_clause(comparison.spectrum)}."
    if enough_for_interval(fewest):
        return sentence
    few = "With only two pairs" if paired else f"With only two samples of {smaller}"
    return f"{sentence} {few}, the interval is rough."


def _p_value(p: float) -> str:
    if np.isnan(p):
        return "–"
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def measure_cells(comparison: GroupRatios) -> dict[str, list[str]]:
    """Return the columns of the table of ratios, by header."""
    table = comparison.measures
    counts = zip(table["count_a"], table["count_b"], strict=True)
    intervals = list(map(_interval, table["low"], table["high"]))
    return {
        "measure": table["measure"].tolist(),
        "ratio": list(map(_format_ratio, table["ratio"])),
        f"{100 * comparison.confidence:g}% interval": intervals,
        "p": list(map(_p_value, table["p"])),
        "samples": [f"{a:,}, {b:,}" for a, b in counts],
    }


def difference_cells(comparison: GroupRatios) -> dict[str, list[str]]:
    """Return the columns of the table of differences, by header, if any means are ordinary."""
    ordinary = comparison.measures["ordinary"]
    if not ordinary.any():
        return {}
    table = {name: column[ordinary] for name, column in comparison.measures.items()}
    means = zip(table["mean_a"], table["mean_b"], strict=True)
    bounds = zip(table["difference_low"], table["difference_high"], strict=True)
    intervals = [_interval(low, high, format_number) for low, high in bounds]
    return {
        "measure": table["measure"].tolist(),
        "means": [f"{format_number(a)}, {format_number(b)}" for a, b in means],
        "difference": list(map(format_number, table["difference"])),
        f"{100 * comparison.confidence:g}% interval": intervals,
    }


def method_note(comparison: GroupRatios) -> str:
    """Say which means and which test the table of ratios uses."""
    a, b, sample = comparison.a, comparison.b, comparison.sample
    test = "the paired t test" if comparison.paired else "Welch's t test"
    means = "geometric means"
    if comparison.measures["ordinary"].any():
        means += ", or of ordinary means for a measure that may be 0"
    return f"{a} over {b}: ratios of {means}, by {test}. A sample is one {sample}."


def difference_note(comparison: GroupRatios) -> str:
    """Say what the table of differences holds."""
    a, b = comparison.a, comparison.b
    return f"{a} minus {b}: the measures that may be 0, by their ordinary means, zeros included."
