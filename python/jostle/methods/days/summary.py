"""The wearers' means, for the printed table and for `compare`."""

from collections.abc import Iterator

import numpy as np

from jostle.base.naming import format_count, format_number
from jostle.base.types import Floats, Table
from jostle.methods.days.daily_sums import LEVELS, summed_by_day
from jostle.storage.results.reader import Results

LEADS = True  # The summary of a comparison is about this method's first measure.
MAY_BE_ZERO = (*LEVELS, "moderate_or_vigorous", *summed_by_day())
_NO_MEASURES = ("trip", "days", "valid_days", "nights", "worn")


def measures(results: Results) -> Table:
    """Return each wearer's means, with NaN for a trip that has none."""
    table = results.table("wearers", named=False)
    table["moderate_or_vigorous"] = table["moderate"] + table["vigorous"]
    names = [name for name in table if name not in _NO_MEASURES]
    by_trip = {name: np.full(len(results.labels), np.nan) for name in names}
    for name, values in by_trip.items():
        values[table["trip"]] = table[name]
    return by_trip


def mode_means(results: Results, values: Floats) -> Floats:
    """Return each mode's mean of a value, over the wearers who have that value."""
    wearers = results.by_mode(~np.isnan(values))
    return results.by_mode(np.nan_to_num(values)) / np.where(wearers > 0, wearers, np.nan)


def headlines(results: Results) -> dict[str, list[str]]:
    means = measures(results)
    if np.isnan(means["enmo"]).all():
        return {}
    wearers = results.table("wearers", named=False)
    days = np.bincount(wearers["trip"], wearers["valid_days"], len(results.labels))
    return {
        "valid\ndays": [f"{count:,.0f}" for count in results.by_mode(days)],
        "ENMO\n(mg)": list(map(format_number, 1000 * mode_means(results, means["enmo"]))),
        "sleep\n(h)": [
            format_number(hours, 2) for hours in mode_means(results, means["sleep"]) / 3600
        ],
    }


def warnings(results: Results) -> Iterator[str]:
    """Warn of wearers who have no valid day, though their recording is long enough for one."""
    hours, wearers = results.chosen.valid_hours, results.table("wearers", named=False)
    long = results.array("trips/duration")[wearers["trip"]] >= 3600 * hours
    lacking = wearers["trip"][long & (wearers["valid_days"] == 0)]
    if len(lacking):
        yield (
            f"no day has {hours:g} worn hours for {format_count(len(lacking), 'wearer')}, such as "
            f"{results.labels[lacking[0]]}, so they have no means"
        )
