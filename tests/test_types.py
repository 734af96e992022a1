"""What a type checker and an editor make of the public names."""

import inspect
import os
import subprocess
import sys
from importlib.machinery import BuiltinImporter, FrozenImporter, PathFinder
from pathlib import Path

import jedi
import pytest

import jostle
from jostle.methods import public_modules
from jostle.signal import array_functions
from test_docs import EXAMPLE, PAGES, ROOT

FUNCTIONS = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (jostle, jostle.plot)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
}
# A type checker has to accept the plain lines, and to refuse each of the others.
USES = """
import numpy as np
import jostle

trip, time = jostle.read("ride.csv"), np.arange(9.0)
jostle.steps(trip.total, epoch=10).to_pandas()
jostle.steps(time, np.ones((9, 3)), settings=jostle.Settings(step_bout=4))
jostle.tilt(trip.total, gyro=np.ones((9, 3))).up
jostle.reference.welch(trip.linear).density
jostle.steps(time)  # type: ignore[call-overload]
jostle.steps(trip.total, epoch="long")  # type: ignore[call-overload]
jostle.tilt(trip.total)  # type: ignore[call-overload]
jostle.trip_spectrum(trip.linear).powers  # type: ignore[attr-defined]
jostle.step  # type: ignore[attr-defined]
"""


def test_every_example_passes_strict_mypy(tmp_path):
    (tmp_path / "uses.py").write_text(USES)
    checked = 0
    for page in PAGES:
        blocks = [
            code
            for exempt, language, code in EXAMPLE.findall(page.read_text())
            if language == "python" and "excerpt" not in exempt
        ]
        checked += len(blocks)
        (tmp_path / f"page_{page.stem.replace('-', '_')}.py").write_text("\n".join(blocks))
    # The one excerpt in the docs shows these files.
    examples = [*tmp_path.glob("*.py"), ROOT / "tests/methods/crest"]
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--config-file", ROOT / "pyproject.toml", *examples],
        capture_output=True,
        text=True,
        cwd=ROOT,
        env=os.environ | {"MYPYPATH": str(ROOT / "python")},
    )
    assert done.returncode == 0, done.stdout
    assert checked >= 12


@pytest.mark.parametrize("name", FUNCTIONS)
def test_go_to_definition_reaches_the_code_that_runs(name, monkeypatch):
    # jedi would ask the import hook of the editable install, whose loader it cannot read.
    monkeypatch.setattr(sys, "meta_path", [BuiltinImporter, FrozenImporter, PathFinder])
    project = jedi.Project(ROOT, sys_path=[str(ROOT / "python")], smart_sys_path=False)
    script = jedi.Script(
        f"import jostle\n{name}", project=project, environment=jedi.InterpreterEnvironment()
    )
    found = script.goto(2, len(name), follow_imports=True)
    function = inspect.unwrap(FUNCTIONS[name])
    home = Path(*function.__module__.split(".")).with_suffix(".py")
    assert {(each.module_path, each.name) for each in found} == {
        (ROOT / "python" / home, function.__name__)
    }


def test_the_stub_lists_what_the_methods_declare():
    stub = (ROOT / "python/jostle/__init__.pyi").read_text()
    for name, home in (array_functions() | public_modules("classes")).items():
        line = f"from {home.removeprefix('jostle')} import {name} as {name}"
        assert line in stub, f"add this to python/jostle/__init__.pyi: {line}"
