"""Prints the tables of `analyze`, `compare` and `split`."""

from typing import TYPE_CHECKING

from jostle.base.naming import format_duration
from jostle.batch.low_pass import low_pass_note, low_passed_trips
from jostle.cli.console import print_table, say, say_wrapped
from jostle.methods import method_attributes
from jostle.storage.results.reader import Results

if TYPE_CHECKING:
    from jostle.journeys.batch import Journeys
    from jostle.study.comparison import Comparison

MOST_LEGS = 30  # More legs than this are summed up by mode.


def print_modes(results: Results) -> None:
    """Print a row for each mode, with the main results of each method."""
    modes = results["modes"]
    columns = {results.grouped_by: modes["name"].tolist()}
    if (modes["type"] != modes["name"]).any():
        heading = "type " if "type" in columns else "type"  # The groups may be by a tag `type`.
        columns[heading] = modes["type"].tolist()
    texts = len(columns)
    columns["trips"] = [f"{trips:,}" for trips in modes["trips"]]
    cells: dict[str, list[str]] = {}
    for headlines in method_attributes(results.methods, "summary", "headlines"):
        cells |= headlines(results)
    if "analysed" not in cells:
        columns["recorded"] = list(map(format_duration, modes["duration"]))
    columns |= cells
    _print_cells(columns, texts)
    # For such trips the spectra mark their lowest band, which always starts below the cutoff.
    if "spectra" in results.methods and low_passed_trips(results, "spectra").any():
        say_wrapped(low_pass_note(results, "spectra"))


def print_comparison(result: "Comparison") -> None:
    """Print the tables of ratios and differences, the notes, and last the sentence."""
    from jostle.study.wording import difference_cells, difference_note, measure_cells, method_note

    say_wrapped(method_note(result))
    _print_cells(measure_cells(result))
    say()
    if cells := difference_cells(result):
        say_wrapped(difference_note(result))
        _print_cells(cells)
        say()
    for note in result.notes:
        say_wrapped(note)
    say(result.sentence)


def _print_cells(cells: dict[str, list[str]], texts: int = 1) -> None:
    """Print columns under their headers. The first `texts` hold names, and the rest numbers."""
    say()
    print_table(list(cells), zip(*cells.values(), strict=True), texts)


def print_journeys(journeys: "Journeys") -> None:
    """Print the score of a learnt model, and then the legs or their totals by mode."""
    from jostle.journeys import wording

    if score := journeys.model.score:
        say_wrapped(score.sentence)
        _print_cells(wording.score_cells(score))
        say()
    say(f"{journeys.written[0]}: {journeys.summary}, {len(journeys.refused):,} refused")
    if len(journeys.legs["mode"]) <= MOST_LEGS:
        trips = [name for name, journey in journeys.by_trip.items() for _ in journey.legs["mode"]]
        _print_cells({"trip": trips} | wording.leg_cells(journeys.legs), 2)
    else:
        _print_cells(wording.mode_cells(journeys.legs))
    say()
    drawn = f" They are drawn in {journeys.written[1]}." if journeys.written[1:] else ""
    say_wrapped(f"{wording.CAUTION}{drawn}")
