"""The report's section on shakes."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from jostle.base.naming import format_count, format_number
from jostle.base.types import Table
from jostle.methods.shakes import figures
from jostle.report.blocks import MOST_ROWS, Listing, Section, left_out_note
from jostle.report.contents import Page
from jostle.storage.results.reader import Results

MOST_NAMED = 6  # bursts whose start is given
CROWDED = 3  # Events at the ends are handling if their rate is this many times that in between.


def _describe_regions(results: Results) -> str:
    """Return the sentence on how the events were split into regions."""
    if results.chosen.regions == "auto":
        return "A region is a burst of events, and ends at a quiet spell."
    return (
        f"The events are split into {format_count(int(results.chosen.regions), 'region')}, however "
        "many shakes there were. With --regions auto, each burst of events is one region."
    )


def _remarks(results: Results, row: int, regions: Table) -> Iterator[str]:
    """Yield remarks on events that come from handling, and on jolts that regions cut in two."""
    clip = results.chosen.clip
    times = results.table("shakes_jerk", row, named=False)["time"]
    events = results.table("shakes_events", row, named=False)["time"]
    handled = np.count_nonzero((events < times[0] + clip) | (events > times[-1] - clip))
    middle = max(times[-1] - times[0] - 2 * clip, 0)  # s
    if handled * middle > CROWDED * (len(events) - handled) * 2 * clip:
        yield (
            f"{handled:,} of {format_count(len(events), 'event')} came within {clip:g} s of the "
            "recording's ends. That is usually the phone being picked up or put down, not the ride."
        )
    if results.chosen.regions == "auto" or "shakes_bursts" not in results:
        return
    starts = results.table("shakes_bursts", row, named=False)["start"]
    listed = ", ".join(f"{start:,.1f}" for start in starts[:MOST_NAMED])
    if len(starts) > MOST_NAMED:
        listed += ", …"
    count = format_count(len(starts), "region")
    text = f"With --regions auto there would be {count}, from {listed} s."
    if cuts := np.count_nonzero(~np.isin(regions["start"], starts)):
        text += f" Here one jolt is cut in two in {format_count(cuts, 'place')}."
    yield text


def _fill(page: Page, part: Section, row: int) -> None:
    """Add one trip's figures and regions to its part of the section."""
    caption = "A region spans one cluster of events, with the calm between them."
    page.series(part, row, (figures.shake_regions, "Jerk, events and regions", caption))
    caption = (
        "Yellow is in a region however the clustering starts, and dark purple never. "
        "A tall yellow stripe is a sure shake."
    )
    page.series(part, row, (figures.shake_stability, "Stability map", caption))

    regions = page.results.table("shakes_regions", row)
    if not len(regions["start"]):
        text = "The jerk never passes the threshold, so there are no events or regions."
        part.paragraphs.append(text)
        return
    part.paragraphs += _remarks(page.results, row, regions)
    columns = [regions[name][:MOST_ROWS] for name in ("start", "end", "events", "peak")]
    rows = [
        [f"{start:,.2f}", f"{end:,.2f}", f"{events:,}", format_number(peak)]
        for start, end, events, peak in zip(*columns, strict=True)
    ]
    headers = ["Start (s)", "End (s)", "Events", "Peak jerk (m/s³)"]
    note = left_out_note(len(rows), len(regions["start"]), "region", "shakes_regions")
    part.listings.append(Listing("Regions", headers, rows, note, texts=0, folded=True))


def show(page: Page) -> Section:
    text = (
        "Jerk is how fast the acceleration changes. Each sample where it passes "
        f"{page.results.chosen.threshold:g} m/s³ is an event. {_describe_regions(page.results)}"
    )
    trips = page.results.array("shakes/regions/trip")
    events = page.results.array("shakes/regions/events")
    by_trip = np.bincount(trips, events, len(page.results.labels))
    section = Section("Shakes", [text])
    return page.examples(section, "shakes", "shakes_regions", partial(_fill, page), by_trip)
