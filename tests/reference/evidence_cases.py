"""Small random networks with constraints and data, from none supported to contradictory."""

import random
from collections.abc import Callable
from itertools import combinations, permutations
from typing import NamedTuple

import networkx as nx

from orient_search.search.options import SearchOptions
from tests.reference import cacti, directions, quartets, tangles

_LEVELS = [[1], [2], [2], [3], [3], [4], [1, 1], [1, 1], [2, 1], [2, 1], [2, 2], [1, 1, 1]]


class Data(NamedTuple):
    kind: str
    text: str
    loci: int | None
    #: From the taxa of four sides to the z of their three pairings.
    z_values: Callable


class Case(NamedTuple):
    given: nx.Graph
    options: SearchOptions
    data: Data
    #: Undirected, with the leaves of `taxa` and the root of `outgroup` added.
    graph: nx.Graph
    #: Every orientation of it that keeps its leaves.
    orientations: list
    #: The input's own orientation, and the root that the options ask for.
    own: nx.DiGraph | None
    root: str | None


def random_case(seed, most_inner_edges):
    rng, orientations = random.Random(seed), []
    while not orientations:
        graph = _random_graph(rng, most_inner_edges)
        orientations = keeping_leaves(graph)
    taxa = sorted(directions.taxa_of(orientations[0]))
    inner = sorted(set(graph).difference(taxa))
    own = rng.choice(orientations) if rng.random() < 0.5 else None
    given, data = own or graph, _random_data(rng, orientations, taxa, own)
    strictness = rng.choice([0, 0.15, 0.3])

    def some(pool):
        size = rng.choice([1, 1, 2]) if rng.random() < strictness else 0
        return tuple(rng.sample(pool, min(size, len(pool))))

    options = {"hybrid": some(inner), "not_hybrid": some(inner)}
    options |= {"admixed": some(taxa), "unadmixed": some(taxa)}
    options["network_class"] = (*some(["tree-child", "stack-free"]), None)[0]
    options["keep_hybrids"] = bool(own) and rng.random() < 0.1
    rooting, root = rng.choice(["root", "outgroup", "keep_root", "taxa", None, None]), None
    if rooting == "root":
        root = options["root"] = rng.choice(inner)
    elif rooting == "keep_root" and own:
        root, options["keep_root"] = directions.root_of(own), True
    elif rooting == "outgroup" and graph.degree(stem := min(graph[taxa[0]])) > 2:
        root, options["outgroup"], graph = "root", (taxa[0],), graph.copy()
        graph.remove_edge(stem, taxa[0])
        nx.add_path(graph, [stem, root, taxa[0]])
        orientations = keeping_leaves(graph)
    elif rooting == "taxa" and not own and graph.degree(stem := min(graph[taxa[0]])) > 2:
        # The input has the taxon on an inner vertex, which the search gives a leaf again.
        given = nx.relabel_nodes(graph.subgraph(set(graph) - {taxa[0]}), {stem: taxa[0]})
        graph = nx.relabel_nodes(graph, {stem: f"{taxa[0]}_node"})
        options |= {"taxa": (taxa[0],), "hybrid": (), "not_hybrid": ()}
        orientations = keeping_leaves(graph)
    top, min_z = rng.choice([None, 2, 5, 40]), rng.choice([None, None, 0.55, 1.55, 4.55])
    options = SearchOptions(top=top, min_z=min_z, explain=True, **options)
    return Case(given, options, data, graph, orientations, own, root)


def keeping_leaves(graph):
    """Every acyclic orientation that has one root, and the graph's leaves for its only sinks.

    Both directions of each edge are tried in turn, and a vertex is judged after its last edge.
    """
    edges = sorted(map(sorted, graph.edges), key=lambda e: (min(map(graph.degree, e)), e))
    last_edge = {vertex: position for position, edge in enumerate(edges) for vertex in edge}
    found, stack = [], [((), 0)]
    while stack:
        arcs, roots = stack.pop()
        if len(arcs) == len(edges):
            found.append(nx.DiGraph(list(arcs)))
            continue
        for tail, head in permutations(edges[len(arcs)]):
            is_root = last_edge[tail] == len(arcs) and all(v != tail for _, v in arcs)
            is_sink = last_edge[head] == len(arcs) and all(v != head for v, _ in arcs)
            keeps_leaves = graph.degree(tail) > 1 and is_sink == (graph.degree(head) == 1)
            if keeps_leaves and roots + is_root < 2 and tail not in _below(head, arcs):
                stack.append(((*arcs, (tail, head)), roots + is_root))
    return found


def _below(vertex, arcs):
    reached = [vertex]
    for each in reached:
        reached += [head for tail, head in arcs if tail == each and head not in reached]
    return reached


def _random_graph(rng, most_inner_edges):
    """A binary tangle, a cactus, or blocks that may share vertices and have polytomies."""
    style = rng.random()
    while True:
        if style < 0.2:
            graph = tangles.binary_tangle(rng.randint(1, 4), rng.randint(5, 8), rng.random())
        elif style < 0.3:
            graph = tangles.joined_tangles([1, rng.randint(1, 2)], rng.randint(4, 6), rng.random())
        elif style < 0.45:
            graph = cacti.random_cactus(rng, rng.randint(1, 4), leaf_chance=0.9, longest=8)
        else:
            levels = [*rng.choice(_LEVELS), *[0] * rng.randrange(3)]
            rng.shuffle(levels)
            leaf_chance, longest = rng.choice([0.9, 1.3, 1.8]), rng.randint(4, 7)
            graph = tangles.random_network(rng, levels, leaf_chance=leaf_chance, longest=longest)
        taxa = sum(degree == 1 for _, degree in graph.degree)
        if 5 <= taxa <= 10 and len(graph) <= graph.size() <= taxa + most_inner_edges:
            return graph


def _random_data(rng, orientations, taxa, own):
    """Mostly from the trees of one orientation, but also of several, or of none."""
    sources = [own] if own and rng.random() < 0.3 else [rng.choice(orientations)]
    sources += rng.choices(orientations, k=rng.choice([0, 0, 1, 3]))
    trees = [_displayed_tree(rng.choice(sources), rng) for _ in range(rng.randint(2, 7))]
    trees += [_random_tree(taxa, rng) for _ in range(rng.choice([0, 0, 0, 1, 4]))]
    return rng.choice([_gene_trees, _gene_trees, _alignment, _table])(rng, trees, taxa)


def _displayed_tree(network, rng):
    parent = {v: rng.choice(sorted(network.pred[v])) for v in sorted(network) if network.pred[v]}

    def grown(vertex):
        children = (grown(child) for child in sorted(network[vertex]) if parent[child] == vertex)
        return _joined(children) if network[vertex] else vertex

    return grown(directions.root_of(network))


def _joined(subtrees):
    kept = tuple(filter(None, subtrees))
    return kept[0] if len(kept) == 1 else kept


def _random_tree(taxa, rng):
    forest = list(taxa)
    while len(forest) > 1:
        rng.shuffle(forest)
        size = rng.choice([2, 2, 2, 3])
        forest[:size] = [tuple(forest[:size])]
    return forest[0]


def _untidy(tree, rng, taxa):
    """A copy with taxa missing, repeated and unknown."""
    if not isinstance(tree, str):
        return _joined(_untidy(child, rng, taxa) for child in tree)
    return rng.choices([tree, (), (tree, rng.choice(taxa)), (tree, "stranger")], [20, 1, 1, 1])[0]


def _newick(tree):
    return tree if isinstance(tree, str) else f"({','.join(map(_newick, tree))})"


def _gene_trees(rng, trees, taxa):
    untidy = [_untidy(tree, rng, taxa) for tree in trees[: rng.choice([0, 3])]]
    pool = trees + [tree for tree in untidy if len(quartets.leaves(tree)) > 3]
    genes = [trees[0], *rng.choices(pool, k=rng.choice([5, 25, 60, 150]))]
    z_values = quartets.z_from_loci([[tree] for tree in genes], quartets.share_of_tree)
    return Data("trees", "".join(_newick(tree) + ";\n" for tree in genes), len(genes), z_values)


def _alignment(rng, trees, taxa):
    def pattern(tree):
        while rng.random() < 0.6 or len(quartets.leaves(tree)) == len(taxa):
            if not (below := [child for child in tree if not isinstance(child, str)]):
                break
            tree = rng.choice(below)
        clade, (old, new) = quartets.leaves(tree), rng.sample("ACGT", 2)
        codes = (new if taxon in clade else old for taxon in taxa)
        noisy = (rng.choice("ARYKN-") if rng.random() < 0.05 else code for code in codes)
        return tuple(zip(taxa, noisy, strict=True))

    patterns = [pattern(tree) for tree in rng.choices(trees, k=14)]
    sites = [tuple((taxon, "A") for taxon in taxa)]
    sites += rng.choices(patterns, k=rng.choice([20, 127, 128, 400]))
    rows = (f">{t}\n{''.join(site[n][1] for site in sites)}\n" for n, t in enumerate(taxa))
    loci = quartets.runs_of(sites)
    z_values = quartets.z_from_loci(loci, quartets.share_of_site)
    return Data("alignment", "".join(rows), len(loci), z_values)


def _table(rng, trees, taxa):
    rows, lines = {}, ["t1,t2,t3,t4,CF12_34,CF13_24,CF14_23,ngenes"]
    noise, sizes = rng.choice([0.05, 0.5, 50]), rng.choice([[10], [20, 50], [100, 200]])
    for four in combinations(taxa, 4):
        if len(rows) > 1 and rng.random() < 0.15:
            continue
        four, genes = tuple(rng.sample(four, 4)), rng.choice(sizes)
        weights = [
            noise * rng.random() + sum(quartets.share_of_tree(tree, *sides) for tree in trees)
            for sides in quartets.pairings(*({taxon} for taxon in four))
        ]
        drawn = rng.choices(range(3), weights, k=genes)
        rows[four] = [drawn.count(pairing) for pairing in range(3)]
        lines.append(",".join(map(str, [*four, *(n / genes for n in rows[four]), genes])))
    return Data("cf", "\n".join(lines) + "\n", None, quartets.z_from_table(rows))
