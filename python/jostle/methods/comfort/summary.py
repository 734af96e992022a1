"""Ride comfort of each mode."""

from collections.abc import Iterator

import numpy as np

from jostle.base.naming import counted, rounded
from jostle.base.types import Table
from jostle.batch.averages import average_data, averages
from jostle.methods.comfort.functions import reaction
from jostle.settings import Settings
from jostle.storage.layout import Column, Data, texts
from jostle.storage.results.gathered import Gathered
from jostle.storage.results.reader import Results


def headlines(results: Results) -> dict[str, list[str]]:
    modes = results["modes"]
    rows = zip(modes["comfort_overall"], modes["comfort_trips"], modes["trips"], strict=True)
    return {
        "comfort\n(m/s²)": [
            rounded(value) + (f" ({given:,} of {trips:,})" if 0 < given < trips else "")
            for value, given, trips in rows
        ]
    }


def measures(results: Results) -> Table:
    table, found = results.table("comfort", named=False), {}
    for name in ("overall", "vertical", "horizontal", "vdv", "msdv"):
        found[f"comfort_{name}"] = values = np.full(len(results.labels), np.nan)
        values[table["trip"]] = table[name]
    return found


def warnings(results: Results) -> Iterator[str]:
    """Of a trip whose 0 is missing from a mean that other trips of its mode do have."""
    for name, values in measures(results).items():
        zeros = results.by_mode(values == 0)[results.by_mode(values > 0) > 0]
        if trips := int(zeros.sum()):
            yield (
                f"{name} is 0 for {counted(trips, 'trip')}, which a mode's geometric mean "
                "leaves out"
            )


def summarise(
    gathered: Gathered, types: dict[str, list[int]], settings: Settings
) -> Iterator[Data]:
    layout, _ = gathered.layout_with("comfort", "overall")
    weighted = gathered.rows(layout) > 0
    yield texts("comfort", "reaction", list(map(reaction, gathered.column("comfort", "overall"))))
    for column in layout.columns:
        values = np.full((len(weighted), 1), np.nan)
        values[weighted, 0] = gathered.column("comfort", column.name)
        found = averages(([values[rows]] for rows in gathered.modes.values()), 1)
        named = column._replace(name=f"comfort_{column.name}")
        yield from average_data("modes", named, found, settings.confidence)
        if column.name == "overall":
            yield Data("modes", Column("comfort_trips", "count"), found.counts[:, 0])
            yield texts("modes", "comfort_reaction", list(map(reaction, found.mean[:, 0])))
