import gc
import json
from functools import partial

import pytest

from orient_search.formats.entry import Entry
from orient_search.generation.generator import Shape, generate
from orient_search.jobs.worker import Job, work_on
from orient_search.report.tables import records
from orient_search.search.options import SearchOptions


@pytest.mark.parametrize("shape", [Shape(30, 5), Shape(60, 1), Shape(12, 4, level=2)], ids=str)
@pytest.mark.parametrize(
    "asked", [{}, {"top": 3, "leaves": "free"}, {"explain": True}, {"best_effort": True}], ids=str
)
def test_a_searched_network_is_freed_without_the_collector(shape, asked):
    """The command seldom collects, so reference cycles would pile up over a batch."""
    entry = Entry(partial(generate, shape, 1), 0)
    chunk = [Job(0, records.heading("made", 1), entry, SearchOptions(method="frontier", **asked))]
    work_on(chunk)  # Late imports leave cycles of their own.
    gc.collect()
    gc.disable()
    try:
        (line,) = work_on(chunk)
        assert gc.collect() == 0
    finally:
        gc.enable()
    assert json.loads(line)["proven"]
