"""The core as a C++ library."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from xxhash import xxh3_64_hexdigest

from jostle import reference
from jostle.engine import _fftw_libraries
from support import clock, noise


def test_programs_with_the_released_headers_build_and_run(tmp_path):
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for arguments in (["-S", Path(__file__).parent, "-B", ".", "-G", "Ninja"], ["--build", "."]):
        subprocess.run(["cmake", *arguments], cwd=tmp_path, env=env, check=True)
    assert subprocess.check_output([tmp_path / "user"], text=True) == "4 2\n"
    check_plain_trips(tmp_path)


def check_plain_trips(folder):
    """Of a broken, a plain and a stuck trip, only the plain one gets rows."""
    time, plain = clock(60), noise(6000)
    broken, stuck = plain.copy(), plain.copy()
    broken[100], stuck[2000:4000] = np.nan, stuck[2000]
    streams = [time.tobytes() + values.tobytes() for values in (broken, plain, stuck)]
    (folder / "streams").write_bytes(bytes(8) + b"".join(streams))
    command = [folder / "plain_trips", next(_fftw_libraries()), folder / "streams", "6000"]
    indexes, checksum, *lines = subprocess.check_output(command, text=True).splitlines()
    measures, counts, values = (np.array(line.split(), float) for line in lines)

    assert (indexes.split(), checksum) == (["1"], xxh3_64_hexdigest(streams[1]))
    assert measures == pytest.approx([6000, 59.99, 100, 0])
    options = {"clip": 5, "window": 10, "frequency": [0.5, 2, 7], "band_edges": (1,)}
    found = reference.trip_spectrum(time, plain, **options)
    assert counts.tolist() == [1, 1, len(found.trace), 0]
    force = [found.mean_g_force, found.rms_g_force, found.peak_g_force]
    summary = [0, 0, found.samples, found.dt, *force, found.density_factor, *found.band_rms]
    assert values[:10] == pytest.approx(summary, 1e-9)
    trace = np.column_stack([found.trace_time, found.trace]).ravel()
    assert values[16:] == pytest.approx([found.above_grid, *found.power, *trace], 1e-9)
