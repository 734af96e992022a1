"""The report's section on comfort and motion sickness."""

from jostle.batch.low_pass import LOW_PASS_MARK, low_pass_note, low_passed_trips
from jostle.methods.comfort import figures
from jostle.plot.selecting import largest_groups
from jostle.report.blocks import (
    BOUND_SUFFIXES,
    MOST_ROWS,
    Listing,
    Section,
    bar_height,
    format_with_interval,
    join_sentences,
    left_out_note,
)
from jostle.report.contents import Page

HEADERS = {
    "overall": "Overall (m/s²)",
    "vertical": "Vertical (m/s²)",
    "horizontal": "Horizontal (m/s²)",
    "vdv": "VDV (m/s¹·⁷⁵)",
    "msdv": "MSDV (m/s¹·⁵)",
}


def _table(page: Page, shown: list[int], level: str, caveat: str) -> Listing:
    """Return the table of the modes in the rows `shown`."""
    modes, low_passed = page.modes, low_passed_trips(page.results, "comfort")
    rows = []
    for row in shown:
        trips = modes["comfort_trips"][row]
        cells = []
        for name in HEADERS:
            bounded = [modes[f"comfort_{name}{part}"][row] for part in BOUND_SUFFIXES]
            cells.append(format_with_interval(bounded, trips))
        if low_passed[row]:
            cells[-1] = LOW_PASS_MARK + cells[-1]
        rows.append([modes["name"][row], f"{trips:,}", *cells, modes["comfort_reaction"][row]])
    note = join_sentences(
        f"Geometric means over trips, with {level}s in brackets. VDV is the vibration dose "
        "value, which stresses jolts; MSDV is the motion-sickness dose value.",
        caveat,
        left_out_note(len(shown), (modes["comfort_trips"] > 0).sum(), "mode", "modes"),
    )
    headers = ["Mode", "Trips", *HEADERS.values(), "Likely reaction"]
    return Listing("Comfort by mode", headers, rows, note, notes=1)


def show(page: Page) -> Section:
    low_passed = low_passed_trips(page.results, "comfort")
    discomfort = "Discomfort, as ISO 2631-1 weighted acceleration,"
    page.rank("comfort_overall", discomfort, "m/s²", "comfort_trips")
    dose = "A trip's motion-sickness dose, which grows with its duration,"
    page.rank("comfort_msdv", dose, "m/s¹·⁵", "comfort_trips", low_passed > 0)
    text = (
        "ISO 2631-1 weighted: each frequency counts as much as a seated person feels it. A "
        "phone is not a seat-pad instrument, and sees only up to half its sampling rate. "
        "On foot or on a bike the standard's words are only a guide."
    )
    section = Section("Comfort and motion sickness", [text])
    shown = largest_groups(page.modes["comfort_trips"], MOST_ROWS)
    if not shown:
        return section

    level = f"{page.results.chosen.confidence:.0%} confidence interval"
    caveat = low_pass_note(page.results, "comfort")
    height = bar_height(len(largest_groups(page.modes["comfort_trips"])), 3)
    caption = (
        f'Left of the dotted line is "not uncomfortable". The thin line is the {level}; '
        "an arrowhead means that it runs on."
    )
    discomfort_bars = page.draw(figures.comfort, "Discomfort", caption, height=height)
    caption = (
        "From slow vertical motion, mostly 0.1 to 0.5 Hz. A dose builds up over a trip, "
        f"so longer trips score higher. {caveat}"
    )
    dose_bars = page.draw(figures.motion_sickness, "Motion-sickness dose", caption, height=height)
    section.figures = [discomfort_bars, dose_bars]
    section.listings = [_table(page, shown, level, caveat)]
    return section
