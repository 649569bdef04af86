"""Check a folder of real files against its table of right answers.

    python scripts/check_corpus.py CORPUS

CORPUS/expected.tsv has a row for each network: file, order, index, cactus (yes or no), taxa,
cycles, p_input, p_best and tied_placements. Where order is "any", rows are compared as a set.
"""

import csv
import json
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

FIELDS = ("cactus", "taxa", "cycles", "p_input", "p_best", "tied_placements")


def records(command: str, path: Path) -> list[dict]:
    arguments = [sys.executable, "-m", "orient_search", command, str(path), "--json", "--quiet"]
    output = subprocess.run(arguments, capture_output=True, text=True, check=False).stdout
    return [json.loads(line) for line in output.splitlines()]


def observed(path: Path, *, is_directed: bool) -> list[tuple[str, ...]]:
    searched = records("search", path)
    scored = records("score", path) if is_directed else [{} for _ in searched]
    rows = []
    for best, own in zip(searched, scored, strict=True):
        if error := best.get("error"):
            rows.append(("no" if error["kind"] == "not-cactus" else error["message"], *[""] * 5))
            continue
        p_input = own.get("p", "")
        if best["input"] and best["input"]["p"] != p_input:
            p_input = "search and score disagree"
        values = (best["taxa"], best["cycles"], p_input, best["p"], best["tied_placements"])
        rows.append(("yes", *map(str, values)))
    return rows


def problem(path: Path, rows: list[dict[str, str]]) -> str | None:
    expected = [tuple(row[field] for field in FIELDS) for row in rows]
    found = observed(path, is_directed=any(row["p_input"] for row in rows))
    agrees = set(found) == set(expected) if rows[0]["order"] == "any" else found == expected
    return None if agrees else f"{path}\n  expected {expected!s:.300}\n  found    {found!s:.300}"


def main(corpus: Path) -> int:
    by_file = defaultdict(list)
    with (corpus / "expected.tsv").open(newline="") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            by_file[corpus / row["file"]].append(row)
    with ThreadPoolExecutor(4) as pool:
        problems = [text for text in pool.map(problem, by_file, by_file.values()) if text]
    networks = sum(map(len, by_file.values()))
    print(*problems, f"{len(by_file)} files, {networks} networks: {len(problems)} wrong", sep="\n")
    return 1 if problems or not by_file else 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1])))
