import random

from orient_search.scoring.specificity import Specificity, compare_powers, ranks


def test_powers_compare_as_if_written_out():
    rng = random.Random(1)
    for _ in range(3000):
        m, n, base = rng.randint(1, 12), rng.randint(1, 12), rng.getrandbits(rng.randint(2, 90)) + 2
        a, b = base**n + rng.randint(-1, 1), base**m + rng.randint(-1, 1)
        assert compare_powers(a, m, b, n) == (a**m > b**n) - (a**m < b**n)


def test_scores_that_floats_confuse_are_told_apart():
    star = Specificity(100_000, 2**100_000 - 100_000)
    smaller_star = Specificity(99_999, 2**99_999 - 99_999)
    almost = Specificity(99_999, smaller_star.p + 1)
    assert star.tau == smaller_star.tau == almost.tau
    assert star == smaller_star
    assert star > almost
    assert smaller_star > almost


def test_equal_scores_share_a_rank():
    scores = [Specificity(5, 37), Specificity(2, 2), Specificity(5, 35), Specificity(3, 5)]
    assert ranks(scores) == [4, 1, 3, 1]
