"""These functions read loggers' files with other packages.

As a program, this takes a .cwa file through scikit-digital-health to days and sleep:

python -m benchmarks.wearable_peers RECORDING.cwa TABLE.csv
"""

import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

warnings.filterwarnings("ignore", "Timestamps are local but naive")


def _read_with_actfast(path: Path) -> Any:
    import actfast

    streams = actfast.read(str(path))["timeseries"].values()
    return next(stream["acceleration"] for stream in streams if "acceleration" in stream)


def _read_with_skdh(path: Path) -> Any:
    from skdh.io import ReadBin, ReadCwa

    reader = ReadCwa() if path.suffix == ".cwa" else ReadBin()
    return reader.predict(file=str(path))["accel"]


def _read_with_pygt3x(path: Path) -> Any:
    from pygt3x.reader import FileReader

    with FileReader(str(path)) as reader:
        return reader.acceleration[:, 1:4] / reader.info.acceleration_scale


# Each reader returns the acceleration in g.
READERS: dict[str, dict[str, Callable[[Path], Any]]] = {
    "cwa": {"actfast": _read_with_actfast, "scikit-digital-health": _read_with_skdh},
    "bin": {"actfast": _read_with_actfast, "scikit-digital-health": _read_with_skdh},
    "gt3x": {"actfast": _read_with_actfast, "pygt3x": _read_with_pygt3x},
}


def days_and_sleep(recording: str, table: str) -> None:
    import skdh

    pipeline = skdh.Pipeline()
    pipeline.add(skdh.io.ReadCwa())
    pipeline.add(skdh.preprocessing.GetDayWindowIndices(bases=[0, 12], periods=[24, 24]))
    pipeline.add(skdh.preprocessing.AccelThresholdWearDetection())
    pipeline.add(skdh.sleep.Sleep())
    pipeline.add(skdh.activity.ActivityLevelClassification(), save_file=table)
    pipeline.run(file=recording)


if __name__ == "__main__":
    days_and_sleep(*sys.argv[1:])
