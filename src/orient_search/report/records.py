"""Results as the JSON records that `--json` prints and result folders hold."""

import json
from typing import Any

from orient_search.errors import OrientSearchError
from orient_search.formats.newick import writer as newick_write
from orient_search.phrases import digits
from orient_search.scoring.scorer import Polynomials
from orient_search.scoring.specificity import Specificity
from orient_search.search.solution import Scored, Solution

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
    record: Record = {
        "taxa": best.score.taxa,
        **_shape(best),
        "leaves": solution.leaves,
        "method": solution.method,
        **_tau_and_p(best.score),
        "root": best.root,
        "arcs": list(best.graph.edges),
        "newick": newick_write.write(best.graph_to_write),
        "hybrids": [hybrid._asdict() for hybrid in solution.hybrids],
        "tied_roots": solution.tied_roots,
        "tied_placements": digits(solution.tied_placements),
        "placements": digits(solution.size.placements),
        "orientations": digits(solution.size.orientations),
        "input": own and {**_tau_and_p(own.score), "optimal": solution.own_is_best},
        "notes": solution.notes,
    }
    if own:
        record["moved"] = [{"from": old, "to": new} for old, new in solution.moved]
    if solution.is_ranked:
        record["ranking"] = [_ranked(entry) for entry in solution.ranking]
    if solution.polynomials:
        record["spectrum"] = list(map(digits, solution.polynomials.spectrum))
    return record


def of_score(scored: Scored, polynomials: Polynomials | None) -> Record:
    record: Record = {
        "taxa": scored.score.taxa,
        **_shape(scored),
        **_tau_and_p(scored.score),
        "notes": scored.orientation.skeleton.graph.notes,
    }
    if polynomials:
        record |= {name: list(map(digits, each)) for name, each in polynomials._asdict().items()}
    return record


def _shape(scored: Scored) -> Record:
    skeleton = scored.orientation.skeleton
    return {"cycles": skeleton.cycles, "level": skeleton.level}


def _tau_and_p(score: Specificity) -> Record:
    return {"tau": score.tau, "p": digits(score.p)}


def _ranked(entry: Scored) -> Record:
    return {
        **_tau_and_p(entry.score),
        "taxa": entry.score.taxa,
        "hybrids": entry.hybrid_names(),
        "parents": entry.parents(),
        "newick": newick_write.write(entry.graph_to_write),
    }
