"""What the commands print of a results file."""

from typing import TYPE_CHECKING

from jostle.base.naming import spoken_duration
from jostle.batch.low_pass import LOW_PASS_MARK, low_pass_note
from jostle.cli.console import print_table, say, say_wrapped
from jostle.methods import offered
from jostle.storage.results.reader import Results

if TYPE_CHECKING:
    from jostle.journeys.batch import Journeys
    from jostle.study.comparison import Comparison

MOST_LEGS = 30  # that are printed one by one


def print_modes(results: Results) -> None:
    modes = results["modes"]
    columns = {results.grouped_by: modes["name"].tolist()}
    if (modes["type"] != modes["name"]).any():
        columns["type" + " " * ("type" in columns)] = modes["type"].tolist()
    texts = len(columns)
    columns["trips"] = [f"{trips:,}" for trips in modes["trips"]]
    cells: dict[str, list[str]] = {}
    for headlines in offered(results.methods, "summary", "headlines"):
        cells |= headlines(results)
    if "analysed" not in cells:
        columns["recorded"] = list(map(spoken_duration, modes["duration"]))
    columns |= cells
    _print_cells(columns, texts)
    if any(cell.startswith(LOW_PASS_MARK) for column in cells.values() for cell in column):
        say_wrapped(low_pass_note(results, results.methods[0]))


def print_comparison(found: "Comparison") -> None:
    from jostle.study.wording import difference_cells, difference_note, measure_cells, method_note

    say_wrapped(method_note(found.a, found.b, found.sample, found.paired, found.measures))
    _print_cells(measure_cells(found.measures, found.confidence))
    say()
    if cells := difference_cells(found.measures, found.confidence):
        say_wrapped(difference_note(found.a, found.b))
        _print_cells(cells)
        say()
    for note in found.notes:
        say_wrapped(note)
    say(found.sentence)


def _print_cells(cells: dict[str, list[str]], texts: int = 1) -> None:
    say()
    print_table(list(cells), zip(*cells.values(), strict=True), texts)


def print_journeys(done: "Journeys") -> None:
    from jostle.journeys import wording

    if score := done.model.score:
        say_wrapped(score.sentence)
        _print_cells(wording.score_cells(score))
        say()
    say(f"{done.written[0]}: {done.summary}, {len(done.refused):,} refused")
    if len(done.legs["mode"]) <= MOST_LEGS:
        trips = [name for name, each in done.by_trip.items() for _ in each.legs["mode"]]
        _print_cells({"trip": trips} | wording.leg_cells(done.legs), 2)
    else:
        _print_cells(wording.mode_cells(done.legs))
    say()
    drawn = f" They are drawn in {done.written[1]}." if done.written[1:] else ""
    say_wrapped(f"{wording.CAUTION}{drawn}")
