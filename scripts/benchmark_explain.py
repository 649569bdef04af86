"""The whole command with --explain against the same without it. Takes about two minutes.

python scripts/benchmark_explain.py [TAXA]
"""

import sys
import tempfile
from pathlib import Path

import networkx as nx
from measuring import COMMAND, Targets, run

from orient_search.formats.networkx_graphs import to_networkx
from orient_search.formats.writing import text_of
from orient_search.generation.generator import Shape, generate
from tests.reference import cacti

TARGET = 5


def compare(targets: Targets, name: str, *arguments: object) -> None:
    command = [*COMMAND, *arguments, "--json", "--quiet"]
    plain, explained = run(command), run([*command, "--explain"])
    print(f"{name}: {plain.seconds:.1f} s; {explained.seconds:.1f} s, {explained.megabytes:.0f} MB")
    targets.at_most("--explain / plain", explained.seconds / plain.seconds, TARGET)


def main(path: Path, taxa: int) -> None:
    targets = Targets()
    graph = generate(Shape(taxa, cycles=taxa // 5, oriented=True), seed=1)
    network = to_networkx(graph)
    leaves = sorted(vertex for vertex, children in network.out_degree if not children)
    hybrid = min(vertex for vertex, parents in network.in_degree if parents > 1)
    admixed = min(nx.descendants(network, hybrid).intersection(leaves))
    path.write_text(text_of(graph, "newick"))
    for options in (
        [],
        ["--leaves", "free"],
        ["--outgroup", leaves[0]],
        ["--class", "tree-child", "--admixed", admixed],
    ):
        compare(targets, " ".join([f"{taxa:,} taxa, rooted", *options]), path, *options)
    for name, shape in (
        ("the same, unrooted", network),
        (f"a chain of {taxa // 2:,} cycles", cacti.chain_of_cycles(taxa // 2)),
        (f"one cycle of {taxa:,} taxa", cacti.with_leaves(nx.cycle_graph(taxa))),
        (f"{taxa // 3:,} cycles at one vertex", cacti.flower(taxa // 3)),
    ):
        nx.write_edgelist(shape, path, data=False)
        compare(targets, name, path)
    targets.exit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder, "network"), int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
