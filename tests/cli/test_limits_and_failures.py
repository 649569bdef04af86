"""The time limit holds wherever the time goes, and what is said of a failure is of use."""

import re
import time
from pathlib import Path

import pytest

from orient_search import LimitError, best_orientation, score
from orient_search.deadline import Deadline
from orient_search.errors import TimeLimitError
from orient_search.formats.genetic.gene_trees import TreeCollector
from orient_search.formats.genetic.reading import from_newick
from orient_search.scoring import scorer

NETWORK = "(O,((A,(B,(C)#H1)),((#H1,D),E)));\n"


@pytest.fixture(autouse=True)
def _files(folder):
    Path("net.nwk").write_text(NETWORK)
    Path("two.nwk").write_text(NETWORK * 2)
    Path("genes.tre").write_text("(O,((A,(B,C)),(D,E)));")


@pytest.fixture
def _slow_reading(monkeypatch):
    monkeypatch.setattr(TreeCollector, "add", lambda *_: [time.sleep(0.01) for _ in range(999)])


@pytest.mark.usefixtures("_slow_reading")
@pytest.mark.parametrize(
    "command",
    [["net.nwk"], ["two.nwk"], ["score", "net.nwk"], ["batch", "net.nwk", "--out", "out"]],
)
def test_reading_data_counts_towards_the_limit(cli, command):
    ran = cli(*command, "--data", "genes.tre", "--time-limit", 0.05)
    assert ran.code == 5
    assert ran.err.endswith("reached while the input was being read. Raise --time-limit\n")
    assert ran.err.count("error") == 1


@pytest.mark.usefixtures("_slow_reading")
@pytest.mark.parametrize("function", [best_orientation, score])
def test_reading_data_counts_towards_the_limit_in_python(function):
    with pytest.raises(LimitError, match="being read"):
        function("net.nwk", data="genes.tre", time_limit=0.05)


def test_the_limit_is_polled_within_one_large_gene_tree():
    class Impatient(Deadline):
        polls = 0

        def check(self):
            self.polls += 1
            if self.polls == 4:
                raise TimeLimitError("enough")

    taxa = [f"t{number}" for number in range(40)]
    tree = "(" * 3999 + "t0" + "".join(f",{taxon})" for taxon in (taxa * 100)[1:]) + ";"
    with pytest.raises(TimeLimitError):
        from_newick([tree]).support(taxa, [[[taxon] for taxon in taxa]], None, Impatient())


@pytest.mark.parametrize(
    ("given", "advised"),
    [
        ("", "outgroup hybrid not-hybrid class best-effort"),
        ("--outgroup O --class tree-child --best-effort", "hybrid not-hybrid"),
        ("--keep-root --keep-hybrids --method frontier", "best-effort"),
        ("--keep-root --keep-hybrids --best-effort", ""),
        ("--outgroup O --hybrid H1 --top 3 --method exhaustive", "method top class best-effort"),
    ],
)
def test_the_advice_at_a_limit_suits_the_options_that_were_given(cli, monkeypatch, given, advised):
    monkeypatch.setattr(scorer, "specificity", lambda *_: Deadline(-1).check())
    said = cli("net.nwk", *given.split()).err
    assert re.findall(r"--([a-z-]+)", said) == ["time-limit", *advised.split()]


def test_one_reason_for_many_failures_is_said_once(cli):
    broken = [f"((a,b{number}:x),c);\n" for number in range(20)]
    Path("many.nwk").write_text("".join([NETWORK, *broken, "((a,b),c));"]))
    ran = cli("many.nwk", "--json")
    first, other, rest = ran.err.splitlines()
    assert "network 2: line 2" in first
    assert "network 22: line 22" in other
    assert "many.nwk: 19 more networks failed for the same reason as network 2: 3, 4" in rest
    assert sum("error" in record for record in ran.records) == 21
    assert cli("batch", "many.nwk", "--out", "out", "--jobs", 1).err.count("error:") == 2
