"""Time jostle beside its peers on synthetic data, and check that their results agree."""

import argparse
import os
import platform
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

# NumPy reads this when it is imported. Without it, a peer could use more threads than jostle.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from benchmarks import batches, jobs, journeys, methods, race, report, scaling, sizes, wearables
from benchmarks.data import FULL_SIZE
from benchmarks.measure import jostle_command, processor_count
from benchmarks.other_version import python_of

# A suite takes the folder for its data, and the number of trips in the main job.
SUITES: dict[str, Callable[[Path, int], None]] = {
    "job": jobs.main_job,
    "short": jobs.short_trips,
    "shapes": jobs.other_shapes,
    "csv": jobs.from_csv,
    "methods": methods.single_calls,
    "twins": batches.each_method,
    "phone": batches.phone_trips,
    "six": batches.six_methods,
    "zips": batches.from_zips,
    "ingest": batches.ingest,
    "week": scaling.week,
    "wrist": wearables.wrist_week,
    "month": wearables.week_and_month,
    "compact": sizes.archive_sizes,
    "split": journeys.split_a_day,
    "report": report.demo_report,
    "start": jobs.start_up,
    "scaling": scaling.all_sizes,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument(
        "suite",
        nargs="?",
        choices=[*SUITES, "all"],
        help="What to time. The default is `job`, or `all` with --against.",
    )
    parser.add_argument(
        "--trips",
        type=int,
        help="The number of trips in the main job; the other jobs grow in proportion. "
        f"The default is {FULL_SIZE}, or {race.QUICK_SIZE} with --against.",
    )
    parser.add_argument("--folder", type=Path, help="Keep the data here, for the next run.")
    parser.add_argument(
        "--against",
        metavar="COMMIT",
        help="Race another version of jostle in place of the peers. Give a commit, or the path "
        "of an installed `jostle` command.",
    )
    options = parser.parse_args()
    if not options.against and options.suite in ("six", "zips", "ingest", "report"):
        # This variable is the older way to name the other version, for these four suites.
        options.against = os.environ.get("JOSTLE_RELEASE_PYTHON")
    if options.suite is None:
        options.suite = "all" if options.against else "job"
    if options.trips is None:
        options.trips = race.QUICK_SIZE if options.against else FULL_SIZE
    if options.trips < 1:
        parser.error("--trips must be at least 1")
    if options.against and options.suite not in (*race.SUITES, "all"):
        parser.error(f"--against works only with these suites: {', '.join(race.SUITES)}")
    return options


def main() -> None:
    options = parse_arguments()
    version = subprocess.check_output(jostle_command("--version"), text=True).strip()
    print(
        f"{platform.machine()}, {processor_count()} processors; {version}; NumPy {np.__version__}"
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        if options.against:
            race.run(options.suite, folder, options.trips, python_of(options.against))
            return
        for name, suite in SUITES.items():
            if options.suite in (name, "all"):
                suite(folder, options.trips)


if __name__ == "__main__":
    main()
