"""`jostle demo` makes and analyses synthetic rides, a journey and a wearer's week."""

from pathlib import Path

from jostle.cli.console import say, say_wrapped
from jostle.cli.running import run_analysis, run_ingest, run_split
from jostle.demo.exports import write_new_export, write_recordings
from jostle.demo.journey import synthetic_journey
from jostle.demo.study import write_study
from jostle.demo.wearer import TIMEZONE, write_week
from jostle.methods import for_loggers
from jostle.report.page import write_report
from jostle.study.comparison import compare
from jostle.study.page import write_comparison

PAGES = {
    "report.html": "how five modes shake their riders",
    "train-and-bus.html": "two of them compared",
    "legs.html": "a journey split into its legs",
    "journey.html": "its spectra by mode, and a map of where it was rough",
    "week.html": "a week of steps, activity and sleep",
}


def _demo_rides(folder: Path) -> int:
    recordings, archive, results = (folder / n for n in ("recordings", "archive.h5", "results.h5"))
    key = write_recordings(recordings)
    say(f"{recordings}: synthetic Sensor Logger exports")
    status = run_ingest(recordings, archive)
    status = max(status, run_analysis(archive, results, methods="all", mode_key=key))
    title = "How synthetic trips shake their riders"
    write_report(results, folder / "report.html", title=title, progress=True)
    comparison = compare(results, "Train", "Bus")
    write_comparison(comparison, folder / "train-and-bus.html")
    say()
    say_wrapped(comparison.sentence)
    return status


def _demo_journey(folder: Path) -> int:
    journey, legs, results = (folder / name for name in ("commute", "legs.csv", "journey.h5"))
    write_new_export(synthetic_journey(), journey)
    say(f"{journey}: a synthetic journey from door to door")
    status = run_split(journey, legs)
    say()
    options = {"methods": "spectra,route", "trip_list": legs, "keep_location": True}
    status = max(status, run_analysis(journey, results, **options))
    write_report(results, folder / "journey.html", title="A synthetic journey, leg by leg")
    return status


def _demo_week(folder: Path) -> int:
    loggers, results = folder / "loggers", folder / "week.h5"
    write_week(loggers / "Synthetic" / "wearer-1.cwa")
    say(f"{loggers}: a synthetic week at the wrist")
    status = run_analysis(loggers, results, methods=for_loggers() or None, timezone=TIMEZONE)
    write_report(results, folder / "week.html", title="A synthetic week at the wrist")
    return status


def run_demo(folder: Path) -> int:
    """Write every part of the demo into `folder`, and return the worst exit status."""
    status = 0
    for part in (_demo_rides, _demo_journey, _demo_week):
        status = max(status, part(folder))
        say()
    write_study(folder / "study")
    say(f"{folder / 'study'}: synthetic exports for the manual's worked study")
    say(f"\N{RIGHTWARDS ARROW} open {folder / 'report.html'} in a browser. The pages there are:")
    for name, description in PAGES.items():
        say(f"  {name:20}{description}")
    return status
