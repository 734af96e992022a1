"""Prints the lowest version of each package that pyproject.toml allows, as constraints for pip."""

import re
import tomllib
from pathlib import Path

document = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
project = document["project"]
needed = [*document["build-system"]["requires"], *project["dependencies"]]
for requirement in [*needed, *project["optional-dependencies"]["test"]]:
    if bound := re.fullmatch(r"([\w-]+)(?:\[.*\])?[>~]=([\d.]+)", requirement):
        print(f"{bound[1]}=={bound[2]}")
