"""Each function here runs a batch, prints what it did, and returns the exit status.

They import what they need when they run, so that --help stays quick.
"""

from typing import Any

from jostle.base.naming import format_count
from jostle.cli.console import conclude, say


def _keep_freed_memory() -> None:
    """Let the allocator reuse memory between trips. Only the command may change this.

    It affects the whole process, so a call from Python leaves it alone.
    """
    from jostle import _core

    _core.keep_freed_memory()


def run_ingest(sources: Any, archive: Any, **options: Any) -> int:
    from jostle.batch.ingest.ingestion import ingest

    _keep_freed_memory()
    result = ingest(sources, archive, progress=True, **options)
    say(
        f"{archive}: {format_count(len(result.added), 'trip')} added, {len(result.unchanged):,} "
        f"already there, {len(result.refused):,} refused"
    )
    return conclude(result.warnings, result.refused)


def run_analysis(inputs: Any, results: Any, **options: Any) -> int:
    from jostle.batch.analyze.analysis import analyze
    from jostle.cli.tables import print_modes

    _keep_freed_memory()
    result = analyze(inputs, results, progress=True, **options)
    with result.held_open():
        refused = result.refused
        status = conclude(result.command_warnings(), refused)
        say(
            f"{results}: {format_count(len(result.labels), 'trip')} ({result.computed:,} computed, "
            f"{result.reused:,} reused), {len(refused):,} refused"
        )
        print_modes(result)
    return status


def run_split(inputs: Any, legs: Any, **options: Any) -> int:
    from jostle.cli.tables import print_journeys
    from jostle.journeys.batch import split_journeys

    _keep_freed_memory()
    result = split_journeys(inputs, legs, progress=True, **options)
    status = conclude(result.warnings, result.refused)
    print_journeys(result)
    return status
