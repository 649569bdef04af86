"""A batch against a bare loop over the API, on one job and two. Takes about two minutes."""

import shutil
import sys
import tempfile
from pathlib import Path

from measuring import COMMAND, Cost, Targets, run

from orient_search.formats.writing import text_of
from orient_search.generation.generator import Shape, generate

NETWORKS = 10_000
BARE_LOOP = """
import sys
from orient_search import best_orientation, read_networks
for graph in read_networks(sys.argv[1]):
    best_orientation(graph)
"""


def batch(path: Path, jobs: int) -> Cost:
    shutil.rmtree(out := path.with_name("out"), ignore_errors=True)
    return run([*COMMAND, "batch", path, "--out", out, "--jobs", jobs])


def main(folder: Path) -> None:
    targets, shape = Targets(), Shape(25, 3, oriented=True)
    lines = [text_of(generate(shape, seed), "newick") for seed in range(NETWORKS)]
    (many := folder / "many.nwk").write_text("".join(lines))
    (few := folder / "few.nwk").write_text("".join(lines[: NETWORKS // 10]))
    rounds = [
        (run([sys.executable, "-c", BARE_LOOP, many]), batch(many, 1), batch(many, 2))
        for _ in range(2)
    ]
    bare, one, two = map(min, zip(*rounds, strict=True))
    small = batch(few, 1)
    print(
        f"{NETWORKS:,} networks: bare loop {bare.seconds:.1f} s, one job {one.seconds:.1f} s, "
        f"two jobs {two.seconds:.1f} s; {one.megabytes:.0f} MB, against {small.megabytes:.0f} MB "
        "for a tenth as many"
    )
    targets.at_most("one job / bare loop", one.seconds / bare.seconds, 1.5)
    targets.at_least("networks a second, one job", NETWORKS / one.seconds, 300)
    targets.at_least("one job / two jobs", one.seconds / two.seconds, 1.6)
    targets.at_most("memory / memory for a tenth", one.megabytes / small.megabytes, 1.5)
    targets.exit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
