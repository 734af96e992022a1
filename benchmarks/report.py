"""The report, beside the first release's report of the same results."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import jostle
from benchmarks import release
from benchmarks.batches import SIX
from benchmarks.measure import Cost, in_turns, print_table, process
from jostle.demo.exports import write_recordings


def _row(title: str, results: Path) -> list[str]:
    pages = {name: results.with_name(f"{name}.html") for name in ("release", "one", "two")}

    def report(name: str, threads: int, python: object = sys.executable) -> Callable[[], Cost]:
        command = "-m", "jostle", "report", results, "-o", pages[name]
        return partial(process, *command, threads=threads, python=python)

    runs = report("release", 2, release.interpreter()), report("one", 1), report("two", 2)
    old, one, two = (
        cost.seconds for cost in in_turns(dict(zip(pages, runs, strict=True)), 5).values()
    )
    figures = [str(pages[name].read_text().count("<svg")) for name in ("release", "two")]
    return [title, " and ".join(figures), f"{old:.1f}", f"{one / old:.2f}", f"{two / old:.2f}"]


def over_release(folder: Path, _: int) -> None:
    key = write_recordings(folder / "demo-recordings")
    jobs = {"Spectra": "spectra", "The release's six methods": SIX, "`all`": "all"}
    rows = (
        _row(title, jostle.analyze(key.parent, folder / "r.h5", methods=methods, mode_key=key).path)
        for title, methods in jobs.items()
    )
    headers = ["results", "figures, its and jostle's", "the release, s", "one processor", "two"]
    print_table("The report of the demo's 21 trips, as time over the release's", headers, rows)
