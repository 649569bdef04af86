"""Fixtures that send small tangles down the paths for hard ones."""

import sys

import pytest

from orient_search.kernel.native import OutOfWork
from orient_search.parallel import pool
from orient_search.search.fronts import branch_and_bound


@pytest.fixture
def merging_states(monkeypatch):
    """Small tangles take the path of those whose plain search is slow."""

    def least(self, plain, work=None):
        return self.sweep().least(self.language, self.keep)

    monkeypatch.setattr(branch_and_bound.BranchAndBound, "least", least)


@pytest.fixture
def never_quick(monkeypatch):
    """Small tangles take the path of the hardest: parts, and local search for a best effort."""
    least = branch_and_bound.BranchAndBound.least

    def endless(self, plain, work=None):
        if work is None:
            return least(self, plain)
        raise OutOfWork

    monkeypatch.setattr(branch_and_bound.BranchAndBound, "least", endless)
    monkeypatch.setattr(branch_and_bound, "_PARTS", 7)
    monkeypatch.setattr(branch_and_bound, "_FRUITLESS_ROUNDS", 40)


@pytest.fixture
def with_forks(monkeypatch):
    """Workers are forked, whatever threads earlier tests have left."""
    if sys.platform != "linux":
        pytest.skip("only Linux forks")
    monkeypatch.setattr(pool, "can_fork", lambda: True)


@pytest.fixture
def without_forks(monkeypatch):
    monkeypatch.setattr(pool, "can_fork", lambda: False)
