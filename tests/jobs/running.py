"""Inputs for batches, and real processes to interrupt."""

import contextlib
import ctypes
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil

from orient_search.formats.writing import FORMATS
from orient_search.generation.generator import Shape, generate
from tests.conftest import COMMAND

newick = FORMATS["newick"].text


def networks(count, taxa=12, cycles=2, level=1):
    shape = Shape(taxa, cycles, oriented=True, level=level)
    return "".join(newick(generate(shape, seed)) for seed in range(count))


def slow_network():
    """Minutes of work for exhaustive search, but within its limit."""
    return newick(generate(Shape(43, 13, 5, 5, oriented=True), 1))


def with_replicates(config, count):
    """A smaller copy of a config, in the working folder."""
    copy = Path(config.name)
    copy.write_text(re.sub(r"replicates = \d+", f"replicates = {count}", config.read_text()))
    return copy


def results(folder="out"):
    lines = Path(folder, "results.jsonl").read_text().splitlines()
    return sorted(map(json.loads, lines), key=lambda r: (r["source"], r["index"], json.dumps(r)))


def finished(folder="out"):
    path = Path(folder, "results.jsonl")
    return path.read_bytes().count(b"\n") if path.exists() else 0


def wait_until(condition):
    """Poll for a state. The deadline only keeps a broken run from hanging the tests."""
    deadline = time.monotonic() + 90
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


def _prepare_child():
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "linux":
        # In a group of its own, it would outlive tests that are killed.
        set_signal_for_parents_death = 1
        ctypes.CDLL(None).prctl(set_signal_for_parents_death, signal.SIGKILL)


@contextlib.contextmanager
def started(*arguments, command=COMMAND, **options):
    """A process with a group of its own, as a terminal gives it, all killed on the way out."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    with psutil.Popen(
        [*command, *map(str, arguments)],
        text=True,
        start_new_session=True,
        preexec_fn=_prepare_child,
        **options,
    ) as child:
        try:
            yield child
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def in_this_process(function, tasks, _workers):
    """Stands in for `parallel.run`, where a test's own stand-ins must apply to the tasks."""
    return ((task, function(task)) for task in tasks)
