"""Time the search by gene trees, as whole processes on one core. It needs msprime.

    python scripts/benchmark_evidence.py [--baseline PATH] [--keep FOLDER] [PART ...]

The part `small` times levels 3 to 5 against a baseline and the cost of starting up. The baseline is
a program that takes `GRAPH.edgelist trees GENE_TREES` and prints "N supported, N conflicts, N
fitting". Times are of the CPU. Each network has one block, no known root, and 1,000 gene trees.

Two more parts need no msprime: `growth` (ten times the taxa and cycles) and `memory` (as many sets
of four sides as are allowed, all supported; and one huge gene tree).
"""

import argparse
import itertools
import json
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from measuring import COMMAND, Targets, run

PARTS = ("small", "growth", "memory")
GENES = 1_000
SEEDS = (1, 2, 3)


class Case(NamedTuple):
    level: int
    taxa: int
    seed: int
    genes: int = GENES

    def __str__(self) -> str:
        return f"level {self.level}, {self.taxa} taxa, seed {self.seed}"

    def files(self, folder: Path) -> tuple[Path, Path]:
        """Its edge list and gene trees, which are simulated unless the folder has them."""
        stem = "level{}-taxa{}-seed{}-genes{}".format(*self)
        edges, trees = folder / f"{stem}.edgelist", folder / f"{stem}.tre"
        if not trees.exists():
            import simulating

            network = simulating.random_network(self.taxa, self.level, random.Random(stem))
            history = simulating.History.at_random(network, random.Random(self.seed))
            lines = history.gene_trees(self.genes, self.seed)
            unrooted = [network["root"], *(edge for edge in network.edges if "root" not in edge)]
            edges.write_text("".join(" ".join(edge) + "\n" for edge in unrooted))
            trees.write_text("\n".join(lines) + "\n")
        return edges, trees


def timed(arguments: list[object], repeats: int = 1) -> tuple[float, str]:
    """The least CPU time of a command and its child processes, and what it printed."""
    seconds = []
    for _ in range(repeats):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        done = subprocess.run(list(map(str, arguments)), capture_output=True, text=True)
        seconds.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
        if not done.stdout:
            sys.exit(f"exit {done.returncode} from {arguments}:\n{done.stderr}")
    return min(seconds), done.stdout


def search(case: Case, folder: Path, *options: object, repeats: int = 1) -> tuple[float, dict]:
    edges, trees = case.files(folder)
    command = [*COMMAND, edges, "--data", trees, "--json", "--quiet", "--jobs", 1, *options]
    seconds, output = timed(command, repeats)
    return seconds, json.loads(output)


def counts(record: dict) -> list[int]:
    if "error" in record:
        sys.exit(record["error"]["message"])
    return [int(record["evidence"][key]) for key in ("supported", "conflicts", "fitting")]


def small(folder: Path, baseline: Path | None, targets: Targets) -> None:
    start_up, record = search(Case(level=1, taxa=4, seed=1, genes=10), folder, repeats=5)
    counts(record)
    print(f"starting up, on 4 taxa and 10 gene trees: {start_up:.2f} s")
    for case in itertools.starmap(Case, itertools.product((3, 4, 5), (10, 15, 20), [1])):
        seconds, record = search(case, folder, repeats=3)
        found = counts(record)
        print(f"{case}: {seconds:.2f} s, {seconds / start_up:.1f} times starting up", flush=True)
        if baseline:
            edges, trees = case.files(folder)
            slow, output = timed([sys.executable, baseline, edges, "trees", trees])
            if found != list(map(int, re.findall(r"\d+", output)[:3])):
                sys.exit(f"{case}: we find {found}, but the baseline finds {output}")
            targets.at_least(f"times faster than the baseline's {slow:.1f} s", slow / seconds, 10)


def cactus(cycles: int, sides: int, genes: int, folder: Path, seed: int = 1) -> list[object]:
    """The command for cycles that hang from a random tree, with gene trees that it displays.

    Besides its entry, each cycle has a side for each of its taxa.
    """
    shape, choices = random.Random(seed), random.Random(seed + 1)

    def ladder(first: str, rungs: list[str]) -> str:
        return "(" * len(rungs) + first + "".join(f",{rung})" for rung in rungs)

    def cycle(number: int, is_gene: bool) -> str:
        hybrid, *others = (
            f"c{number}t{taxon}:{choices.random():.6f}" for taxon in range(sides - 1)
        )
        arms = [others[: sides // 2], others[sides // 2 :]]
        if not is_gene:
            return f"({ladder(f'({hybrid})#H{number}', arms[0])},{ladder(f'#H{number}', arms[1])})"
        choices.choice(arms).insert(0, hybrid)
        return "(" + ",".join(ladder(arm[0], arm[1:]) for arm in arms) + ")"

    parts = ["{}"] * cycles
    while len(parts) > 1:
        at = shape.randrange(len(parts) - 1)
        parts[at : at + 2] = [f"({parts[at]},{parts[at + 1]})"]
    network, trees = folder / "cactus.nwk", folder / "cactus.tre"
    for path, count in ((network, 1), (trees, genes)):
        rows = ([cycle(number, path == trees) for number in range(cycles)] for _ in range(count))
        path.write_text("".join(f"(outgroup,{parts[0].format(*row)});\n" for row in rows))
    return [
        *COMMAND,
        network,
        "--data",
        trees,
        "--outgroup",
        "outgroup",
        "--json",
        "--quiet",
        "--jobs",
        1,
    ]


def growth(folder: Path, targets: Targets) -> None:
    """Each cycle has 10 taxa. Ten times as many make ten times the data."""
    ratios = []
    for seed in range(5):
        one, other = (timed(cactus(cycles, 11, GENES, folder, seed))[0] for cycles in (20, 200))
        ratios.append(other / one)
        print(f"seed {seed}: 200 taxa take {one:.2f} s, and 2,000 take {other:.2f} s", flush=True)
    targets.at_most("times the time, median", statistics.median(ratios), 12)
    targets.at_most("times the time, worst", max(ratios), 15)


def memory(folder: Path, targets: Targets) -> None:
    command = cactus(10, 60, 50, folder)
    seconds, output = timed(command)
    supported, megabytes = counts(json.loads(output))[0], run(command).megabytes
    print(f"10 cycles of 60 sides: {supported:,} quartets, {seconds:.1f} s, {megabytes:,.0f} MB")
    targets.at_most("bytes for each supported quartet", 1e6 * megabytes / supported, 150)
    command, rng = cactus(1, 60, 1, folder), random.Random(1)
    parts = [f"c0t{rng.randrange(59)}" for _ in range(14_000)] + ["outgroup"]
    while len(parts) > 1:
        at = rng.randrange(len(parts) - 1)
        parts[at : at + 2] = [f"({parts[at]},{parts[at + 1]})"]
    (folder / "cactus.tre").write_text(parts[0] + ";")
    print(f"one gene tree of {len(parts[0]) / 1e3:.0f} kB on 60 sides: {timed(command)[0]:.1f} s")
    targets.at_most("megabytes for it", run(command).megabytes, 500)
    targets.at_most("seconds under a limit of 1", timed([*command, "--time-limit", 1])[0], 1.5)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="by default, all")
    parser.add_argument("--baseline", type=Path, help="without it, `small` has no target")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the inputs between runs")
    arguments = parser.parse_args()
    if not (parts := set(arguments.parts or PARTS)) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    targets = Targets()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        if "small" in parts:
            small(folder, arguments.baseline, targets)
        if "growth" in parts:
            growth(folder, targets)
        if "memory" in parts:
            memory(folder, targets)
    targets.exit()


if __name__ == "__main__":
    main()
