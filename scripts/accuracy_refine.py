"""Measure how often `refine` finds the true network, and print the table of docs/accuracy.md.

    python scripts/accuracy_refine.py [--only PART] [--networks N] [--jobs N] [--cache FOLDER]

It needs msprime. `refine` is told the outgroup. Each answer that fits worse than the truth, or
has too many hybrids, is named on the standard error stream.
"""

import random
import sys

import networkx as nx
from simulating import OUTGROUP, is_same, with_an_edge_moved
from trials import Findings, Truth, as_graph, chosen_parts, per_cent, print_table, run

from orient_search.deadline import NO_DEADLINE
from orient_search.fitting.fit import fit
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.refine import refine
from orient_search.models.choosing import Models

#: Scores that differ by less than this share fit as well as each other.
TOLERANCE = 0.001
LEVELS = [("tree-child", level) for level in (1, 2, 3)]
COLUMNS = ("Fits as well", "Is true", "Too many")


def refined(
    truth: Truth, models: Models, start: nx.DiGraph | None, hybrids: int | None, row: str
) -> Findings:
    graph = as_graph(start, directed=False) if start else None
    options = ModelOptions(outgroup=(OUTGROUP,), hybrids=hybrids)
    answer = refine(graph, options, models, NO_DEADLINE)
    kept = ModelOptions(root="root", keep_hybrids=True)
    own = fit(as_graph(truth.network, directed=True), kept, models, NO_DEADLINE).best.score
    found, extra = answer.best.score, len(answer.hybrids) - truth.hybrids
    fits_as_well = found <= own * (1 + TOLERANCE)
    if extra > 0 or not fits_as_well:
        print(f"{truth.name}, {row}: {found:.2f} for {own:.2f}, {extra:+} hybrids", file=sys.stderr)
    is_true = is_same(nx.DiGraph(list(answer.best.graph.edges)), truth.network)
    outcomes = zip(COLUMNS, (fits_as_well, is_true, extra > 0), strict=True)
    return {row: {f"{column} {truth.hybrids}": [outcome] for column, outcome in outcomes}}


def from_each_start(truth: Truth, hybrids: int | None) -> Findings:
    models, number = truth.gene_trees(), "chosen" if hybrids is None else "given"
    moved = with_an_edge_moved(truth.network, random.Random(truth.name))
    starts = {"a moved edge": moved, "no network": None}
    findings = {}
    for name, start in starts.items():
        findings |= refined(truth, models, start, hybrids, f"{name} | {number}")
    return findings


def given(truth: Truth) -> Findings:
    return from_each_start(truth, truth.hybrids)


def chosen(truth: Truth) -> Findings:
    return from_each_start(truth, None)


def estimated(truth: Truth) -> Findings:
    return refined(truth, truth.estimated_trees(), None, None, "estimated trees | chosen")


def main() -> None:
    rows = [["Start", "Hybrids", *COLUMNS]]
    for trial, arguments in chosen_parts(__doc__, {given: 30, chosen: 20, estimated: 30}):
        for row, found in run(trial, LEVELS, arguments).items():
            cells = ("/".join(per_cent(found[f"{c} {n}"]) for _, n in LEVELS) for c in COLUMNS)
            rows.append([row, *cells])
    print_table(rows, check=arguments.check)


if __name__ == "__main__":
    main()
