"""This suite times the report, beside the loading of Matplotlib that it cannot avoid."""

from functools import partial
from pathlib import Path

import jostle
from benchmarks.batches import SIX_METHODS
from benchmarks.measure import THIS_PYTHON, in_turns, print_table, time_command, time_jostle
from jostle.demo.exports import write_recordings

LOAD_MATPLOTLIB = [THIS_PYTHON, "-c", "import matplotlib.figure, matplotlib.backends.backend_svg"]


def demo_results(folder: Path, methods: str) -> Path:
    """Analyse the demo's 21 trips, and return the path of the results."""
    key = write_recordings(folder / "demo-recordings")
    path = folder / "demo-results.h5"
    jostle.analyze(key.parent, path, methods=methods.split(","), mode_key=key)
    return path


def _row(folder: Path, title: str, methods: str) -> list[str]:
    page = folder / "report.html"
    time_report = partial(time_jostle, "report", demo_results(folder, methods), page)
    contenders = {
        "one": partial(time_report, threads=1),
        "two": partial(time_report, threads=2),
        "matplotlib": partial(time_command, LOAD_MATPLOTLIB),
    }
    seconds = [f"{cost.seconds:.1f}" for cost in in_turns(contenders, rounds=5).values()]
    figures = page.read_text().count("<svg")
    return [title, str(figures), *seconds]


def demo_report(folder: Path, _trips: int) -> None:
    cases = {"Spectra": "spectra", "The six methods": ",".join(SIX_METHODS), "`all`": "all"}
    rows = (_row(folder, title, methods) for title, methods in cases.items())
    headers = ["results", "figures", "one processor, s", "two, s", "loading Matplotlib, s"]
    print_table("The report of the demo's 21 trips", headers, rows)
