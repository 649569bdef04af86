"""Results as the JSON records that `--json` prints and result folders hold."""

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from orient_search.blocks.decomposition import Skeleton
from orient_search.errors import OrientSearchError
from orient_search.evidence.observations import Amount
from orient_search.formats.newick import writer as newick_write
from orient_search.phrases import digits
from orient_search.placements.classes import is_tree_child
from orient_search.report import verdicts
from orient_search.report.descriptions import describer
from orient_search.scoring.scorer import Polynomials
from orient_search.scoring.specificity import Specificity
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from orient_search.evidence.findings import BlockFindings, Conflict, Findings
    from orient_search.search.explaining.explanation import Explanation

SCHEMA = 1

Record = dict[str, Any]


def heading(source: str, index: int) -> Record:
    return {"schema": SCHEMA, "source": source, "index": index}


def to_line(record: Record) -> str:
    return json.dumps(record, check_circular=False) + "\n"


def failed(heading: Record, error: OrientSearchError) -> Record:
    """The whole record of a network that failed."""
    return heading | {"error": {"kind": error.kind, "message": str(error.at(heading["source"]))}}


def of_solution(solution: Solution) -> Record:
    best, own = solution.best, solution.own
    unknown_ties = {} if solution.proven else {"tied": None}
    record: Record = {
        "taxa": best.score.taxa,
        **of_skeleton(best.orientation.skeleton),
        "leaves": solution.leaves,
        "method": solution.method,
        **_tau_and_p(best.score),
        "root": best.root,
        "arcs": list(best.graph.edges),
        "newick": newick_write.write(best.graph_to_write),
        "hybrids": [hybrid._asdict() | unknown_ties for hybrid in solution.hybrids],
        "tied_roots": solution.tied_roots,
        "tied_placements": digits(solution.tied_placements) if solution.proven else None,
        "placements": digits(solution.size.placements),
        "orientations": digits(solution.size.orientations),
        "input": own and {**_tau_and_p(own.score), "optimal": verdicts.input_optimal(solution)},
        "notes": solution.notes,
        "warnings": verdicts.warnings(solution),
        "tree_child": is_tree_child(best.orientation),
        "proven": solution.proven,
        "p_lower_bound": digits(solution.p_lower_bound),
        "descriptions": describer(best.orientation).of_unnamed(),
    }
    if own:
        record["moved"] = [{"from": old, "to": new} for old, new in solution.moved]
        record["input_hybrids"] = own.parents()
    if solution.own_is_excluded:
        record["input"] |= {"excluded": True, "excluded_by": list(solution.own_excluded_by)}
    if solution.findings:
        record["evidence"] = of_evidence(solution.findings, digits, is_search=True)
    if solution.is_ranked:
        record["ranking"] = [_ranked(entry) for entry in solution.ranking]
    if solution.polynomials:
        record["spectrum"] = list(map(digits, solution.polynomials.spectrum))
    if solution.explanation:
        record["explain"] = of_explanation(solution.explanation, digits)
    return record


def of_explanation(explanation: "Explanation", count: Callable[[int], object]) -> Record:
    """The `explain` object. `count` converts the numbers that can be huge."""
    rank, unconstrained = explanation.input_rank, explanation.unconstrained
    conflicts = explanation.forced_conflicts or {}
    return {
        "forced": [
            {"vertex": vertex, "p": count(score.p), "tau": score.tau}
            | _conflicts(conflicts.get(vertex))
            for vertex, score in explanation.forced.items()
        ],
        "unconstrained": {"p": count(unconstrained.p), "tau": unconstrained.tau}
        | _conflicts(explanation.unconstrained_conflicts),
        "input_rank": rank
        and {
            "share": rank.share,
            "beaten_by": count(rank.beaten_by),
            "out_of": count(rank.out_of),
            "exact": rank.is_exact,
            "sample_size": None if rank.is_exact else rank.out_of,
        },
    }


def of_amount(amount: Amount) -> Record:
    """The fields of `evidence` that say what was read."""
    return {key: getattr(amount, key) for key in ("kind", "loci", "sites", "samples", "block_size")}


def of_evidence(findings: "Findings", count: Callable[[int], object], *, is_search: bool) -> Record:
    """The `evidence` object. `count` converts the numbers that can be huge."""
    record: Record = {
        **of_amount(findings.amount),
        "supported": findings.supported,
        "conflicts": findings.conflicts,
    }
    if is_search:
        record |= {
            "conflicts_lower_bound": findings.conflicts_lower_bound,
            "fitting": None if findings.compatible is None else count(findings.compatible),
            "input_conflicts": findings.input_conflicts,
            "input_strongest": list(map(_conflict, findings.input_strongest)),
        }
    return record | {"blocks": [_block(block, is_search) for block in findings.blocks]}


def _block(block: "BlockFindings", is_search: bool) -> Record:
    record = {
        "sides": [side._asdict() for side in block.sides],
        "threshold": block.threshold,
        "supported": block.supported,
        "conflicts": block.conflicts,
        "strongest": list(map(_conflict, block.strongest)),
    }
    hybrids = {"certain": block.certain, "possible": block.possible, "candidates": block.candidates}
    return record | hybrids if is_search else record


def _conflict(conflict: "Conflict") -> Record:
    return {"taxa": [side.taxa for side in conflict.sides], "z": conflict.z}


def _conflicts(conflicts: int | None) -> Record:
    return {} if conflicts is None else {"conflicts": conflicts}


def of_score(
    scored: Scored, polynomials: Polynomials | None, findings: "Findings | None" = None
) -> Record:
    record: Record = {
        "taxa": scored.score.taxa,
        **of_skeleton(scored.orientation.skeleton),
        **_tau_and_p(scored.score),
        "notes": scored.orientation.skeleton.graph.notes + (findings.notes if findings else []),
        "tree_child": is_tree_child(scored.orientation),
    }
    if findings:
        record["evidence"] = of_evidence(findings, digits, is_search=False)
        record["warnings"] = list(findings.warnings)
    if polynomials:
        record |= {name: list(map(digits, each)) for name, each in polynomials._asdict().items()}
    return record


def of_skeleton(skeleton: Skeleton) -> Record:
    role = {"role": skeleton.graph.role} if skeleton.graph.role else {}
    return {"cycles": skeleton.cycles, "level": skeleton.level, **role}


def _tau_and_p(score: Specificity) -> Record:
    return {"tau": score.tau, "p": digits(score.p)}


def _ranked(entry: Scored) -> Record:
    return {
        **_conflicts(entry.conflicts),
        **_tau_and_p(entry.score),
        "taxa": entry.score.taxa,
        "hybrids": entry.hybrid_names(),
        "parents": entry.parents(),
        "newick": newick_write.write(entry.graph_to_write),
    }
