"""Compare with Squirrel on alignments from level-1 networks, for a table of docs/accuracy.md.

    python scripts/compare_squirrel.py PYTHON [--networks N]

PYTHON is the interpreter of an environment that has physquirrel; this one needs msprime. Both
programs get the same FASTA file and the outgroup. Times are of the CPU, once a program is loaded.
"""

import argparse
import random
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import mean, median

import networkx as nx
from accuracy import GENES, TAXA, hybrids_of, print_rows
from simulating import GENE_LENGTH, OUTGROUP, History, random_network, taxa_of
from tqdm import tqdm

from orient_search import best_orientation, read_networks

#: For each path on its input, it prints the seconds that Squirrel takes and the network.
SQUIRREL = f"""
import sys, time, physquirrel
for path in sys.stdin:
    started = time.process_time()
    alignment = physquirrel.MSA.load(path.strip())
    network = physquirrel.squirrel_from_msa(alignment, outgroup="{OUTGROUP}")
    print(time.process_time() - started, network.to_string(format="enewick").strip(), flush=True)
"""


def is_same_graph(one: nx.DiGraph, other: nx.DiGraph) -> bool:
    """Whether two networks differ only in directions, and in the names of inner vertices."""
    copies = [network.to_undirected() for network in (one, other)]
    for graph in copies:
        nx.set_node_attributes(graph, {v: v for v, edges in graph.degree if edges == 1}, "taxon")
    return nx.is_isomorphic(*copies, node_match=lambda a, b: a.get("taxon") == b.get("taxon"))


def hybrid_clades(network: nx.DiGraph) -> list[list[str]]:
    """The taxa below each hybrid."""
    taxa = set(taxa_of(network))
    return sorted(sorted(taxa & nx.descendants(network, hybrid)) for hybrid in hybrids_of(network))


def oriented(network: nx.DiGraph, fasta: Path, truth: nx.DiGraph) -> tuple[float, float]:
    """The chance that we find the true hybrid on this network's graph, and the time."""
    started = time.process_time()
    best = best_orientation(network, data=fasta, outgroup=[OUTGROUP], jobs=1)
    seconds = time.process_time() - started
    tied = [each for each in best.fitting() if each.p == best.p]
    return mean(hybrid_clades(each.network) == hybrid_clades(truth) for each in tied), seconds


def trial(squirrel: subprocess.Popen, fasta: Path, truth: nx.DiGraph) -> tuple[float, ...]:
    print(fasta, file=squirrel.stdin, flush=True)
    its_seconds, newick = squirrel.stdout.readline().split(maxsplit=1)
    (inferred,) = read_networks(newick)
    assert taxa_of(inferred) == taxa_of(truth)
    on_true_graph, our_seconds = oriented(truth, fasta, truth)
    return (
        is_same_graph(inferred, truth),
        hybrid_clades(inferred) == hybrid_clades(truth),
        oriented(inferred, fasta, truth)[0],
        on_true_graph,
        float(its_seconds),
        our_seconds,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("python")
    parser.add_argument("--networks", type=int, default=100)
    arguments, trials = parser.parse_args(), defaultdict(list)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen([arguments.python, "-c", SQUIRREL], **pipes) as squirrel,
    ):
        for seed in tqdm(range(arguments.networks), disable=None):
            rng = random.Random(seed)
            truth = random_network(TAXA, 1, rng)
            sequences = History.at_random(truth, rng).sequences(max(GENES), seed)
            for genes in GENES:
                rows = (f">{t}\n{bases[: genes * GENE_LENGTH]}\n" for t, bases in sequences.items())
                (fasta := Path(folder) / f"{seed}-{genes}.fasta").write_text("".join(rows))
                trials[genes].append(trial(squirrel, fasta, truth))
    table = []
    for genes, outcomes in trials.items():
        *chances, its_seconds, our_seconds = zip(*outcomes, strict=True)
        per_cent = (f"{100 * mean(each):.0f}" for each in chances)
        times = (f"{median(each):.2f} s" for each in (its_seconds, our_seconds))
        table.append([f"{genes:,}", *per_cent, *times])
    print_rows(table, check=False)


if __name__ == "__main__":
    main()
