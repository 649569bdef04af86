"""Check a folder of real files against its tables of right answers.

    python scripts/check_corpus.py CORPUS [--all]

The tables are expected.tsv, tangles.tsv and programs.tsv, with a row for each network: file, index,
taxa, cycles, p_input, p_best and tied_placements, and perhaps level. Where a column `order` says
"any", rows are compared as a set. A network whose p_best is not known is only scored, unless --all
is given; its search must then finish and do no worse than its input.
"""

import csv
import json
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from gmpy2 import mpz

from orient_search import read_networks

# The slow references live with the tests.
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.reference import directions

TABLES = ("expected.tsv", "tangles.tsv", "programs.tsv")
FIELDS = ("taxa", "cycles", "level", "p_input", "p_best", "tied_placements")
#: Its row gives more ties than it has placements, so they are counted by plain enumeration.
MISCOUNTED = "RootingNetworks/Example1-Components.txt"


def enumerated_ties(path: Path) -> str:
    orientations = directions.admissible(next(read_networks(path)), "keep")
    return str(sum(rank == 1 for rank, *_ in directions.ranked_placements(orientations)))


def records(command: str, path: Path) -> list[dict]:
    arguments = [sys.executable, "-m", "orient_search", command, str(path), "--json", "--quiet"]
    output = subprocess.run(arguments, capture_output=True, text=True, check=False).stdout
    return [json.loads(line) for line in output.splitlines()]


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


def main(corpus: Path, *, searches_all: bool) -> int:
    by_file: dict[Path, list[dict[str, str]]] = {}
    for name in TABLES:
        listed = defaultdict(list)
        with (corpus / name).open(newline="") as table:
            for row in csv.DictReader(table, delimiter="\t"):
                listed[corpus / row["file"]].append(row)
        # The first table has no values for a network that is not a cactus, and a later one does.
        by_file |= listed
    for row in by_file.get(corpus / MISCOUNTED, ()):
        row["tied_placements"] = enumerated_ties(corpus / MISCOUNTED)
    with ThreadPoolExecutor(2) as pool:
        check = partial(problem, searches_all=searches_all)
        problems = [text for text in pool.map(check, by_file, by_file.values()) if text]
    networks = sum(map(len, by_file.values()))
    print(*problems, f"{len(by_file)} files, {networks} networks: {len(problems)} wrong", sep="\n")
    return 1 if problems or not by_file else 0


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[2:] not in ([], ["--all"]):
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), searches_all="--all" in sys.argv))
