"""These suites time the spectra of many trips, and the start-up.

Each job is a new process, so starting, planning the transforms, reading and writing all count.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import data
from benchmarks.agreement import check_spectra
from benchmarks.measure import (
    THIS_PYTHON,
    Cost,
    in_turns,
    print_costs,
    print_table,
    processor_count,
    time_command,
    time_jostle,
    time_program,
    time_two_processes,
)

# The keys are the tasks of benchmarks/peer.py, and the values are their names in the tables.
PEERS = {"numpy": "NumPy", "ducc0": "ducc0", "read": "reading alone"}
# The values are the arguments that Python is started with.
START_UP_COMMANDS = {
    "python -c pass": ("-c", "pass"),
    "import numpy, h5py": ("-c", "import numpy, h5py"),
    "import jostle": ("-c", "import jostle"),
    "jostle --help": ("-m", "jostle", "--help"),
    "from jostle import trip_spectrum": ("-c", "from jostle import trip_spectrum"),
    "from jostle import analyze": ("-c", "from jostle import analyze"),
}


def _compare(
    title: str, source: data.Source, peers: dict[str, str], *, single_precision: bool = False
) -> None:
    def results(contender: object) -> Path:
        return source.path.with_name(f"results-{contender}.h5")

    analyze = partial(time_jostle, "analyze", source.path)
    thread_counts = sorted({1, min(2, processor_count()), processor_count()})
    contenders: dict[str, Callable[[], Cost]] = {}
    for threads in thread_counts:
        name = "jostle, 1 thread" if threads == 1 else f"jostle, {threads} threads"
        contenders[name] = partial(analyze, results(threads), threads=threads)
    contenders["two processes, halved"] = partial(time_two_processes, source.path, results("twice"))
    if single_precision:
        single = "--precision", "single"
        contenders["jostle, single precision"] = partial(analyze, results("single"), *single)
        contenders["the same from a compact archive"] = partial(
            time_jostle, "analyze", data.compact_copy(source.path), results("compact"), *single
        )
    for peer, name in peers.items():
        contenders[name] = partial(time_program, "peer", peer, source.path, results(peer))
    costs = in_turns(contenders)

    for peer in peers.keys() - {"read"}:
        for threads in thread_counts:
            check_spectra(results(threads), results(peer))
        if single_precision:
            check_spectra(results("single"), results(peer), 1e-4, 1e-8)
            check_spectra(results("compact"), results(peer), 1e-4, 1e-8)

    samples = sum(source.lengths)
    size = f"{len(source.lengths):,} trips, {samples / 1e6:.1f} million samples"
    print_costs(f"{title}: {size}. The results agree.", costs, samples)


def main_job(folder: Path, trips: int) -> None:
    _compare(
        "5 to 60 minutes at 100 Hz", data.main_archive(folder, trips), PEERS, single_precision=True
    )


def short_trips(folder: Path, trips: int) -> None:
    _compare("One to two minutes at 100 Hz", data.short_archive(folder, 10 * trips), PEERS)
    plain = data.plain_archive(folder, 10 * trips)
    _compare("The same from a plain h5py file", plain, {"ducc0": "ducc0"})


def other_shapes(folder: Path, trips: int) -> None:
    lengths = data.different_lengths(trips // 25 + 1, 5 * 60 * 400, 60 * 60 * 400)
    source = data.archive(folder / f"400-hz-{len(lengths)}.h5", lengths, rate=400)
    _compare("5 to 60 minutes at 400 Hz", source, PEERS)

    # At 128 Hz the times are exact, so clipping 20 s from each end always leaves the same length.
    lengths = [2**17 + 40 * 128] * (trips // 2 + 1)
    source = data.archive(folder / f"power-of-two-{len(lengths)}.h5", lengths, rate=128)
    _compare("2^17 samples after clipping", source, PEERS)


def from_csv(folder: Path, trips: int) -> None:
    peers = {"numpy": "pandas and NumPy", "read": "pandas alone"}
    _compare("Sensor Logger's CSV files", data.usual_exports(folder, trips // 10 + 1), peers)


def start_up(_folder: Path, _trips: int) -> None:
    contenders = {
        name: partial(time_command, [THIS_PYTHON, *arguments])
        for name, arguments in START_UP_COMMANDS.items()
    }
    costs = in_turns(contenders, rounds=9)
    rows = [(f"`{name}`", f"{1000 * cost.seconds:.0f}") for name, cost in costs.items()]
    print_table("Start-up", ["command", "ms"], rows)
