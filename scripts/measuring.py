"""What the benchmarks share: timing a command, and reporting a ratio against its target."""

import math
import os
import platform
import resource
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple, TypeVar

import psutil

from orient_search import LimitError

# The slow references and the awkward shapes live with the tests.
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

COMMAND = [sys.executable, "-m", "orient_search"]
#: Where cost varies by seed, a figure is the median and the worst of these.
SEEDS = range(1, 21)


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


class Caps(NamedTuple):
    """The most that one run may use: seconds of CPU time, and MB of address space."""

    seconds: int
    megabytes: int = 4_000

    def __str__(self) -> str:
        return f"each run is stopped at {self.seconds} CPU seconds or {self.megabytes:,} MB"

    def cpu_seconds(self, arguments: list[object]) -> float:
        """Those of a command and its workers. Infinite if it met a cap, or a limit of its own."""

        def cap() -> None:
            resource.setrlimit(resource.RLIMIT_CPU, (self.seconds, self.seconds))
            resource.setrlimit(resource.RLIMIT_AS, (self.megabytes * 10**6,) * 2)

        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        done = subprocess.run(list(map(str, arguments)), capture_output=True, preexec_fn=cap)
        if done.returncode in (-signal.SIGKILL, -signal.SIGXCPU, LimitError.exit_code):
            return math.inf
        if done.returncode:
            sys.exit(f"exit {done.returncode} from {arguments}:\n{done.stderr.decode()}")
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


class Spread(NamedTuple):
    """A cost over many seeds. A run that was stopped counts as infinite, and is never dropped."""

    median: float
    worst: float
    stopped: int
    runs: int

    @classmethod
    def of(cls, costs: Iterable[float]) -> "Spread":
        costs = list(costs)
        return cls(statistics.median(costs), max(costs), costs.count(math.inf), len(costs))

    def __str__(self) -> str:
        median, worst = (f"{x:.2f}" if x < math.inf else "past the cap" for x in self[:2])
        return f"median {median}, worst {worst}; {self.stopped} of {self.runs} stopped"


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
