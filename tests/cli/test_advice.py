"""Advice names only options of the command that was run, as its user would type them."""

import ast
import re
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
import typer

from orient_search import (
    LimitError,
    OrientSearchError,
    advice,
    best_orientation,
    fit,
    parallel,
    refine,
    score,
)
from orient_search.advice import Hint, advise, spelt
from orient_search.cli.app import app
from orient_search.errors import TooHardError
from orient_search.parallel import chunks
from orient_search.scoring import scorer
from tests.conftest import REPOSITORY
from tests.jobs.running import in_this_process, results

FLAG = r"(?<![\w-])--[a-z][a-z-]*"
IN_PROSE = r"(?<![^\s(])--[a-z]+(?:-[a-z]+)*(?![\w-])"
GENES, SITES = REPOSITORY / "examples" / "beasts-genes.tre", "sites.fasta"
COMMANDS = typer.main.get_command(app).commands
MESSAGE = "too hard. Use --class tree-child; lower --top; or raise --time-limit. Or try --json"
NETWORK = "((A,((C,D))#H1),((#H1,B),E));"


def flags_of(command):
    return {flag for parameter in COMMANDS[command].params for flag in parameter.opts}


@pytest.fixture
def _too_hard(monkeypatch):
    def refuse(*_):
        ways = Hint("use", "--class", "tree-child"), Hint("lower", "--top")
        ways += (Hint("raise", "--time-limit"),)
        raise LimitError("too hard" + advise(*ways) + advise(Hint("or try", "--json")))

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


@pytest.mark.parametrize(
    ("function", "options", "said"),
    [
        (fit, {"data": GENES, "top": 0}, "`top` must be a whole number"),
        (fit, {"data": None}, "or genotypes. Add `data`"),
        (fit, {"data": SITES, "snaq": True}, "snaq=True is for gene trees"),
        (refine, {"data": GENES, "hybrids": -1}, "`hybrids` must be a whole number, 0 or more"),
        (refine, {"data": GENES, "keep_root": True}, "to start from. Use `outgroup`"),
        (refine, {"data": GENES, "admixed": "--top"}, "admixed='--top': the network has no"),
    ],
)
def test_the_models_speak_of_arguments_in_python(function, options, said, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(SITES).write_text("".join(f">{taxon}\nACGT\n" for taxon in "ABCDE"))
    with pytest.raises(OrientSearchError, match=re.escape(said)):
        function(NETWORK if function is fit else None, **options)


def test_the_report_of_a_fit_knows_of_a_root_given_in_python():
    tree = "(Kraken,((Phoenix,(Griffin,(Hippogriff,Peryton))),(Unicorn,Pegasus)));"
    free, rooted = (str(fit(tree, data=GENES, outgroup=each)) for each in ((), "Kraken"))
    assert "Give it with `outgroup`" in free
    assert ("outgroup='Kraken'" in rooted, "cannot tell where" in rooted) == (True, False)


def through_the_pool(work, tasks):
    with closing(parallel.share_out(work, tasks, str, parallel.Workers(2))) as shared:
        return [result for _, result in shared]


@pytest.mark.parametrize(
    "each_of",
    [
        through_the_pool,
        lambda work, tasks: [each for _, each in parallel.run(work, tasks, parallel.Workers(2))],
        partial(chunks.in_order, jobs=2),
        partial(chunks.in_order, jobs=2, threads=True),
    ],
)
def test_workers_write_for_the_same_reader(each_of, monkeypatch):
    # A fork would inherit the reader.
    monkeypatch.setattr("orient_search.parallel.pool.can_fork", lambda: False)
    with advice.addressing({"--top": advice.Spelling("`top`")}):
        assert sorted(each_of(spelt, ["--top", "--min-z"])) == ["`top`", "min z"]


def modules():
    for path in (package := REPOSITORY / "src" / "orient_search").rglob("*.py"):
        if "--" in (source := path.read_text(encoding="utf-8")):
            yield path.relative_to(package).as_posix(), ast.parse(source)


def calls(tree, *names):
    found = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [node for node in found if ast.unparse(node.func).split(".")[-1] in names]


def test_every_flag_in_the_source_is_known_and_is_a_field_where_other_fronts_may_read_it():
    known = {"--help", "--version", "--install-completion", "--show-completion"}
    known.update(*map(flags_of, COMMANDS))
    packages, faults = set(), []
    for name, tree in modules():
        docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        helps = {node for call in calls(tree, "Option") for node in ast.walk(call)}
        for node in set(ast.walk(tree)) - docstrings:
            if isinstance(node, ast.Constant) and isinstance(text := node.value, str):
                named = set(re.findall(IN_PROSE, re.sub(r"`.*?`", "", text)))
                packages.update([name.partition("/")[0]] * bool(named))
                # Only the command line has result folders, and so --out.
                is_free = name.startswith("cli/") or node in helps or named <= {"--out"}
                faults += [(name, text)] * bool(named - known or not (is_free or text in known))
    assert faults == []
    assert packages >= {"fitting", "models", "search", "formats", "report"}


def test_no_message_is_worded_on_import_before_its_reader_is_known():
    for name, tree in modules():
        functions = [n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef)]
        later = {node for each in functions for line in each.body for node in ast.walk(line)}
        assert later.issuperset(calls(tree, "spelt", "advise", "followable")), name


def test_a_best_effort_is_not_advised_to_be_one(cli, monkeypatch):
    def refuse(*_):
        raise TooHardError("too hard")

    monkeypatch.setattr(scorer, "specificity", refuse)
    Path("a.nwk").write_text(NETWORK)
    assert cli("a.nwk", "--best-effort").err.endswith("; or use --class tree-child\n")
    assert "; or settle for --best-effort" in cli("a.nwk").err
