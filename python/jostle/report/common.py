"""The sections of every report: the modes, their trips, and what was wrong with any of them."""

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import rounded, spoken_duration
from jostle.report.blocks import MOST_ROWS, Listing, Section, left_out, sentences
from jostle.report.contents import Page
from jostle.signal.quality import model_labels_note


def _notes(page: Page, row: int) -> str:
    account = page.results.accounts[row]
    notes = [] if account.status.ok else [str(account.status)]
    notes += [page.trip_notes[row]] if row in page.trip_notes else []
    derived = [f"derived {origin}" for origin in account.origins if origin.stream == "linear"]
    return "\n".join([*notes, *account.flags, *derived])


def _trip_listing(page: Page, rows: NDArray[np.int64]) -> Listing:
    trips, numbers = page.trips, page.trip_columns
    accounts = [page.results.accounts[row] for row in rows]
    concern = np.array([4 * (not each.status.ok) + bool(each.flags) for each in accounts], int)
    concern += 2 * np.isin(rows, list(page.trip_notes))
    shown: list[int] = sorted(rows[np.argsort(-concern, kind="stable")[:MOST_ROWS]])
    cells = [
        [
            trips["name"][row],
            spoken_duration(trips["duration"][row]),
            *(rounded(trips[column][row]) for column in numbers.values()),
            _notes(page, row),
        ]
        for row in shown
    ]
    note = left_out(len(shown), len(rows), "trip", "trips")
    note = sentences(note and "Refused and flagged trips were chosen first.", note)
    return Listing(
        "Trips",
        ["Trip", "Duration", *numbers, "Notes"],
        cells,
        note,
        notes=1,
        folded=len(shown) > 15,
    )


def comparison(page: Page) -> Section:
    modes, rows = page.modes, page.listed_modes
    cells = {
        "Mode": modes["name"][rows].tolist(),
        "Type": modes["type"][rows].tolist(),
        "Trips": [f"{trips:,}" for trips in modes["trips"][rows]],
        "Recorded": list(map(spoken_duration, modes["duration"][rows])),
    } | page.mode_cells
    by_model = model_labels_note(page.results.accounts)
    note = sentences(
        by_model, page.mode_note, left_out(len(rows), len(modes["name"]), "mode", "modes")
    )
    listed = list(map(list, zip(*cells.values(), strict=True)))
    by = page.results.grouped_by
    headers = [by[0].upper() + by[1:], *list(cells)[1:]]
    page.comparison.listings.insert(0, Listing(f"By {by}", headers, listed, note, texts=2))
    return page.comparison


def modes(page: Page) -> Section:
    for mode, part in page.mode_parts.items():
        part.listings.insert(0, _trip_listing(page, np.flatnonzero(page.trips["mode"] == mode)))
    note = left_out(len(page.mode_parts), len(page.modes["name"]), "mode", "trips")
    return Section("Modes and their trips", [note], parts=list(page.mode_parts.values()))


def doubts(page: Page) -> Section:
    results = page.results
    section, refused = Section(page.doubts.title), results.refused
    if refused:
        note = left_out(min(len(refused), MOST_ROWS), len(refused), "refusal", "trips")
        section.listings.append(
            Listing(
                "Refused", ["Trip", "Reason"], list(map(list, refused[:MOST_ROWS])), note, notes=1
            )
        )
    else:
        section.paragraphs.append("No trip was refused.")
    if excluded := results.settings["exclude"]:
        note = left_out(min(len(excluded), MOST_ROWS), len(excluded), "name", "settings")
        section.listings.append(
            Listing(
                "Excluded on request", ["Trip"], [[name] for name in excluded[:MOST_ROWS]], note
            )
        )
    section.paragraphs += page.doubts.paragraphs
    section.listings += page.doubts.listings

    examples: dict[str, list[str]] = {}
    for name, account in zip(results.labels, results.accounts, strict=True):
        for kind, flag in {str(flag.kind): flag for flag in account.flags}.items():
            examples.setdefault(kind, []).append(f"{name}: {flag.details}")
    if examples:
        rows = [[kind, f"{len(found):,}", found[0]] for kind, found in examples.items()]
        section.listings.append(
            Listing(
                "Quality flags",
                ["Flag", "Trips", "Example"],
                rows,
                "A flagged trip is still analysed.",
                notes=1,
            )
        )
    return section
