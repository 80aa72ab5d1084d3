"""Prints the requirements of the named extras in pyproject.toml, one a line."""

import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))[
    "project"
]
for extra in sys.argv[1:]:
    print(*project["optional-dependencies"][extra], sep="\n")
