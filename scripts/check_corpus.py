"""Check a folder of real files against its tables of right answers.

    python scripts/check_corpus.py CORPUS [--all | --evidence | --fitting]

The tables are expected.tsv, tangles.tsv and programs.tsv, with a row for each network: file, index,
taxa, cycles, p_input, p_best and tied_placements, and perhaps level. Where a column `order` says
"any", rows are compared as a set. A network whose p_best is not known is only scored, unless --all
is given; its search must then finish and do no worse than its input.

A fourth table, evidence.tsv, has a row for each network with data; --evidence checks only that one.
If there is a folder `fitting`, `fit` and `refine` are held to the results that SNaQ, qpGraph and
OrientAGraph published; --fitting checks only those, and prints each figure.
The command that is run is $ORIENT_SEARCH, or else the `orient-search` installed with this Python.
"""

import csv
import json
import os
import re
import subprocess
import sys
import sysconfig
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial, reduce
from operator import call, getitem
from pathlib import Path
from typing import NamedTuple

from gmpy2 import mpz

TABLES = ("expected.tsv", "tangles.tsv", "programs.tsv")
FIELDS = ("taxa", "cycles", "level", "p_input", "p_best", "tied_placements")
#: Where a record of a search with data has each column of evidence.tsv.
EVIDENCE_FIELDS = {
    "level": "level",
    "supported": "evidence.supported",
    "conflicts_input": "evidence.input_conflicts",
    "conflicts_best": "evidence.conflicts",
    "fitting": "evidence.fitting",
    "p_best": "p",
    "tied_placements": "tied_placements",
}
BAOBABS = "evidence/baobab/nexus.CFs-0.csv"
HYPOSTOMINAE = "fitting/hypostominae/CFs_75p.csv.gz"
#: Each of SNaQ's files, with its table.
SNAQ = {
    "fitting/baobab/net1_snaq-0.networks": BAOBABS,
    "fitting/neobatrachus/net1.networks": "fitting/neobatrachus/tableCF.txt",
} | {
    f"fitting/hypostominae/snaq_hypostominae_h{hybrids}.networks": HYPOSTOMINAE
    for hybrids in (1, 2, 3)
}
BEST_FOR_BAOBABS = 863
# PATH may hold no such command, or that of another release.
COMMAND = os.environ.get("ORIENT_SEARCH", Path(sysconfig.get_path("scripts"), "orient-search"))


def records(command: str, *options: object) -> list[dict]:
    arguments = [COMMAND, command, *map(str, options), "--json", "--quiet"]
    output = subprocess.run(arguments, capture_output=True, text=True, check=False).stdout
    return [json.loads(line) for line in output.splitlines()]


def table_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def observed(best: dict, own: dict) -> dict[str, str]:
    if error := best.get("error") or own.get("error"):
        return dict.fromkeys(FIELDS, error["message"])
    found = {field: str((best or own)[field]) for field in FIELDS[:3]}
    found |= {"p_input": own.get("p", ""), "p_best": best.get("p", "")}
    if best.get("input") and not mpz(best["p"]) <= mpz(best["input"]["p"]) == mpz(own["p"]):
        found["p_input"] = "search and score disagree"
    return found | {"tied_placements": best.get("tied_placements", "")}


def problem(path: Path, rows: list[dict[str, str]], *, searches_all: bool) -> str | None:
    is_searched = searches_all or all(row["p_best"] for row in rows)
    searched = records("search", path) if is_searched else []
    scored = records("score", path) if any(row["p_input"] for row in rows) else []
    fields = [field for field in FIELDS if any(row.get(field) for row in rows)]
    pairs = zip(searched or [{}] * len(scored), scored or [{}] * len(searched), strict=True)
    found = [tuple(observed(*pair)[field] for field in fields) for pair in pairs]
    expected = [tuple(row[field] for field in fields) for row in rows]
    agrees = set(found) == set(expected) if rows[0].get("order") == "any" else found == expected
    return None if agrees else f"{path}\n  expected {expected!s:.300}\n  found    {found!s:.300}"


def evidence_problem(corpus: Path, row: dict[str, str]) -> str | None:
    """What `search` and `score` get wrong of one network and its data, if anything."""
    network, options = corpus / row["network"], ["--data", corpus / row["data"]]
    options += ["--samples", corpus / row["samples"]] if row["samples"] else []
    results = [*records("search", network, *options), *records("score", network, *options)]
    if len(results) != 2 or any("error" in record for record in results):
        return f"{network}\n  found {results!s:.300}"
    best, own = results
    expected = {column: row[column] for column in EVIDENCE_FIELDS}
    found = {
        column: str(reduce(getitem, place.split("."), best))
        for column, place in EVIDENCE_FIELDS.items()
    }
    expected["kind"] = "alignment" if row["kind"] in ("fasta", "phylip") else row["kind"]
    found["kind"] = best["evidence"]["kind"]
    expected["score"] = f"{row['conflicts_input']} of {row['supported']}"
    found["score"] = "{conflicts} of {supported}".format_map(own["evidence"])
    return None if found == expected else f"{network}\n  expected {expected}\n  found    {found}"


class Figure(NamedTuple):
    """A number that was found, and the range that it must lie in."""

    what: str
    found: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.what}: {self.found:.12g}, expected from {self.low:.12g} to {self.high:.12g}"


def only_record(command: str, *options: object) -> dict:
    found = records(command, *options, "--jobs", 1)
    if len(found) != 1 or "error" in found[0]:
        sys.exit(f"{command} {' '.join(map(str, options))}\n  found {found!s:.300}")
    return found[0]


def against_snaq(corpus: Path, name: str) -> list[Figure]:
    """No command scores a network without fitting it, so this goes through the package."""
    from orient_search.deadline import NO_DEADLINE
    from orient_search.fitting.fit import fit, posed
    from orient_search.fitting.numbering import Numbering
    from orient_search.fitting.options import ModelOptions
    from orient_search.formats.genetic.reading import read_data
    from orient_search.formats.reading import read_entries
    from orient_search.models.choosing import Models

    published = float(re.search(r"-loglik (\S+)", (corpus / name).read_text("utf-8"))[1])
    graph = next(iter(read_entries(str(corpus / name)))).load()
    options = ModelOptions(snaq=True, keep_hybrids=True)
    models = Models(read_data([corpus / SNAQ[name]]), snaq=True)
    own = posed(graph, options, models, NO_DEADLINE, "fit").own
    numbering = Numbering(own.skeleton)
    model = models.model(numbering.taxa, [own.skeleton], 0, NO_DEADLINE)
    as_given = model.expectation(numbering.as_given(own), NO_DEADLINE).score
    fitted = fit(graph, options, models, NO_DEADLINE).best.score
    # The baobabs' rows do not quite add up to 1. SNaQ takes them as they are, and we scale them.
    slack, most = (0.01, BEST_FOR_BAOBABS) if SNAQ[name] == BAOBABS else (1e-7, published + 1e-7)
    return [
        Figure(f"{name} as published", as_given, published - slack, published + slack),
        Figure(f"{name} fitted", fitted, 0.85 * published, most),
    ]


def against_qpgraph(corpus: Path) -> list[Figure]:
    folder = corpus / "fitting" / "qpgraph"
    (hybrid,) = only_record("fit", folder / "net.graph", "--data", folder / "counts.gz")["hybrids"]
    gamma = dict(zip(hybrid["parents"], hybrid["gammas"], strict=True)).get("c", 0)
    return [Figure("qpGraph's gamma", gamma, 0.233 - 0.02, 0.233 + 0.02)]


def leopardus(corpus: Path) -> list[Figure]:
    folder = corpus / "evidence" / "leopardus"
    record = only_record("fit", folder / "network.nwk", "--data", folder / "tableCF.csv")
    return [Figure("the lead in Leopardus", record["ranking"][1]["margin"], 4, 6)]


def refined_baobabs(corpus: Path) -> list[Figure]:
    record = only_record("refine", "--data", corpus / BAOBABS, "--snaq", "--hybrids", 1)
    return [Figure("the baobabs refined", record["fit"]["score"], 0, BEST_FOR_BAOBABS)]


def against_orientagraph(corpus: Path) -> list[Figure]:
    folder = corpus / "evidence" / "arctic"
    graph = folder / "orientagraph-default-arctic-data-k5000-seed12345.treeout.gz"
    data = ("--data", folder / "ArcticData.txt.gz")
    published = only_record("fit", graph, *data, "--keep-hybrids")["fit"]["score"]
    found = only_record("refine", *data, "--hybrids", 4)["fit"]["score"]
    return [Figure("the Arctic data refined", found, 0, published + 0.01)]


def comparisons(corpus: Path) -> list[Callable[[], list[Figure]]]:
    """The slowest comes first."""
    if not (corpus / "fitting").is_dir():
        return []
    others = (against_orientagraph, refined_baobabs, against_qpgraph, leopardus)
    return [partial(each, corpus) for each in others] + [
        partial(against_snaq, corpus, name) for name in SNAQ
    ]


def main(corpus: Path, flag: str | None = None) -> int:
    by_file: dict[Path, list[dict[str, str]]] = {}
    for name in TABLES if flag in (None, "--all") else ():
        listed = defaultdict(list)
        for row in table_rows(corpus / name):
            listed[corpus / row["file"]].append(row)
        # The first table has no values for a network that is not a cactus, and a later one does.
        by_file |= listed
    with_data = [] if flag == "--fitting" else table_rows(corpus / "evidence.tsv")
    with ThreadPoolExecutor(2) as pool:
        compared = pool.map(call, [] if flag == "--evidence" else comparisons(corpus))
        outcomes = [
            *pool.map(partial(problem, searches_all=flag == "--all"), by_file, by_file.values()),
            *pool.map(partial(evidence_problem, corpus), with_data),
        ]
    figures = [figure for some in compared for figure in some]
    outcomes += [None if each.low <= each.found <= each.high else str(each) for each in figures]
    if flag == "--fitting":
        print(*figures, sep="\n")
    problems, networks = list(filter(None, outcomes)), sum(map(len, by_file.values()))
    checked = f"{len(by_file)} files, {networks} networks, {len(with_data)} sets of data"
    print(*problems, f"{checked}, {len(figures)} fits: {len(problems)} wrong", sep="\n")
    return 1 if problems or not outcomes else 0


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[2:] not in ([], ["--all"], ["--evidence"], ["--fitting"]):
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), *sys.argv[2:]))
