"""What the accuracy scripts share: seeded truths with their data, and printing tables."""

import argparse
import random
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from statistics import mean

import evolving
import networkx as nx
import simulating
from joblib import Memory, Parallel, delayed
from simulating import History
from tqdm import tqdm

from orient_search.formats.genetic.reading import from_newick, read_data
from orient_search.graph import NO_DATA, Graph
from orient_search.models.choosing import Models

MANUAL = Path(__file__).resolve().parents[1] / "docs" / "accuracy.md"
TAXA, GENES, SNPS = 11, 1_000, 50_000
HARD_HEIGHTS, HARD_GAMMAS = (0.1, 0.6), (0.1, 0.5)

#: What one trial finds: for each row of a table, the values that go into each of its columns.
Findings = dict[str, dict[str, list[float]]]


class Truth:
    """A tree-child network of one block, or a "hard" one, whose cycles come as they may."""

    def __init__(self, kind: str, hybrids: int, seed: int, cache: Path | None = None) -> None:
        self.name, self.hybrids = f"{kind} {hybrids} {seed}", hybrids
        self.rng, self._memory = random.Random(self.name), Memory(cache, verbose=0)
        while not simulating.is_tree_child(network := self._drawn(kind)):
            pass
        ranges = (HARD_HEIGHTS, HARD_GAMMAS) if kind == "hard" else ()
        self.network, self.taxa = network, simulating.taxa_of(network)
        self.history = History.at_random(network, self.rng, *ranges)
        self._seed = self.rng.randrange(2**31)

    def _drawn(self, kind: str) -> nx.DiGraph:
        if kind != "hard" and self.hybrids:
            return simulating.random_network(TAXA, self.hybrids, self.rng)
        network = simulating.random_tree(TAXA, self.rng)
        for _ in range(self.hybrids):
            network = simulating.with_an_edge_added(network, self.rng)
        return network

    def _cached(self, key: str, make: Callable[[], object]):
        return self._memory.cache(_made, ignore=["make"])(f"{self.name} {key}", make)

    def gene_trees(self, genes: int = GENES) -> Models:
        trees = self._cached("trees", lambda: self.history.gene_trees(GENES, self._seed))
        return Models(from_newick(trees[:genes]))

    @cached_property
    def _genealogies(self):
        return self._cached("genealogies", lambda: self.history.genealogies(GENES, self._seed))

    def _sequences(self, flaw: str):
        return evolving.sequences(self.history, self._genealogies, flaw, self._seed)

    def estimated_trees(self, flaw: str = "no flaw") -> Models:
        def estimate() -> list[str]:
            return evolving.estimated_trees(self._sequences(flaw), self.taxa, self._seed)

        return Models(from_newick(self._cached(flaw, estimate)))

    def fasta(self, flaw: str = "no flaw", genes: int = GENES) -> str:
        return evolving.fasta(self._sequences(flaw)[:genes], self.taxa)

    def allele_counts(self) -> str:
        """As TreeMix takes them."""
        counts = self._cached("counts", lambda: self.history.allele_counts(SNPS, self._seed))
        cells = [f"{count},{simulating.ALLELES - count}" for count in range(simulating.ALLELES + 1)]
        rows = [self.taxa, *(map(cells.__getitem__, row) for row in counts.tolist())]
        return "".join(" ".join(row) + "\n" for row in rows)


def _made(key: str, make: Callable[[], object]) -> object:
    return make()


@contextmanager
def from_text(text: str, block_size: int | None = None) -> Iterator[Models]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "data.txt").write_text(text)
        yield Models(read_data([path], block_size=block_size))


def as_graph(network: nx.DiGraph, *, directed: bool) -> Graph:
    return Graph(
        dict.fromkeys(sorted(e if directed else tuple(sorted(e)) for e in network.edges), NO_DATA),
        directed,
    )


def chosen_parts(
    usage: str, parts: dict[Callable, int]
) -> Iterator[tuple[Callable, argparse.Namespace]]:
    """Each that the command line asks for. `parts` has their usual numbers of networks."""
    names = [part.__name__ for part in parts]
    parser = argparse.ArgumentParser(description=usage.splitlines()[0])
    parser.add_argument("--only", choices=names, action="append", help="one part; repeatable")
    parser.add_argument("--networks", type=int, help="for each kind of truth")
    parser.add_argument("--jobs", type=int, default=-1, help="by default, all cores")
    parser.add_argument("--cache", type=Path, help="a folder in which to keep the simulated data")
    parser.add_argument("--check", action="store_true", help="fail unless the manual has each row")
    arguments = parser.parse_args()
    for part, usual in parts.items():
        if part.__name__ in (arguments.only or names):
            networks = arguments.networks or usual
            yield part, argparse.Namespace(**vars(arguments) | {"networks": networks})


def run(
    trial: Callable[[Truth], Findings],
    kinds: Iterable[tuple[str, int]],
    arguments: argparse.Namespace,
) -> Findings:
    """The findings for each kind of truth and number of hybrids, over all seeds."""
    seeds = range(arguments.networks)
    truths = [Truth(*kind, seed, arguments.cache) for kind in kinds for seed in seeds]
    finished = Parallel(arguments.jobs, return_as="generator")(map(delayed(trial), truths))
    pooled: Findings = defaultdict(lambda: defaultdict(list))
    for findings in tqdm(finished, total=len(truths), disable=None):
        for row, columns in findings.items():
            for column, values in columns.items():
                pooled[row][column] += values
    return pooled


def per_cent(values: Sequence[float]) -> str:
    return f"{100 * mean(values):.0f}" if values else "-"


def print_table(rows: Sequence[Sequence[object]], *, check: bool = False) -> None:
    """The first row is the header. With `check`, fail unless the manual has the others."""
    header, *lines = (f"| {' | '.join(map(str, row))} |" for row in rows)
    print(header, "|---" * len(rows[0]) + "|", *lines, "", sep="\n", flush=True)
    if check and not set(lines) <= set(MANUAL.read_text(encoding="utf-8").splitlines()):
        sys.exit(f"{MANUAL.name} does not have these rows")
