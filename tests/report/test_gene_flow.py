"""Hybrids are told in the user's taxa."""

import pytest

from orient_search.formats.reading import text_entries
from orient_search.report import gene_flow


def told(newick):
    graph = next(text_entries(newick, "auto", directed=True)).load()
    return [
        (flow.recipient, [donor.lineage for donor in flow.donors])
        for flow in gene_flow.flows(graph)
    ]


@pytest.mark.parametrize(
    ("newick", "expected"),
    [
        (
            "(O,((A,((B,C))#H1:::0.7),(#H1:::0.3,(D,E))));",
            [("B+C", ["the lineage of D+E", "A's lineage"])],
        ),
        ("(#H1:::0.1,(A,(C,(B)#H1:::0.9)));", [("B", ["an ancestral lineage", "C's lineage"])]),
        (
            "(O,((A,((B)#H1:::0.6)x),(#H1:::0.4,C)));",
            [("B", ["C's lineage", "A's lineage"])],
        ),
        (
            "(O,((A,((B)#H2:::0.8)#H1:::0.7),((#H1:::0.3,C),(#H2:::0.2,D))));",
            [
                ("B (H1)", ["C's lineage", "A's lineage"]),
                ("B (H2)", ["D's lineage", "the hybrid H1"]),
            ],
        ),
    ],
)
def test_a_donor_goes_by_its_other_descendants(newick, expected):
    assert told(newick) == expected
