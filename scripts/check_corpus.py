"""Check a folder of real files against its tables of right answers.

    python scripts/check_corpus.py CORPUS [--all | --evidence]

The tables are expected.tsv, tangles.tsv and programs.tsv, with a row for each network: file, index,
taxa, cycles, p_input, p_best and tied_placements, and perhaps level. Where a column `order` says
"any", rows are compared as a set. A network whose p_best is not known is only scored, unless --all
is given; its search must then finish and do no worse than its input.

A fourth table, evidence.tsv, has a row for each network with data; --evidence checks only that one.
The command that is run is $ORIENT_SEARCH, or else the `orient-search` installed with this Python.
"""

import csv
import json
import os
import subprocess
import sys
import sysconfig
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial, reduce
from operator import getitem
from pathlib import Path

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
# PATH may hold no such command, or that of another release.
COMMAND = os.environ.get("ORIENT_SEARCH", Path(sysconfig.get_path("scripts"), "orient-search"))


def records(command: str, path: Path, *options: object) -> list[dict]:
    arguments = [COMMAND, command, *map(str, (path, *options)), "--json", "--quiet"]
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


def main(corpus: Path, *, searches_all: bool, only_evidence: bool) -> int:
    by_file: dict[Path, list[dict[str, str]]] = {}
    for name in () if only_evidence else TABLES:
        listed = defaultdict(list)
        for row in table_rows(corpus / name):
            listed[corpus / row["file"]].append(row)
        # The first table has no values for a network that is not a cactus, and a later one does.
        by_file |= listed
    with_data = table_rows(corpus / "evidence.tsv")
    with ThreadPoolExecutor(2) as pool:
        outcomes = [
            *pool.map(partial(problem, searches_all=searches_all), by_file, by_file.values()),
            *pool.map(partial(evidence_problem, corpus), with_data),
        ]
    problems, networks = list(filter(None, outcomes)), sum(map(len, by_file.values()))
    checked = f"{len(by_file)} files, {networks} networks, {len(with_data)} sets of data"
    print(*problems, f"{checked}: {len(problems)} wrong", sep="\n")
    return 1 if problems or not outcomes else 0


if __name__ == "__main__":
    if len(sys.argv) < 2 or (flags := sys.argv[2:]) not in ([], ["--all"], ["--evidence"]):
        sys.exit(__doc__)
    corpus = Path(sys.argv[1])
    sys.exit(main(corpus, searches_all="--all" in flags, only_evidence="--evidence" in flags))
