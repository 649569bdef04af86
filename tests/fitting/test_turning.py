"""The turns of one block against all placements."""

import pytest

from orient_search.blocks.decomposition import decompose
from orient_search.deadline import NO_DEADLINE
from orient_search.fitting import turning
from orient_search.fitting.turning import Turns
from orient_search.placements.catalogue import placements
from orient_search.placements.space import Space
from tests.reference.histories import as_graph, cycles, from_arcs, random_history

#: Two cycles that share the vertex m.
BOW = from_arcs("m-a m-b a-c b-c m-d m-e d-f e-f a-t1 b-t2 c-t3 d-t4 e-t5 f-t6")
HISTORIES = [BOW, cycles(4, 5, 3), *(random_history(seed, 7, 2 + seed % 2) for seed in range(8))]


def spaces(history):
    skeleton = decompose(as_graph(history))
    root = next(skeleton.number[v] for v, parents in history.in_degree if not parents)
    return Space(skeleton), Space(skeleton, root=root), Space(skeleton, network_class="stack-free")


def arcs_outside(block, placement):
    arcs = {(parent, vertex) for vertex, parents in placement.hybrids for parent in parents}
    return frozenset(arc for arc in arcs if not set(arc) <= set(block))


@pytest.mark.parametrize("history", HISTORIES)
def test_the_turns_are_the_placements_that_differ_in_one_block(history):
    for space in spaces(history):
        every = list(placements(space))
        for number, block in enumerate(space.skeleton.blocks):
            turns = Turns(space.skeleton, number, NO_DEADLINE)
            assert turns.are_all
            for start in every[:: 1 + len(every) // 4]:
                rest = arcs_outside(block, start)
                wanted = [each for each in every if arcs_outside(block, each) == rest]
                assert sorted(turns.of(start, space)) == sorted(wanted)


@pytest.mark.parametrize("seed", range(6))
def test_single_moves_are_admissible_and_lead_to_every_placement(seed, monkeypatch):
    monkeypatch.setattr(turning, "MOST_PLACEMENTS", 0)
    for space in spaces(random_history(seed, 5, 3, binary=seed < 3))[:2]:
        blocks = range(len(space.skeleton.blocks))
        turns = [Turns(space.skeleton, block, NO_DEADLINE) for block in blocks]
        assert not any(each.are_all for each in turns)
        every = list(placements(space))
        reached = every[:1]
        for placement in reached:
            reached += {near for each in turns for near in each.of(placement, space)} - {*reached}
        assert sorted(reached) == sorted(every)
