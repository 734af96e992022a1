"""The commands. Each imports what it needs when it runs, so that --help stays quick."""

from pathlib import Path
from typing import Any

import click

from jostle._version import __version__
from jostle.base.naming import format_count
from jostle.cli.console import conclude, say
from jostle.cli.options import (
    PATH,
    CommandWithMethods,
    batch_options,
    choice_option,
    config_option,
    output_option,
    parse_settings,
    reading_options,
    run_options,
    set_option,
)
from jostle.cli.running import run_analysis, run_ingest, run_split


def _show_version(context: click.Context, _: object, wanted: bool) -> None:
    if wanted:
        from jostle.engine import describe_core

        try:
            core = describe_core()
        except ImportError as error:  # A user who reports a broken installation needs the version.
            core = str(error)
        say(f"jostle {__version__} ({core})")
        context.exit()


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80})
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


@jostle.command()
@click.argument("folder", type=PATH, default="jostle-demo", metavar="[DIR]")
def demo(folder: str) -> int:
    """Make synthetic trips, a journey and a week, and report on them."""
    from jostle.cli.demo import run_demo

    return run_demo(Path(folder))


@jostle.command()
@click.argument("sources", nargs=-1, required=True, type=PATH, metavar="SOURCE...")
@output_option("ARCHIVE", "An .h5 file, or a folder that grows by parts.")
@click.option(
    "--compress", is_flag=True, default=None, help="Store with gzip: smaller, slower to read."
)
@click.option(
    "--compact", is_flag=True, default=None, help="Store a logger's counts, or else float32."
)
@batch_options
def ingest(sources: tuple[str, ...], output: str, **options: Any) -> int:
    """Add recordings to an archive.

    A SOURCE is a recording, or a folder laid out as <mode>/<recording>.
    """
    return run_ingest(sources, output, **options)


@jostle.command(cls=CommandWithMethods)
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="INPUT...")
@output_option("RESULTS.h5", "Trips that it already holds are reused if nothing has changed.")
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
@choice_option("--engine", "native numpy", "The C++ core (default), or its NumPy twin.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--fresh", is_flag=True, help="Reuse nothing.")
@batch_options
def analyze(inputs: tuple[str, ...], output: str, settings: tuple[str, ...], **options: Any) -> int:
    """Analyse trips, and print a table by mode.

    An INPUT is an archive, a recording, or a folder laid out as <mode>/<recording>.
    """
    options["exclude"] = options["exclude"] or None
    return run_analysis(inputs, output, **options | parse_settings(settings))


@jostle.command()
@click.argument("results", type=PATH, metavar="RESULTS.h5")
@output_option("REPORT.html", "One file that works offline.")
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
    help="The format of the saved figures. Default: png.",
)
@click.option("--threads", type=int, metavar="N", help="Processes that draw. Default: all.")
def report(results: str, output: str, **options: Any) -> None:
    """Write the results as one HTML page."""
    from jostle.report.page import write_report

    for path in write_report(results, output, progress=True, **options):
        say(str(path))


@jostle.command()
@click.argument("results", type=PATH, metavar="RESULTS.h5")
@output_option("DIR", "The folder for the CSV files.")
def export(results: str, output: str) -> int:
    """Write every table as CSV."""
    from jostle.report.export import SHEET_ROWS, export_csv
    from jostle.storage.results.reader import open_results

    opened = open_results(results)
    for path in export_csv(opened, output):
        say(str(path))
    too_long = [name for name in opened if len(opened.rows(name)) >= SHEET_ROWS]
    return conclude([f"{name}.csv has more rows than a spreadsheet shows" for name in too_long], [])


@jostle.command()
@click.argument("results", type=PATH, metavar="RESULTS.h5")
@click.argument("a")
@click.argument("b")
@click.option(
    "--by", metavar="TAG", help="The tag that A and B are values of, or type. Default: mode."
)
@click.option("--unit", metavar="TAG", help="Trips that share this tag are one sample.")
@click.option(
    "--pair-by", metavar="TAG", help="Like --unit, and also pair the samples by this tag."
)
@click.option("-o", "--output", type=PATH, metavar="PAGE.html", help="Also write a page.")
@config_option
def compare(results: str, a: str, b: str, output: str | None, config: str, **options: Any) -> None:
    """Compare two groups of trips: A over B, with intervals."""
    from jostle.batch.job import with_config
    from jostle.cli.tables import print_comparison
    from jostle.study import comparison

    notes: list[str] = []
    chosen = with_config(config, options, {}, notes)
    conclude(notes, [])
    result = comparison.compare(results, a, b, **{k: chosen[k] for k in options if k in chosen})
    if output:
        from jostle.study.page import write_comparison

        say(str(write_comparison(result, output)))
    print_comparison(result)


@jostle.command()
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="INPUT...")
@output_option("LEGS.csv", "A trip list. LEGS.html beside it draws the journeys.")
@click.option("--learn-from", type=PATH, metavar="ARCHIVE", help="Trips that teach your own modes.")
@click.option("--no-page", "page", flag_value=False, default=None, help="Draw nothing.")
@set_option
@run_options
def split(inputs: tuple[str, ...], output: str, settings: tuple[str, ...], **options: Any) -> int:
    """Find the legs of journeys: Still, Walk, Run, Bike or Vehicle.

    Check the list, and give it to analyze or ingest as --trip-list.
    """
    return run_split(inputs, output, **options | parse_settings(settings))


@jostle.command()
@click.argument("archive", type=PATH)
@click.argument("trips", nargs=-1, required=True, metavar="MODE/TRIP...")
def remove(archive: str, trips: tuple[str, ...]) -> None:
    """Take trips out of an archive, for good."""
    from jostle.batch import editing

    say(f"{archive}: {format_count(len(editing.remove(archive, trips)), 'trip')} removed")


@jostle.command()
@click.argument("archive", type=PATH)
@click.argument("trips", nargs=-1, required=True, metavar="MODE/TRIP...")
@click.option("--mode", required=True, metavar="NAME", help="The new mode.")
def relabel(archive: str, trips: tuple[str, ...], mode: str) -> None:
    """Give trips of an archive another mode."""
    from jostle.batch import editing

    say(f"{archive}: now {', '.join(editing.relabel(archive, trips, mode))}")


@jostle.command()
@click.argument("file", type=PATH)
@click.option(
    "--verify", is_flag=True, help="Read every trip of an archive, and check its checksums."
)
@reading_options
def info(file: str, verify: bool, **options: Any) -> int:
    """Show what an archive, a results file or a recording holds."""
    from jostle.cli.info import show

    given = {name: value for name, value in options.items() if value is not None}
    return show(Path(file), verify, given)
