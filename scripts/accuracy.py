"""Measure how far `fit` can be believed, and print the tables of docs/accuracy.md.

    python scripts/accuracy.py [--only PART] [--networks N] [--jobs N] [--cache FOLDER] [--check]

It needs msprime. `fit` is told the undirected graph and the root. Each truth that it rules out is
named on the standard error stream.
"""

import argparse
import math
import sys
from collections import defaultdict
from statistics import mean, median

import networkx as nx
from evolving import FLAWS
from simulating import GENE_LENGTH, OUTGROUP, with_an_edge_added
from trials import (
    SNPS,
    Findings,
    Truth,
    as_graph,
    chosen_parts,
    from_text,
    per_cent,
    print_table,
    run,
)

from orient_search.deadline import NO_DEADLINE
from orient_search.fitting.fit import fit
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.refine import refine
from orient_search.fitting.results import CLEAR_NEED, PLAUSIBLE, WEAK_NEED, Estimate
from orient_search.models.choosing import Models

FEW_RUNS = 30
LEVELS = [("tree-child", level) for level in (1, 2, 3, 4)]
HARD = [("hard", hybrids) for hybrids in (1, 2, 3)]


def fitted(network: nx.DiGraph, models: Models, *, directed: bool = False) -> Estimate:
    return fit(as_graph(network, directed=directed), ModelOptions(root="root"), models, NO_DEADLINE)


def verdicts(truth: Truth, models: Models, row: str) -> Findings:
    """Gammas are judged for each hybrid of the answer that has its true parents."""
    network, answer = truth.network, fitted(truth.network, models)
    margins = [each.margin for each in answer.ranking if set(each.graph.edges) == network.edges]
    margin = margins[0] if margins else fitted(network, models, directed=True).own.margin
    if margin > PLAUSIBLE:
        print(f"{truth.name}, {row}: ruled out by {margin:.1f}", file=sys.stderr)
    found = defaultdict(list)
    found["best"] = [set(answer.best.graph.edges) == network.edges]
    found["plausible"] = [margin <= PLAUSIBLE]
    for hybrid in answer.hybrids:
        is_true = set(hybrid.parents) == set(network.pred[hybrid.vertex])
        if hybrid.direction is not None and hybrid.direction > PLAUSIBLE:
            found["clear direction"].append(is_true)
        if is_true:
            gamma = truth.history.gamma(hybrid.parents[0], hybrid.vertex)
            low, high = hybrid.intervals[0]
            found["interval"].append(low <= gamma <= high)
            found["off by"] += [abs(hybrid.gammas[0] - gamma)] * hybrid.is_determined
    return {row: found}


def by_hybrids(truth: Truth, findings: Findings) -> Findings:
    """The share of best placements that are true gets a column for each number of hybrids."""
    return {row: {**found, str(truth.hybrids): found["best"]} for row, found in findings.items()}


def on_gene_trees(truth: Truth) -> Findings:
    if truth.name.startswith("hard"):
        return by_hybrids(truth, verdicts(truth, truth.gene_trees(), "1,000 genes, hard"))
    few, many = (verdicts(truth, truth.gene_trees(n), f"{n:,} genes") for n in (100, 1_000))
    return by_hybrids(truth, few | many)


def on_snps(truth: Truth) -> Findings:
    text, findings = truth.allele_counts(), {}
    for runs in (100, FEW_RUNS):
        with from_text(text, math.ceil(SNPS / runs)) as models:
            findings |= verdicts(truth, models, f"SNPs, {runs} runs")
    return by_hybrids(truth, findings)


def print_placements(findings: Findings, arguments: argparse.Namespace) -> None:
    rows = [
        [
            "Data",
            "Best is true, by hybrids",
            "Truth is plausible",
            "Interval holds",
            "Gamma is off by",
        ]
    ]
    for row, found in findings.items():
        best = "/".join(per_cent(found[count]) for count in "1234" if found[count])
        shares = (per_cent(found[column]) for column in ("plausible", "interval"))
        rows.append([row, best, *shares, f"{mean(found['off by']):.3f}"])
    print_table(rows, check=arguments.check)
    for column in ("plausible", "interval", "clear direction"):
        values = [value for found in findings.values() for value in found[column]]
        print(f"{column}: right in {sum(values)} of {len(values)}")


def placements(arguments: argparse.Namespace) -> None:
    print_placements(run(on_gene_trees, LEVELS + HARD, arguments), arguments)


def snps(arguments: argparse.Namespace) -> None:
    print_placements(run(on_snps, LEVELS[:3], arguments), arguments)


def with_an_invented_edge(truth: Truth) -> Findings:
    network = with_an_edge_added(truth.network, truth.rng)

    def least_need(models: Models) -> dict[str, list[float]]:
        return {"need": [min(hybrid.need for hybrid in fitted(network, models).hybrids)]}

    with from_text(truth.allele_counts(), SNPS // 100) as models:
        return {
            "gene trees": least_need(truth.gene_trees()),
            "estimated gene trees": least_need(truth.estimated_trees()),
            "SNPs": least_need(models),
        }


def invented(arguments: argparse.Namespace) -> None:
    kinds = [("tree-child", hybrids) for hybrids in (0, 1)]
    for row, found in run(with_an_invented_edge, kinds, arguments).items():
        needs = found["need"]
        shown, clear = (sum(need >= bar for need in needs) for bar in (WEAK_NEED, CLEAR_NEED))
        print(f"{row}: of {len(needs)} invented hybrids, {shown} are shown, {clear} clearly")


def table_against_trees(truth: Truth) -> Findings:
    """The margins of the same questions, from gene trees and from their concordance factors."""
    of_trees = fitted(truth.network, truth.gene_trees())
    residuals, lines = of_trees.residuals, ["t1,t2,t3,t4,CF12_34,CF13_24,CF14_23,ngenes"]
    for four, factors in zip(residuals.taxa[::3], residuals.observed.reshape(-1, 3), strict=True):
        cells = [*(truth.taxa[taxon] for taxon in four), *factors, of_trees.amount.loci]
        lines.append(",".join(map(str, cells)))
    with from_text("\n".join(lines) + "\n") as models:
        of_table = fitted(truth.network, models)
    ratios = [
        getattr(table, question) / getattr(trees, question)
        for trees, table in zip(of_trees.hybrids, of_table.hybrids, strict=True)
        for question in ("need", "direction")
        if of_trees.best.orientation.hybrids == of_table.best.orientation.hybrids
        and (getattr(trees, question) or 0) > 1
    ]
    return {"margins": {"ratio": ratios}}


def tables(arguments: argparse.Namespace) -> None:
    ratios = run(table_against_trees, [LEVELS[1], HARD[1]], arguments)["margins"]["ratio"]
    print(
        f"{len(ratios)} margins from a table, over those from its gene trees: median "
        f"{median(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}; "
        f"{per_cent([abs(ratio - 1) <= 0.1 for ratio in ratios])}% are within a tenth"
    )


def with_flaws(truth: Truth) -> Findings:
    def judged(models: Models, row: str) -> Findings:
        findings = verdicts(truth, models, row)
        grown = refine(None, ModelOptions(outgroup=(OUTGROUP,)), models, NO_DEADLINE)
        findings[row]["too many"] = [len(grown.hybrids) > truth.hybrids]
        return findings

    findings = {}
    for flaw in FLAWS:
        findings |= judged(truth.estimated_trees(flaw), f"{flaw}, trees")
        with from_text(truth.fasta(flaw), 10 * GENE_LENGTH) as models:
            findings |= judged(models, f"{flaw}, sites")
    return findings


def flaws(arguments: argparse.Namespace) -> None:
    findings, columns = (
        run(with_flaws, LEVELS[:1], arguments),
        ("best", "plausible", "interval", "too many"),
    )
    rows = [["Flaw", "Best is true", "Truth is plausible", "Interval holds", "False hybrid"]]
    for flaw in FLAWS:
        both = [findings[f"{flaw}, {kind}"] for kind in ("trees", "sites")]
        rows.append([flaw, *("/".join(per_cent(found[c]) for found in both) for c in columns)])
    print_table(rows, check=arguments.check)


if __name__ == "__main__":
    parts = {placements: 40, snps: 30, invented: 30, tables: 15, flaws: 30}
    for part, arguments in chosen_parts(__doc__, parts):
        part(arguments)
