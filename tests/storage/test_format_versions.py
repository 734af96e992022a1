"""Files that released versions wrote, from synthetic trips. They are never written again."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import jostle
from jostle.storage.archive.index import INDEX
from jostle.storage.hdf5.opening import COMPACT_VERSION
from support import contents, noisy_trip, run

TABLES = {"format-1": 20, "format-2": 25}


@pytest.fixture(params=range(1, COMPACT_VERSION + 1))
def stored(request):
    return Path(__file__).parents[1] / f"fixtures/format-{request.param}"


@pytest.mark.filterwarnings("ignore:an analysis by .* does not use")
def test_the_archive_verifies_and_gives_the_stored_results(stored, tmp_path):
    assert "2 trips verified" in run("info", "--verify", stored / "archive.h5").stdout
    old = jostle.open_results(stored / "results.h5")
    new = jostle.analyze(stored / "archive.h5", tmp_path / "r.h5", **old.settings)
    assert len(old) == TABLES[stored.name]
    for name, table in old.items():
        found = pd.DataFrame(new[name])[list(table)]
        pd.testing.assert_frame_equal(found, pd.DataFrame(table), rtol=1e-6, obj=name)


def test_the_archive_can_grow_and_loses_nothing(stored, tmp_path):
    archive = shutil.copy(stored / "archive.h5", tmp_path)
    assert jostle.ingest(noisy_trip(), archive).added == ["Bus/trip"]
    before = contents(stored / "archive.h5")
    before.pop(INDEX, None)
    assert contents(archive).items() > before.items()


def test_the_results_open_whole(stored, tmp_path):
    results = jostle.open_results(stored / "results.h5")
    assert len(jostle.export_csv(results, tmp_path)) == TABLES[stored.name] + 2
    assert results.chosen.window == 10
    with h5py.File(results.path) as file:
        np.testing.assert_array_equal(results["linear"]["z"], file["linear/z"])
