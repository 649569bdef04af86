"""The engine, exhaustive search and start-up, each as a ratio. Takes about three minutes.

Name some of the parts, such as two_jobs, to run only those.
"""

import itertools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import COMMAND, Targets, fastest, in_turns, run

from orient_search import score
from orient_search.blocks.decomposition import decompose
from orient_search.deadline import NO_DEADLINE
from orient_search.formats.networkx_graphs import from_networkx, node_names
from orient_search.formats.tables import edgelist
from orient_search.generation.generator import Shape, generate
from orient_search.parallel import Workers
from orient_search.placements import catalogue
from orient_search.placements.orientation import Orientation
from orient_search.scoring.scorer import specificity
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve
from tests.reference import cacti, paper

EXHAUSTIVE = SearchOptions(method="exhaustive")
PAPER = Path(__file__).resolve().parents[1] / "examples" / "paper.edgelist"


def engine(targets: Targets) -> None:
    chain = cacti.chain_of_cycles(8)

    orientation = Orientation.as_directed(decompose(from_networkx(chain, node_names(chain))))
    if specificity(orientation).p != paper.p(chain):
        sys.exit("the engine and the recursion disagree")
    slow, fast = fastest(lambda: paper.p(chain), 3), fastest(lambda: specificity(orientation), 50)
    whole = fastest(lambda: score(chain), 50)
    print(
        f"chain of 8 cycles: recursion {slow:.2f} s, engine {fast * 1e6:.0f} us "
        f"({whole * 1e6:.0f} us from a networkx graph)"
    )
    targets.at_least("recursion / engine", slow / fast, 1000)


def per_placement(targets: Targets) -> None:
    problem = pose(generate(Shape(40, 9, 5, 5), seed=1), EXHAUSTIVE, NO_DEADLINE)
    space, placements = problem.space, problem.size.placements
    each = fastest(lambda: solve(problem, EXHAUSTIVE, NO_DEADLINE, Workers(1)), 1) / placements
    sample = [
        (space.roots(p)[0], p.hybrids) for p in itertools.islice(catalogue.placements(space), 5000)
    ]
    from_scratch = fastest(
        lambda: [specificity(Orientation(space.skeleton, *each)) for each in sample], 3
    ) / len(sample)
    print(
        f"{placements:,} placements: {each * 1e6:.1f} s a million, "
        f"against {from_scratch * 1e6:.0f} s from scratch"
    )
    targets.at_least("from scratch / exhaustive, per placement", from_scratch / each, 10)


def two_jobs(targets: Targets) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network.edgelist")
        path.write_text(edgelist.write(generate(Shape(48, 12, 5, 5), seed=1)))
        search = [*COMMAND, path, "--method", "exhaustive", "--jobs"]

        def timed(jobs: int) -> tuple[float, float]:
            """Seconds on the clock, and CPU seconds of the command and its workers."""
            before = sum(os.times()[2:4])
            return run([*search, jobs]).seconds, sum(os.times()[2:4]) - before

        (one, one_cpu), (two, two_cpu) = in_turns(lambda: timed(1), lambda: timed(2), rounds=2)
    print(f"one job {one:.1f} s ({one_cpu:.1f} s of CPU), two jobs {two:.1f} s ({two_cpu:.1f} s)")
    targets.at_least("one job / two jobs", one / two, 1.4)


def start_up(targets: Targets) -> None:
    ours, networkx = (
        fastest(lambda arguments=arguments: subprocess.check_output(arguments), 10)
        for arguments in ([*COMMAND, PAPER], [sys.executable, "-c", "import networkx"])
    )
    print(f"the paper's graph {ours:.2f} s, import networkx {networkx:.2f} s")
    targets.at_most("whole command / import networkx", ours / networkx, 2)


if __name__ == "__main__":
    targets = Targets()
    for benchmark in (engine, per_placement, start_up, two_jobs):
        if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
            benchmark(targets)
    targets.exit()
