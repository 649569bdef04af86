import functools
import gc
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
import typer.testing
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from orient_search.cli.app import app

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The tests start some hundred processes, which should not each compile the package.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

REPOSITORY = Path(__file__).resolve().parents[1]
COMMAND = [sys.executable, "-m", "orient_search"]


# CliRunner would set up every command again for each call, which takes longer than most calls do.
if hasattr(typer.testing, "_get_command"):
    typer.testing._get_command = functools.cache(typer.testing._get_command)


def pytest_collection_modifyitems(items):
    """A dask client leaves threads, after which each batch must spawn its worker, not fork it."""
    items.sort(key=lambda item: item.path.name == "test_cluster.py")


def pytest_collection_finish():
    """The collector would otherwise walk every imported library again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def record(self):
        (record,) = self.records
        return record


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder, but for the paper's graph."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    Path("paper.edgelist").write_bytes((REPOSITORY / "examples" / "paper.edgelist").read_bytes())
    return tmp_path


@pytest.fixture
def cli(folder):
    """Run the command in this process. Anything that would be a traceback fails the test."""

    def run(*arguments, stdin=None):
        result = CliRunner().invoke(app, list(map(str, arguments)), stdin, catch_exceptions=False)
        return Ran(result.exit_code, result.stdout, result.stderr)

    return run


@pytest.fixture
def process(folder):
    """Run the command as a process of its own, with some environment variables changed."""

    def run(*arguments, preexec_fn=None, **environment):
        done = subprocess.run(
            [*COMMAND, *map(str, arguments)],
            capture_output=True,
            encoding="utf-8",
            env=os.environ | environment,
            preexec_fn=preexec_fn,
            timeout=120,
            check=False,
        )
        return Ran(done.returncode, done.stdout, done.stderr)

    return run
