"""The commands. Each imports what it needs when it runs, so that --help is instant."""

from pathlib import Path
from typing import Any

import click

import jostle as api
from jostle.base.naming import counted
from jostle.cli.console import conclude, say
from jostle.cli.options import (
    PATH,
    WithMethods,
    batch_options,
    choice,
    output,
    parse_settings,
    reading_options,
    run_options,
    set_option,
)


def _show_version(context: click.Context, _: object, wanted: bool) -> None:
    if wanted:
        from jostle.engine import describe_core

        say(f"jostle {api.__version__} ({describe_core()})")
        context.exit()


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and the vector code in use.",
)
def jostle() -> None:
    """Spectra, ride comfort, activity and shakes from phone and wearable motion recordings.

    Exit status: 0 done; 1 nothing could be done; 2 wrong usage; 3 done, but with refusals.
    """


def _as_a_batch() -> None:
    """What only a process of our own may do."""
    from jostle import _core

    _core.keep_freed_memory()


def _ingest(sources: Any, archive: Any, **options: Any) -> int:
    _as_a_batch()
    done = api.ingest(sources, archive, progress=True, **options)
    say(
        f"{archive}: {counted(len(done.added), 'trip')} added, {len(done.unchanged):,} already "
        f"there, {len(done.refused):,} refused"
    )
    return conclude(done.warnings, done.refused)


def _analyze(inputs: Any, results: Any, **options: Any) -> int:
    from jostle.cli.tables import print_modes, warnings_of

    _as_a_batch()
    done = api.analyze(inputs, results, progress=True, **options)
    status = conclude([*done.warnings, *warnings_of(done)], refused := done.refused)
    say(
        f"{results}: {counted(len(done.labels), 'trip')} ({done.computed:,} computed, "
        f"{done.reused:,} reused), {len(refused):,} refused"
    )
    print_modes(done)
    return status


def _demo_week(folder: Path) -> int:
    from jostle.demo.wearer import TIMEZONE, write_week
    from jostle.methods import for_loggers

    loggers, results = folder / "loggers", folder / "week.h5"
    write_week(loggers / "Synthetic" / "wearer-1.cwa")
    say()
    say(f"{loggers}: a synthetic week at the wrist")
    status = _analyze(loggers, results, methods=for_loggers() or None, timezone=TIMEZONE)
    api.write_report(results, folder / "week.html", title="A synthetic week at the wrist")
    return status


def _demo_journey(folder: Path) -> int:
    from jostle.demo.exports import write_new_export
    from jostle.demo.journey import synthetic_journey

    journey, legs, results = (folder / name for name in ("commute", "legs.csv", "journey.h5"))
    write_new_export(synthetic_journey(), journey)
    say()
    say(f"{journey}: a synthetic journey from door to door")
    status = _split(journey, legs)
    say()
    methods = ["spectra", "route"]
    status = max(
        status, _analyze(journey, results, methods=methods, trip_list=legs, keep_location=True)
    )
    api.write_report(results, folder / "journey.html", title="A synthetic journey, leg by leg")
    return status


@jostle.command()
@click.argument("folder", type=PATH, default="jostle-demo", metavar="[DIR]")
def demo(folder: str) -> int:
    """Make synthetic trips, a journey and a week, and report on them."""
    from jostle.demo.exports import write_recordings

    recordings, archive, results, page = (
        Path(folder) / name for name in ("recordings", "archive.h5", "results.h5", "report.html")
    )
    key = write_recordings(recordings)
    say(f"{recordings}: synthetic Sensor Logger exports")
    status = max(
        _ingest(recordings, archive), _analyze(archive, results, methods="all", mode_key=key)
    )
    api.write_report(results, page, title="How synthetic trips shake their riders")
    status = max(status, _demo_journey(Path(folder)), _demo_week(Path(folder)))
    say()
    say(f"\N{RIGHTWARDS ARROW} open {page} in a browser")
    say("  and beside it legs.html, journey.html and week.html")
    return status


@jostle.command()
@click.argument("sources", nargs=-1, required=True, type=PATH, metavar="SOURCE...")
@output("ARCHIVE", "An .h5 file, or a folder that grows by parts.")
@click.option(
    "--compress", is_flag=True, default=None, help="Store with gzip: smaller, slower to read."
)
@batch_options
def ingest(sources: tuple[str, ...], output: str, **options: Any) -> int:
    """Add recordings to an archive.

    A SOURCE is a recording, or a folder laid out as <mode>/<recording>.
    """
    return _ingest(sources, output, **options)


@jostle.command(cls=WithMethods)
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="INPUT...")
@output("RESULTS.h5", "Trips that it already holds are reused if nothing has changed.")
@set_option
@click.option(
    "--mode-key",
    type=PATH,
    metavar="CSV",
    help="Groups modes, with the columns Mode and Mode Type.",
)
@click.option(
    "--exclude", multiple=True, metavar="MODE/TRIP", help="Leave a trip out; may be repeated."
)
@click.option("--group-by", metavar="TAG", help="A tag that takes the place of the mode.")
@choice("--engine", "native numpy", "The C++ core (default), or its NumPy twin.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--fresh", is_flag=True, help="Reuse nothing.")
@batch_options
def analyze(
    inputs: tuple[str, ...],
    output: str,
    settings: tuple[str, ...],
    exclude: tuple[str, ...],
    **options: Any,
) -> int:
    """Analyse trips, and print a table by mode.

    An INPUT is an archive, a recording, or a folder laid out as <mode>/<recording>.
    """
    return _analyze(inputs, output, exclude=exclude or None, **options | parse_settings(settings))


@jostle.command()
@click.argument("results", type=PATH, metavar="RESULTS.h5")
@output("REPORT.html", "One file that works offline.")
@click.option("--title", help="The page's heading.")
@click.option(
    "--trip",
    "trips",
    multiple=True,
    metavar="MODE/TRIP",
    help="Show this trip in detail; may be repeated.",
)
@click.option("--figures", type=PATH, metavar="DIR", help="Also save each figure here.")
@click.option(
    "--format",
    "figure_format",
    type=click.Choice(["png", "svg", "pdf"]),
    default="png",
    help="Of those figures. Default: png.",
)
@click.option("--threads", type=int, metavar="N", help="Processes that draw. Default: all.")
def report(results: str, output: str, **options: Any) -> None:
    """Write the results as one HTML page."""
    for path in api.write_report(results, output, progress=True, **options):
        say(str(path))


@jostle.command()
@click.argument("results", type=PATH, metavar="RESULTS.h5")
@output("DIR", "The folder for the CSV files.")
def export(results: str, output: str) -> int:
    """Write every table as CSV."""
    from jostle.report.export import SHEET_ROWS

    opened = api.open_results(results)
    for path in api.export_csv(opened, output):
        say(str(path))
    long = (name for name in opened if len(opened.rows(name)) >= SHEET_ROWS)
    return conclude((f"{name}.csv has more rows than a spreadsheet shows" for name in long), [])


@jostle.command()
@click.argument("results", type=PATH, metavar="RESULTS.h5")
@click.argument("a")
@click.argument("b")
@click.option("--by", default="mode", metavar="TAG", help="Or type. Default: mode.")
@click.option("--unit", metavar="TAG", help="Trips that share this tag are one sample.")
@click.option("--pair-by", metavar="TAG", help="The same, and pair the samples by it.")
@click.option("-o", "--output", type=PATH, metavar="PAGE.html", help="Also write a page.")
def compare(results: str, a: str, b: str, output: str | None, **options: Any) -> None:
    """Compare two groups of trips: A over B, with intervals."""
    from jostle.cli.tables import print_comparison

    found = api.compare(results, a, b, **options)
    if output:
        say(str(api.write_comparison(found, output)))
    print_comparison(found)


def _split(inputs: Any, legs: Any, **options: Any) -> int:
    from jostle.cli.tables import print_journeys

    _as_a_batch()
    done = api.split_journeys(inputs, legs, progress=True, **options)
    status = conclude(done.warnings, done.refused)
    print_journeys(done)
    return status


@jostle.command()
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="INPUT...")
@output("LEGS.csv", "A trip list. LEGS.html beside it draws the journeys.")
@click.option("--learn-from", type=PATH, metavar="ARCHIVE", help="Trips that teach your own modes.")
@click.option("--no-page", "page", flag_value=False, default=None, help="Draw nothing.")
@set_option
@run_options
def split(inputs: tuple[str, ...], output: str, settings: tuple[str, ...], **options: Any) -> int:
    """Find the legs of journeys: Still, Walk, Run, Bike or Vehicle.

    Check the list, and give it to analyze or ingest as --trip-list.
    """
    return _split(inputs, output, **options | parse_settings(settings))


@jostle.command()
@click.argument("file", type=PATH)
@click.option(
    "--verify", is_flag=True, help="Read every trip of an archive, and check its checksums."
)
@reading_options
def info(file: str, verify: bool, **options: Any) -> int:
    """Show what an archive, a results file or a recording holds."""
    from jostle.cli.info import show

    return show(
        Path(file), verify, {name: value for name, value in options.items() if value is not None}
    )
