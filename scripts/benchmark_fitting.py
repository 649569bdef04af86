"""Time `fit` and `refine` on one core, in CPU seconds from the start of the command to its end.

    python scripts/benchmark_fitting.py simulated [--seeds 20]
    python scripts/benchmark_fitting.py reach
    python scripts/benchmark_fitting.py published --corpus FOLDER [--peer "COMMAND"]

`simulated` needs DendroPy, whose time to read the same gene trees is the yardstick for `fit`.
`published` needs a folder with the studies' files. `--peer` is a program to race, which takes the
same arguments.
"""

import argparse
import json
import random
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx
from measuring import COMMAND, Caps, Spread, Targets, run

from tests.reference import coalescent
from tests.reference.histories import with_numbers

CAPS = Caps(seconds=900)
GENES = 1000
READ_TREES = "import dendropy, sys; dendropy.TreeList.get(path=sys.argv[1], schema='newick')"
CATFISHES = "fitting/hypostominae/CFs_75p.csv.gz", "panaque_cochliodon19170"
ARCTIC = "evidence/arctic/ArcticData.txt.gz", "Yoruba"


def random_network(taxa: int, cycles: int, rng: random.Random) -> nx.DiGraph:
    """A random tree, with arcs that each close a cycle of their own with 6 to 9 vertices."""
    tops, network = [f"t{number:03}" for number in range(taxa)], nx.DiGraph()
    while len(tops) > 1:
        fork = f"v{len(tops)}"
        network.add_edges_from((fork, tops.pop(rng.randrange(len(tops)))) for _ in range(2))
        tops.append(fork)
    edges, tree, used = sorted(network.edges), network.to_undirected(), set()
    while network.size() - len(network) + 1 < cycles:
        donor, recipient = rng.sample(edges, 2)
        path = nx.shortest_path(tree, donor[0], recipient[0])
        is_beside = donor[1] not in path and recipient[1] not in path
        if is_beside and 4 <= len(path) <= 7 and used.isdisjoint(path):
            used.update(path)
            for (upper, lower), middle in ((donor, f"d{len(used)}"), (recipient, f"h{len(used)}")):
                network.remove_edge(upper, lower)
                nx.add_path(network, [upper, middle, lower])
            network.add_edge(f"d{len(used)}", f"h{len(used)}")
            if not nx.is_directed_acyclic_graph(network):
                return random_network(taxa, cycles, rng)
    return network


def study(folder: Path, taxa: int, cycles: int, seed: int) -> tuple[Path, Path]:
    """The files of a true network and of its gene trees."""
    network, trees = (folder / f"{taxa}-{cycles}-{seed}.{kind}" for kind in ("edgelist", "tre"))
    if not trees.exists():
        history = with_numbers(random_network(taxa, cycles, random.Random(seed)), seed)
        nx.write_edgelist(history, network, data=False)
        trees.write_text("\n".join(map(coalescent.newick, coalescent.gene_trees(history, GENES))))
    return network, trees


def seconds(*arguments: object) -> float:
    return CAPS.cpu_seconds([*COMMAND, *arguments, "--jobs", 1, "--json"])


def simulated(folder: Path, seeds: range, targets: Targets) -> None:
    ratios, megabytes, times = [], [], []
    for seed in seeds:
        network, trees = study(folder, 200, 8, seed)
        times.append(seconds("fit", network, "--data", trees))
        ratios.append(times[-1] / CAPS.cpu_seconds([sys.executable, "-c", READ_TREES, trees]))
        if seed == seeds[0]:
            megabytes.append(run([*COMMAND, "fit", network, "--data", trees, "-q"]).megabytes)
    print(f"fit, 200 taxa and 8 cycles, seconds: {Spread.of(times)}")
    print(f"  over DendroPy's reading: {Spread.of(ratios)}")
    targets.at_most("  the worst", max(ratios), 3)
    targets.at_most("  MB", max(megabytes), 1000)
    times = [seconds("refine", "--data", study(folder, 50, 2, seed)[1]) for seed in seeds]
    print(f"refine, 50 taxa and 2 hybrids, seconds: {Spread.of(times)}")
    targets.at_most("  the worst", max(times), 60)


def reach(folder: Path, seeds: range) -> None:
    for taxa, hybrids, used in ((12, 1, seeds), (25, 2, seeds), (100, 2, seeds[:5])):
        studies = (study(folder, taxa, hybrids, seed) for seed in used)
        times = Spread.of(seconds("refine", "--data", trees) for _, trees in studies)
        print(f"refine, {taxa} taxa and {hybrids} hybrids, seconds: {times}", flush=True)


def published(corpus: Path, peer: list[str], targets: Targets) -> None:
    def given(data: tuple[str, str], *more: object) -> list[object]:
        return ["--data", corpus / data[0], "--outgroup", data[1], *more]

    network = corpus / "fitting/hypostominae/snaq_hypostominae_h3.networks"
    with tempfile.TemporaryDirectory() as folder:
        first = Path(folder, "first.nwk")
        first.write_text(network.read_text().partition(";")[0] + ";")
        baobabs = "evidence/baobab/nexus.CFs-0.csv", "Smi165"
        for name, arguments, least in (
            (
                "fit, Hypostominae",
                ["fit", first, *given(CATFISHES)[:2], "--keep-root", "--snaq"],
                3,
            ),
            ("refine, baobabs", ["refine", *given(baobabs, "--snaq", "--hybrids", 1)], None),
            ("refine, Arctic", ["refine", *given(ARCTIC, "--hybrids", 4)], 5),
            ("refine, Hypostominae", ["refine", *given(CATFISHES, "--snaq", "--hybrids", 3)], 5),
            (
                "  at level 1",
                ["refine", *given(CATFISHES, "--snaq", "--hybrids", 3, "--max-level", 1)],
                None,
            ),
        ):
            own = min(seconds(*arguments) for _ in range(3))
            command = list(map(str, [*COMMAND, *arguments, "--json"]))
            record = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
            scores = [step["score"] for step in record.get("path", [record["fit"]])]
            print(f"{name}: {own:.2f} s, scores {', '.join(f'{s:,.1f}' for s in scores)}")
            if peer and least:
                targets.at_least(
                    "  times as fast as the peer",
                    CAPS.cpu_seconds([*peer, *arguments]) / own,
                    least,
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("part", choices=["simulated", "reach", "published"])
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--corpus", type=Path)
    parser.add_argument("--peer", default="")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the simulated data")
    options, targets = parser.parse_args(), Targets()
    with tempfile.TemporaryDirectory() as scratch:
        folder, seeds = options.cache or Path(scratch), range(1, options.seeds + 1)
        if options.part == "simulated":
            simulated(folder, seeds, targets)
        elif options.part == "reach":
            reach(folder, seeds)
        else:
            published(options.corpus, shlex.split(options.peer), targets)
    targets.exit()


if __name__ == "__main__":
    main()
