"""The report's section on days and sleep."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from jostle.base.naming import format_count, format_number
from jostle.base.types import Table
from jostle.methods.days import figures
from jostle.methods.days.daily_sums import LEVELS, summed_by_day
from jostle.report.blocks import MOST_ROWS, Listing, Section, join_sentences, left_out_note, rows_of
from jostle.report.contents import Page

SHORTEST_DRAWN = 3600  # s that a wearer must have recorded to get an actogram


def _whole_number(value: float) -> str:
    return format_number(value) if np.isnan(value) else f"{value:,.0f}"


def _hours(seconds: float) -> str:
    return format_number(seconds) if np.isnan(seconds) else f"{seconds / 3600:.1f}"


def _mark_left_out(dates: Iterable[str], in_mean: Iterable[int]) -> list[str]:
    """Put a star after each date that is left out of the means."""
    return [date if used else f"{date} *" for date, used in zip(dates, in_mean, strict=True)]


def _day_cells(table: Table) -> dict[str, list[str]]:
    """Return the cells, by header, that the tables of days and of wearers have in common."""
    cells = {
        "Worn (h)": list(map(_hours, table["worn"])),
        "ENMO (mg)": list(map(format_number, 1000 * table["enmo"])),
    }
    for name in LEVELS:
        cells[f"{name.title()} (min)"] = list(map(_whole_number, table[name]))
    for name in summed_by_day():
        if name in table:
            cells[name.title()] = list(map(_whole_number, table[name]))
    return cells


def _listing(title: str, cells: dict[str, list[str]], note: str, noun: str, table: str) -> Listing:
    """Make a table from its columns. The note names the exported `table` if rows are left out."""
    rows = rows_of(cells)
    note = join_sentences(note, left_out_note(min(len(rows), MOST_ROWS), len(rows), noun, table))
    return Listing(title, list(cells), rows[:MOST_ROWS], note)


def _wearer_table(page: Page, wearers: Table) -> Listing:
    days = zip(wearers["valid_days"], wearers["days"], strict=True)
    cells = {
        "Wearer": [page.results.labels[row] for row in wearers["trip"]],
        "Valid days": [f"{valid} of {every}" for valid, every in days],
        **_day_cells(wearers),
        "Sleep period (h)": list(map(_hours, wearers["sleep"])),
    }
    note = "Means of the valid days, and of the sleep periods that were seen whole."
    return _listing("Wearers", cells, note, "wearer", "wearers")


def _finding(wearers: Table) -> str:
    """Return the sentences on the mean day and the mean sleep period of all wearers."""
    valid = wearers["valid_days"] > 0
    mean = {name: values[valid].mean() for name, values in wearers.items()}
    text = (
        f"Over {format_count(int(wearers['valid_days'].sum()), 'valid day')} of "
        f"{format_count(int(valid.sum()), 'wearer')}, a day has an ENMO of "
        f"{format_number(1000 * mean['enmo'])}\N{NO-BREAK SPACE}mg and "
        f"{mean['moderate'] + mean['vigorous']:.0f} moderate or vigorous minutes."
    )
    sleep = wearers["sleep"][wearers["nights"] > 0]
    if len(sleep):
        text += f" A sleep period lasts {_hours(sleep.mean())}\N{NO-BREAK SPACE}h."
    return text


def _fill(page: Page, part: Section, row: int) -> None:
    """Add one wearer's actogram, days and sleep periods to their part of the section."""
    days = page.results.table("days", row, named=False)
    if days["recorded"].sum() >= SHORTEST_DRAWN:
        lines = min(len(days["date"]), figures.MOST_DAYS)
        caption = (
            "A bar is five minutes, and its height is the root of their ENMO. Where a day has no "
            "line, nothing was recorded. * marks a day that is not valid."
        )
        if lines < len(days["date"]):
            caption += f" These are the first {lines} days."
        draw = partial(page.draw, of=part.title, height=1.3 + 0.36 * lines, trip=row)
        part.figures.append(draw(figures.actogram, "Actogram", caption))

    dates = _mark_left_out(days["date"], days["valid"])
    cells = {"Date": dates, "Recorded (h)": list(map(_hours, days["recorded"])), **_day_cells(days)}
    note = f"* Under {page.results.chosen.valid_hours:g} worn hours, and left out of the means."
    part.listings.append(_listing("Days", cells, "" if all(days["valid"]) else note, "day", "days"))

    sleep = page.results.table("sleep", row, named=False)
    if len(sleep["night"]):
        cells = {
            "Night": _mark_left_out(sleep["night"], sleep["whole"]),
            "Onset": [moment[11:16] for moment in sleep["onset_clock"]],
            "Wake": [moment[11:16] for moment in sleep["wake_clock"]],
            "Hours": list(map(_hours, sleep["duration"])),
        }
        note = ""
        if not all(sleep["whole"]):
            note = "* A gap or non-wear may hide some of it, so it is left out of the mean."
        part.listings.append(_listing("Sleep periods", cells, note, "night", "sleep"))


def show(page: Page) -> Section:
    wearers = page.results.table("wearers", named=False)
    text = (
        "Wear time, intensity and the sleep period follow van Hees et al., as in GGIR. The limits "
        "of intensity are for adults' wrists. A sleep period is the longest window of rest at the "
        "wrist; it is no diagnosis and no staging of sleep. Nothing is imputed."
    )
    section = Section("Days and sleep", [text])
    if np.any(wearers["valid_days"]):
        section.leads = True
        page.title = "How these wearers moved and rested"
        page.findings.append(_finding(wearers))
        section.listings.append(_wearer_table(page, wearers))
    else:
        hours = page.results.chosen.valid_hours
        section.paragraphs.append(f"No day has {hours:g} worn hours, so there are no means.")
    return page.examples(section, "days", "days", partial(_fill, page))
