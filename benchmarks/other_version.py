"""Find or build the version of jostle that `--against` names.

A commit is built once, into `build/`. It uses the libraries of the running Python.
"""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import jostle

_PROJECT = Path(__file__).resolve().parents[1]


def _output_of(*command: object, problem: str) -> str:
    """Run a command. If it fails, end the benchmark with `problem` and the cause."""
    words = [str(word) for word in command]
    try:
        return subprocess.run(words, capture_output=True, text=True, check=True).stdout.strip()
    except subprocess.CalledProcessError as error:
        cause = error.stderr
    except OSError as error:
        cause = str(error)
    sys.exit(f"{problem}\n`{shlex.join(words)}` failed:\n{cause}")


def _build(commit: str, environment: Path) -> None:
    print(f"Building commit {commit} in {environment}. This takes some minutes.", file=sys.stderr)
    shutil.rmtree(environment, ignore_errors=True)
    venv.create(environment, symlinks=True)
    problem = f"Commit {commit} could not be built."
    source = environment / "source.tar.gz"
    git_archive = ["git", "-C", _PROJECT, "archive", "--prefix=jostle/", "--output", source]
    _output_of(*git_archive, commit, problem=problem)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(environment)}))
    pip_install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation"]
    _output_of(*pip_install, "--target", packages, source, problem=problem)
    # Python searches these folders last, and does not follow the editable installs in them.
    libraries = [folder for folder in sys.path if Path(folder).name.endswith("-packages")]
    (packages / "libraries.pth").write_text("\n".join(libraries))
    (environment / "built").touch()


def _python_of_commit(name: str) -> Path:
    # A branch moves, so the build is stored under the commit's hash.
    rev_parse = ["git", "-C", _PROJECT, "rev-parse", "--verify", "--short=12"]
    problem = f"{name} is neither a commit nor the path of a `jostle` command."
    commit = _output_of(*rev_parse, f"{name}^{{commit}}", problem=problem)
    environment = _PROJECT / "build" / f"commit-{commit}-{sys.implementation.cache_tag}"
    if not (environment / "built").exists():
        _build(commit, environment)
    return environment / "bin" / "python"


def _python_of_command(command: Path) -> Path:
    """Find the Python that an installed command runs. The path of a Python is taken as it is."""
    if command.name.startswith("python"):
        return command.absolute()
    with command.open("rb") as file:
        named = Path(os.fsdecode(file.readline().removeprefix(b"#!").strip()))
    if named.name.startswith("python") and named.is_file():
        return named
    # If the path of the Python is long or has spaces, pip names a shell in the first line.
    return command.resolve().with_name("python")


def python_of(version: str) -> Path:
    """Return a Python whose jostle is `version`, which is a commit or an installed command."""
    path = Path(version)
    python = _python_of_command(path) if path.is_file() else _python_of_commit(version)
    problem = f"No Python with jostle was found for {version}."
    location = _output_of(python, "-c", "import jostle; print(jostle.__file__)", problem=problem)
    if Path(location).samefile(jostle.__file__):
        sys.exit(f"{version} runs the same jostle as this benchmark, so there is nothing to race.")
    return python
