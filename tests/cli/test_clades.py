import csv
import re
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

from orient_search import orientations, read_networks, score

REPLICATES = """
(O,((A,(B)#H1),(#H1,C)));
(O,((A,(B)#H7),(#H7,C)));
(O,((B,(A)#H2),(#H2,C)));
(O,(A,(B,C)));
"""


def table(name="clades.csv"):
    return {row["clade"]: row for row in csv.DictReader(Path(name).read_text().splitlines())}


def test_clades_go_by_their_taxa_and_share_ties(cli):
    ran = cli("-", "--outgroup", "O", "--not-hybrid", "C", "--clades=clades.csv", stdin=REPLICATES)
    assert [list(row.values()) for row in table().values()] == [
        ["A", "1", "0.375", "1.5", "0", "3", "4", "tau", "0.25", "1", "4"],
        ["B", "1", "0.375", "1.5", "0", "3", "4", "tau", "0.5", "2", "4"],
    ]
    assert list(table()["A"])[:7] == [
        "clade",
        "taxa",
        "share",
        "weight",
        "always",
        "tied",
        "networks",
    ]
    assert ran.out.splitlines()[-5:-2] == [
        "as given in the file  as chosen by tau  taxa below the hybrid",
        "50.0%                 37.5%             B",
        "25.0%                 37.5%             A",
    ]
    assert ran.out.endswith("Not bootstrap support.\n")
    assert "--clades" in cli("-", stdin=REPLICATES).out


def shares_by_enumeration(graph):
    by_placement = {
        frozenset(arc for arc in each.edges if each.in_degree[arc[1]] > 1): each
        for each in orientations(graph)
    }
    scored = [(score(each).p, each) for each in by_placement.values()]
    least = min(p for p, _ in scored)
    shares = Counter()
    for block in nx.biconnected_components(graph.to_undirected()):
        ways = {}
        for network in (each for p, each in scored if p == least):
            inside = network.subgraph(block)
            hybrids = [vertex for vertex in block if inside.in_degree[vertex] > 1]
            ways[frozenset(inside.in_edges(hybrids))] = {
                "|".join(sorted(v for v in nx.descendants(network, h) if not network[v]))
                for h in hybrids
            }
        counts = Counter(clade for way in ways.values() for clade in way)
        shares |= Counter({clade: count / len(ways) for clade, count in counts.items()})
    return shares


@pytest.mark.parametrize("seed", range(8))
def test_shares_equal_those_from_every_orientation(cli, seed):
    cli(
        "generate",
        "--taxa",
        6,
        "--cycles",
        3,
        "--level",
        1 + seed % 3,
        "--seed",
        seed,
        "-o",
        "a.el",
    )
    cli("a.el", "--clades", "clades.csv")
    found = {clade: float(row["share"]) for clade, row in table().items()}
    assert found == pytest.approx(dict(shares_by_enumeration(*read_networks("a.el"))))


@pytest.mark.parametrize("seed", range(6))
def test_clades_as_given_are_those_of_the_file_whatever_the_search_chose(cli, seed):
    shape = ["--taxa", 7, "--cycles", 3, "--level", 1 + seed % 3, "--seed", seed]
    cli("generate", *shape, "--oriented", "-o", "a.nwk")
    (network,) = read_networks("a.nwk")
    below = (nx.descendants(network, v) | {v} for v in network if network.in_degree[v] > 1)
    expected = {"|".join(sorted(v for v in each if not network[v])) for each in below}
    cli("a.nwk", "--clades", "clades.csv")
    assert {clade for clade, row in table().items() if row["as_given_count"] == "1"} == expected


def test_an_undirected_input_gives_no_clades(cli):
    assert "as given" not in cli("paper.edgelist", "--clades", "clades.csv").out.lower()
    assert (table()["3"]["as_given_share"], table()["3"]["as_given_networks"]) == ("", "0")


def test_stored_records_without_the_inputs_hybrids_are_counted_all_the_same(cli):
    Path("all.nwk").write_text(REPLICATES)
    batch = ["batch", "all.nwk", "--out", "out", "--jobs", 1, "--hybrid", "C", "--clades"]
    cli(*batch, "new.csv")
    stored = Path("out/results.jsonl")
    older = re.sub(r', "input_hybrids": {.*?}', "", stored.read_text())
    assert older != stored.read_text()
    stored.write_text(older)
    assert "(4 from an earlier run)" in cli(*batch, "old.csv").out
    assert table("old.csv") == table("new.csv")
    assert table("old.csv")["B"]["as_given_count"] == "2"


def test_a_batch_counts_as_a_search_does_and_says_what_it_left_out(cli):
    Path("all.nwk").write_text(REPLICATES + "(O,((A,((C)#H2)#H1),(#H1,(B,#H2))));\n((A,B);\n")
    cli("all.nwk", "--clades", "clades.csv")
    for _ in ("new", "resumed"):
        ran = cli("batch", "all.nwk", "--out", "out", "--clades", "out/clades.csv", "--jobs", 1)
        assert table("out/clades.csv") == table()
        assert "leaves out 1 network with no result" in ran.err
        assert "Hybrid clades in 5 networks" in ran.out
    assert cli("batch", "all.nwk", "--out", "out", "--clades", "out/summary.csv").code == 2


def test_different_taxa_get_a_warning(cli):
    assert "taxa differ" in cli("-", "--clades", "c.csv", stdin="(A,B,C);\n(A,B,D);").err
