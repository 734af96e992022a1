"""Journeys as figures and as a page."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from jostle.base.naming import counted, spoken_duration
from jostle.base.types import Table
from jostle.journeys import wording
from jostle.journeys.journey import Journey
from jostle.journeys.model import ModeModel
from jostle.plot.selecting import Clock
from jostle.plot.style import COLOURS, GREY, legend, prepared, short
from jostle.report.blocks import MOST_ROWS, Listing, Section
from jostle.report.figures import Drawer
from jostle.report.page import write_page
from jostle.storage.output import check_replaceable, marked_with

TITLE = "The legs of these journeys"
MOST_DRAWN = 20
STRIP = 0.9, 0.1  # its foot and its height, as shares of the axes
PALETTE = (GREY, COLOURS[2], COLOURS[1], COLOURS[4], COLOURS[0], COLOURS[3], COLOURS[5])
HATCHES = ("", "////", "....", "xxxx")


def strip(by_trip: dict[str, Journey], ax: Axes | None, *, trip: str, modes: Sequence[str]) -> Axes:
    """`modes` gives each its colour."""
    journey = by_trip[trip]
    legs, clock = journey.legs, Clock.spanning(float(np.ptp(journey.edges)))
    ax, entries = prepared(ax, clock.label, "g-force (g)"), []
    for index, mode in enumerate(modes):
        if (own := legs["mode"] == mode).any():
            spans = np.column_stack([legs["from"], legs["to"] - legs["from"]])[own] / clock.seconds
            colour, hatch = PALETTE[index % len(PALETTE)], HATCHES[index // len(PALETTE) % 4]
            bars = partial(ax.broken_barh, spans.tolist(), transform=ax.get_xaxis_transform())
            bars((0, STRIP[0]), facecolor=colour, alpha=0.14)
            entries.append((bars(STRIP, facecolor=colour, hatch=hatch), short(mode)))
    edges = journey.edges / clock.seconds
    ax.plot((edges[:-1] + edges[1:]) / 2, journey.g_force, color="black", linewidth=0.7)
    ax.set(xlim=edges[[0, -1]], ylim=(0, max(np.nanmax(journey.g_force), 0.01) / 0.85))
    ax.grid(False, axis="x")
    legend(ax, entries)
    return ax


def _listing(title: str, cells: dict[str, list[str]], notes: int = 0) -> Listing:
    rows = list(map(list, zip(*cells.values(), strict=True)))
    more = f"The first {MOST_ROWS} of {len(rows):,}." * (len(rows) > MOST_ROWS)
    return Listing(title, list(map(str.capitalize, cells)), rows[:MOST_ROWS], more, notes=notes)


def _journeys(by_trip: dict[str, Journey], modes: Sequence[str], listed: Path) -> Section:
    section = Section("Journeys")
    caption = "The strip gives each leg's mode, and the line the mean size of the acceleration."
    if len(by_trip) > MOST_DRAWN:
        section.paragraphs.append(f"The first {MOST_DRAWN} are drawn; {listed.name} has them all.")
    draw = Drawer(by_trip)
    for name, journey in list(by_trip.items())[:MOST_DRAWN]:
        figure = draw(strip, "Legs", caption, of=name, trip=name, modes=modes)
        listing = _listing("Each leg", wording.leg_cells(journey.legs))
        section.parts.append(Section(name, figures=[figure], listings=[listing]))
    draw.finish(1)
    return section


def check_page_beside(listed: Path) -> None:
    """Nobody named it, so it does not replace a report that happens to have its name."""
    what = "a page of legs (--no-page writes none)"
    check_replaceable(listed.with_suffix(".html"), what, marked_with(f"<title>{TITLE}".encode()))


def write_journeys(
    by_trip: dict[str, Journey], legs: Table, model: ModeModel, listed: Path
) -> Path:
    """Beside the trip list `listed`."""
    totals = Section("By mode", listings=[_listing("All legs", wording.mode_cells(legs))])
    findings = [
        f"Model-labelled. {wording.CAUTION}",
        f"Correct {listed.name} where need be, and give it to analyze or ingest as a trip list.",
    ]
    if model.score:
        findings.append(model.score.sentence)
        totals.listings.append(_listing("The learnt modes", wording.score_cells(model.score), 1))
    seconds = spoken_duration(np.sum(legs["to"] - legs["from"]))
    facts = [counted(len(by_trip), "journey"), counted(len(legs["to"]), "leg"), seconds]
    sections, path = [_journeys(by_trip, model.modes, listed), totals], listed.with_suffix(".html")
    return write_page(path, TITLE, facts, findings, sections)
