"""The search with data, against trying every orientation, spanning tree and quadruple."""

from collections import Counter

from tests.reference import evidence_agreement, evidence_cases, quartets, tangles


def test_random_networks_constraints_and_data():
    covered = Counter()
    for seed in range(40):
        print(f"seed {seed}")
        covered.update(evidence_agreement.check(seed, most_inner_edges=10))
    wanted = ["no supported quartet", "conflicts that no placement avoids", "a clash", "level 3"]
    wanted += ["data that overrule tau", "blocks that share a vertex", "option keep_root"]
    assert [trait for trait in wanted if not covered[trait]] == []


def test_the_reference_gives_the_known_counts():
    for network, spectrum, _, orientations, *_ in tangles.KNOWN:
        assert quartets.convex_partitions(network) == sum(spectrum)
        assert len(evidence_cases.keeping_leaves(network.to_undirected())) == orientations
