from pathlib import Path

import pytest

from tests.jobs.running import results

TREE = "(Ёж,Уж,(Сом,Язь)Рыба);"
CONFIG = '[inputs]\npaths = "tree.nwk"\n{}\n[search]\noutgroup = ["Ёж"]\n'


@pytest.fixture(autouse=True)
def _a_tree_in_a_code_page(folder):
    Path("tree.nwk").write_text(TREE, encoding="cp1251")


def test_every_command_that_reads_takes_an_encoding(cli):
    found = cli("tree.nwk", "--encoding", "cp1251", "--json").record
    assert ("Язь" in found["newick"], found["notes"]) == (True, [])
    assert cli("score", "tree.nwk", "--encoding", "cp1251", "--json").record["notes"] == []
    cli("batch", "tree.nwk", "--encoding", "cp1251", "--out", "out")
    assert results() == [found]
    assert 'encoding was "cp1251"' in cli("batch", "tree.nwk", "--out", "out").err


@pytest.mark.parametrize("command", [["search"], ["score"], ["batch", "-o", "out"], ["run"]])
def test_an_unknown_encoding_is_wrong_usage(cli, command):
    ran = cli(*command, "tree.nwk", "--encoding", "runes")
    assert (ran.code, "'runes' is not a known encoding" in ran.err) == (2, True)


@pytest.mark.parametrize("saved_as", ["cp1251", "utf-8", "utf-16"])
def test_names_and_configs_are_unicode_or_share_the_encoding(cli, saved_as):
    Path("names.txt").write_text("Рыба\n", encoding=saved_as)
    ran = cli("tree.nwk", "--taxa", "names.txt", "--encoding", "cp1251", "--json")
    assert ran.record["taxa"] == 5
    for key, flags in [('encoding = "cp1251"', []), ("", ["--encoding", "cp1251"])]:
        Path("c.toml").write_text(CONFIG.format(key), encoding=saved_as)
        ran = cli("run", "c.toml", "--out", "out", *flags)
        assert (ran.code, ran.err) == (0, "")
        assert ["root", "Ёж"] in results()[0]["arcs"]


def test_a_guessed_encoding_is_mentioned_where_it_matters(cli):
    Path("names.txt").write_text("Рыба\n", encoding="cp1251")
    assert "note: names.txt: the file is not UTF-8" in cli("tree.nwk", "--taxa", "names.txt").err
    Path("c.toml").write_text(CONFIG.format(""), encoding="cp1251")
    assert "note: c.toml: the file is not UTF-8" in cli("run", "c.toml").err
    Path("d.toml").write_text("# Опыт\n[generate]\ntaxa = 4\nseed = 1\n", encoding="cp1251")
    assert cli("run", "d.toml")[::2] == (0, "")


def test_a_guess_that_breaks_a_config_is_named(cli):
    # The second byte of this character is that of a backslash.
    Path("c.toml").write_text('[generate]\ntaxa = 4\nseed = 1\nlabel = "表"', encoding="cp932")
    assert "not UTF-8" in cli("run", "c.toml").err
    assert cli("run", "c.toml", "--encoding", "cp932", "--out", "out").code == 0
    assert results()[0]["source"] == "表"


def test_a_list_without_names_is_mentioned(cli):
    Path("names.txt").write_text("# none yet\n\n")
    assert "names.txt: the file has no names" in cli("paper.edgelist", "--taxa", "names.txt").err
