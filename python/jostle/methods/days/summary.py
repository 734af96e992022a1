"""The wearers' means, for the terminal and for `compare`."""

from collections.abc import Iterator

import numpy as np

from jostle.base.naming import counted, rounded
from jostle.base.types import Floats, Table
from jostle.methods.days.daily_sums import LEVELS, summed_by_day
from jostle.storage.results.reader import Results

LEADS = True  # a comparison's sentence speaks of its first measure
MAY_BE_ZERO = (*LEVELS, "moderate_or_vigorous", *summed_by_day())
_NO_MEASURES = ("trip", "days", "valid_days", "nights", "worn")


def measures(results: Results) -> Table:
    table, found = results.table("wearers", named=False), {}
    table["moderate_or_vigorous"] = table["moderate"] + table["vigorous"]
    for name in (name for name in table if name not in _NO_MEASURES):
        found[name] = values = np.full(len(results.labels), np.nan)
        values[table["trip"]] = table[name]
    return found


def mode_means(results: Results, values: Floats) -> Floats:
    """Of the wearers who have a value."""
    wearers = results.by_mode(~np.isnan(values))
    return results.by_mode(np.nan_to_num(values)) / np.where(wearers > 0, wearers, np.nan)


def headlines(results: Results) -> dict[str, list[str]]:
    if np.isnan((found := measures(results))["enmo"]).all():
        return {}
    wearers = results.table("wearers", named=False)
    days = np.bincount(wearers["trip"], wearers["valid_days"], len(results.labels))
    return {
        "valid\ndays": [f"{each:,.0f}" for each in results.by_mode(days)],
        "ENMO\n(mg)": list(map(rounded, 1000 * mode_means(results, found["enmo"]))),
        "sleep\n(h)": [rounded(each / 3600, 2) for each in mode_means(results, found["sleep"])],
    }


def warnings(results: Results) -> Iterator[str]:
    """Of those long enough to have had one."""
    hours, wearers = results.chosen.valid_hours, results.table("wearers", named=False)
    long = results.array("trips/duration")[wearers["trip"]] >= 3600 * hours
    if len(lacking := wearers["trip"][long & (wearers["valid_days"] == 0)]):
        yield (
            f"no day has {hours:g} worn hours for {counted(len(lacking), 'wearer')}, such as "
            f"{results.labels[lacking[0]]}, so they have no means"
        )
