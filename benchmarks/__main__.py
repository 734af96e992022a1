"""Times jostle beside its peers on synthetic data, and checks that they agree."""

import argparse
import os
import platform
import tempfile
from collections.abc import Callable
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from benchmarks import batches, jobs, journeys, methods, report, scaling, wearables
from jostle.engine import describe_core

SUITES: dict[str, Callable[[Path, int], None]] = {
    "job": jobs.main_job,
    "short": jobs.short_trips,
    "shapes": jobs.other_shapes,
    "csv": jobs.from_csv,
    "methods": methods.side_by_side,
    "twins": batches.over_twins,
    "six": batches.over_release,
    "zips": batches.from_zips,
    "ingest": batches.ingesting,
    "week": batches.week,
    "wrist": wearables.wrist_week,
    "split": journeys.a_day,
    "report": report.over_release,
    "start": jobs.start_up,
    "scaling": scaling.all_sizes,
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suite", nargs="?", default="job", choices=[*SUITES, "all"])
    parser.add_argument("--trips", type=int, default=1000, help="of the main job; others follow")
    parser.add_argument("--folder", type=Path, help="keep the data here, for the next run")
    options = parser.parse_args()
    cores = f"{platform.machine()}, {os.cpu_count()} processors"
    print(f"{cores}; {describe_core()}; NumPy {np.__version__}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name, suite in SUITES.items():
            if options.suite in (name, "all"):
                suite(folder, options.trips)


main()
