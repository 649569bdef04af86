"""Install every dependency at its declared minimum in a fresh environment, and run the tests.

Arguments go to pytest: `python scripts/check_minimums.py tests/jobs` runs only those tests.
"""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[1]
#: The extras that users install. The others hold tools, which have no minimum.
EXTRAS = ("cluster",)


def pinned(requirement: str) -> str:
    """Turn name>=1.2 into name==1.2, which is the oldest release that it admits."""
    found = re.match(r"([\w.-]+)(?:\[.*\])?\s*>=\s*([\w.]+)", requirement)
    if not found:
        sys.exit(f"{requirement} declares no minimum version")
    return f"{found[1]}=={found[2]}"


def main(scratch: Path) -> int:
    declared = tomllib.loads((REPOSITORY / "pyproject.toml").read_text(encoding="utf-8"))
    project = declared["project"]
    extras = [each for extra in EXTRAS for each in project["optional-dependencies"][extra]]
    needed = [*declared["build-system"]["requires"], *project["dependencies"], *extras]
    pins = list(map(pinned, needed))
    print(*pins, flush=True)
    (constraints := scratch / "minimums.txt").write_text("\n".join(pins))
    venv.create(scratch / "venv", with_pip=True)
    python = scratch / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    # As a variable, the constraints also reach the environment in which pip builds the package.
    environment = os.environ | {"PIP_CONSTRAINT": str(constraints)}
    for command in (["pip", "install", "-q", "-e", ".[test]"], ["pytest", "-q", *sys.argv[1:]]):
        if status := subprocess.call([python, "-m", *command], cwd=REPOSITORY, env=environment):
            return status
    return 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(Path(folder)))
