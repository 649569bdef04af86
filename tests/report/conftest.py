from pathlib import Path

import pytest

from orient_search.deadline import NO_DEADLINE
from orient_search.formats.genetic.reading import from_newick
from orient_search.formats.reading import read_entries
from orient_search.parallel import Workers
from orient_search.report.pictures.layout import arranging
from orient_search.report.pictures.layout.layered import crossings, planning
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve


@pytest.fixture
def _little_effort(monkeypatch):
    """What holds by construction holds however poor the order."""
    monkeypatch.setattr(arranging, "_EFFORT", 600)
    monkeypatch.setattr(crossings, "_EFFORT", 2000)
    monkeypatch.setattr(planning, "_MOST_ORDERS", 1)


@pytest.fixture
def searched(folder):
    def search(newick, gene_trees=None, **options):
        Path("network.nwk").write_text(newick, encoding="utf-8")
        (entry,) = read_entries("network.nwk")
        options, data = SearchOptions(**options), gene_trees and from_newick(gene_trees)
        problem = pose(entry.load(), options, NO_DEADLINE, data)
        return solve(problem, options, NO_DEADLINE, Workers(1))

    return search
