"""Files for qpGraph, ADMIXTOOLS 2 and PhyloNet keep the meaning, and those programs' rules."""

import itertools
import math
import random
import re
from collections import Counter
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest

from orient_search import UsageError
from orient_search.formats.writers import qpgraph
from orient_search.formats.writing import text_of
from orient_search.graph import Branch, Graph
from tests.formats.reading import graph, leaves
from tests.formats.test_writing import with_numbers
from tests.reference import switchings

AWKWARD = ["1KG", "Han.DG", "NA", "lock", "H0", "a-b", "é", "O'odham", "7", "0.5", "x" * 59]
AWKWARD += ["a b", "a,b", "#a", "a#b", "=a", "(a)", "a:b", "from", "edge", "root", "a;b", "[a]"]
AWKWARD += ["NaN", "NULL"]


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
    assert "NULL" not in text.split()
    assert all(len(line.encode()) < 127 for line in text.splitlines())
    edges = [line for line in lines if line[0] == "edge"]
    assert len({name for _, name, _, _ in edges}) == len(edges)
    assert max(Counter(parent for _, _, parent, _ in edges).values()) <= 2
    for line in lines:
        if line[0] == "admix":
            kinds = [word[0].isascii() and word[0].isalpha() for word in line[2:]]
            assert kinds in ([True, True], [True, True, False, False])
            below = [e for e in edges if e[2] == line[1]]
            below += [each for each in lines if each[0] == "admix" and line[1] in each[2:4]]
            assert len(below) == 1


def check_admixtools(text):
    network = nx.DiGraph(line.split("\t")[:2] for line in text.splitlines()[1:])
    assert not {"NA", "NaN"} & set(network)
    degrees = Counter((network.in_degree(v), network.out_degree(v)) for v in network)
    assert degrees.pop((0, 2)) == 1
    assert set(degrees) <= {(1, 0), (1, 1), (1, 2), (2, 1)}


def check_nexus(text):
    newick = re.fullmatch(r"#NEXUS\s+BEGIN NETWORKS;\sNetwork net1 = (\S+);\sEND;\s", text)[1]
    assert not re.search(r'[;"\[]', newick)
    unquoted = re.sub(r"'[^']*'", "", newick)
    assert not re.search(r"\.(?!\d)|#(?!H[1-9])", unquoted)
    sums = Counter()
    for tag, gamma in re.findall(r"#(H\d+):[^:,)]*::([\d.]+)", unquoted):
        sums[tag] += Decimal(gamma)
    assert set(sums.values()) <= {1}
    network = nx.DiGraph(list(graph(text).edges))
    for vertex in network:
        above, below = list(network.predecessors(vertex)), list(network.successors(vertex))
        is_doubling = len(above) == len(below) == 1 and network.has_edge(*above, *below)
        assert is_doubling or (len(above), len(below)) in {(0, 2), (1, 0), (1, 2), (2, 1)}


def displayed_trees(network, *, with_lengths):
    """The chance of each unrooted tree, given as its splits and, if wanted, their lengths."""
    whole, taxa, chances = nx.DiGraph(list(network.edges)), frozenset(leaves(network)), Counter()
    choices = [list(whole.in_edges(vertex)) for vertex in whole if whole.in_degree(vertex)]
    for arcs in itertools.product(*choices):
        tree, splits = nx.DiGraph(arcs), Counter()
        for arc in arcs:
            side = taxa & {arc[1], *nx.descendants(tree, arc[1])}
            length = Decimal(network.edges[arc].length or 0) if with_lengths else 1
            if length and side not in (taxa, set()):
                splits[frozenset({side, taxa - side})] += length
        shares = (float(network.edges[a].gamma or 1 / whole.in_degree(a[1])) for a in arcs)
        chances[frozenset(splits.items() if with_lengths else splits)] += math.prod(shares)
    return dict(+chances)


@pytest.mark.parametrize(
    ("format", "check"),
    [("qpgraph", check_qpgraph), ("admixtools", check_admixtools), ("nexus", check_nexus)],
)
def test_what_is_written_suits_the_program_and_reads_back_with_the_same_meaning(format, check):
    rng, written = random.Random(format), 0
    for _ in range(120):
        network = with_numbers(nearly_binary_arcs(rng), rng)
        names = dict(zip(rng.sample(network.vertices(), 3), rng.sample(AWKWARD, 3), strict=True))
        network = network.renamed(names)
        parents = Counter(child for _, child in network.edges)
        for arc, branch in network.edges.items():
            # Only PhyloNet has lengths on the edges into a hybrid.
            is_held = format == "nexus" or parents[arc[1]] == 1
            network.edges[arc] = branch._replace(length=is_held * (branch.length or "0.25"))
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
        before, after = (
            displayed_trees(g, with_lengths=format != "qpgraph") for g in (network, again)
        )
        assert after == pytest.approx(before), text
        if format != "nexus":
            before, after = (
                switchings.spectrum(nx.DiGraph(list(g.edges))) for g in (network, again)
            )
            assert before == after, text
        written += 1
    assert written > 40


def test_the_three_files_for_one_network():
    network = graph("(O:1,(Han:2,(B:1)#H0:1:90:0.7)x:1,(C:1,#H0:::0.3)1y:1)r;")
    assert text_of(network, "qpgraph") == (
        "root v2\nlabel O O\nlabel B B\nlabel C C\nlabel Han Han\n"
        "edge e1 v2 O\nedge e2 v2 r\nedge e3 r x\nedge e4 x Han\nedge e5 H0 B\n"
        "edge e6 r v1\nedge e7 v1 C\nadmix H0 x v1 0.7 0.3\n"
    )
    assert text_of(network, "admixtools").replace("\t", " ") == (
        "from to type weight\nv2 O edge 0.5\nv2 r edge 0.5\nr x edge 1\nx Han edge 2\n"
        "x H0 admix 0.7\nv1 H0 admix 0.3\nH0 B edge 1\nr v1 edge 1\nv1 C edge 1\n"
    )
    assert text_of(network, "nexus").splitlines()[3] == (
        "Network net1 = (O:1.0,((C:1.0,#H1:::0.3):1.0,((B:1.0)#H1:1.0::0.7,Han:2.0):1.0):0.0);"
    )


@pytest.mark.parametrize(
    ("newick", "rooting", "first"),
    [
        ("(A,B,(C,Z));", ["--outgroup", "Z"], "Z"),
        ("(A,B,(C,(Y,Z)));", ["--outgroup", "Z", "--outgroup", "Y"], "Y"),
        ("((((B)#H1,C),(D,E)),(Z,#H1));", ["--keep-root", "--keep-hybrids"], "Z"),
    ],
)
def test_the_outgroup_is_qpgraphs_first_label(cli, newick, rooting, first):
    Path("in.nwk").write_text(newick)
    assert cli("in.nwk", *rooting, "-o", "out.graph").code == 0
    assert Path("out.graph").read_text().splitlines()[1] == f"label {first} {first}"


def test_a_hybrid_with_two_children_gets_an_edge_for_its_drift():
    network = graph("((A:1,(B:1,C:1)h#H1:::0.25)a:1,(D:1,h#H1)d:1)r;")
    assert {"a v1 admix 0.25", "d v1 admix 0.75", "v1 h edge 0", "h B edge 1"} <= set(
        text_of(network, "admixtools").replace("\t", " ").splitlines()
    )


def test_phylonet_gets_a_binary_network_whose_new_edges_have_no_length():
    network = graph("(((A:1):2,(B,C:1)#H1:3::0),(D,#H1:::0),(E,#H1:4::1));")
    again = graph(text := text_of(network, "nexus"))
    check_nexus(text)
    lengths = Counter(branch.length for branch in again.edges.values() if branch.length)
    assert lengths == {"0.0": 3, "1.0": 1, "3.0": 2, "4.0": 1}
    assert sorted(b.gamma for b in again.edges.values() if b.gamma) == ["0", "0.5", "0.5", "1"]


@pytest.mark.parametrize("hybrids", [100, 101])
def test_qpgraph_takes_a_hundred_hybrids_below_a_vertex(hybrids, monkeypatch):
    monkeypatch.setattr(qpgraph, "_MOST_VERTICES", 1000)
    arcs = [("r", "x"), ("r", "h0"), (f"h{hybrids}", "A"), ("x", "B")]
    arcs += [(parent, f"h{n + 1}") for n in range(hybrids) for parent in ("x", f"h{n}")]
    network = Graph(dict.fromkeys(arcs, Branch()), directed=True)
    if hybrids == 100:
        assert text_of(network, "qpgraph").count("admix") == 100
    else:
        with pytest.raises(UsageError, match="besides 100 hybrids"):
            text_of(network, "qpgraph")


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
        ("admixtools", "(NaN,B);", "'NaN', whose name is R's missing value"),
        ("qpgraph", "(NULL,B);", "'NULL', whose name stands for no population"),
        *[("nexus", f"('a{mark}b',B);", "holds one of") for mark in [*".*|/+", "''"]],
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
