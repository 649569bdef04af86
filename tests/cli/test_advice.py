"""Advice names only options of the command that was run, as its user would type them."""

import ast
import re
from pathlib import Path

import pytest
import typer

from orient_search import LimitError, advice, best_orientation, read_networks, score
from orient_search.api.messages import vocabulary
from orient_search.cli.app import app
from orient_search.jobs import config
from orient_search.scoring import scorer
from tests.conftest import REPOSITORY
from tests.jobs.running import in_this_process, results

FLAG = r"(?<![\w-])--[a-z][a-z-]*"
COMMANDS = typer.main.get_command(app).commands
MESSAGE = "too hard. Use --class tree-child; lower --top; or raise --time-limit. Or try --json"
NETWORK = "((A,((C,D))#H1),((#H1,B),E));"


def flags_of(command):
    return {flag for parameter in COMMANDS[command].params for flag in parameter.opts}


@pytest.fixture
def _too_hard(monkeypatch):
    def refuse(*_):
        raise LimitError(MESSAGE)

    monkeypatch.setattr(scorer, "specificity", refuse)
    monkeypatch.setattr("orient_search.parallel.run", in_this_process)


@pytest.mark.usefixtures("_too_hard")
@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("search", MESSAGE),
        ("score", "too hard. Raise --time-limit. Or try --json"),
        ("batch", "too hard. Use --class tree-child; lower --top; or raise --time-limit"),
        (
            "run",
            "too hard. Use search.class = 'tree-child'; lower search.top; "
            "or raise search.time_limit",
        ),
    ],
)
def test_one_message_fits_each_command_on_the_screen_and_in_records(cli, words, said):
    Path(name := "my --top; A. B.nwk").write_text(NETWORK)
    Path("c.toml").write_text('[inputs]\npaths = "*.nwk"')
    if words in ("search", "score"):
        (record,) = (ran := cli(words, name, "--json")).records
    else:
        ran = cli(words, "c.toml" if words == "run" else "*.nwk", "--out", "out", "-j", 1)
        (record,) = results()
    assert record["error"]["message"] == f"{name}: {said}"
    assert ran.err.endswith(f"{name}: {said}\n")


@pytest.mark.usefixtures("_too_hard")
def test_and_each_function():
    with pytest.raises(LimitError, match=r"^too hard\. Raise `time_limit`$"):
        score(NETWORK)
    with pytest.raises(LimitError, match="Use network_class='tree-child'; lower `top`; or raise"):
        best_orientation(NETWORK)


def test_notes_and_reports_are_fitted_and_names_are_not(cli):
    network = NETWORK.replace("C,D", "'C --top','x --json. Y; z'")
    best = best_orientation(network, not_hybrid="C --top", taxa=[])
    assert best.notes[0].startswith("not_hybrid='C --top' rules nothing out")
    assert "unadmixed='C --top'" in best.notes[0]
    report = str(best_orientation(network, not_hybrid="H1"))
    assert "x --json. Y; z" in report
    assert not re.search(FLAG, report.replace("C --top", "").replace("x --json", ""))
    Path("n.nwk").write_text(network)
    Path("c.toml").write_text('[inputs]\npaths = "n.nwk"\n[search]\nnot_hybrid = "H1"')
    cli("run", "c.toml", "--out", "out")
    assert results()[0]["input"]["excluded_by"] == ["search.not_hybrid = 'H1'"]


def messages_in_the_source():
    """Each text that names a flag, but for docstrings, with X for what is filled in."""
    for path in (REPOSITORY / "src").rglob("*.py"):
        if not re.search(FLAG, source := path.read_text(encoding="utf-8")):
            continue
        inner = set()
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Expr):
                inner.add(node.value)
            elif isinstance(node, ast.JoinedStr) and node not in inner:
                inner.update(node.values)
                yield "".join(
                    part.value if isinstance(part, ast.Constant) else "X" for part in node.values
                )
            elif (
                isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in inner
            ):
                yield node.value


def test_no_message_in_the_source_keeps_a_flag_that_its_reader_lacks():
    def named(text):
        return set(
            re.findall(
                r"(?<![^\s(])--[a-z]+(?:-[a-z]+)*(?![\w-])", re.sub(r"`.*?`|'.*?'", "", text)
            )
        )

    messages = [text for text in messages_in_the_source() if named(text)]
    assert len(messages) > 50
    known = {"--help", "--version", "--install-completion", "--show-completion"}
    known.update(*map(flags_of, COMMANDS))
    assert [text for text in messages if named(text) - known] == []
    readers = [({f: advice.Spelling(f) for f in flags_of(c)}, flags_of(c)) for c in COMMANDS]
    readers += [(each, set()) for each in (config.vocabulary(), vocabulary(read_networks))]
    for words, allowed in readers:
        with advice.addressing(words):
            assert [text for text in messages if named(advice.addressed(text)) - allowed] == []


def test_a_best_effort_is_not_advised_to_be_one(cli, monkeypatch):
    def refuse(*_):
        raise LimitError("too hard. Lower --top; or settle for --best-effort")

    monkeypatch.setattr(scorer, "specificity", refuse)
    Path("a.nwk").write_text(NETWORK)
    assert cli("a.nwk", "--best-effort").err.endswith("too hard. Lower --top\n")
    assert cli("a.nwk").err.endswith("or settle for --best-effort\n")
