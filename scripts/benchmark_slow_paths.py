"""The inputs and options that cost most. Takes about two minutes."""

import tempfile
from pathlib import Path

import networkx as nx
from measuring import COMMAND, Targets, run

from orient_search.formats.writing import text_of
from orient_search.generation.generator import Shape, generate
from tests.reference import cacti


def report(name: str, *arguments: object) -> float:
    cost = run([*COMMAND, *arguments, "--json", "--quiet"])
    print(f"{name}: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB", flush=True)
    return cost.seconds


def main(path: Path) -> None:
    targets = Targets()
    for format, taxa in (("newick", 100_000), ("graphml", 100_000), ("dot", 1_000)):
        path.write_text(text_of(generate(Shape(taxa, taxa // 5, oriented=True), seed=1), format))
        report(f"{taxa:,} taxa from {format}", path)
    path.write_text(text_of(generate(Shape(3_000, 600), seed=1), "edgelist"))
    report("--spectrum, a random network of 3,000 taxa", path, "--spectrum")
    nx.write_edgelist(cacti.with_leaves(nx.cycle_graph(3_000)), path, data=False)
    report("--spectrum, one cycle of 3,000 taxa", path, "--spectrum")
    for length in (100, 300):
        nx.write_edgelist(cacti.ring_of_rings(length), path, data=False)
        plain = report(f"{length}-cycle of 6-cycles", path)
        for options in (["--top", "5"], ["--leaves", "free"]):
            seconds = report(" ".join(["the same with", *options]), path, *options)
            targets.at_most("time / plain search", seconds / plain, 5)
    targets.exit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder, "network"))
