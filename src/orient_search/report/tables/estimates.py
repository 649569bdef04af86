"""What `fit` and `refine` find, as a JSON record and as tables of hybrids and of residuals."""

import csv
from collections.abc import Sequence
from pathlib import Path

from orient_search.fitting.results import Candidate, Estimate, Refinement
from orient_search.formats.files import replacing_text
from orient_search.formats.newick import writer as newick_write
from orient_search.formats.spreadsheet import csv_encoding, inert, names_cell, within_cell
from orient_search.phrases import digits
from orient_search.report import gene_flow
from orient_search.report.descriptions import describer
from orient_search.report.tables import records
from orient_search.report.tables.records import Record

_WORST = 10
RESIDUAL_NUMBERS = ("observed", "expected", "z")
_HYBRID_COLUMNS = (
    *("source", "index", "recipient", "donors", "gammas", "intervals", "determined", "need"),
    *("need_verdict", "direction", "direction_verdict", "vertex", "taxa"),
)

Row = list[object]


def record(estimate: Estimate) -> Record:
    best, own, residuals = estimate.best, estimate.own, estimate.residuals
    found: Record = {
        "taxa": len(estimate.taxa),
        **records.of_skeleton(best.orientation.skeleton),
        "tau": best.specificity and best.specificity.tau,
        "p": best.specificity and digits(best.specificity.p),
        "root": best.orientation.skeleton.names[best.orientation.root],
        "arcs": list(map(list, best.graph.edges)),
        "newick": _newick(best),
        "hybrids": [
            {
                "vertex": hybrid.vertex,
                "parents": list(hybrid.parents),
                "gammas": list(hybrid.gammas),
                "intervals": list(map(list, hybrid.intervals)),
                "determined": bool(hybrid.is_determined),
                "need": hybrid.need,
                "direction": hybrid.direction,
                "taxa": flow.taxa,
                "donors": [d.taxa for p in hybrid.parents for d in flow.donors if d.parent == p],
            }
            for flow, hybrid in gene_flow.of_answer(estimate)
        ],
        "fit": {
            "model": estimate.model,
            "score": best.score,
            "error": estimate.error if estimate.model == "coalescent" else None,
            "converged": best.fitted.has_converged,
            "fitted": estimate.fitted,
            "exhaustive": estimate.is_exhaustive,
            "plausible": estimate.plausible,
            "threshold": residuals.threshold,
            "residuals": [
                {"taxa": [estimate.taxa[taxon] for taxon in residuals.taxa[row]]}
                | {key: float(getattr(residuals, key)[row]) for key in RESIDUAL_NUMBERS}
                for row in residuals.worst(_WORST)
            ],
        },
        "placements": digits(estimate.placements),
        "input": own and {"score": own.score, "margin": own.margin},
        "ranking": [
            _scored(each, each.margin) | {"tau": each.specificity and each.specificity.tau}
            for each in estimate.ranking
        ],
        "evidence": records.of_amount(estimate.amount),
        "descriptions": describer(best.orientation).of_unnamed(),
        "notes": list(estimate.notes),
        "warnings": list(estimate.warnings),
    }
    if own:
        found["input"]["clades"] = [flow.taxa for flow in gene_flow.flows(own.graph)]
        if estimate.own_excluded_by:
            found["input"] |= {"excluded": True, "excluded_by": list(estimate.own_excluded_by)}
    return _refined(found, estimate.refinement) if estimate.refinement else found


def _refined(found: Record, refinement: Refinement) -> Record:
    for hybrid in found["hybrids"]:
        hybrid["shared"] = hybrid["vertex"] in refinement.shared
    return found | {
        "path": [{"hybrids": n} | _scored(each, gain) for n, each, gain in refinement.path],
        "changes": [each._asdict() | {"others": list(each.others)} for each in refinement.changes],
        "edges_stand": refinement.edges_stand,
        "finished": refinement.stopped_by is None,
    }


def _newick(candidate: Candidate) -> str:
    return newick_write.write(candidate.graph_to_write)


def _scored(candidate: Candidate, margin: float | None) -> Record:
    return {"newick": _newick(candidate), "score": candidate.score, "margin": margin}


def _hybrid_rows(source: str, index: int, estimate: Estimate) -> list[Row]:
    """Donors go from the least gamma up. A gamma that the data do not determine is left out."""
    rows: list[Row] = []
    for flow, hybrid in gene_flow.of_answer(estimate):
        donors = ["+".join(donor.taxa) if donor.taxa else donor.name for donor in flow.donors]
        gammas = "|".join(f"{donor.gamma:.4f}" for donor in flow.donors) * hybrid.is_determined
        ends = (gene_flow.interval(donor, hybrid) for donor in flow.donors)
        row: Row = [inert(source), index, inert(flow.recipient), within_cell(names_cell(donors))]
        row += gammas, "|".join(f"{low:.4f}-{high:.4f}" for low, high in ends)
        row += int(hybrid.is_determined), round(hybrid.need, 2), gene_flow.need(hybrid)
        row += hybrid.direction and round(hybrid.direction, 2), gene_flow.direction(hybrid)
        rows.append([*row, inert(flow.vertex), within_cell(names_cell(flow.taxa))])
    return rows


def write_hybrids(path: Path, results: Sequence[tuple[str, int, Estimate]]) -> None:
    """A row for each hybrid of each result, which comes with its file and its position there."""
    rows = [row for result in results for row in _hybrid_rows(*result)]
    write_rows(path, [list(_HYBRID_COLUMNS), *rows])


def write_rows(path: Path, rows: Sequence[Row]) -> None:
    is_ascii = all(str(cell).isascii() for row in rows for cell in row)
    with replacing_text(path, csv_encoding(is_ascii=is_ascii)) as stream:
        csv.writer(stream).writerows(rows)


def write_residuals(path: Path, estimate: Estimate) -> None:
    """A row for each quartet ab|cd, or each f4(a, b; c, d)."""
    names, (taxa, *numbers, _) = list(map(inert, estimate.taxa)), estimate.residuals
    columns = [map(names.__getitem__, column) for column in taxa.T.tolist()]
    columns += [map("{:.6g}".format, column.tolist()) for column in numbers]
    with replacing_text(path, csv_encoding(is_ascii=all(map(str.isascii, names)))) as stream:
        table = csv.writer(stream)
        table.writerow([*"abcd", *RESIDUAL_NUMBERS])
        table.writerows(zip(*columns, strict=True))
