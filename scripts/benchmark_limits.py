"""Show the time and memory of each reader's refusal of an input past each limit.

    python scripts/benchmark_limits.py [WORD]

Each input repeats one piece of text, and is refused by the whole command under a cap of 2 GB of
address space (so this needs Linux). WORD runs only the inputs that have it in their name.
benchmark_formats.py shows that time and memory grow no faster than the input below the limits.
"""

import gzip
import json
import os
import resource
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from measuring import COMMAND, Targets

CAP_BYTES = 2 * 10**9
MOST_SECONDS = 20
#: As many repeats as fit in the limit on bytes, so that some other limit must refuse them.
FULL = None
FULL_BYTES = 250 * 2**20

TREE = "((a:1,b:1):1,(c:1,d:1):1);\n"
NEXUS, NETWORK = "#NEXUS\nbegin trees;\n", "#NEXUS\nbegin network;\n"
GRAPHML = '<graphml xmlns:g="urn:g"><graph>'
#: The start, the piece, the end, and each number of repeats: just past a limit, and far past it.
TEXTS: dict[str, tuple[str, str, str, list[int | None]]] = {
    "any, bytes": ("", "a b\n", "", [70_000_000]),
    "any, lines": ("a b", "\r\n", "", [FULL]),
    "any, emoji": ("a \U0001f332\n", "a b\n", "", [33_000_000, FULL]),
    "Newick, leaves": ("(", "a,", "a);", [2_100_000, FULL]),
    "Newick, depth": ("", "(", "a);", [2_100_000, FULL]),
    "Newick, comments": ("(a,b", "[c]", ");", [4_100_000, FULL]),
    "Newick, quoted leaves": ("(", "'a;b',", "a);", [2_100_000, FULL]),
    "Newick, networks": ("", "(a,b);", "", [1_100_000, FULL]),
    "Newick, other text": (TREE, "a (word)\n", "", [300_000, FULL]),
    "NEXUS, trees": (NEXUS, "tree t=(a,b);", "end;", [1_100_000, FULL]),
    "NEXUS, stray words": ("#NEXUS\n", "a ", "", [1_100_000, FULL]),
    "NEXUS, taxa": ("#NEXUS\nbegin taxa; taxlabels ", "ab ", ";", [4_100_000, FULL]),
    "NEXUS, translation": (NEXUS + "translate ", "1 ab,", ";", [2_100_000, FULL]),
    "NEXUS, vertices": (
        NETWORK + "vertices ",
        "1,\n",
        ";edges 1 1 2;",
        [2_100_000, 9_900_000, FULL],
    ),
    "NEXUS, edges": (NETWORK + "edges ", "1 1 2,\n", ";", [2_100_000, FULL]),
    "BPP, leaves": ("species&tree = 1 a\n(", "a,", "a);", [2_100_000, FULL]),
    "BPP, remarks": ("species&tree = 1 a\n", "* a;\n", TREE, [1_100_000, FULL]),
    "TreeMix, migrations": (TREE, "0.1 NA NA NA a:1 c:1\n", "", [700_000, FULL]),
    "qpGraph, edges": ("root r\n", "edge e r a\n", "", [2_100_000, FULL]),
    "qpGraph, labels": ("root r\nedge e r a\n", "label a a\n", "", [2_100_000, FULL]),
    "qpGraph, admixtures": ("root r\n", "admix m a b\n", "", [1_100_000, FULL]),
    "qpGraph, parents": ("root r\nedge e r a\nadmix m", " ab", "", [4_100_000, 19_000_000, FULL]),
    "GraphML, vertices": (GRAPHML, '<g:node id="a"/>', "", [2_100_000, FULL]),
    "GraphML, edges": (GRAPHML, '<edge source="a" target="b"/>', "", [2_100_000, FULL]),
    "GraphML, elements": (GRAPHML, "<data/>", "", [5_100_000, FULL]),
    "GraphML, graphs": ("<graphml>", "<graph/>", "", [1_100_000, FULL]),
    "GML, vertices": ("graph [", " node [ id 1 ]", "]", [2_100_000, FULL]),
    "GML, lists": ("graph [", " a [", "]", [5_100_000, FULL]),
    "GML, values": ("graph [", ' a ""', "]", [10_100_000, FULL]),
    "DOT, edges": ("graph {", "a--b;", "}", [2_100_000, FULL]),
    "DOT, vertices": ("graph {", "ab ", "}", [2_100_000, 19_000_000, FULL]),
    "DOT, statements": ("graph {", "ab;", "}", [2_100_000, 9_900_000, FULL]),
    "DOT, subgraphs": ("graph {", "{", "}", [1_100_000, FULL]),
    "DOT, products": ("graph {", f"{'a,' * 999}a -- {'b,' * 999}b;", "}", [3]),
    "table, rows": ("", "a b\n", "", [2_100_000, FULL]),
    "table, cells": ("", "ab;" * 99 + "ab\n", "", [210_000, FULL]),
    "table, one row": ("a b\n", "ab ", "", [2_100_000, FULL]),
    "SIF, edges": ("", "a pp" + " b" * 99 + "\n", "", [21_000, 190_000]),
    "matrix, edges": ("", "", "", [1500]),
}
CELL = "<c><v>1</v></c>"
#: The XML of a row, the number of rows, and the number of sheets that show them.
WORKBOOKS = {
    "xlsx, rows": (f"<row>{CELL}</row>", 2_100_000, 1),
    "xlsx, cells": (f"<row>{CELL * 1000}</row>", 5100, 1),
    "xlsx, wide rows": ('<row><c r="XFD1"><v>1</v></c></row>', 16_000, 1),
    "xlsx, sheets": (f"<row>{CELL}</row>", 1, 100_000),
    "xlsx, rows over many sheets": (f"<row>{CELL}</row>", 10_000, 900),
}


def write_text(path: Path, start: str, piece: str, end: str, repeats: int) -> None:
    with gzip.open(path, "wt", compresslevel=1, encoding="utf-8", newline="") as stream:
        stream.write(start)
        if not piece:
            stream.writelines(
                "1 " * n + "0 " + "1 " * (repeats - n - 1) + "\n" for n in range(repeats)
            )
        for done in range(0, repeats, 10_000):
            stream.write(piece * min(10_000, repeats - done))
        stream.write(end)


def write_workbook(path: Path, row: str, rows: int, sheets: int) -> None:
    """An empty workbook from openpyxl, with these rows in a part that every sheet names."""
    import openpyxl

    openpyxl.Workbook().save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    before, _, rest = parts["xl/workbook.xml"].partition("<sheets>")
    sheet, _, after = rest.partition("</sheets>")
    parts["xl/workbook.xml"] = f"{before}<sheets>{sheet * sheets}</sheets>{after}"
    before, _, _ = parts[first := "xl/worksheets/sheet1.xml"].partition("<sheetData")
    parts[first] = f"{before}<sheetData>{row * rows}</sheetData></worksheet>"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (2 * MOST_SECONDS, 2 * MOST_SECONDS))


def show_refusal(name: str, path: Path, targets: Targets) -> None:
    with subprocess.Popen(
        [*COMMAND, str(path), "--json", "--jobs", "1"],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=cap,
    ) as process:
        assert process.stdout
        record = json.loads([b"{}", *process.stdout][-1])
        _, _, usage = os.wait4(process.pid, 0)
    message = record.get("error", {}).get("message", "no error").partition(". ")[0]
    message = message.removeprefix(f"{path}: ").replace("the input has ", "")
    seconds = usage.ru_utime + usage.ru_stime if "the limit" in message else float("inf")
    what = f"{name} ({message}), {usage.ru_maxrss / 1000:,.0f} MB, processor seconds"
    targets.at_most(what, seconds, MOST_SECONDS)


def main(word: str = "") -> None:
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for name, (start, piece, end, counts) in TEXTS.items():
            for count in counts if word in name else ():
                repeats = count or FULL_BYTES // len(piece)
                write_text(path, start, piece, end, repeats)
                show_refusal(f"{name} x {repeats:,}", path, targets)
        for name, shape in WORKBOOKS.items():
            if word in name:
                write_workbook(path, *shape)
                show_refusal(name, path, targets)
    targets.exit()


if __name__ == "__main__":
    main(*sys.argv[1:2])
