"""Makes the sections that every report has: the modes, their trips, and any problems."""

import numpy as np

from jostle.base.naming import format_duration, format_number
from jostle.report.blocks import MOST_ROWS, Listing, Section, join_sentences, left_out_note, rows_of
from jostle.report.contents import Page
from jostle.signal.quality import model_labels_note
from jostle.storage.results.reader import Results


def _trip_notes(page: Page, row: int) -> str:
    """Return a trip's refusal, note, flags and the origin of its `linear`, each on a line."""
    account = page.results.accounts[row]
    notes = [] if account.status.ok else [str(account.status)]
    if row in page.trip_notes:
        notes.append(page.trip_notes[row])
    derived = [f"derived {origin}" for origin in account.origins if origin.stream == "linear"]
    return "\n".join([*notes, *account.flags, *derived])


def _trip_listing(page: Page, rows: list[int]) -> Listing:
    """List these trips. If they are too many, prefer refused, then noted, then flagged ones."""
    trips, accounts = page.trips, page.results.accounts

    def priority(row: int) -> tuple[bool, bool, bool]:
        return accounts[row].status.ok, row not in page.trip_notes, not accounts[row].flags

    cells = []
    for row in sorted(sorted(rows, key=priority)[:MOST_ROWS]):
        duration = format_duration(trips["duration"][row])
        numbers = [format_number(trips[column][row]) for column in page.trip_columns.values()]
        cells.append([trips["name"][row], duration, *numbers, _trip_notes(page, row)])
    note = left_out_note(len(cells), len(rows), "trip", "trips")
    if note:
        note = f"Refused and flagged trips were chosen first. {note}"
    headers = ["Trip", "Duration", *page.trip_columns, "Notes"]
    return Listing("Trips", headers, cells, note, notes=1, folded=len(cells) > 15)


def comparison_section(page: Page) -> Section:
    """Put the table of modes at the top of the comparison, and return that section."""
    modes, rows = page.modes, page.listed_modes
    cells = {
        "Mode": modes["name"][rows].tolist(),
        "Type": modes["type"][rows].tolist(),
        "Trips": [f"{trips:,}" for trips in modes["trips"][rows]],
        "Recorded": list(map(format_duration, modes["duration"][rows])),
    } | page.mode_cells
    omitted = left_out_note(len(rows), len(modes["name"]), "mode", "modes")
    note = join_sentences(model_labels_note(page.results.accounts), page.mode_note, omitted)
    by = page.results.grouped_by
    headers = [by[0].upper() + by[1:], *list(cells)[1:]]
    page.comparison.listings.insert(0, Listing(f"By {by}", headers, rows_of(cells), note, texts=2))
    return page.comparison


def modes_section(page: Page) -> Section:
    """Return the section that has a part for each mode, with the table of its trips."""
    for mode, part in page.mode_parts.items():
        rows = np.flatnonzero(page.trips["mode"] == mode).tolist()
        part.listings.insert(0, _trip_listing(page, rows))
    note = left_out_note(len(page.mode_parts), len(page.modes["name"]), "mode", "trips")
    return Section("Modes and their trips", [note], parts=list(page.mode_parts.values()))


def _flag_rows(results: Results) -> list[list[str]]:
    """Return a row for each kind of flag, with its number of trips and one example."""
    examples: dict[str, list[str]] = {}
    for label, account in zip(results.labels, results.accounts, strict=True):
        flag_by_kind = {str(flag.kind): flag for flag in account.flags}
        for kind, flag in flag_by_kind.items():
            examples.setdefault(kind, []).append(f"{label}: {flag.details}")
    return [[kind, f"{len(texts):,}", texts[0]] for kind, texts in examples.items()]


def doubts_section(page: Page) -> Section:
    """Return the section on refused, excluded and flagged trips, with what the methods added."""
    paragraphs, listings = [], []
    if refused := page.results.refused:
        note = left_out_note(MOST_ROWS, len(refused), "refusal", "trips")
        listings.append(Listing("Refused", ["Trip", "Reason"], refused[:MOST_ROWS], note, notes=1))
    else:
        paragraphs.append("No trip was refused.")
    if excluded := page.results.settings["exclude"]:
        note = left_out_note(MOST_ROWS, len(excluded), "name", "settings")
        rows = [[name] for name in excluded[:MOST_ROWS]]
        listings.append(Listing("Excluded on request", ["Trip"], rows, note))
    listings += page.doubts.listings
    if rows := _flag_rows(page.results):
        note = "A flagged trip is still analysed."
        listings.append(Listing("Quality flags", ["Flag", "Trips", "Example"], rows, note, notes=1))
    return Section(page.doubts.title, paragraphs + page.doubts.paragraphs, listings=listings)
