"""Plots journeys, and writes them as an HTML page."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from jostle.base.naming import format_count, format_duration
from jostle.base.types import Table
from jostle.journeys import wording
from jostle.journeys.journey import Journey
from jostle.journeys.model import ModeModel
from jostle.plot.selecting import TimeUnit
from jostle.plot.style import COLOURS, GREY, HATCHES, legend, prepare_axes, short
from jostle.report.blocks import MOST_ROWS, Listing, Section, rows_of
from jostle.report.figures import Drawer
from jostle.report.page import write_page
from jostle.storage.output import check_replaceable, marked_with

TITLE = "The legs of these journeys"
MOST_DRAWN = 20
STRIP_BOTTOM, STRIP_HEIGHT = 0.9, 0.1  # as shares of the height of the axes
PALETTE = (GREY, COLOURS[2], COLOURS[1], COLOURS[4], COLOURS[0], COLOURS[3], COLOURS[5])


def plot_journey(
    by_trip: dict[str, Journey], ax: Axes | None, *, trip: str, modes: Sequence[str]
) -> Axes:
    """Plot a journey as a strip of legs above its g-force. The order of `modes` sets colours."""
    journey, legs = by_trip[trip], by_trip[trip].legs
    unit = TimeUnit.spanning(float(np.ptp(journey.edges)))
    ax = prepare_axes(ax, unit.label, "g-force (g)")
    spans = np.column_stack([legs["from"], legs["to"] - legs["from"]]) / unit.seconds
    bars = partial(ax.broken_barh, transform=ax.get_xaxis_transform())
    entries = []
    for index, mode in enumerate(modes):
        if mode_spans := spans[legs["mode"] == mode].tolist():
            colour, hatch = PALETTE[index % len(PALETTE)], HATCHES[index // len(PALETTE) % 4]
            bars(mode_spans, (0, STRIP_BOTTOM), facecolor=colour, alpha=0.14)
            strip = bars(mode_spans, (STRIP_BOTTOM, STRIP_HEIGHT), facecolor=colour, hatch=hatch)
            entries.append((strip, short(mode)))
    edges = journey.edges / unit.seconds
    ax.plot((edges[:-1] + edges[1:]) / 2, journey.g_force, color="black", linewidth=0.7)
    ax.set(xlim=edges[[0, -1]], ylim=(0, max(np.nanmax(journey.g_force), 0.01) / 0.85))
    ax.grid(False, axis="x")
    legend(ax, entries)
    return ax


def _listing(title: str, cells: dict[str, list[str]], notes: int = 0) -> Listing:
    """Make a table of the first rows of these columns. The last `notes` columns hold sentences."""
    rows = rows_of(cells)
    note = f"The first {MOST_ROWS} of {len(rows):,}." if len(rows) > MOST_ROWS else ""
    return Listing(title, list(map(str.capitalize, cells)), rows[:MOST_ROWS], note, notes=notes)


def _journeys_section(by_trip: dict[str, Journey], modes: Sequence[str], csv_path: Path) -> Section:
    section = Section("Journeys")
    caption = "The strip gives each leg's mode, and the line the mean size of the acceleration."
    if len(by_trip) > MOST_DRAWN:
        section.paragraphs.append(
            f"The first {MOST_DRAWN} are drawn; {csv_path.name} has them all."
        )
    draw = Drawer(by_trip)
    for name, journey in list(by_trip.items())[:MOST_DRAWN]:
        figure = draw(plot_journey, "Legs", caption, of=name, trip=name, modes=modes)
        listing = _listing("Each leg", wording.leg_cells(journey.legs))
        section.parts.append(Section(name, figures=[figure], listings=[listing]))
    draw.finish(1)
    return section


def check_page_beside(csv_path: Path) -> None:
    """Refuse to write the page beside a trip list if another kind of file has its name.

    The user did not choose that name, so the page must not even replace a report.
    """
    what = "a page of legs (--no-page writes none)"
    check_replaceable(csv_path.with_suffix(".html"), what, marked_with(f"<title>{TITLE}".encode()))


def write_journeys(
    by_trip: dict[str, Journey], legs: Table, model: ModeModel, csv_path: Path
) -> Path:
    """Write the page beside the trip list at `csv_path`, and return its path."""
    totals = Section("By mode", listings=[_listing("All legs", wording.mode_cells(legs))])
    findings = [
        f"Model-labelled. {wording.CAUTION}",
        f"Correct {csv_path.name} where need be, and give it to analyze or ingest as a trip list.",
    ]
    if model.score:
        findings.append(model.score.sentence)
        totals.listings.append(_listing("The learnt modes", wording.score_cells(model.score), 1))
    duration = format_duration(np.sum(legs["to"] - legs["from"]))
    facts = [format_count(len(by_trip), "journey"), format_count(len(legs["to"]), "leg"), duration]
    sections = [_journeys_section(by_trip, model.modes, csv_path), totals]
    return write_page(csv_path.with_suffix(".html"), TITLE, facts, findings, sections)
