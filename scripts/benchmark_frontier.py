"""Frontier search on large and awkward networks, against networkx just reading one.

The floor is the time for a Python process to read the 100,000-taxon edge list with networkx and
list its biconnected components. Takes about three minutes.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import networkx as nx
from measuring import COMMAND, SEEDS, Caps, Cost, Spread, Targets, in_turns, run

from orient_search.formats.networkx_graphs import to_networkx
from orient_search.generation.generator import Shape, generate
from tests.reference import cacti

FLOOR = "import sys, networkx as nx; list(nx.biconnected_components(nx.read_edgelist(sys.argv[1])))"


def level_one(taxa: int, seed: int = 1) -> nx.Graph:
    return to_networkx(generate(Shape(taxa, cycles=taxa // 5), seed=seed))


SHAPES = {
    "caterpillar of 100,000 taxa": lambda: cacti.with_leaves(nx.path_graph(100_000)),
    "star of 100,000 taxa": lambda: nx.star_graph(100_000),
    "chain of 10,000 cycles": lambda: cacti.chain_of_cycles(10_000),
    "one cycle of 10,000 taxa": lambda: cacti.with_leaves(nx.cycle_graph(10_000)),
    "3,000 cycles at one vertex": lambda: cacti.flower(3_000),
    "300-cycle of 6-cycles": lambda: cacti.ring_of_rings(300),
}


def searched(name: str, graph: nx.Graph, path: Path, repeats: int = 1) -> Cost:
    nx.write_edgelist(graph, path, data=False)
    cost = min(run([*COMMAND, path, "--json"]) for _ in range(repeats))
    print(f"{name}: {cost.seconds:.2f} s, {cost.megabytes:.0f} MB")
    return cost


def main(path: Path) -> None:
    targets, caps, seconds = Targets(), Caps(seconds=30), []
    for seed in SEEDS:
        nx.write_edgelist(level_one(10_000, seed), path, data=False)
        seconds.append(caps.cpu_seconds([*COMMAND, path, "--json"]))
    print(f"CPU seconds for 10,000 taxa: {Spread.of(seconds)}; {caps}", flush=True)
    small = searched("10,000 taxa, 2,000 cycles", level_one(10_000), path, repeats=3)
    nx.write_edgelist(level_one(100_000), path, data=False)
    commands = [*COMMAND, path, "--json"], [sys.executable, "-c", FLOOR, path]
    large, reading = in_turns(*(partial(run, command) for command in commands), rounds=7)
    floor = reading.seconds
    print(f"100,000 taxa, 20,000 cycles: {large.seconds:.2f} s; floor: {floor:.2f} s")
    targets.at_most("100,000 taxa / floor", large.seconds / floor, 1.5)
    targets.at_most("100,000 taxa / 10,000 taxa", large.seconds / small.seconds, 15)
    targets.at_most("megabytes", large.megabytes, 1000)
    for name, build in SHAPES.items():
        cost = searched(name, build(), path)
        targets.at_most("time / floor", cost.seconds / floor, 10)
        targets.at_most("megabytes", cost.megabytes, 1000)
    targets.exit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder, "network.edgelist"))
