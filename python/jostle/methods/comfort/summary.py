"""Summarises the ride comfort of each mode."""

from collections.abc import Iterator

import numpy as np

from jostle.base.naming import format_count, format_number
from jostle.base.types import Table
from jostle.batch.averages import average_data, averages
from jostle.methods.comfort.functions import reaction
from jostle.settings import Settings
from jostle.storage.layout import Column, FinishedDataset, texts
from jostle.storage.results.gathered import GatheredTrips
from jostle.storage.results.reader import Results


def headlines(results: Results) -> dict[str, list[str]]:
    """Return each mode's overall comfort, with its number of trips if some have no value."""
    modes = results["modes"]
    rows = zip(modes["comfort_overall"], modes["comfort_trips"], modes["trips"], strict=True)
    cells = [
        format_number(value) + (f" ({given:,} of {trips:,})" if 0 < given < trips else "")
        for value, given, trips in rows
    ]
    return {"comfort\n(m/s²)": cells}


def measures(results: Results) -> Table:
    """Return the comfort values of each trip, with NaN for a trip that has none."""
    table = results.table("comfort", named=False)
    by_trip = {}
    for name in ("overall", "vertical", "horizontal", "vdv", "msdv"):
        by_trip[f"comfort_{name}"] = np.full(len(results.labels), np.nan)
        by_trip[f"comfort_{name}"][table["trip"]] = table[name]
    return by_trip


def warnings(results: Results) -> Iterator[str]:
    """Warn of values of 0, which a mode's geometric mean leaves out."""
    for name, values in measures(results).items():
        zeros = results.by_mode(values == 0)[results.by_mode(values > 0) > 0]
        if trips := int(zeros.sum()):
            which = format_count(trips, "trip")
            yield f"{name} is 0 for {which}, which a mode's geometric mean leaves out"


def summarise(
    gathered: GatheredTrips, types: dict[str, list[int]], settings: Settings
) -> Iterator[FinishedDataset]:
    """Yield each trip's likely reaction, and each mode's geometric means and likely reaction."""
    layout, _ = gathered.layout_with("comfort", "overall")
    has_value = gathered.rows(layout) > 0
    yield texts("comfort", "reaction", list(map(reaction, gathered.column("comfort", "overall"))))
    for column in layout.columns:
        values = np.full((len(has_value), 1), np.nan)
        values[has_value, 0] = gathered.column("comfort", column.name)
        means = averages(values[rows] for rows in gathered.modes.values())
        mode_column = column._replace(name=f"comfort_{column.name}")
        yield from average_data("modes", mode_column, means, settings.confidence)
        if column.name == "overall":
            yield FinishedDataset("modes", Column("comfort_trips", "count"), means.counts[:, 0])
            yield texts("modes", "comfort_reaction", list(map(reaction, means.mean[:, 0])))
