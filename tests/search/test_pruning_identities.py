"""The identities behind pruning, as docs/method.md states them.

Each side is linear in each of its arguments (an arm, a triple), so two sides that agree on every
choice of unit vectors are the same polynomial. That makes these tests proofs, not samples.
"""

import random
from itertools import product

import pytest

from orient_search.blocks.decomposition import decompose
from orient_search.formats.networkx_graphs import from_networkx, node_names
from orient_search.placements.orientation import Orientation
from orient_search.scoring import algebra, scorer
from orient_search.search.fronts.pruning import beside_a_taxon, beside_anything, of_arm, of_path
from tests.reference import cacti


def units(size):
    return [tuple(int(i == j) for i in range(size)) for j in range(size)]


ARMS, TRIPLES = units(6), units(3)


def dot(weights, coordinates):
    return sum(weight * value for weight, value in zip(weights, coordinates, strict=True))


def test_p_is_a_mix_of_a_triples_coordinates():
    for piece, (h, f, o) in product(TRIPLES, TRIPLES):
        p = algebra.partitions(algebra.merge(piece, (h, f, o)))
        assert p == dot((h, f, o - h - f), beside_a_taxon(piece))
        assert p == dot((h, f, o), beside_anything(piece))
        assert p == algebra.partitions_beside(piece, (h, f, o))


def test_the_empty_arm_has_no_negative_coordinate():
    assert of_arm(algebra.EMPTY_ARM) == (1, 0, 0, 1, 0, 0, 0, 0, 0)


def test_one_more_vertex_mixes_the_nine_coordinates():
    for arm, (h, f, o) in product(ARMS, TRIPLES):
        a, b, c, e, a_e, b_d, c_d, e_t, e_e = of_arm(arm)
        assert of_arm(algebra.extend(arm, (h, f, o))) == (
            (h + f) * a + o * b,
            o * a + (h + o) * b,
            (h + f) * c + o * e,
            o * c + (h + o) * e,
            h * a_e + f * a + o * b,
            h * b_d + o * (a_e + b_d),
            h * c_d + f * c + o * e_t,
            (h + o) * e_t + o * c,
            h * e_e + o * (c + e),
        )


def test_closing_a_cycle_mixes_the_nine_coordinates():
    for left, (h, f, o), right in product(ARMS, TRIPLES, ARMS):
        a, b, c, e, _, _, c_d, e_t, e_e = of_arm(left)
        a2, b2, c2, e2, a_e2, _, c_d2, _, e_e2 = of_arm(right)
        s, d2, big_e2 = h + f, right[4] - right[5], right[5]
        new_h, new_f, new_o = closed = algebra.close(left, (h, f, o), right)
        assert new_h == s * a * a2 + o * (b * a2 + a * b2)
        assert new_f == s * c * c2 + o * (e * c_d2 + e_t * d2 + c_d * big_e2 + c * e_e2)
        assert new_o - new_f == s * (c * a2 + a * c2) + o * (
            b * c2 + c * b2 + a * e2 + e * a_e2 + e_e * big_e2
        )
        assert closed == algebra.close(right, (h, f, o), left)


def test_an_upturned_cycle_mixes_the_nine_coordinates():
    for arm in ARMS:
        a, b, _, _, _, _, c_d, _, _ = of_arm(arm)
        assert algebra.close_upturned(arm) == (a, 0, b + c_d)


def turned(arm):
    a, b, c, e, big_t, big_e = arm
    return a, c, b, e, big_t, big_e


def round_trip(path):
    a, _, _, e, big_t, big_e = path
    return a + e + big_t + big_e


def test_an_arm_has_the_same_coordinates_from_its_other_end():
    for arm in ARMS:
        a, b, c, e, a_e, b_d, c_d, e_t, e_e = of_arm(arm)
        assert of_arm(turned(arm)) == (a, c, b, e, a_e, c_d, b_d, e_t, e_e)


def test_arms_back_to_back_are_the_arm_of_all_their_vertices():
    for one, other, piece in product(ARMS, ARMS, TRIPLES):
        assert algebra.back_to_back(one, algebra.EMPTY_ARM) == turned(one)
        for step in (algebra.extend, algebra.past_hybrid):
            longer = algebra.back_to_back(one, step(other, piece))
            assert longer == step(algebra.back_to_back(one, other), piece)


def test_a_path_past_the_hybrid_closes_as_two_arms_do():
    for left, hybrid, right, rest in product(ARMS, TRIPLES, ARMS, TRIPLES):
        path = algebra.back_to_back(turned(algebra.past_hybrid(left, hybrid)), turned(right))
        cycle = algebra.close(left, hybrid, right)
        assert algebra.close_path(path) == cycle
        assert round_trip(algebra.extend(path, rest)) == algebra.partitions_beside(cycle, rest)


def test_a_path_round_to_the_hybrid_closes_as_an_upturned_cycle_does():
    for arm, hybrid in product(ARMS, TRIPLES):
        p = algebra.partitions_beside(algebra.close_upturned(arm), hybrid)
        assert round_trip(algebra.past_hybrid(arm, hybrid)) == p


def test_p_is_a_mix_of_a_paths_six_coordinates():
    for path, arm in product(ARMS, ARMS):
        _, _, _, _, a_e, b_d, c_d, e_t, _ = of_arm(arm)
        weights = (a_e, c_d, b_d, e_t, arm[5], arm[4] - arm[5])
        assert round_trip(algebra.back_to_back(turned(path), arm)) == dot(weights, of_path(path))


@pytest.mark.parametrize("seed", range(30))
def test_the_weights_from_a_network_with_a_taxon_are_not_negative(seed):
    rng = random.Random(seed)
    network = cacti.randomly_oriented(cacti.random_cactus(rng, 6), rng)
    orientation = Orientation.as_directed(decompose(from_networkx(network, node_names(network))))
    f, g, h = map(sum, scorer.polynomials(orientation)[1:])
    o = f + g
    assert h > 0
    assert o >= h + f
