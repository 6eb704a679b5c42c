"""Print, for `pip install -r`, the lowest versions that pyproject.toml allows the tests to run on."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in dict.fromkeys([*project["dependencies"], *extras["cluster"], *extras["test"]]):
    floor = re.fullmatch(r"([^<>=]+)>=([\d.]+)(,<[\d.]+)?", requirement)
    if floor is None:
        sys.exit(f"pyproject.toml: {requirement} states no lowest version")
    print(f"{floor[1]}=={floor[2]}")
