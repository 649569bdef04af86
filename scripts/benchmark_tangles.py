"""Time searches of networks that are not cacti.

    python scripts/benchmark_tangles.py [PART ...]

The parts are baseline, hard, scaling, effort, reach and hour; by default all but the last two,
which take half an hour and some hours. Those that need the corpus and the baseline in ../shared are
skipped without it.
"""

import csv
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

import networkx as nx
from measuring import COMMAND, Targets, run

from orient_search import LimitError, best_orientation, read_networks
from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.formats.reading import read_entries
from orient_search.search.fronts.best_effort import lower_bound
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import pose
from tests.reference.agreement import posed
from tests.reference.tangles import binary_tangle, joined_tangles

SHARED = Path(__file__).resolve().parents[2] / "shared"
HARDEST = SHARED / "corpus/PhyloGaussianBeliefProp.jl/lipson_2020b.phy"
HOPELESS = HARDEST.with_name("muller_2022.phy")
#: The baseline is stopped after this long, so its ratio is then a lower bound.
PATIENCE = 150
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


def as_searched(row: dict[str, str]) -> nx.Graph:
    entries = list(read_entries(str(SHARED / "corpus" / row["file"]), "auto", directed=False))
    problem = pose(entries[int(row["index"]) - 1].load(), SearchOptions(), NO_DEADLINE)
    return nx.Graph(list(problem.space.skeleton.graph.edges))


def baseline(targets: Targets) -> None:
    if not SHARED.exists():
        return
    inputs = {f"{r['file']} {r['index']}": as_searched(r) for r in corpus_rows() if r["p_best"]}
    for level, taxa in ((3, 70), (4, 40), (6, 12)):
        inputs[f"one tangle of level {level}, {taxa} taxa"] = binary_tangle(level, taxa, seed=1)
    inputs["150 tangles of level 3"] = joined_tangles([3] * 150, 6, seed=1)
    inputs["3 tangles of level 5"] = joined_tangles([5] * 3, 9, seed=1)
    long_ratios, short_excess = [], []
    for name, graph in inputs.items():
        path, started = saved(graph), time.perf_counter()
        command = [sys.executable, SHARED / "baseline/general.py", path]
        try:
            subprocess.run(command, capture_output=True, check=True, timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            name += " (baseline stopped)"
        theirs = time.perf_counter() - started
        ours = min(run([*COMMAND, path, "--jobs", 1, "--quiet"]).seconds for _ in range(2))
        print(f"{theirs:7.2f} s {ours:6.2f} s {theirs / ours:6.1f}  {name}", flush=True)
        long_ratios += [theirs / ours] * (theirs > 2)
        short_excess.append(ours - theirs)
    targets.at_least("baseline / us, geometric mean over 2 s", geometric_mean(long_ratios), 5)
    targets.at_least("the least of those", min(long_ratios), 1)
    start_up = run([*COMMAND, saved(nx.star_graph(3)), "--quiet"]).seconds
    targets.at_most("(us - baseline) / start-up, at worst", max(short_excess) / start_up, 1)


def hard(targets: Targets) -> None:
    inputs = {"level 8, 20 taxa": saved(binary_tangle(8, 20, seed=2))}
    inputs |= {HARDEST.name: HARDEST} if SHARED.exists() else {}
    for name, path in inputs.items():
        one, two = (run([*COMMAND, path, "--jobs", jobs, "--quiet"]) for jobs in (1, 2))
        print(
            f"{name}: {one.seconds:.1f} s and {one.megabytes:.0f} MB; two jobs {two.seconds:.1f} s"
        )
        targets.at_least("one job / two", one.seconds / two.seconds, 1.5)
        targets.at_most("seconds", one.seconds, 240)
        targets.at_most("MB", one.megabytes, 4000)
    for command in ("score", "search") if SHARED.exists() else ():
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


def seconds_to_prove(graph: nx.Graph, time_limit: int) -> float:
    """Infinite if the time or the memory runs out."""
    command = [*COMMAND, saved(graph), "--jobs", "1", "--time-limit", str(time_limit), "--quiet"]
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - started
    if done.returncode == LimitError.exit_code:
        print(f"  after {seconds:.0f} s, {done.stderr.strip()}", flush=True)
        return math.inf
    done.check_returncode()
    return seconds


def climb(taxa: int, level: int, time_limit: int) -> None:
    """Raise the level until two of three random tangles are beyond the limit."""
    while True:
        times: list[float] = []
        for seed in range(3):
            if times.count(math.inf) < 2:
                times.append(seconds_to_prove(binary_tangle(level, taxa, seed), time_limit))
        print(f"{taxa} taxa, level {level}:", *(f"{each:.1f}" for each in times), flush=True)
        if times.count(math.inf) > 1:
            return
        level += 1


def reach(_: Targets) -> None:
    for taxa, level in ((10, 6), (20, 4), (40, 3), (100, 2)):
        climb(taxa, level, time_limit=60)


def hour(_: Targets) -> None:
    for taxa, level in ((10, 12), (20, 9), (40, 8), (100, 6)):
        climb(taxa, level, time_limit=3600)


if __name__ == "__main__":
    usual = (baseline, hard, scaling, effort)
    parts = {part.__name__: part for part in (*usual, reach, hour)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    all_targets = Targets()
    for chosen in [parts[name] for name in sys.argv[1:]] or usual:
        chosen(all_targets)
    all_targets.exit()
