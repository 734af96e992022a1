"""Results without a path live as long as any copy of them, and leave no file behind."""

import os
import subprocess
import sys

import pytest

import jostle
from support import noisy_trip

PRELUDE = """
import copy, multiprocessing, os, pickle, sys
import numpy as np
import jostle

def analysed(level):
    linear = np.outer(level * (-1.0) ** np.arange(6000), [0, 0, 9.8])
    linear[:, 0] = 1e-6 * np.random.default_rng(0).normal(size=6000)
    return jostle.analyze(jostle.Trip.from_arrays(np.arange(6000) / 100, linear=linear), threads=1)

def level_of(results):
    return round(results["trips"]["mean_g_force"][0], 6)
"""
CASES = {
    "pool": """
with multiprocessing.get_context("fork").Pool(2) as pool:
    found = pool.map(analysed, [0.1, 0.2])
    assert pool.map(level_of, found) == [0.1, 0.2]
assert os.listdir(os.environ["TMPDIR"]) == []
assert [level_of(jostle.open_results(each.path)) for each in found] == [0.1, 0.2]
""",
    "copies": """
for copied in (copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))):
    first = analysed(0.1)
    second, path = copied(first), first.path
    del first
    assert not path.exists() and level_of(second) == 0.1 and second.path.exists()
    third = copied(second)
    del second
    assert level_of(third) == 0.1
""",
    "fork": """
found = analysed(0.1)
if not os.fork():
    sys.exit()
os.wait()
assert level_of(found) == 0.1
""",
    "kept by a process": """
kept = []
child = multiprocessing.get_context("fork").Process(
    target=lambda: kept.append((found := analysed(0.1), found.path))
)
child.start()
child.join()
assert child.exitcode == 0
""",
}


@pytest.mark.parametrize("case", CASES)
def test_they_live_and_leave_nothing(tmp_path, case):
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", PRELUDE + CASES[case]], check=True, env=environment)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "advice"),
    [("trips/rat", "trips/rate.*duration"), ("trips", "trips holds"), ("x/y", "NAME.*spectra")],
)
def test_a_wrong_name_is_no_damage(name, advice):
    results = jostle.analyze(noisy_trip())
    with pytest.raises(jostle.InputError, match=f"has no dataset '{name}'.*{advice}"):
        results.array(name)
    assert results.array("/trips/rate") == pytest.approx(100)
