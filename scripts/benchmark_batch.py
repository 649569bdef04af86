"""A batch against a bare loop over the API, on one job and two. Takes about two minutes.

Given the src folder of another release, it compares batches and start-up with that instead.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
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


def small_cacti(count: int) -> list[str]:
    return [text_of(generate(Shape(25, 3, oriented=True), seed), "newick") for seed in range(count)]


def compare(folder: Path, other_source: str) -> None:
    targets, out = Targets(), folder / "out"
    lines = small_cacti(NETWORKS // 10)
    (many := folder / "many.nwk").write_text("".join(lines))
    (one := folder / "one.nwk").write_text(lines[0])

    def seconds(arguments: list[object], **environment: str) -> float:
        shutil.rmtree(out, ignore_errors=True)
        command, started = [*COMMAND, *map(str, arguments)], time.perf_counter()
        subprocess.run(command, env=os.environ | environment, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - started

    for what, arguments, repeats, target in [
        ("search of one network", [one], 15, 1.05),
        ("batch of one network", ["batch", one, "--out", out], 15, 1.15),
        ("batch, one job", ["batch", many, "--out", out, "--jobs", 1], 4, 1.15),
        ("batch, default jobs", ["batch", many, "--out", out], 4, 1.15),
    ]:
        rounds = [
            (seconds(arguments), seconds(arguments, PYTHONPATH=other_source))
            for _ in range(repeats)
        ]
        ours, theirs = map(min, zip(*rounds, strict=True))
        targets.at_most(f"{what}, time / the other's {theirs:.2f} s", ours / theirs, target)
    targets.exit()


def main(folder: Path) -> None:
    targets, lines = Targets(), small_cacti(NETWORKS)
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
        if sys.argv[1:]:
            compare(Path(folder), sys.argv[1])
        else:
            main(Path(folder))
