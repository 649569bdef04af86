import re
from pathlib import Path

import pytest

COMMANDS = ["search", "score", "batch", "run", "generate"]


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        (["scor", "paper.edgelist"], "score"),
        (["Batch", "paper.edgelist", "--out", "out"], "batch"),
        (["genrate", "--taxa", 5], "generate"),
        (["rnu", "a.toml"], "run"),
        (["help"], "--help"),
    ],
)
def test_a_mistyped_command_gets_a_suggestion(cli, words, meant):
    ran = cli(*words)
    assert (ran.code, f"Did you mean '{meant}'?" in ran.err) == (2, True)


def test_a_file_may_be_named_almost_like_a_command(cli):
    Path("scor").write_text("(a,b,c);")
    assert cli("scor", "--json").record["taxa"] == 3


@pytest.mark.parametrize("words", [[], ["score"], ["--out", "results"], ["batch", "-o", "out"]])
def test_a_config_without_run_gets_a_suggestion(cli, words):
    Path("study.toml").write_text("[generate]\ntaxa = 8\nseed = 1\n")
    ran = cli(*words, "study.toml")
    assert (ran.code, "orient-search run study.toml" in ran.err) == (2, True)


def test_a_network_may_be_named_like_a_config(cli):
    Path("tree.toml").write_text("(a,b,c);")
    assert cli("tree.toml", "--json").record["taxa"] == 3


@pytest.mark.parametrize("flag", ["-o", "--out", "--output"])
def test_every_spelling_of_the_output_works_everywhere(cli, flag):
    Path("one.toml").write_text("[generate]\ntaxa = 4\nseed = 1\n")
    cli("paper.edgelist", flag, "a.nwk")
    cli("generate", "--taxa", 4, flag, "b.csv")
    cli("batch", "paper.edgelist", flag, "c")
    cli("run", "one.toml", flag, "d")
    assert all(Path(name).is_file() for name in ("a.nwk", "b.csv", "c/run.json", "d/run.json"))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_no_python_types(cli, command):
    page = cli(command, "--help").out
    assert "Example:" in page
    assert not re.search(r"[<\[](str|int|float|path|list)\b|[{}]|(?-i:None)", page, re.IGNORECASE)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("sc", ["score"]), ("batch --exc", ["--exclude"]), ("net.nwk --leaves f", ["free"])],
)
def test_a_shell_completes_commands_options_and_choices(process, typed, offered):
    ran = process(
        _ORIENT_SEARCH_COMPLETE="complete_bash",
        COMP_WORDS=f"orient-search {typed}",
        COMP_CWORD=str(len(typed.split())),
    )
    assert ran.out.split() == offered


def test_the_completion_flags_are_not_taken_for_a_search(cli, monkeypatch):
    monkeypatch.setattr("shellingham.detect_shell", lambda: ("bash", "/bin/bash"))
    assert "complete -o default" in cli("--show-completion").out


TANGLE = "((Arla,((Bemb)#H1,(Corv)#H2)),((#H1,(#H2,Dunn)),(Eyra,F._yne)));"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("n.nwk --outgroup Eyra F._yne", "n.nwk --outgroup Eyra --outgroup F._yne"),
        ("--outgroup=Eyra F._yne n.nwk", "n.nwk --outgroup Eyra --outgroup F._yne"),
        ("--unadmixed Arla Dunn n.nwk -q", "n.nwk --unadmixed Arla --unadmixed Dunn -q"),
        ("--tree-child n.nwk", "n.nwk --class tree-child"),
    ],
)
def test_a_habit_does_what_was_meant(cli, typed, meant):
    Path("n.nwk").write_text(TANGLE)
    ran = cli(*typed.split())
    assert (ran.code, ran) == (0, cli(*meant.split()))
    assert ran != cli("n.nwk")


def test_several_files_are_each_searched_and_a_mistyped_one_is_no_taxon(cli):
    Path("n.nwk").write_text(TANGLE)
    sources = [record["source"] for record in cli("n.nwk", "paper.edgelist", "--json").records]
    assert sources == ["n.nwk", "paper.edgelist"]
    assert "m.nwk: cannot be read" in cli("--outgroup", "Arla", "m.nwk", "n.nwk").err
    assert "network: cannot be read" in cli("--outgroup", "Arla", "network").err


def test_a_wildcard_after_output_overwrites_none_of_several_networks(cli):
    for name in "abc":
        Path(f"{name}.nwk").write_text(TANGLE)
    ran = cli("-o", "a.nwk", "b.nwk", "c.nwk")
    assert (ran.code, Path("a.nwk").read_text()) == (2, TANGLE)


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        (["--outgroup", "ARLA"], "Arla"),
        (["--hybrid", "h1"], "H1"),
        (["--admixed", "bemb"], "Bemb"),
        (["--class", "Tree-Child"], "tree-child"),
    ],
)
def test_a_name_in_the_wrong_case_gets_a_hint(cli, words, meant):
    assert f"Did you mean '{meant}'? Capitals matter" in cli("-", *words, stdin=TANGLE).err
