"""Check the search with data against the definition, on random networks, constraints and data.

    python scripts/verify_evidence.py [CASES] [--first-seed SEED] [--edges N] [--jobs N]

The default is 5,000 cases, none of which the quick tests use. Each compares both methods,
`--best-effort` and `score` with trying every orientation, spanning tree and quadruple.
"""

import argparse
import sys
import traceback
from collections import Counter
from pathlib import Path

import pytest
from joblib import Parallel, delayed
from tqdm import tqdm

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.reference import evidence_agreement


def check(seed: int, most_inner_edges: int) -> tuple[str, list[str]]:
    """What went wrong, if anything, and what the case exercises."""
    try:
        return "", evidence_agreement.check(seed, most_inner_edges)
    # The failure of `pytest.raises` is no Exception.
    except (Exception, pytest.fail.Exception):
        return f"seed {seed}: {traceback.format_exc()}", []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", type=int, nargs="?", default=5_000)
    parser.add_argument("--first-seed", type=int, default=1_000_000)
    parser.add_argument("--edges", type=int, default=13, help="the most that lead to no taxon")
    parser.add_argument("--jobs", type=int, default=-1, help="by default, all cores")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.cases)
    tasks = (delayed(check)(seed, arguments.edges) for seed in seeds)
    results = Parallel(arguments.jobs, return_as="generator")(tasks)
    covered, failures = Counter(), 0
    for failure, traits in tqdm(results, total=len(seeds), disable=None):
        covered.update(traits)
        if failure:
            failures += 1
            print(failure, flush=True)
    for trait, count in sorted(covered.items()):
        print(f"{count:7,} with {trait}")
    print(f"{len(seeds):,} cases, {failures:,} differ")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
