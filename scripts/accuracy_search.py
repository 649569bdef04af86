"""Measure how often `search` finds the true hybrids, by conflicts and tau. It needs msprime.

    python scripts/accuracy_search.py [--networks N] [--jobs N]

The search is told the undirected graph and the root. Where several placements tie, each counts for
an equal share, so the tie rule plays no part.
"""

import argparse
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from statistics import mean
from typing import NamedTuple

import networkx as nx
from joblib import Parallel, delayed
from simulating import History, hybrids_of, is_tree_child, random_network, smoothed, taxa_of
from tqdm import tqdm
from trials import TAXA, print_table

from orient_search.deadline import NO_DEADLINE
from orient_search.evidence.data import Data
from orient_search.formats.genetic.reading import from_newick
from orient_search.graph import NO_DATA, Graph
from orient_search.parallel import Workers
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve

GENES = (30, 100, 1_000)
#: A network of level 1 is always tree-child.
TRUTHS = [("tree-child", level) for level in (1, 2, 3, 4)]
TRUTHS += [("not tree-child", level) for level in (2, 3, 4)]
CLAIMS = ("Compatible", "Truth is", "Called certain", "Wrongly", "Conflicts remain")


class Outcome(NamedTuple):
    """One search. Without data, every placement is compatible."""

    compatible: int
    truth_is_compatible: bool
    #: The chance that the truth is tau's pick among the compatible placements.
    by_tau: float
    has_conflicts: bool
    hybrids: int
    #: How many vertices are reported as certain hybrids, rightly and wrongly.
    rightly_certain: int
    wrongly_certain: int

    @property
    def by_guess(self) -> float:
        return self.truth_is_compatible / self.compatible


def outcome(truth: nx.DiGraph, data: Data | None, root: str = "root") -> Outcome:
    """The truth is given as the input, which sways nothing but the choice among ties."""
    graph, options = Graph(dict.fromkeys(truth.edges, NO_DATA), True), SearchOptions(root=root)
    solution = solve(pose(graph, options, NO_DEADLINE, data), options, NO_DEADLINE, Workers(1))
    by_tau = solution.own_is_best / solution.tied_placements
    hybrids = hybrids_of(truth)
    if (findings := solution.findings) is None:
        return Outcome(solution.size.placements, True, by_tau, False, len(hybrids), 0, 0)
    certain = {vertex for block in findings.blocks for vertex in block.certain}
    return Outcome(
        findings.compatible,
        findings.input_conflicts == findings.conflicts,
        by_tau,
        findings.conflicts > 0,
        len(hybrids),
        len(certain & hybrids),
        len(certain - hybrids),
    )


def with_a_taxon_moved(network: nx.DiGraph) -> Iterator[nx.DiGraph]:
    """Each way to move a taxon from its edge of the block to one that touches it."""
    taxa = taxa_of(network)
    for taxon in taxa:
        (stem,) = network.pred[taxon]
        if (
            rest := smoothed(nx.DiGraph(nx.restricted_view(network, [taxon], [])), (stem,))
        ) is None:
            continue
        neighbours = set(nx.all_neighbors(network, stem))
        for parent, child in sorted(rest.edges):
            if len(neighbours & {parent, child}) == 1 and parent != "root" and child not in taxa:
                moved = rest.copy()
                moved.remove_edge(parent, child)
                moved.add_edges_from([(parent, stem), (stem, child), (stem, taxon)])
                yield moved


def with_an_edge_missing(network: nx.DiGraph) -> Iterator[nx.DiGraph]:
    """Each way to leave out one edge into a hybrid, if another hybrid remains."""
    if len(hybrids := sorted(hybrids_of(network))) > 1:
        for edge in sorted(network.in_edges(hybrids)):
            if rest := smoothed(nx.DiGraph(nx.restricted_view(network, [], [edge])), edge):
                yield rest


ERRORS = {"a taxon is misplaced": with_a_taxon_moved, "an edge is missing": with_an_edge_missing}


def trial(kind: str, level: int, seed: int) -> dict[tuple[str, int, int], Outcome]:
    """The outcomes for one network, by kind of graph, level and number of genes."""
    rng = random.Random(f"{kind} {level} {seed}")
    network = random_network(TAXA, level, rng)
    while is_tree_child(network) != (kind == "tree-child"):
        network = random_network(TAXA, level, rng)
    trees = History.at_random(network, rng).gene_trees(max(GENES), rng.randrange(2**31))
    data = {0: None} | {genes: from_newick(trees[:genes]) for genes in GENES}
    outcomes = {(kind, level, genes): outcome(network, each) for genes, each in data.items()}
    for error, variants in ERRORS.items():
        if kind == "tree-child" and (wrong := list(variants(network))):
            outcomes[error, level, max(GENES)] = outcome(rng.choice(wrong), data[max(GENES)])
    return outcomes


def per_cent(outcomes: list[Outcome], measure: Callable[[Outcome], float]) -> str:
    return f"{100 * mean(map(measure, outcomes)):.0f}"


def whole_placement(outcomes: list[Outcome]) -> str:
    by_tau, by_guess = (lambda each: each.by_tau), (lambda each: each.by_guess)
    return f"{per_cent(outcomes, by_tau)} ({per_cent(outcomes, by_guess)})"


def claims(outcomes: list[Outcome]) -> list[str]:
    """The cells that say how far the report can be believed."""
    right = sum(each.rightly_certain for each in outcomes)
    wrong = sum(each.wrongly_certain for each in outcomes)
    return [
        f"{mean(each.compatible for each in outcomes):.1f}",
        per_cent(outcomes, lambda each: each.truth_is_compatible),
        f"{100 * right / sum(each.hybrids for each in outcomes):.0f}",
        f"{wrong} of {right + wrong}",
        per_cent(outcomes, lambda each: each.has_conflicts),
    ]


def tables(results: dict[tuple[str, int, int], list[Outcome]]) -> Iterator[list[list[object]]]:
    picks = [f"Right by tau (by a guess), {genes:,} genes" for genes in (0, *GENES)]
    yield [["Truth", "Level", "Placements", *picks]] + [
        [
            *truth,
            f"{mean(each.compatible for each in results[*truth, 0]):.0f}",
            *(whole_placement(results[*truth, genes]) for genes in (0, *GENES)),
        ]
        for truth in TRUTHS
    ]
    yield [["Truth", "Level", "Genes", *CLAIMS]] + [
        [*truth, f"{genes:,}", *claims(results[*truth, genes])]
        for genes in GENES[1:]
        for truth in TRUTHS
    ]
    yield [["Error", "Level", *CLAIMS]] + [
        [error, level, *claims(outcomes)]
        for (error, level, _), outcomes in sorted(results.items())
        if error in ERRORS
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--networks", type=int, default=100, help="of each kind and level")
    parser.add_argument("--jobs", type=int, default=-1, help="by default, all cores")
    arguments = parser.parse_args()
    tasks = [delayed(trial)(*truth, seed) for truth in TRUTHS for seed in range(arguments.networks)]
    finished = Parallel(arguments.jobs, return_as="generator")(tasks)
    results = defaultdict(list)
    for outcomes in tqdm(finished, total=len(tasks), disable=None):
        for key, each in outcomes.items():
            results[key].append(each)
    for rows in tables(results):
        print_table(rows)


if __name__ == "__main__":
    main()
