"""Check both methods against every direction of every edge, on random graphs of any level.

    python scripts/verify_directions.py [CASES]

The default is 5,000 cases, none of which the quick tests use. Each also checks p and the spectrum
of a random orientation against the definition.
"""

import random
import sys
import traceback
from collections import Counter
from pathlib import Path

import networkx as nx
from joblib import Parallel, delayed
from tqdm import tqdm

from orient_search import score

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.reference import definition, enumerated, tangles

FIRST_SEED = 1_000_000


def check(seed: int) -> tuple[str, list[str]]:
    """What went wrong, if anything, and what the case exercises."""
    graph, options = enumerated.random_case(seed, most_edges=14)
    enumerated.TOP = 1 if seed % 3 else 6
    undirected = graph.to_undirected()
    network = tangles.randomly_directed(undirected, random.Random(seed))
    try:
        scored, spectrum = score(network), definition.spectrum(network)
        assert (scored.spectrum, scored.p) == (spectrum, sum(spectrum))
        placements = enumerated.check(graph, **options)
        if not seed % 25:
            enumerated.check(tangles.taxon_rich(seed // 25), leaves="keep")
    except Exception:
        return f"seed {seed}: {traceback.format_exc()}", []
    if not placements:
        return "", ["a clash"]
    blocks = map(undirected.subgraph, nx.biconnected_components(undirected))
    traits = [name for name, value in options.items() if value and name != "leaves"]
    traits += ["several tangles"] * (sum(block.size() > len(block) for block in blocks) > 1)
    return "", [*traits, f"leaves {options['leaves']}", f"level {tangles.level(graph)}"]


def main(cases: int) -> int:
    seeds = range(FIRST_SEED, FIRST_SEED + cases)
    results = Parallel(-1, return_as="generator")(map(delayed(check), seeds))
    covered, failures = Counter(), 0
    for failure, traits in tqdm(results, total=cases, disable=None):
        covered.update(traits)
        if failure:
            failures += 1
            print(failure)
    for trait, count in sorted(covered.items()):
        print(f"{count:7,} with {trait}")
    print(f"{cases:,} cases, {failures:,} differ")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 5_000))
