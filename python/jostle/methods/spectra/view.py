"""The spectra's part of the report: the comparison of modes, their trips, and the outliers."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from jostle.base.naming import band_range, format_count, format_duration, format_number
from jostle.base.types import Table
from jostle.batch.low_pass import LOW_PASS_MARK, low_pass_note, low_passed_trips
from jostle.methods.spectra import figures
from jostle.methods.spectra.outliers import FEWEST_TRIPS
from jostle.methods.spectra.step import MOST_ABOVE_GRID
from jostle.methods.spectra.summary import analysed_seconds, mode_seconds, remarks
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
from jostle.report.figures import Drawer, PageFigure
from jostle.signal.confidence import enough_for_interval
from jostle.storage.results.reader import Results

UNEQUAL = 1.5  # S misleads if the longest trip is over this many times as long as the shortest.
_MEMBERS = {"mode": "trips", "type": "modes"}
_SCALINGS = {
    "energy": (
        "energy S",
        "S grows with a trip's duration, so a long ride looks rougher than a short one.",
    ),
    "density": ("density", "The density does not depend on duration, so it compares trips fairly."),
}


def show(page: Page) -> None:
    """Add the spectra to the sections that every report has. They have no section of their own."""
    page.rank("mean_g_force", "Shaking, as mean g-force,", "g")
    _add_columns(page)
    _compare(page.comparison, page.results, page.draw)
    _draw_trips(page)
    outliers = remarks(page.results)
    analysed = format_duration(mode_seconds(page.results).sum())
    page.facts += [f"{analysed} analysed", format_count(len(outliers), "outlier")]
    page.trip_notes |= {row: ": ".join(remark) for row, remark in outliers.items()}
    _add_outliers(page.doubts, page.results, page.trips)


def _add_columns(page: Page) -> None:
    """Add the spectra's columns to the tables of modes and of trips."""
    modes, chosen, rows = page.modes, page.results.chosen, page.listed_modes
    low_passed = low_passed_trips(page.results, "spectra")
    page.mode_cells["Analysed"] = list(map(format_duration, mode_seconds(page.results)[rows]))
    page.mode_cells["Mean g-force (g)"] = list(map(format_number, modes["mean_g_force"][rows]))
    for name, low, high in chosen.bands:
        cells = []
        for row in rows:
            mark = LOW_PASS_MARK if low_passed[row] and low < chosen.gravity_cutoff else ""
            bounded = [modes[f"band_rms{part}_{name}"][row] for part in BOUND_SUFFIXES]
            cells.append(mark + format_with_interval(bounded, modes["trips"][row]))
        page.mode_cells[f"{name} RMS (g)\n{band_range(low, high)}"] = cells
    page.mode_note = join_sentences(
        f"Analysed is what is left after {chosen.clip:g} s are cut off each end of a recording. "
        f"RMS values are geometric means over trips, with {chosen.confidence:.0%} confidence "
        "intervals in brackets.",
        low_pass_note(page.results, "spectra"),
    )
    page.trip_columns |= {"Mean g-force (g)": "mean_g_force", "Peak (g)": "peak_g_force"}


def _frequency_limits(results: Results) -> Iterator[str]:
    """Yield cautions about the frequencies that the spectra cannot show."""
    top, trips = results.chosen.frequencies[-1], results["trips"]
    nyquist = 0.5 / np.nanmax(trips["dt"])
    if nyquist < top:
        yield (
            "A trip says nothing above half its sampling rate, which for the slowest is "
            f"{nyquist:.3g} Hz. There a line ends, or steps because fewer trips remain, and the "
            "top band's RMS reads low."
        )
    if hidden := np.count_nonzero(trips.get("above_grid", np.zeros(0)) > MOST_ABOVE_GRID):
        yield (
            f"In {format_count(hidden, 'trip')}, most of the power lies above {top:.3g} Hz, where "
            "these figures end. The top band's RMS counts it, and --set frequency_high=200 "
            "shows it."
        )


def _compare(section: Section, results: Results, draw: Drawer) -> None:
    """Add the figures that compare the modes, and the types if there are any."""
    shown = len(largest_groups(results.array("modes/trips")))
    if not shown:
        return
    section.paragraphs += [
        "A spectrum shows how strongly a ride shakes at each frequency: braking and turning on "
        "the left, bouncing and swaying in the middle, buzzing on the right. Both axes are "
        "logarithmic.",
        *_frequency_limits(results),
    ]
    height = 3.7 + 0.14 * max(0, shown - 6)  # inches
    caveat = low_pass_note(results, "spectra")
    grouped = (results.array("modes/type") != results.array("modes/name")).any()
    groups = ["mode", "type"] if grouped else ["mode"]
    level = f"{results.chosen.confidence:.0%} confidence interval"
    with_intervals = partial(figures.mode_spectra, scaling="density", spread="interval")
    if "fine_spectra" in results:
        with_intervals = partial(figures.fine_spectra, spread="interval")
        for by in groups:
            caption = (
                f"Log-mean of each {by}'s {_MEMBERS[by]}. The numbers are the frequencies that "
                f"stand out, in Hz. Only long trips reach the lowest frequencies. {caveat}"
            )
            title = f"Fine spectra by {by}"
            section.figures.append(draw(figures.fine_spectra, title, caption, height=height, by=by))
    caption = (
        f"Longer is rougher. The thin line is the {level}, given three trips or more; an "
        f"arrowhead means that it runs on beyond the axis. {caveat}"
    )
    bars_height = max(height, bar_height(shown, len(results.chosen.bands)))
    title = "Shaking by frequency band"
    section.figures.append(draw(figures.band_rms, title, caption, height=bars_height))
    if enough_for_interval(results.array("modes/trips")).any():
        caption = (
            f"The shade is the {level} of each mean of three trips or more. Where two shades do "
            "not touch, the modes differ. jostle compare tests two of them."
        )
        title = "Do the modes really differ?"
        section.figures.append(draw(with_intervals, title, caption, height=height))
    section.parts.append(_smoothed_spectra(results, partial(draw, height=height), groups))


def _smoothed_spectra(
    results: Results, draw: Callable[..., PageFigure], groups: list[str]
) -> Section:
    """Return the section with the smoothed spectra of Subin's method."""
    chosen, trips = results.chosen, results["trips"]
    seconds = analysed_seconds(trips)[results.analysed("spectra")]
    scalings = [chosen.scaling]
    section = Section("Smoothed spectra, after Subin")
    section.paragraphs.append(
        f"Means of {chosen.window} bins, in the {_SCALINGS[chosen.scaling][0]} scaling. Use them "
        "to compare with work that follows that method; they hide or shift narrow peaks."
    )
    if chosen.scaling == "energy" and seconds.max() > UNEQUAL * seconds.min():
        scalings.append("density")
        section.paragraphs.append(
            f"After clipping, these trips last from {format_duration(seconds.min())} to "
            f"{format_duration(seconds.max())}, so the density is shown beside S. "
            "Compare modes by the density."
        )
    coarsest = chosen.window / 2 / seconds.min()  # Hz
    if coarsest > 3 * chosen.frequencies[0]:
        section.paragraphs.append(
            "A line that starts flat is not a flat spectrum: these blocks cannot tell a short "
            f"trip's low frequencies apart (the shortest's, those below {coarsest:.2g} Hz)."
        )
    for by, scaling in product(groups, scalings):
        words, remark = _SCALINGS[scaling]
        figure = figures.mode_spectra if by == "mode" else figures.type_spectra
        title = f"Spectra by {by}, as {words}"
        caption = (
            f"Log-mean of each {by}'s {_MEMBERS[by]}; the shade is one standard deviation "
            f"among them. {remark}"
        )
        section.figures.append(draw(figure, title, caption, scaling=scaling))
    return section


def _draw_trips(page: Page) -> None:
    """Add the spectra and the g-force of each mode's trips to that mode's part."""
    chosen, analysed = page.results.chosen, page.trips["mode"][page.results.analysed("spectra")]
    if "fine_spectra" in page.results:
        spectra: Callable[..., object] = figures.fine_trip_spectra
        caption = "Fine spectra. The numbers are peaks in Hz: steps, a wheel or an engine."
    else:
        spectra = partial(figures.trip_spectra, scaling="density")
        caption = "As density. A flat start means that a trip is too short for those frequencies."
    smoothing = (
        f"Means of {chosen.window} samples, without the recording's first and last "
        f"{chosen.clip:g} s. A break is a gap in the recording."
    )
    for mode, part in page.mode_parts.items():
        if mode in analysed:
            draw = partial(page.draw, of=mode, mode=mode)
            part.figures += [
                draw(spectra, "Spectra of the trips", caption),
                draw(figures.g_force, "g-force over time", smoothing),
            ]


def _add_outliers(section: Section, results: Results, trips: Table) -> None:
    """Add the table of outliers, and say how many trips could not be scored."""
    scores, outliers = trips["outlier_score"], np.flatnonzero(trips["outlier"])
    sentences = [] if len(outliers) else ["No trip was flagged as an outlier."]
    if unscored := (np.isnan(scores) & results.analysed("spectra")).sum():
        few = f"A mode needs {FEWEST_TRIPS} trips before one can stand out"
        sentences.append(f"{few}, which leaves {format_count(unscored, 'trip')} unscored.")
    section.paragraphs.append(" ".join(sentences))
    if len(outliers):
        shown = outliers[np.argsort(-scores[outliers])][:MOST_ROWS]
        by_row = remarks(results)
        rows = [[results.labels[row], format_number(scores[row]), by_row[row][1]] for row in shown]
        note = join_sentences(
            "The score counts robust standard deviations of distance from the mode; above "
            f"{results.chosen.outlier_score:g} is flagged. "
            "Outliers stay in every mean until you drop them with --exclude MODE/TRIP.",
            left_out_note(len(shown), len(outliers), "outlier", "trips"),
        )
        headers = ["Trip", "Score", "Its spectrum is"]
        section.listings.append(Listing("Outliers", headers, rows, note, notes=1))
