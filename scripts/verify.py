"""Check the searches against slow references, on random cases that the quick tests do not use.

    python scripts/verify.py [PART ...] [--cases N] [--first-seed SEED] [--jobs N]

cacti       frontier search against exhaustive search, field for field (20,000 cases)
directions  both methods against every direction of every edge, at any level (5,000)
evidence    the search with data against every orientation, spanning tree and quadruple (5,000)
"""

import argparse
import random
import sys
import traceback
from collections import Counter
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path

import networkx as nx
import pytest
from joblib import Parallel, delayed
from tqdm import tqdm

from orient_search import score

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.reference import agreement, definition, enumerated, evidence_agreement, tangles


def cacti(seed: int) -> list[str]:
    """In every other case, the shortcuts for long cycles are made to act on short ones."""
    problem, options = agreement.random_case(seed)
    cactus = problem.space.skeleton
    on_cycles = Counter(vertex for cycle in cactus.blocks for vertex in cycle)
    traits = {
        "--leaves free" if problem.space.free else "--leaves keep": True,
        "a multifurcation": max(cactus.degree) > 3,
        "touching cycles": max(on_cycles.values(), default=0) > 1,
        "a vertex of degree 2": 2 in cactus.degree,
        "a directed input": problem.own is not None,
        "--hybrid on a shared vertex": any(on_cycles[v] > 1 for v in problem.space.required),
    }
    traits["--class"] = bool(options.network_class)
    for name in ("outgroup", "root", "hybrid", "not_hybrid", "admixed", "unadmixed", "taxa", "top"):
        traits[f"--{name.replace('_', '-')}"] = bool(getattr(options, name))
    traits["the shortcuts for long cycles"] = is_eager = bool(seed % 2)
    with agreement.eager_shortcuts() if is_eager else nullcontext():
        fields = agreement.differing_fields(problem, options)
    assert not fields, f"they differ in {', '.join(fields)}"
    return [name for name, has in traits.items() if has]


def directions(seed: int) -> list[str]:
    """Each case also checks p and the spectrum of a random orientation against the definition."""
    graph, options = enumerated.random_case(seed, most_edges=14)
    enumerated.TOP = 1 if seed % 3 else 6
    undirected = graph.to_undirected()
    network = tangles.randomly_directed(undirected, random.Random(seed))
    scored, spectrum = score(network), definition.spectrum(network)
    assert (scored.spectrum, scored.p) == (spectrum, sum(spectrum))
    placements = enumerated.check(graph, **options)
    if not seed % 25:
        enumerated.check(tangles.taxon_rich(seed // 25), leaves="keep")
    if not placements:
        return ["a clash"]
    blocks = map(undirected.subgraph, nx.biconnected_components(undirected))
    traits = [name for name, value in options.items() if value and name != "leaves"]
    traits += ["several tangles"] * (sum(block.size() > len(block) for block in blocks) > 1)
    return [*traits, f"leaves {options['leaves']}", f"level {tangles.level(graph)}"]


def evidence(seed: int) -> list[str]:
    return evidence_agreement.check(seed, most_inner_edges=13)


#: Each takes a seed, fails if the answers differ, and returns what the case exercised.
PARTS = {"cacti": (cacti, 20_000), "directions": (directions, 5_000), "evidence": (evidence, 5_000)}


def outcome(check: Callable[[int], list[str]], seed: int) -> tuple[str, list[str]]:
    """What went wrong, if anything, and what the case exercised."""
    try:
        return "", check(seed)
    # The failure of `pytest.raises` is no Exception.
    except (Exception, pytest.fail.Exception):
        return f"seed {seed}: {traceback.format_exc()}", []


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="by default, all")
    parser.add_argument("--cases", type=int, help="for each part")
    parser.add_argument("--first-seed", type=int, default=1_000_000)
    parser.add_argument("--jobs", type=int, default=-1, help="by default, all cores")
    arguments = parser.parse_args()
    if not set(arguments.parts) <= PARTS.keys():
        parser.error(f"the parts are {', '.join(PARTS)}")
    failures = Counter()
    for part in arguments.parts or PARTS:
        check, cases = PARTS[part]
        seeds = range(arguments.first_seed, arguments.first_seed + (arguments.cases or cases))
        tasks, covered = (delayed(outcome)(check, seed) for seed in seeds), Counter()
        results = Parallel(arguments.jobs, return_as="generator")(tasks)
        for failure, traits in tqdm(results, total=len(seeds), disable=None):
            covered.update(traits)
            if failure:
                failures[part] += 1
                print(failure, flush=True)
        for trait, count in sorted(covered.items()):
            print(f"{count:7,} with {trait}")
        print(f"{part}: {len(seeds):,} cases, {failures[part]:,} differ")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
