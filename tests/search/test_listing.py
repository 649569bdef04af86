"""Listing placements, and the leads of hybrids, against a ranking of every placement."""

import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

from orient_search import InfeasibleError
from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.formats.genetic.reading import read_data
from orient_search.formats.networkx_graphs import from_networkx, node_names
from orient_search.parallel import Workers
from orient_search.search.compatible import leads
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


def _lead(ranking, block, vertex):
    """The extra conflicts of the best placement that disagrees with the answer on this vertex."""
    is_hybrid = [vertex in dict(each.orientation.hybrids_in[block]) for each in ranking]
    rivals = (e for e, has in zip(ranking, is_hybrid, strict=True) if has != is_hybrid[0])
    return next((rival.conflicts - ranking[0].conflicts for rival in rivals), None)


@pytest.mark.parametrize("most", [1, 2, 10])
def test_a_lead_is_the_extra_conflicts_of_the_best_rival(searches, monkeypatch, most):
    monkeypatch.setattr(leads, "_REACH", {10**100: most})
    seen = set()
    for listing, ranking in searches:
        space, solution = listing.problem.space, listing.solution
        found = leads.leads(space, solution.compatible, NO_DEADLINE)
        assert found.counted_to == most
        for block in solution.findings.blocks:
            for vertex in map(space.skeleton.number.get, block.candidates):
                lead = _lead(ranking, block.block, vertex)
                expected = int(most == 1) if lead is None else min(lead, most) or None
                assert found.of[block.block].get(vertex) == expected
                seen.add((space.skeleton.hanging.levels[block.block] > 1, lead))
    assert seen >= {(is_tangle, lead) for is_tangle in (True, False) for lead in (None, 0, 1, 3)}


def test_a_search_whose_time_runs_out_while_leads_are_counted_keeps_its_answer(searches):
    listing = next(each for each, _ in searches if each.problem.space.skeleton.level > 1)
    found = leads.leads(listing.problem.space, listing.solution.compatible, Deadline(1e-9))
    assert found.counted_to == 1
    assert {lead for block in found.of for lead in block.values()} == {1}
