import gc
import json
from dataclasses import replace
from functools import partial

import pytest

from orient_search import memory
from orient_search.fitting.options import TaskOptions
from orient_search.formats.entry import Entry
from orient_search.generation.generator import Shape, generate
from orient_search.jobs import worker
from orient_search.jobs.worker import Job, Shared, work_on
from orient_search.report.tables import records


@pytest.mark.parametrize("shape", [Shape(30, 5), Shape(60, 1), Shape(12, 4, level=2)], ids=str)
@pytest.mark.parametrize(
    "asked", [{}, {"top": 3, "leaves": "free"}, {"explain": True}, {"best_effort": True}], ids=str
)
def test_a_searched_network_is_freed_without_the_collector(shape, asked):
    """The command seldom collects, so reference cycles would pile up over a batch."""
    entry = Entry(partial(generate, shape, 1), 0)
    chunk = [Job(0, records.heading("made", 1), entry, TaskOptions(method="frontier", **asked))]
    work_on(chunk, Shared([], {}))  # Late imports leave cycles of their own.
    gc.collect()
    gc.disable()
    try:
        (line,) = work_on(chunk, Shared([], {}))
        assert gc.collect() == 0
    finally:
        gc.enable()
    assert json.loads(line)["proven"]


@pytest.mark.parametrize(("time_limit", "is_retried"), [(None, True), (60, False)])
def test_a_proof_that_lacked_memory_is_marked_for_another_try(monkeypatch, time_limit, is_retried):
    solve = worker.solve
    monkeypatch.setattr(worker, "solve", lambda *given: replace(solve(*given), proven=False))
    monkeypatch.setattr(memory, "budget", lambda: memory.Budget(2**28, 2**28, "a cgroup"))
    entry = Entry(partial(generate, Shape(6, 1), 1), 0)
    options = TaskOptions(best_effort=True, time_limit=time_limit)
    (line,) = work_on([Job(0, records.heading("made", 1), entry, options)], Shared([], {}))
    assert json.loads(line).get("retry", False) is is_retried
