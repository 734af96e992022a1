"""A method is a folder and a line. Each test changes the registry, so it has its own process."""

import csv
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import jostle
from jostle.methods import METHODS
from support import clock, noisy_trips, upward

HERE, ROOT = Path(__file__).parent, Path(__file__).parents[2]
COMMANDS = """
from jostle.cli.commands import jostle
for line in {!r}:
    assert not jostle.main(line.split(), standalone_mode=False)
"""


def python(code, folder, path):
    env = os.environ | {"PYTHONPATH": str(path)}
    done = subprocess.run([sys.executable, "-c", code], cwd=folder, env=env, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def test_a_method_from_outside_is_in_the_results_the_export_and_the_report(tmp_path):
    time = clock(60)
    sine = upward(np.sin(2 * np.pi * 5 * time))
    jostle.ingest(jostle.Trip.from_arrays(time, linear=sine), tmp_path / "a.h5")
    commands = [
        "analyze a.h5 -o r.h5 --methods spectra,crest --crest-limit 1.2",
        "export r.h5 -o tables",
        "report r.h5 -o r.html",
    ]
    registering = "import jostle.methods; jostle.methods.register('crest')"
    python(registering + COMMANDS.format(commands), tmp_path, HERE)

    results = jostle.open_results(tmp_path / "r.h5")  # here, nothing knows of the method
    assert results["crest"]["factor"] == pytest.approx([2**0.5])
    assert results.settings["crest_limit"] == 1.2
    with (tmp_path / "tables/crest.csv").open(encoding="utf-8-sig") as file:
        assert float(next(csv.DictReader(file))["factor"]) == pytest.approx(2**0.5)
    assert "Jolting trips: 1." in (tmp_path / "r.html").read_text()


def test_a_twin_whose_name_is_in_use_is_refused(tmp_path):
    shutil.copytree(HERE / "crest", tmp_path / "crest")
    (tmp_path / "crest/twin.py").write_text("def activity(): ...")
    code = "import jostle.engine as e, jostle.methods as m; m.register('crest'); e.load_twin()"
    message = r"both jostle.methods.activity.twin and crest.twin define the twin activity"
    with pytest.raises(AssertionError, match=message):
        python(code, tmp_path, tmp_path)


def test_the_docs_show_that_method():
    page = (ROOT / "docs/architecture.md").read_text()
    for path in (HERE / "crest").glob("*.py"):
        code = [line for line in path.read_text().splitlines() if "import " not in line]
        assert all(line in page for line in code)


@pytest.mark.parametrize("kept", ["spectra", "shakes"])
def test_deleting_methods_leaves_a_working_product(tmp_path, kept):
    package = tmp_path / "copy/jostle"
    shutil.copytree(Path(jostle.__file__).parent, package)
    shutil.copy(jostle._core.__file__, package)
    registry = package / "methods/__init__.py"
    for name in METHODS.keys() - {kept}:
        shutil.rmtree(package / "methods" / name)
        registry.write_text(re.sub(rf'register\(".*\.{name}"\)\n', "", registry.read_text()))
    jostle.ingest(noisy_trips(1), tmp_path / "a.h5")
    commands = ["analyze a.h5 -o r.h5 --methods all", "info r.h5", "report r.h5 -o r.html"]
    # An editable install has a finder that would lead past the copy.
    plain = "import sys; sys.meta_path[:] = [f for f in sys.meta_path if isinstance(f, type)]"
    python(plain + COMMANDS.format(commands), tmp_path, package.parent)
    assert jostle.open_results(tmp_path / "r.h5").methods == [kept]


def test_the_stubs_are_those_of_the_registry():
    tool = runpy.run_path(str(ROOT / "tools/stubs.py"))
    stubs = tool["stubs"]()
    assert {name: (tool["FOLDER"] / name).read_text() for name in stubs} == stubs, (
        "run `make stubs`"
    )
