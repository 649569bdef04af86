"""Compare `refine` with Squirrel on alignments from level-1 networks, for docs/accuracy.md.

    python scripts/compare_squirrel.py PYTHON [--networks N] [--cache FOLDER]

PYTHON is the interpreter of an environment that has physquirrel; this one needs msprime. Both
programs get the same FASTA file and the outgroup. Times are of the CPU, once a program is loaded.
"""

import argparse
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

import networkx as nx
from simulating import OUTGROUP, hybrids_of, is_same, taxa_of
from tqdm import tqdm
from trials import Truth, per_cent, print_table

from orient_search import read_networks
from orient_search.deadline import NO_DEADLINE
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.refine import refine
from orient_search.formats.genetic.reading import read_data
from orient_search.models.choosing import Models

GENES = (30, 100, 1_000)
#: For each path on its input, it prints the seconds that Squirrel takes and the network.
SQUIRREL = f"""
import sys, time, physquirrel
for path in sys.stdin:
    started = time.process_time()
    alignment = physquirrel.MSA.load(path.strip())
    network = physquirrel.squirrel_from_msa(alignment, outgroup="{OUTGROUP}")
    print(time.process_time() - started, network.to_string(format="enewick").strip(), flush=True)
"""


def hybrid_clades(network: nx.DiGraph) -> list[list[str]]:
    """The taxa below each hybrid."""
    taxa = set(taxa_of(network))
    return sorted(sorted(taxa & nx.descendants(network, hybrid)) for hybrid in hybrids_of(network))


def by_squirrel(squirrel: subprocess.Popen, fasta: Path) -> tuple[nx.DiGraph, float]:
    print(fasta, file=squirrel.stdin, flush=True)
    seconds, newick = squirrel.stdout.readline().split(maxsplit=1)
    (network,) = read_networks(newick)
    return network, float(seconds)


def by_refine(fasta: Path, hybrids: int | None) -> tuple[nx.DiGraph, float]:
    """Like Squirrel, it keeps to level 1."""
    options = ModelOptions(outgroup=(OUTGROUP,), max_level=1, hybrids=hybrids)
    started = time.process_time()
    answer = refine(None, options, Models(read_data([fasta])), NO_DEADLINE)
    return nx.DiGraph(list(answer.best.graph.edges)), time.process_time() - started


def judged(truth: nx.DiGraph, network: nx.DiGraph, seconds: float) -> tuple[bool, bool, float]:
    assert taxa_of(network) == taxa_of(truth)
    has_the_edges = is_same(network.to_undirected(), truth.to_undirected())
    return has_the_edges, hybrid_clades(network) == hybrid_clades(truth), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("python")
    parser.add_argument("--networks", type=int, default=30)
    parser.add_argument("--cache", type=Path, help="a folder in which to keep the simulated data")
    arguments, outcomes = parser.parse_args(), defaultdict(list)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen([arguments.python, "-c", SQUIRREL], **pipes) as squirrel,
    ):
        for seed in tqdm(range(arguments.networks), disable=None):
            truth = Truth("tree-child", 1, seed, arguments.cache)
            for genes in GENES:
                (fasta := Path(folder) / f"{seed}-{genes}.fasta").write_text(
                    truth.fasta(genes=genes)
                )
                answers = by_squirrel(squirrel, fasta), by_refine(fasta, None), by_refine(fasta, 1)
                outcomes[genes].append([judged(truth.network, *answer) for answer in answers])
    rows = [["Genes", "Edges are right", "Hybrid is right", "Median seconds"]]
    for genes, pairs in outcomes.items():
        cells = []
        for program in zip(*pairs, strict=True):
            edges, hybrid, seconds = zip(*program, strict=True)
            cells.append([per_cent(edges), per_cent(hybrid), f"{median(seconds):.2f}"])
        rows.append([f"{genes:,}", *map("/".join, zip(*cells, strict=True))])
    print("Each cell is Squirrel's/ours/ours with --hybrids 1.")
    print_table(rows)


if __name__ == "__main__":
    main()
