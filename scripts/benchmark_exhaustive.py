"""Exhaustive search on one job and two, and start-up, each as a ratio. Takes about two minutes.

Name some of the parts, such as two_jobs, to run only those.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import COMMAND, Targets, fastest, in_turns, run

from orient_search.formats.tables import edgelist
from orient_search.generation.generator import Shape, generate

PAPER = Path(__file__).resolve().parents[1] / "examples" / "paper.edgelist"


def two_jobs(targets: Targets) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network.edgelist")
        path.write_text(edgelist.write(generate(Shape(44, 11, 5, 5), seed=1)))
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
    for benchmark in (start_up, two_jobs):
        if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
            benchmark(targets)
    targets.exit()
