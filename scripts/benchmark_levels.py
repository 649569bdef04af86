"""How the time to prove an answer grows with the level of one random tangle.

    python scripts/benchmark_levels.py [--seconds CAP] [ROW ...]

A row is TAXA,LEVEL or TAXA,LEVEL,GENES. Gene trees are simulated with msprime. Each row gives the
median and the worst of 20 seeds, in CPU seconds of the whole command with one job and no outgroup.
"""

import argparse
import tempfile
from pathlib import Path

import networkx as nx
from benchmark_evidence import Case
from measuring import COMMAND, SEEDS, Caps, Spread

from tests.reference.tangles import binary_tangle

ROWS = ("12,4,1000", "12,8,1000", "12,10,1000", "40,4,1000", "10,6", "10,9", "20,5")


def inputs(folder: Path, seed: int, taxa: int, level: int, genes: int = 0) -> list[object]:
    if genes:
        edges, trees = Case(level, taxa, seed, genes).files(folder)
        return [edges, "--data", trees]
    graph = nx.convert_node_labels_to_integers(binary_tangle(level, taxa, seed))
    nx.write_edgelist(graph, edges := folder / "tangle.edgelist", data=False)
    return [edges]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("rows", nargs="*", metavar="ROW", default=ROWS)
    parser.add_argument("--seconds", type=int, default=15, help="the cap on each run")
    arguments = parser.parse_args()
    print(caps := Caps(arguments.seconds))
    for row in arguments.rows:
        with tempfile.TemporaryDirectory() as folder:
            cases = (inputs(Path(folder), seed, *map(int, row.split(","))) for seed in SEEDS)
            spread = Spread.of(caps.cpu_seconds([*COMMAND, *case, "--jobs", 1]) for case in cases)
        print(f"{row}: {spread}", flush=True)


if __name__ == "__main__":
    main()
