"""What the benchmarks share: timing a command, and reporting a ratio against its target."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

import psutil

# The slow references and the awkward shapes live with the tests.
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

COMMAND = [sys.executable, "-m", "orient_search"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


Measured = TypeVar("Measured", Cost, float)


def run(arguments: list[object], status: int = 0, **environment: str) -> Cost:
    """The time of a command, and the peak memory of its main process."""
    started = time.perf_counter()
    process = psutil.Popen(
        list(map(str, arguments)), stdout=subprocess.DEVNULL, env=os.environ | environment
    )
    peak = 0
    while True:
        # Polled, as the peak that the system reports for a child includes its parent's.
        peak = max(peak, process.memory_info().rss)
        try:
            ended = process.wait(0.02)
            break
        except psutil.TimeoutExpired:
            continue
    if ended != status:
        sys.exit(f"exit {ended} from {arguments}")
    return Cost(time.perf_counter() - started, peak / 1e6)


def fastest(work: Callable[[], object], repeats: int) -> float:
    """The least of several timings, which is the one least disturbed by other programs."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - started)
    return min(seconds)


def in_turns(*measures: Callable[[], Measured], rounds: int) -> list[Measured]:
    """The least result of each. They take turns, so that a slow spell of the machine hits all."""
    results = [[measure() for measure in measures] for _ in range(rounds)]
    return list(map(min, zip(*results, strict=True)))


class Targets:
    def __init__(self) -> None:
        print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
        self._missed = 0

    def at_least(self, what: str, value: float, target: float) -> None:
        self._report(what, value, f">= {target:,g}", is_met=value >= target)

    def at_most(self, what: str, value: float, target: float) -> None:
        self._report(what, value, f"<= {target:,g}", is_met=value <= target)

    def _report(self, what: str, value: float, target: str, *, is_met: bool) -> None:
        self._missed += not is_met
        print(
            f"{'ok    ' if is_met else 'MISSED'} {what}: {value:,.2f} (target {target})", flush=True
        )

    def exit(self) -> None:
        sys.exit(1 if self._missed else 0)
