"""Listing the compatible and the tied placements, against a ranking of every placement."""

import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

from orient_search import InfeasibleError
from orient_search.deadline import NO_DEADLINE
from orient_search.formats.genetic.reading import read_data
from orient_search.formats.networkx_graphs import from_networkx, node_names
from orient_search.parallel import Workers
from orient_search.search.listing import Listing
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve
from tests.reference.evidence_agreement import random_case


@pytest.fixture(scope="module")
def searches():
    """Random searches with data, each with the ranking of all its placements, one by one."""
    found = []
    for case in (random_case(seed, 11) for seed in range(60)):
        options = replace(case.options, top=None, explain=False, method="frontier")
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "data.txt")).write_text(case.data.text, encoding="utf-8")
            graph = from_networkx(case.given, node_names(case.given))
            try:
                problem = pose(graph, options, NO_DEADLINE, read_data([str(path)]))
            except InfeasibleError:
                continue
        every = replace(options, top=problem.size.placements, method="exhaustive")
        solution, slow = (solve(problem, o, NO_DEADLINE, Workers(1)) for o in (options, every))
        found.append((Listing(problem, options, solution, Workers(1)), slow.ranking))
    return found


def test_the_compatible_and_the_tied_are_the_start_of_the_whole_ranking(searches):
    several_in_tangles = 0
    for listing, ranking in searches:
        compatible = [each for each in ranking if each.conflicts == ranking[0].conflicts]
        assert listing.compatible_by_rank() == compatible
        assert list(listing.tied()) == [e for e in compatible if e.score == ranking[0].score]
        is_tangled = listing.problem.space.skeleton.level > 1
        several_in_tangles += is_tangled and 1 < len(compatible) < len(ranking)
    assert several_in_tangles >= 3
