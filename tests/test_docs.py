"""The manual's examples, run as a reader would run them."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from unittest import mock

import pytest
import typer
from typer.testing import CliRunner

from orient_search.cli.app import app
from tests.conftest import REPOSITORY

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").glob("*.md"))]
FOR_CONTRIBUTORS = ("architecture.md", "method.md", "tangles.md")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    having = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", having, ids=[page.name for page in having])


@pytest.fixture(autouse=True)
def _beside_the_examples(folder):
    shutil.copytree(REPOSITORY / "examples", folder / "examples")


def printed_by(command):
    """A plain command runs in this process, which saves starting one. A shell runs any other."""
    plain = re.fullmatch(r"orient-search ([^|<>*$;&`]*)(?:\| head -n (\d+)|> (\S+))?", command)
    if not plain:
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        return subprocess.run(
            command,
            shell=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env=os.environ | {"PATH": path, "LC_ALL": "C.UTF-8"},
            check=False,
        ).stdout
    words, lines, file = plain.groups()
    with mock.patch("locale.getencoding", return_value="UTF-8"):
        ran = CliRunner().invoke(app, shlex.split(words), catch_exceptions=False)
    if file:
        Path(file).write_text(ran.stdout, encoding="utf-8")
        return ran.stderr
    return "".join(ran.stdout.splitlines(True)[: int(lines)]) + ran.stderr if lines else ran.output


@pages_with("console")
def test_commands_print_what_the_page_shows(page):
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            assert printed_by(command) == shown, command


@pages_with("pycon")
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, "", "", 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted > outcome.failed == 0


@pages_with("toml")
def test_configs_run(page, cli):
    for block in blocks(page, "toml"):
        Path("config.toml").write_text(block)
        assert cli("run", "config.toml").code == 0


@pytest.mark.parametrize("page", PAGES, ids=[page.name for page in PAGES])
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
        assert anchor in [
            "",
            *(re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings),
        ]


def test_every_option_has_help_and_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in PAGES if page.name not in FOR_CONTRIBUTORS)
    documented = set(re.findall(r"--[a-z-]+", manual))
    for command in typer.main.get_command(app).commands.values():
        for parameter in command.params:
            assert parameter.help
            assert {flag for flag in parameter.opts if flag.startswith("--")} <= documented


def test_the_tie_rule_for_a_tangle_is_as_the_manual_words_it(cli):
    pairs = 0
    for seed in range(6):
        cli("generate", "--taxa", 5, "--level", 3, "--seed", seed, "-o", "a.edgelist")
        for first, second in pairwise(cli("a.edgelist", "--top", 30, "--json").record["ranking"]):
            if first["p"] == second["p"]:
                winner, loser = (
                    {
                        (hybrid, parent)
                        for hybrid, above in each["parents"].items()
                        for parent in above
                    }
                    for each in (first, second)
                )
                assert max(winner ^ loser) in loser
                pairs += 1
    assert pairs > 20
