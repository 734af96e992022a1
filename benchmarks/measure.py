"""These functions time whole processes and single calls, and print the tables."""

import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple

THIS_PYTHON = Path(sys.executable)
LONG_RUN = 45  # s. A run this long averages the noise by itself, so it is not repeated.

# Linux counts a parent's memory in the peak of its child, so this small program is the parent.
_LAUNCHER = """
import os, subprocess, sys, time
threads, *command = sys.argv[1:]
if threads == "1" and hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
# Without stored bytecode, every run would spend time in compiling the Python modules.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
started = time.perf_counter()
child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
sys.exit(0 if status == 0 else 1)
"""


class Cost(NamedTuple):
    seconds: float
    peak_megabytes: float


class CommandFailed(SystemExit):
    """A timed command failed. Unless this is caught, the benchmark ends with the message."""


def processor_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def on_one_processor() -> Iterator[None]:
    """Keep this process on one processor, if the operating system allows that."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [max(allowed)])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def jostle_command(*arguments: object, python: Path = THIS_PYTHON) -> list[str]:
    return [str(python), "-m", "jostle", *map(str, arguments)]


def time_command(command: Sequence[object], threads: int = 1) -> Cost:
    """Time a new process from start to exit. With one thread it gets one processor.

    On a busy machine, set JOSTLE_BENCHMARK_CLOCK=cpu to count processor time instead.
    """
    words = [str(word) for word in command]
    launch = [sys.executable, "-c", _LAUNCHER, str(threads), *words]
    done = subprocess.run(launch, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise CommandFailed(f"`{shlex.join(words)}` failed:\n{done.stderr}")
    elapsed, processor_time, peak = map(float, done.stdout.split())
    seconds = processor_time if os.environ.get("JOSTLE_BENCHMARK_CLOCK") == "cpu" else elapsed
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, peak * bytes_per_unit / 1e6)


def load_into_cache(source: Path) -> None:
    """Read the input once, so that no timed program waits for the disk."""
    buffer = bytearray(4 * 1024**2)
    for path in filter(Path.is_file, [source, *source.rglob("*")]):
        with path.open("rb", buffering=0) as file:
            while file.readinto(buffer):
                pass


def time_jostle(
    subcommand: str,
    source: Path,
    output: Path,
    *options: object,
    threads: int = 1,
    python: Path = THIS_PYTHON,
) -> Cost:
    """Time `jostle SUBCOMMAND SOURCE -o OUTPUT`. An earlier output is removed, not reused."""
    output.unlink(missing_ok=True)
    load_into_cache(source)
    command = jostle_command(subcommand, source, "-o", output, *options, python=python)
    if subcommand != "report":  # The report has no such option, and uses the processors it gets.
        command += ["--threads", str(threads)]
    return time_command(command, threads)


def time_two_processes(source: Path, output: Path, *options: object) -> Cost:
    """Run `jostle analyze` twice at once, on one thread each, and return half of the time.

    Two threads cannot be expected to beat that, so it is the machine's limit for them.
    """
    load_into_cache(source)
    commands = []
    for twin in (output, output.with_stem(f"{output.stem}-again")):
        twin.unlink(missing_ok=True)
        command = jostle_command("analyze", source, "-o", twin, *options, "--threads", 1)
        commands.append(shlex.join(command))
    seconds, peak = time_command(["sh", "-c", f"{commands[0]} & {commands[1]} && wait $!"], 2)
    return Cost(seconds / 2, peak)


def time_program(module: str, task: str, source: Path, *arguments: object) -> Cost:
    """Time one of the programs in this folder that jostle is compared with."""
    load_into_cache(source)
    return time_command([THIS_PYTHON, "-m", f"benchmarks.{module}", task, source, *arguments])


def in_turns(contenders: Mapping[str, Callable[[], Cost]], rounds: int = 3) -> dict[str, Cost]:
    """Return each contender's median time and highest peak of memory.

    The contenders take turns, so that a slow period of the machine affects them all.
    """
    runs: dict[str, list[Cost]] = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, run in contenders.items():
            if not runs[name] or runs[name][0].seconds < LONG_RUN:
                runs[name].append(run())
    summary = {}
    for name, costs in runs.items():
        seconds = median(cost.seconds for cost in costs)
        summary[name] = Cost(seconds, max(cost.peak_megabytes for cost in costs))
    return summary


def best_times(*calls: Callable[[], object], rounds: int = 7) -> list[float]:
    """Return the shortest time of each call, in s. The calls take turns."""
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            started = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - started)
    return best


def print_table(title: str, headers: list[str], rows: Iterable[Iterable[str]]) -> None:
    """Print a Markdown table. Each row appears as soon as it is measured."""
    print(f"\n{title}\n")
    _print_row(headers)
    _print_row(["---"] * len(headers))
    for row in rows:
        _print_row(row)


def _print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_costs(title: str, costs: dict[str, Cost], samples: int) -> None:
    """Print a row for each contender. The first contender must be jostle."""
    jostle_seconds = next(iter(costs.values())).seconds
    rows = []
    for name, (seconds, peak) in costs.items():
        nanoseconds = 1e9 * seconds / samples
        ratio = seconds / jostle_seconds
        rows.append([name, f"{seconds:.2f}", f"{nanoseconds:.0f}", f"{ratio:.2f}", f"{peak:.0f}"])
    print_table(title, ["job", "s", "ns a sample", "time over jostle's", "peak MB"], rows)
