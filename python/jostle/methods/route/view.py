"""The report's section on the route."""

import numpy as np

from jostle.base.naming import label, rounded
from jostle.base.types import Table
from jostle.methods.route import figures
from jostle.report.blocks import Listing, Section
from jostle.report.contents import Page

HEIGHT = 3.8  # inches
SPARSEST = 4  # times its length, that a route of several trips may measure across on one map
CAPTION = "To scale. The numbers mark the roughest stretches."


def _listing(table: Table, named: bool) -> Listing:
    rows = [
        [
            str(number),
            *[label(table["mode"][row], table["name"][row])] * named,
            *(rounded(table[name][row]) for name in ("rms", "peak", "speed")),
            f"{table['distance'][row] / 1000:,.2f}",
            f"{table['start'][row]:,.0f}",
            f"{table['peak_latitude'][row]:.5f}, {table['peak_longitude'][row]:.5f}",
        ]
        for number, row in enumerate(figures.roughest(table), 1)
    ]
    numbers = ["RMS (m/s²)", "Peak (m/s²)", "Speed (m/s)", "After (km)", "Time (s)"]
    headers = ["No.", *["Trip"] * named, *numbers, "Place of the peak"]
    return Listing("The roughest stretches", headers, rows, texts=1 + named)


def _finding(table: Table, stretch: float) -> str:
    """Any walk shakes more than a bad road, so among several modes each is held against itself."""
    modes, owners = np.unique(table["mode"], return_inverse=True)
    usual = np.array([np.median(table["rms"][owners == mode]) for mode in range(len(modes))])[
        owners
    ]
    row = np.argmax(table["rms"] / np.maximum(usual, 1e-9))
    return (
        f"The roughest {stretch:g} m{' for their mode' * (len(modes) > 1)} are "
        f"{table['distance'][row] / 1000:,.2f} km into "
        f"{label(table['mode'][row], table['name'][row])}: {rounded(table['rms'][row])} m/s² "
        f"at {table['speed'][row]:.0f} m/s, against a median of {rounded(usual[row])}."
    )


def show(page: Page) -> Section:
    results, stretch = page.results, page.results.chosen.stretch
    text = (
        f"The vertical acceleration in each {stretch:g} m. Shaking depends on the speed, the "
        "vehicle and the mount as well as on the surface, so compare stretches at like speeds. "
        "Stops, tunnels and poor fixes leave holes."
    )
    section, table = Section("Route", [text], leads=results.methods == ["route"]), results["route"]
    if not len(table["rms"]):
        section.paragraphs.append(f"No trip has {stretch:g} m of travel.")
        return section
    page.cautions.append("This page holds locations, which may show where people live.")
    page.findings.append(_finding(table, stretch))
    highest = np.zeros(len(results.labels))
    np.maximum.at(highest, table["trip"], table["rms"])
    across = np.ptp(figures.flat_lines(table), axis=(0, 1)).max()
    alone = len(set(table["trip"])) == 1
    if alone or across < SPARSEST * stretch * len(table["rms"]):
        title = results.labels[table["trip"][0]] if alone else "All trips"
        section.figures.append(page.draw(figures.route, "Map", CAPTION, of=title, height=HEIGHT))
    section.listings.append(_listing(table, named=True))

    def fill(part: Section, row: int) -> None:
        if len((own := results.table("route", row))["rms"]):
            part.figures.append(
                page.draw(figures.route, "Map", CAPTION, of=part.title, height=HEIGHT, trip=row)
            )
            part.listings.append(_listing(own, named=False))
        else:
            part.paragraphs.append(f"It has no {stretch:g} m of travel.")

    return section if alone else page.examples(section, "route", "route", fill, highest)
