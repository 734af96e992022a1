"""Run other packages on synthetic inputs, and store their outputs in tests/fixtures/peers.

    python tools/peer_fixtures.py

It needs the packages of the extra `benchmark`. The first line of each table names the package and
its version. jostle writes the loggers' synthetic files, but it computes none of the outputs.
"""

import json
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import actfast
import ckwrap
import ducc0
import numpy as np
import peer_inputs as inputs
import vqf
from agcounts.extract import get_counts
from peer_inputs import Floats
from pygt3x.reader import FileReader
from scipy.spatial.transform import Rotation
from skdh.io import ReadBin, ReadCwa

from jostle.demo.loggers import actigraph, axivity, geneactiv

FOLDER = Path(__file__).parents[1] / "tests/fixtures/peers"
ROWS_PER_CASE = 25  # Only so many rows of a long output are stored, to keep the files small.


def write_table(name: str, package: str, header: str, rows: Iterable[Iterable[object]]) -> None:
    lines = [
        f"# From {package} {version(package)}, on synthetic input. See tools/peer_fixtures.py."
    ]
    lines.append(header)
    for row in rows:
        cells = [f"{cell:.13g}" if isinstance(cell, float) else str(cell) for cell in row]
        lines.append(",".join(cells))
    (FOLDER / f"{name}.csv").write_text("\n".join(lines) + "\n")


def stored_rows(length: int) -> list[int]:
    """Return evenly spaced row numbers, which include the first and the last."""
    return [step * (length - 1) // (ROWS_PER_CASE - 1) for step in range(ROWS_PER_CASE)]


def write_counts() -> None:
    rows = []
    for rate in inputs.COUNT_RATES:
        for epoch in inputs.COUNT_EPOCHS:
            counts = get_counts(inputs.wrist_motion(30, rate), rate, epoch)
            rows += [(rate, epoch, *row) for row in counts]
    write_table("agcounts", "agcounts", "rate,epoch,x,y,z", rows)


def write_spectra() -> None:
    rows = []
    for length in inputs.SPECTRUM_LENGTHS:
        transform = ducc0.fft.r2c(inputs.uniform_noise(length, seed=length), axes=(0,))
        squares = (np.abs(transform) ** 2).sum(axis=1)
        rows += [(length, row, squares[row]) for row in stored_rows(len(squares))]
    write_table("ducc0", "ducc0", "length,bin,squared_modulus", rows)


def write_clusters() -> None:
    rows = []
    for events in inputs.EVENT_NUMBERS:
        sizes = ckwrap.ckmeans(inputs.event_times(events)[:-1], 5).sizes
        rows += [(events, int(size)) for size in sizes]
    write_table("ckwrap", "ckwrap", "events,size", rows)


def write_tilts() -> None:
    _, total, gyro, _ = inputs.tumbling()
    step = 1 / inputs.TILT_RATE
    outputs = {
        "online": vqf.VQF(step).updateBatch(gyro, total),
        "offline": vqf.offlineVQF(gyro, total, None, step),
    }
    rows = []
    for variant, output in outputs.items():
        # VQF puts the scalar part of a quaternion first, and SciPy puts it last.
        up = Rotation.from_quat(output["quat6D"][:, [1, 2, 3, 0]]).inv().apply([0, 0, 1])
        rows += [(variant, row, *up[row].round(6)) for row in stored_rows(len(up))]
    write_table("vqf", "vqf", "variant,sample,x,y,z", rows)


def uncalibrated_actigraph_file(total: Floats) -> bytes:
    constants = {"offsetX": 5, "offsetY": -7, "offsetZ": 11}
    sensitivities = {"XX": 25000, "YY": 26000, "ZZ": 25500, "XY": 600, "XZ": 300, "YZ": -1000}
    constants |= {f"sensitivity{axes}": value for axes, value in sensitivities.items()}
    calibration = {f"{name}_30": value for name, value in constants.items()}
    calibration |= {"calibrationMethod": 2, "isCalibrated": False}
    members = {
        "log.bin": actigraph.actigraph_log(total, rate=30),
        "calibration.json": json.dumps(calibration).encode(),
    }
    return actigraph.actigraph_zip(members, rate=30)


def write_logger_files() -> None:
    fast = inputs.wrist_motion(6, 100)
    slow = inputs.wrist_motion(10, 30)
    files = {
        "packed.cwa": axivity.axivity_file(fast, rate=98.9),
        "unpacked.cwa": axivity.axivity_file(fast[:560], packed=False),
        "pages.bin": geneactiv.geneactiv_file(fast),
        "12-bit.gt3x": actigraph.actigraph_file(slow, rate=30, kind=actigraph.YXZ_12),
        "16-bit.gt3x": actigraph.actigraph_file(slow, rate=30),
        "idle.gt3x": actigraph.actigraph_file(slow, rate=30, sleeps=[(4, 7)]),
        "uncalibrated.gt3x": uncalibrated_actigraph_file(slow),
    }
    for name, contents in files.items():
        (FOLDER / name).write_bytes(contents)


def read_with_actfast(path: Path) -> Any:
    streams = actfast.read(str(path))["timeseries"].values()
    return next(stream["acceleration"] for stream in streams if "acceleration" in stream)


def read_with_skdh(path: Path) -> Any:
    reader = ReadCwa() if path.suffix == ".cwa" else ReadBin()
    return reader.predict(file=str(path))["accel"]


def read_with_pygt3x(path: Path) -> Any:
    with FileReader(str(path)) as reader:
        return reader.to_pandas()[["X", "Y", "Z"]].to_numpy()


def write_samples(package: str, read: Callable[[Path], Any], names: list[str]) -> None:
    """Store the acceleration in g that a package reads from each of the files."""
    rows = []
    for name in names:
        total = np.asarray(read(FOLDER / name), float).round(8)
        rows += [(name, row, *total[row]) for row in stored_rows(len(total))]
    write_table(package, package, "file,sample,x,y,z", rows)


def main() -> None:
    write_counts()
    write_spectra()
    write_clusters()
    write_tilts()
    write_logger_files()
    axivity_and_geneactiv = ["packed.cwa", "unpacked.cwa", "pages.bin"]
    actigraphs = ["12-bit.gt3x", "16-bit.gt3x", "idle.gt3x", "uncalibrated.gt3x"]
    write_samples("actfast", read_with_actfast, [*axivity_and_geneactiv, "12-bit.gt3x"])
    write_samples("scikit-digital-health", read_with_skdh, axivity_and_geneactiv)
    write_samples("pygt3x", read_with_pygt3x, actigraphs)


if __name__ == "__main__":
    main()
