"""The report's section on hourly features."""

from datetime import datetime
from functools import partial

import numpy as np

from jostle.base.naming import format_number
from jostle.base.zones import zone
from jostle.methods.features import figures
from jostle.methods.features.functions import FEATURES
from jostle.plot.style import pretty_units
from jostle.report.blocks import Listing, Section, join_sentences, left_out_note
from jostle.report.contents import Page

MOST_HOURS = 24


def _table(page: Page, row: int) -> Listing:
    """Return the features of one trip, with a column for each of its first hours."""
    table = page.results.table("features", row)
    starts = table["start"][:MOST_HOURS]
    note = join_sentences(
        "A dash is undefined.", left_out_note(len(starts), len(table["start"]), "hour", "features")
    )
    if np.isnan(page.trips["start"][row]):
        hours = [f"hour {start / 3600 + 1:.0f}" for start in starts]
    else:
        where = page.trips["timezone"][row] or "UTC"
        hours = [f"{datetime.fromtimestamp(at, zone(where)):%Y-%m-%d%n%H:%M}" for at in starts]
        note = f"Hours are in {where}. {note}"
    rows = []
    for name, (meaning, units) in ({"recorded": ("time recorded", "s")} | FEATURES).items():
        if meaning != "unused":
            heading = meaning if units == "1" else f"{meaning} ({pretty_units(units)})"
            rows.append([name, heading, *map(format_number, table[name][:MOST_HOURS])])
    return Listing("All features", ["Feature", "Meaning", *hours], rows, note, texts=2)


def show(page: Page) -> Section:
    def fill(part: Section, row: int) -> None:
        part.listings.append(_table(page, row))
        part.folded = True

    text = (
        "Each clock hour with samples gets 33 features. A is the acceleration with "
        "gravity, and G the rotation rate."
    )
    section = Section("Hourly features", [text])
    if not np.isnan(page.results.array("features/f1")).all():
        draw = partial(page.draw, figures.hourly_features)
        caption = "A mark is one clock hour of one trip, as a share of the time recorded in it."
        section.figures.append(draw("Time spent moving", caption, feature="f29"))
        caption = "Counted only while moving, so a still hour has no mark."
        section.figures.append(draw("Strength of the movement", caption, feature="f20"))
    return page.examples(section, "features", "features", fill)
