"""Runs a batch, prints what it did, and gives the exit status. Each imports what it needs."""

from typing import Any

from jostle.base.naming import counted
from jostle.cli.console import conclude, say


def _as_a_batch() -> None:
    """What only a process of our own may do."""
    from jostle import _core

    _core.keep_freed_memory()


def run_ingest(sources: Any, archive: Any, **options: Any) -> int:
    from jostle.batch.ingest.ingestion import ingest

    _as_a_batch()
    done = ingest(sources, archive, progress=True, **options)
    say(
        f"{archive}: {counted(len(done.added), 'trip')} added, {len(done.unchanged):,} already "
        f"there, {len(done.refused):,} refused"
    )
    return conclude(done.warnings, done.refused)


def run_analysis(inputs: Any, results: Any, **options: Any) -> int:
    from jostle.batch.analyze.analysis import analyze
    from jostle.cli.tables import print_modes

    _as_a_batch()
    done = analyze(inputs, results, progress=True, **options)
    with done.held_open():
        status = conclude(done.command_warnings(), refused := done.refused)
        say(
            f"{results}: {counted(len(done.labels), 'trip')} ({done.computed:,} computed, "
            f"{done.reused:,} reused), {len(refused):,} refused"
        )
        print_modes(done)
    return status


def run_split(inputs: Any, legs: Any, **options: Any) -> int:
    from jostle.cli.tables import print_journeys
    from jostle.journeys.batch import split_journeys

    _as_a_batch()
    done = split_journeys(inputs, legs, progress=True, **options)
    status = conclude(done.warnings, done.refused)
    print_journeys(done)
    return status
