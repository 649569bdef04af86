"""Every front follows the one declaration of the options."""

import inspect

import pytest

from orient_search import best_orientation, fit, orientations, read_networks, refine, score
from orient_search.fitting.options import ModelOptions
from orient_search.jobs.reading import ReadOptions
from orient_search.options import declared
from orient_search.search.options import Constraints, ScoreOptions, SearchOptions


@pytest.mark.parametrize(
    ("function", "groups", "without", "extra"),
    [
        # A result computes its spectrum when it is asked for.
        (best_orientation, [SearchOptions, ReadOptions], {"spectrum"}, {"jobs", "scheduler"}),
        (orientations, [Constraints, ReadOptions], set(), set()),
        (score, [ScoreOptions, ReadOptions], {"spectrum", "network", "directed"}, set()),
        (read_networks, [ReadOptions], set(), {"on_error"}),
    ],
)
def test_the_api_has_each_option_with_its_default(function, groups, without, extra):
    _, *keywords = inspect.signature(function).parameters.values()
    options = [each for group in groups for each in declared(group) if each.name not in without]
    found = {each.name: each.default or None for each in keywords if each.name not in extra}
    assert found == {each.name: each.default or None for each in options}


@pytest.mark.parametrize("function", [fit, refine])
def test_a_models_function_has_the_options_of_its_command(function):
    options = [*declared(ModelOptions), *declared(ReadOptions)]
    own = {each.name: each.default for each in options if each.option.is_for(function.__name__)}
    assert function.__kwdefaults__ | {"data": ()} == own | {"jobs": None}


def test_a_small_search_loads_no_large_library(process):
    loaded = process("paper.edgelist", "--top", 2, PYTHONPROFILEIMPORTTIME="1").err.split()
    assert "typer" in loaded
    assert not {"pydantic", "numpy", "networkx", "matplotlib", "joblib", "rich"} & set(loaded)
