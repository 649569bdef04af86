"""Files for qpGraph, ADMIXTOOLS 2 and PhyloNet keep p, and the rules of those programs' parsers."""

import random
import re
from collections import Counter
from decimal import Decimal

import networkx as nx
import pytest

from orient_search import UsageError
from orient_search.formats.writing import text_of
from orient_search.graph import Branch, Graph
from tests.formats.reading import graph, leaves
from tests.formats.test_writing import with_numbers
from tests.reference import switchings

AWKWARD = ["1KG", "Han.DG", "NA", "lock", "H0", "a-b", "é", "O'odham", "7", "0.5", "x" * 59]
AWKWARD += ["a b", "a,b", "#a", "a#b", "=a", "(a)", "a:b", "from", "edge", "root", "a;b", "[a]"]


def nearly_binary_arcs(rng):
    """Stems, roots of three children, hybrid taxa and hybrids of three parents all turn up."""
    arcs, room = [], {"v0": rng.choice([1, 2, 3])}
    for child in (f"v{number}" for number in range(1, rng.randint(4, 9))):
        free = [vertex for vertex, places in room.items() if places]
        for parent in rng.sample(free, min(len(free), rng.choice([1, 1, 1, 2, 3]))):
            arcs.append((parent, child))
            room[parent] -= 1
        room[child] = rng.choice([2, 2, 2, 2, 3])
    return arcs


def check_qpgraph(text):
    lines = [line.split() for line in text.splitlines()]
    assert lines[0][0] == "root"
    assert all(len(line.encode()) < 127 for line in text.splitlines())
    edges = [line for line in lines if line[0] == "edge"]
    assert len({name for _, name, _, _ in edges}) == len(edges)
    assert max(Counter(parent for _, _, parent, _ in edges).values()) <= 2
    for line in lines:
        if line[0] == "admix":
            kinds = [word[0].isascii() and word[0].isalpha() for word in line[2:]]
            assert kinds in ([True, True], [True, True, False, False])


def check_admixtools(text):
    network = nx.DiGraph(line.split("\t")[:2] for line in text.splitlines()[1:])
    assert "NA" not in network
    degrees = Counter((network.in_degree(v), network.out_degree(v)) for v in network)
    assert degrees.pop((0, 2)) == 1
    assert set(degrees) <= {(1, 0), (1, 1), (1, 2), (2, 1), (2, 2)}


def check_nexus(text):
    newick = re.fullmatch(r"#NEXUS\s+BEGIN NETWORKS;\sNetwork net1 = (\S+);\sEND;\s", text)[1]
    assert not re.search(r'[;"\[]', newick)
    unquoted = re.sub(r"'[^']*'", "", newick)
    assert not re.search(r"\.(?!\d)|#(?!H[1-9])", unquoted)
    sums = Counter()
    for tag, gamma in re.findall(r"#(H\d+):[^:,)]*::([\d.]+)", unquoted):
        sums[tag] += Decimal(gamma)
    assert set(sums.values()) <= {1}


@pytest.mark.parametrize(
    ("format", "check"),
    [("qpgraph", check_qpgraph), ("admixtools", check_admixtools), ("nexus", check_nexus)],
)
def test_what_is_written_suits_the_program_and_reads_back_with_the_same_p(format, check):
    rng, written = random.Random(format), 0
    for _ in range(150):
        network = with_numbers(nearly_binary_arcs(rng), rng)
        names = dict(zip(rng.sample(network.vertices(), 3), rng.sample(AWKWARD, 3), strict=True))
        network = network.renamed(names)
        if len(leaves(network)) < 2:
            continue
        try:
            text = text_of(network, format)
        except UsageError:
            continue
        check(text)
        again = graph(text)
        assert again.directed
        assert leaves(again) == leaves(network), text
        before, after = (switchings.spectrum(nx.DiGraph(list(g.edges))) for g in (network, again))
        assert before == after, text
        written += 1
    assert written > 50


def test_the_three_files_for_one_network():
    network = graph("(O:1,(Han.DG:2,(B:1)#H0:1:90:0.7)x:1,(C:1,#H0:::0.3)1y:1)r;")
    assert text_of(network, "qpgraph") == (
        "root v2\nlabel B B\nlabel C C\nlabel Han.DG Han.DG\nlabel O O\n"
        "edge e1 v2 O\nedge e2 v2 r\nedge e3 r x\nedge e4 x Han.DG\nedge e5 H0 B\n"
        "edge e6 r v1\nedge e7 v1 C\nadmix H0 x v1 0.7 0.3\n"
    )
    assert text_of(network, "admixtools").replace("\t", " ") == (
        "from to type weight\nv2 O edge 0.5\nv2 r edge 0.5\nr x edge 1\nx Han.DG edge 2\n"
        "x H0 admix 0.7\nv1 H0 admix 0.3\nH0 B edge 1\nr v1 edge 1\nv1 C edge 1\n"
    )
    assert text_of(network, "nexus").splitlines()[3] == (
        "Network net1 = ((C:1.0,#H1:::0.3):1.0,O:1.0,((B:1.0)#H1:1.0::0.7,'Han.DG':2.0):1.0);"
    )


def test_gammas_that_were_rounded_are_made_to_sum_to_one():
    check_nexus(text := text_of(graph("((A,(B)#H1:::0.667),(C,#H1:::0.334));"), "nexus"))
    assert ":::0.6663336663" in text


def test_a_hybrid_of_three_parents_becomes_two_that_give_each_parent_its_share():
    network = graph("((A,(B)#H1:::0.1)a,((C,#H1:::0.3)c,(D,#H1)d)x)r;")
    rows = {tuple(line.split("\t")) for line in text_of(network, "admixtools").splitlines()}
    assert {row for row in rows if row[2] == "admix"} == {
        ("a", "v1", "admix", "0.25"),
        ("c", "v1", "admix", "0.75"),
        ("v1", "H1", "admix", "0.4"),
        ("d", "H1", "admix", "0.6"),
    }


@pytest.mark.parametrize(
    ("format", "newick", "cause"),
    [
        ("qpgraph", "(O,(A,B,C)x);", "two children, .* but 'x' has 3 children: A, B, C"),
        ("admixtools", "(O,((A,B,#H1)x,(C)#H1));", "two children, but 'x' has 3 children"),
        ("qpgraph", "('Homo sapiens',B);", "'Homo sapiens', whose name holds a space"),
        ("qpgraph", f"({'é' * 30},B);", "longer than 59 bytes"),
        ("admixtools", "(NA,B);", "'NA', whose name is R's missing value"),
        ("nexus", "('a;b',B);", "PhyloNet cannot read the taxon 'a;b'"),
    ],
)
def test_what_a_program_cannot_take_is_refused_with_the_cause(format, newick, cause):
    with pytest.raises(UsageError, match=cause):
        text_of(graph(newick), format)


def test_a_network_too_large_for_qpgraph_is_refused():
    def heap(vertices):
        arcs = [(f"n{child // 2}", f"n{child}") for child in range(2, vertices + 1)]
        return Graph(dict.fromkeys(arcs, Branch()), directed=True)

    check_qpgraph(text_of(heap(200), "qpgraph"))
    with pytest.raises(UsageError, match="at most 200 vertices, and this network has 201"):
        text_of(heap(201), "qpgraph")
