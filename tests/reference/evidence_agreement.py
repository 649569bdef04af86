"""Everything that a search with data reports, held against the definition on one random case."""

import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import pytest

from orient_search import InfeasibleError, LimitError, score
from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.formats.genetic.reading import read_data
from orient_search.formats.networkx_graphs import from_networkx, node_names
from orient_search.parallel import Workers
from orient_search.report.tables import records
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve
from tests.reference import directions, quartets, tangles
from tests.reference.directions import arcs_into_hybrids, hybrids_of, root_of
from tests.reference.evidence_cases import random_case


class Judged(NamedTuple):
    """A placement by the definition. All have the same taxa, so a smaller p is a greater tau."""

    conflicts: int
    p: int
    network: nx.DiGraph

    @property
    def cost(self):
        return self.conflicts, self.p


def check(seed, most_inner_edges):
    """Asserts that all agree, and gives the traits that the case exercises."""
    quartets.forget()
    case = random_case(seed, most_inner_edges)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "data.txt").write_text(case.data.text, encoding="utf-8")
        return _Comparison(case, path).run()


def _meets_constraints(network, case):
    options, hybrids = case.options, hybrids_of(network)

    def is_admixed(taxon):
        return not hybrids.isdisjoint(nx.ancestors(network, taxon))

    return (
        case.root in (None, root_of(network))
        and hybrids.issuperset(options.hybrid)
        and hybrids.isdisjoint(options.not_hybrid)
        and all(map(is_admixed, options.admixed))
        and not any(map(is_admixed, options.unadmixed))
        and (not options.network_class or directions.is_of_class(network, options.network_class))
        and (not options.keep_hybrids or arcs_into_hybrids(network) == arcs_into_hybrids(case.own))
    )


def _placement(entry):
    return frozenset((parent, v) for v, parents in entry["parents"].items() for parent in parents)


class _Comparison:
    def __init__(self, case, path):
        self.case, self.path, self.data = case, path, read_data([str(path)])
        self.blocks = list(quartets.blocks_of(case.graph, case.data.z_values, case.options.min_z))
        networks = {arcs_into_hybrids(network): network for network in case.orientations}
        self.judged = {placement: self._judge(network) for placement, network in networks.items()}
        self.orientations = [each for each in case.orientations if _meets_constraints(each, case)]
        self.admissible = {
            each: self.judged[each] for each in map(arcs_into_hybrids, self.orientations)
        }
        self.own = case.own and arcs_into_hybrids(case.own)

    def _judge(self, network):
        conflicts = sum(len(quartets.conflicts(block, network)) for block in self.blocks)
        return Judged(conflicts, quartets.convex_partitions(network), network)

    def run(self):
        self._check_score(self.case.orientations[-1])
        if not self.admissible:
            with pytest.raises(InfeasibleError):
                self._search(self.data)
            return ["a clash"]
        self.best = min(each.cost for each in self.admissible.values())
        self.fitting = [each for each in self.admissible.values() if each.conflicts == self.best[0]]
        # Ties go as they would without data, which the tests of that search pin.
        without_data = self._search(None, top=len(self.admissible), explain=False, min_z=None)
        by_tau = map(_placement, without_data["ranking"])
        self.ranking = sorted(by_tau, key=lambda placement: self.admissible[placement].cost)
        for changes in ({"method": "exhaustive"}, {"method": "frontier"}, {"best_effort": True}):
            self._check_proven(self._search(self.data, **changes))
        # Whatever this finishes in so short a time, what it claims must be true.
        with suppress(LimitError):
            self._check_any(self._search(self.data, 0.003, best_effort=True, method="frontier"))
        return self._traits()

    def _search(self, data, seconds=None, **changes):
        options, given = replace(self.case.options, **changes), self.case.given
        problem = pose(from_networkx(given, node_names(given)), options, NO_DEADLINE, data)
        return records.of_solution(solve(problem, options, Deadline(seconds), Workers(1)))

    def _check_score(self, network):
        scored = score(network, data=self.path, min_z=self.case.options.min_z)
        assert scored.p == self.judged[arcs_into_hybrids(network)].p
        self._check_evidence(scored.evidence, network)

    def _check_any(self, record):
        """What holds of an answer whether or not it is proven."""
        answer, evidence = nx.DiGraph(list(record["arcs"])), record["evidence"]
        assert any(answer.edges == each.edges for each in self.orientations)
        assert int(record["p"]) == self.admissible[arcs_into_hybrids(answer)].p
        assert int(record["placements"]) == len(self.admissible)
        assert int(record["orientations"]) == len(self.orientations)
        self._check_evidence(evidence, answer)
        assert evidence["conflicts_lower_bound"] <= self.best[0]
        assert int(record["p_lower_bound"]) <= self.best[1]
        assert evidence["fitting"] in (None, str(len(self.fitting)))
        assert evidence["input_conflicts"] == (self.case.own and self.judged[self.own].conflicts)
        if record["proven"]:
            assert arcs_into_hybrids(answer) == self.ranking[0]
        if self.case.own:
            is_best = self.own in self.admissible and self.judged[self.own].cost == self.best
            assert record["input"]["optimal"] in (is_best, is_best if record["proven"] else None)
            assert record["input"].get("excluded", False) == (self.own not in self.admissible)

    def _check_evidence(self, evidence, network):
        assert (evidence["kind"], evidence["loci"]) == (self.case.data.kind, self.case.data.loci)
        assert evidence["supported"] == sum(len(block.supported) for block in self.blocks)
        assert evidence["conflicts"] == self.judged[arcs_into_hybrids(network)].conflicts
        for block, found in self._paired(evidence):
            conflicts = {
                quartets.quartet(*map(block.sides.get, each)): block.z[each]
                for each in quartets.conflicts(block, network)
            }
            assert found["threshold"] == pytest.approx(block.threshold)
            assert (found["supported"], found["conflicts"]) == (
                len(block.supported),
                len(conflicts),
            )
            greatest = sorted(conflicts.values(), reverse=True)[: len(found["strongest"]) or 1]
            assert [each["z"] for each in found["strongest"]] == pytest.approx(greatest)
            for each in found["strongest"]:
                named = quartets.quartet(*map(frozenset, each["taxa"]))
                assert conflicts[named] == pytest.approx(each["z"])

    def _paired(self, evidence):
        """Each block, with what the record says of the block that has the same sides."""
        by_sides = {
            frozenset((side["vertex"], frozenset(side["taxa"])) for side in found["sides"]): found
            for found in evidence["blocks"]
        }
        assert len(evidence["blocks"]) == len(self.blocks)
        return [(block, by_sides[frozenset(block.sides.items())]) for block in self.blocks]

    def _check_proven(self, record):
        assert record["proven"]
        self._check_any(record)
        evidence, tied = (
            record["evidence"],
            [each for each in self.fitting if each.cost == self.best],
        )
        assert evidence["fitting"] == str(len(self.fitting))
        assert evidence["conflicts_lower_bound"] == self.best[0]
        assert int(record["tied_placements"]) == len(tied)
        for block, found in self._paired(evidence):
            fitting = _hybrids_in(block.vertices, self.fitting)
            admissible = _hybrids_in(block.vertices, self.admissible.values())
            assert found["certain"] == sorted(set.intersection(*fitting))
            assert found["possible"] == sorted(set.union(*fitting))
            assert found["candidates"] == sorted(set.union(*admissible))
        for hybrid in record["hybrids"]:
            assert set(hybrid["tied"]) == set.union(*_hybrids_in(set(hybrid["cycle"]), tied))
        if top := self.case.options.top:
            assert [(_placement(e), (e["conflicts"], int(e["p"]))) for e in record["ranking"]] == [
                (placement, self.admissible[placement].cost) for placement in self.ranking[:top]
            ]
        self._check_explanation(record["explain"])

    def _check_explanation(self, explanation):
        def cost(entry):
            return entry["conflicts"], int(entry["p"])

        forced = {}
        for placement in self.ranking:
            for _, hybrid in placement:
                forced.setdefault(hybrid, self.admissible[placement].cost)
        assert {entry["vertex"]: cost(entry) for entry in explanation["forced"]} == forced
        assert list(map(cost, explanation["forced"])) == sorted(forced.values())
        assert cost(explanation["unconstrained"]) == min(each.cost for each in self.judged.values())
        if (rank := explanation["input_rank"]) and rank["exact"]:
            better = sum(
                each.cost < self.judged[self.own].cost for each in self.admissible.values()
            )
            assert (int(rank["beaten_by"]), int(rank["out_of"])) == (better, len(self.admissible))

    def _traits(self):
        case, blocks = self.case, [block.vertices for block in self.blocks]
        least_p = min(each.p for each in self.admissible.values())
        traits = {
            "no supported quartet": not any(block.supported for block in self.blocks),
            "conflicts that no placement avoids": self.best[0],
            "data that overrule tau": self.best[1] > least_p,
            "data that rule some placements out": len(self.fitting) < len(self.admissible),
            "several blocks": len(blocks) > 1,
            "blocks that share a vertex": sum(map(len, blocks)) > len(frozenset().union(*blocks)),
            "a polytomy": max(degree for _, degree in case.graph.degree) > 3,
            "a rooted input": case.own,
            f"level {tangles.level(case.graph)}": True,
            f"data of kind {case.data.kind}": True,
        }
        options = {f"option {name}": value for name, value in vars(case.options).items()}
        return [name for name, value in (traits | options).items() if value and value != "auto"]


def _hybrids_in(vertices, placements):
    """For each placement, the vertices that have two parents or more among these vertices."""
    return [
        {v for v in vertices if len(vertices.intersection(each.network.pred[v])) > 1}
        for each in placements
    ]
