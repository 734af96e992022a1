"""The report's section on the route."""

from functools import partial

import numpy as np

from jostle.base.naming import format_number, label
from jostle.base.types import Table
from jostle.methods.route import figures
from jostle.report.blocks import Listing, Section, rows_of
from jostle.report.contents import Page

HEIGHT = 3.8  # inches
SPARSEST = 4  # Trips share a map if it is less than this many times as wide as they are long.
HEADERS = {"rms": "RMS (m/s²)", "peak": "Peak (m/s²)", "speed": "Speed (m/s)"}
CAPTION = "To scale. The numbers mark the roughest stretches."


def _listing(table: Table, named: bool) -> Listing:
    """Return the table of the roughest stretches. `named` adds a column with their trips."""
    roughest = figures.roughest(table)
    cells = {"No.": [str(number + 1) for number in range(len(roughest))]}
    if named:
        cells["Trip"] = [label(table["mode"][row], table["name"][row]) for row in roughest]
    for name, header in HEADERS.items():
        cells[header] = [format_number(table[name][row]) for row in roughest]
    cells["After (km)"] = [f"{table['distance'][row] / 1000:,.2f}" for row in roughest]
    cells["Time (s)"] = [f"{table['start'][row]:,.0f}" for row in roughest]
    cells["Place of the peak"] = [
        f"{table['peak_latitude'][row]:.5f}, {table['peak_longitude'][row]:.5f}" for row in roughest
    ]
    return Listing("The roughest stretches", list(cells), rows_of(cells), texts=2 if named else 1)


def _finding(table: Table, stretch: float) -> str:
    """Return the sentence on the roughest stretch.

    Any walk shakes more than a bad road, so each stretch is compared with the median of its own
    mode.
    """
    modes, mode_of_row = np.unique(table["mode"], return_inverse=True)
    medians = [np.median(table["rms"][mode_of_row == mode]) for mode in range(len(modes))]
    usual = np.array(medians)[mode_of_row]
    row = np.argmax(table["rms"] / np.maximum(usual, 1e-9))
    among = " for their mode" if len(modes) > 1 else ""
    return (
        f"The roughest {stretch:g} m{among} are {table['distance'][row] / 1000:,.2f} km into "
        f"{label(table['mode'][row], table['name'][row])}: {format_number(table['rms'][row])} m/s² "
        f"at {table['speed'][row]:.0f} m/s, against a median of {format_number(usual[row])}."
    )


def show(page: Page) -> Section:
    results, stretch = page.results, page.results.chosen.stretch
    text = (
        f"The vertical acceleration in each {stretch:g} m. Shaking depends on the speed, the "
        "vehicle and the mount as well as on the surface, so compare stretches at like speeds. "
        "Stops, tunnels and poor fixes leave holes."
    )
    section = Section("Route", [text], leads=results.methods == ["route"])
    table = results["route"]
    if not len(table["rms"]):
        section.paragraphs.append(f"No trip has {stretch:g} m of travel.")
        return section
    page.cautions.append("This page holds locations, which may show where people live.")
    page.findings.append(_finding(table, stretch))
    highest = np.zeros(len(results.labels))
    np.maximum.at(highest, table["trip"], table["rms"])
    across = np.ptp(figures.flat_lines(table), axis=(0, 1)).max()
    draw_map = partial(page.draw, figures.route, "Map", CAPTION, height=HEIGHT)
    one_trip = len(set(table["trip"])) == 1
    if one_trip or across < SPARSEST * stretch * len(table["rms"]):
        title = results.labels[table["trip"][0]] if one_trip else "All trips"
        section.figures.append(draw_map(of=title))
    section.listings.append(_listing(table, named=True))

    def fill(part: Section, row: int) -> None:
        of_trip = results.table("route", row)
        if len(of_trip["rms"]):
            part.figures.append(draw_map(of=part.title, trip=row))
            part.listings.append(_listing(of_trip, named=False))
        else:
            part.paragraphs.append(f"It has no {stretch:g} m of travel.")

    return section if one_trip else page.examples(section, "route", "route", fill, highest)
