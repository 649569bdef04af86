import csv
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
        [taxon, "1", "0.375", "1.5", "0", "3", "4"] for taxon in "AB"
    ]
    assert "37.5%  0       3     A" in ran.out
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
