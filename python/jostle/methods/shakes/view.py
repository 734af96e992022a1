"""The report's section on shakes."""

from collections.abc import Iterator

import numpy as np

from jostle.base.naming import counted, rounded
from jostle.base.types import Table
from jostle.methods.shakes import figures
from jostle.report.blocks import MOST_ROWS, Listing, Section, left_out
from jostle.report.contents import Page
from jostle.storage.results.reader import Results

MOST_NAMED = 6  # bursts
CROWDED = 3  # events a second at the ends over those between, beyond which they are handling


def _splitting(results: Results) -> str:
    if results.chosen.regions == "auto":
        return "A region is a burst of events, and ends at a quiet spell."
    return (
        f"The events are split into {counted(int(results.chosen.regions), 'region')}, however "
        "many shakes there were. With --regions auto, each burst of events is one region."
    )


def _what_they_are(results: Results, row: int, regions: Table) -> Iterator[str]:
    """Handling, or the ride? One shake each, or pieces of one?"""
    clip, times = results.chosen.clip, results.table("shakes_jerk", row, named=False)["time"]
    events = results.table("shakes_events", row, named=False)["time"]
    handled = np.count_nonzero((events < times[0] + clip) | (events > times[-1] - clip))
    middle = max(times[-1] - times[0] - 2 * clip, 0)  # s
    if handled * middle > CROWDED * (len(events) - handled) * 2 * clip:
        yield (
            f"{handled:,} of {counted(len(events), 'event')} came within {clip:g} s of the "
            "recording's ends. That is usually the phone being picked up or put down, not the ride."
        )
    if results.chosen.regions == "auto" or "shakes_bursts" not in results:
        return
    bursts = results.table("shakes_bursts", row, named=False)
    starts = ", ".join(f"{start:,.1f}" for start in bursts["start"][:MOST_NAMED])
    found = (
        f"With --regions auto there would be {counted(len(bursts['start']), 'region')}, from "
        f"{starts}{', …' * (len(bursts['start']) > MOST_NAMED)} s."
    )
    cuts = np.count_nonzero(~np.isin(regions["start"], bursts["start"]))
    yield found + f" Here one jolt is cut in two in {counted(cuts, 'place')}." * bool(cuts)


def show(page: Page) -> Section:
    def fill(part: Section, row: int) -> None:
        page.series(
            part,
            row,
            (
                figures.shake_regions,
                "Jerk, events and regions",
                "A region spans one cluster of events, with the calm between them.",
            ),
            (
                figures.shake_stability,
                "Stability map",
                "Yellow is in a region however the clustering starts, and dark purple never. "
                "A tall yellow stripe is a sure shake.",
            ),
        )
        regions = page.results.table("shakes_regions", row)
        cells = zip(
            *(regions[column][:MOST_ROWS] for column in ("start", "end", "events", "peak")),
            strict=True,
        )
        if rows := [
            [f"{start:,.2f}", f"{end:,.2f}", f"{events:,}", rounded(peak)]
            for start, end, events, peak in cells
        ]:
            part.paragraphs += _what_they_are(page.results, row, regions)
            note = left_out(len(rows), len(regions["start"]), "region", "shakes_regions")
            part.listings.append(
                Listing(
                    "Regions",
                    ["Start (s)", "End (s)", "Events", "Peak jerk (m/s³)"],
                    rows,
                    note,
                    texts=0,
                    folded=True,
                )
            )
        else:
            part.paragraphs.append(
                "The jerk never passes the threshold, so there are no events or regions."
            )

    text = (
        "Jerk is how fast the acceleration changes. Each sample where it passes "
        f"{page.results.chosen.threshold:g} m/s³ is an event. {_splitting(page.results)}"
    )
    owners, events = (page.results.array(f"shakes/regions/{n}") for n in ("trip", "events"))
    shaken = np.bincount(owners, events, len(page.results.labels))
    return page.examples(Section("Shakes", [text]), "shakes", "shakes_regions", fill, shaken)
