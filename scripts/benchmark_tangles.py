"""Time searches of hard public networks and of many tangles, and check `--best-effort`.

    python scripts/benchmark_tangles.py [PART ...]

The parts are hard, scaling and effort; by default all. What needs the corpus in ../shared is
skipped without it. benchmark_levels.py times random tangles, whose cost varies too much by seed for
one of them to say anything.
"""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx
from measuring import COMMAND, Targets, run

from orient_search import LimitError, best_orientation, read_networks
from orient_search.deadline import Deadline
from orient_search.search.fronts.best_effort import lower_bound
from orient_search.search.options import SearchOptions
from tests.reference.agreement import posed
from tests.reference.tangles import binary_tangle, joined_tangles

SHARED = Path(__file__).resolve().parents[2] / "shared"
HARDEST = SHARED / "corpus/PhyloGaussianBeliefProp.jl/lipson_2020b.phy"
HOPELESS = HARDEST.with_name("muller_2022.phy")
SCRATCH = tempfile.TemporaryDirectory()


def saved(graph: nx.Graph) -> Path:
    path = Path(SCRATCH.name, "graph.edgelist")
    nx.write_edgelist(nx.convert_node_labels_to_integers(graph), path, data=False)
    return path


def corpus_rows() -> list[dict[str, str]]:
    if not SHARED.exists():
        return []
    with (SHARED / "corpus/tangles.tsv").open(newline="") as table:
        return [row for row in csv.DictReader(table, delimiter="\t") if row["level"] != "1"]


def hard(targets: Targets) -> None:
    if not SHARED.exists():
        return
    one, two = (run([*COMMAND, HARDEST, "--jobs", jobs, "--quiet"]) for jobs in (1, 2))
    targets.at_most(f"{HARDEST.name}, seconds", one.seconds, 240)
    targets.at_most("MB", one.megabytes, 4000)
    targets.at_least("one job / two", one.seconds / two.seconds, 1.5)
    for command in ("score", "search"):
        refusal = run([*COMMAND, command, HOPELESS, "--json"], status=LimitError.exit_code)
        targets.at_most(f"{HOPELESS.name}, seconds to the limit of {command}", refusal.seconds, 20)
        targets.at_most("MB", refusal.megabytes, 2000)


def scaling(targets: Targets) -> None:
    small, large = (
        run([*COMMAND, saved(joined_tangles([2, 3] * pairs, 7, seed=1)), "--jobs", 1, "--json"])
        for pairs in (100, 1000)
    )
    print(f"1,002 taxa: {small.seconds:.1f} s; 10,002 taxa: {large.seconds:.1f} s")
    targets.at_most("10,002 taxa / 1,002", large.seconds / small.seconds, 15)
    targets.at_most("MB", large.megabytes, 1000)


def effort(targets: Targets) -> None:
    missed = 0
    for row in corpus_rows():
        path = SHARED / "corpus" / row["file"]
        command = [*COMMAND, path, "--best-effort", "--time-limit", "15", "--json", "--quiet"]
        lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
        record = json.loads(lines[int(row["index"]) - 1])
        optimum = row["p_best"] or str(best_orientation(next(read_networks(path))).p)
        missed += record["p"] != optimum
        if not record["proven"]:
            print(
                f"{row['file']}: p {record['p']}, bound {record['p_lower_bound']}, best {optimum}"
            )
    targets.at_most("corpus networks whose optimum 15 s did not find", missed, 0)
    shares = []
    for seed in range(100):
        graph = binary_tangle(4 + seed % 4, 8 + seed % 7, seed)
        # So little time that many bounds come from searches that were cut short.
        bound = lower_bound(posed(graph, SearchOptions()).space, Deadline(0.15))
        shares.append(bound / best_orientation(graph, jobs=1).p)
    print(f"{sum(share < 1 for share in shares)} of 100 bounds are below the optimum")
    targets.at_most("bound / optimum, at most", max(shares), 1)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (hard, scaling, effort)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    all_targets = Targets()
    for chosen in [parts[name] for name in sys.argv[1:]] or parts.values():
        chosen(all_targets)
    all_targets.exit()
