"""Check that frontier search equals exhaustive search, field for field, on random cacti.

    python scripts/verify.py [CASES]

The default is 20,000 cases, none of which the quick tests use. In every other case, the shortcuts
for long cycles are made to act on short ones.
"""

import sys
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

from joblib import Parallel, delayed
from tqdm import tqdm

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.reference.agreement import differing_fields, eager_shortcuts, random_case

FIRST_SEED = 1_000_000


def check(seed: int) -> tuple[int, list[str], list[str]]:
    """The seed, the fields that differ, and what the case exercises."""
    problem, options = random_case(seed)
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
    with eager_shortcuts() if is_eager else nullcontext():
        fields = differing_fields(problem, options)
    return seed, fields, [name for name, has in traits.items() if has]


def main(cases: int) -> int:
    seeds = range(FIRST_SEED, FIRST_SEED + cases)
    results = Parallel(-1, return_as="generator")(map(delayed(check), seeds))
    covered, failures = Counter(), 0
    for seed, fields, traits in tqdm(results, total=cases, disable=None):
        covered.update(traits)
        if fields:
            failures += 1
            print(f"seed {seed} differs in {', '.join(fields)}")
    for trait, count in sorted(covered.items()):
        print(f"{count:7,} with {trait}")
    print(f"{cases:,} cases, {failures:,} differ")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 20_000))
