"""The examples in the README, the docs and the docstrings."""

import doctest
import importlib
import os
import pkgutil
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from dataclasses import fields
from pathlib import Path

import jostle
from jostle.base.flags.catalogue import Kind
from jostle.readers.options import ReadOptions

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^(<!-- not a test: .* -->\n)?```(sh|python)\n((?s:.*?))^```$", re.MULTILINE)


def shell(script, log):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        script = script.replace("8786", str(probe.getsockname()[1]))
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    with log.open("w") as file:
        options = {"env": env, "stdout": file, "stderr": file, "start_new_session": True}
        process = subprocess.Popen(["bash", "-eo", "pipefail", "-c", script], **options)
    try:
        assert process.wait(300) == 0, script + log.read_text()
    finally:
        with suppress(ProcessLookupError):  # whatever the example left in the background
            os.killpg(process.pid, signal.SIGKILL)


def test_the_demo_and_every_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shell("jostle demo", log := tmp_path / "log")
    assert "Bus/bus-5 is an outlier, closest to Walk" in log.read_text()
    report = Path("jostle-demo/report.html").read_text()
    assert all(word in report for word in ("synthetic", "SVM", "f33", "Stability map", "MSDV"))
    ran = 0
    for page in PAGES:
        names = {}
        for exempt, language, code in EXAMPLE.findall(page.read_text()):
            if not exempt:
                shell(code, log) if language == "sh" else exec(code, names)
                ran += 1
    assert ran >= 12


def test_docstring_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = (found.name for found in pkgutil.walk_packages(jostle.__path__, "jostle."))
    modules = [importlib.import_module(name) for name in names if name != "jostle.__main__"]
    runner = doctest.DocTestRunner()
    outcomes = [
        runner.run(example)
        for module in modules
        if module is not jostle.reference
        for example in doctest.DocTestFinder().find(module)
        if "\n    Examples\n" not in example.docstring  # test_docstrings.py runs those.
    ]
    assert sum(outcome.attempted for outcome in outcomes) > 10
    assert not any(outcome.failed for outcome in outcomes)


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            if anchor:
                titles = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
                assert anchor in [re.sub(r",? ", "-", title.lower()) for title in titles]


def test_every_public_name_setting_and_option_is_documented():
    text = "".join(page.read_text() for page in PAGES)
    names = [
        *jostle.__all__,
        *jostle.plot.__all__,
        *(each.name for each in fields(jostle.Settings)),
    ]
    names += [f"--{each.name.replace('_', '-')}" for each in fields(ReadOptions)]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []


def test_every_kind_of_flag_that_a_trip_can_get_is_listed():
    table = (ROOT / "docs/inputs.md").read_text().split("| flag | meaning |")[1].split("\n\n")[0]
    first_cells = "".join(row.split("|")[1] for row in table.strip().splitlines())
    kinds = set(Kind) - {Kind.MIXED_GRAVITY}  # Only a mode or a type gets that one.
    assert set(re.findall("`(.*?)`", first_cells)) == kinds
