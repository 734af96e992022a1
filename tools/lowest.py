"""Print the lowest version of each package that pyproject.toml allows, as constraints for pip."""

import re
import tomllib
from pathlib import Path

document = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
project = document["project"]
needed = [*document["build-system"]["requires"], *project["dependencies"]]
for requirement in [*needed, *project["optional-dependencies"]["test"]]:
    # This matches "name>=1.2", "name~=1.2" and "name[extra]>=1.2".
    match = re.fullmatch(r"([\w-]+)(?:\[.*\])?[>~]=([\d.]+)", requirement)
    if match:
        name, version = match.groups()
        print(f"{name}=={version}")
