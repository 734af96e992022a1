"""The core must be given FFTW's own file, or its copy would share pyFFTW's planner."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pyfftw
import pytest

from jostle import engine

PACKAGE = Path(pyfftw.__file__).parent


def first_choice(monkeypatch, site):
    spec = SimpleNamespace(origin=site / "pyfftw/__init__.py")
    monkeypatch.setattr(engine, "find_spec", lambda _: spec)
    return Path(next(engine._fftw_libraries()))


@pytest.mark.parametrize("folder", ["pyfftw.libs", "pyFFTW.libs"])
def test_a_wheels_library_in_either_spelling(tmp_path, monkeypatch, folder):
    for name in ("pyfftw/pyfftw.so", f"{folder}/libfftw3f-1.so.3", f"{folder}/libfftw3-1.so.3"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert first_choice(monkeypatch, tmp_path).samefile(tmp_path / folder / "libfftw3-1.so.3")


def test_a_library_that_lies_elsewhere_is_found_through_the_module(tmp_path, monkeypatch):
    if not (bundled := list(PACKAGE.parent.glob("py[fF]*.libs/libfftw3-*"))):
        pytest.skip("pyFFTW is not a Linux wheel, so there is nothing to compare with")
    (tmp_path / "pyfftw").mkdir()
    (tmp_path / "pyfftw/pyfftw.so").symlink_to(next(PACKAGE.glob("pyfftw*.so")))
    assert first_choice(monkeypatch, tmp_path).samefile(bundled[0])


@pytest.mark.parametrize("first", ["jostle.engine", "pyfftw"])
def test_pyfftw_never_sees_our_plans(first):
    script = f"""
import {first}, numpy, jostle
for precision in ("double", "single"):
    jostle.trip_spectrum(numpy.arange(9000) / 100, numpy.eye(9000, 3, -4000), precision=precision)
import pyfftw
assert [text.count(b"\\n") for text in pyfftw.export_wisdom()] == [2, 2, 2]
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_library_with_only_the_planner_that_pyfftw_calls(tmp_path):
    """conda-forge's pyFFTW has FFTW linked into it, without the interface for 64-bit sizes."""
    if not (bundled := list(PACKAGE.parent.glob("py[fF]*.libs/libfftw3-*"))):
        pytest.skip("pyFFTW is not a Linux wheel, so there is no library to change")
    library = bundled[0].read_bytes().replace(b"plan_guru64_dft\0", b"plan_guru64_xxx\0")
    (tmp_path / "fftw.so").write_bytes(library)
    script = f"""
import numpy, jostle.engine
jostle.engine._fftw_libraries = lambda _: [{str(tmp_path / "fftw.so")!r}]
values = numpy.random.default_rng(0).normal(size=9001)
expected = abs(numpy.fft.rfft(values)) ** 2 / 1e4
assert numpy.allclose(jostle.power_spectrum(values, 0.01).power, expected)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("arguments", [["--version"], ["--help"], ["analyze", "--help"]])
def test_the_version_and_the_help_need_no_fftw(arguments):
    script = """
import jostle.cli, jostle.engine
jostle.engine._fftw_libraries = lambda _: ["absent.so"]
jostle.cli.main()
"""
    command = [sys.executable, "-c", script, *arguments]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert ("FFTW was not found" in printed) == (arguments == ["--version"])
