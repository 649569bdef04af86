"""Time the readers: DOT against an edge list, and each at two sizes for linear time and memory.

python scripts/benchmark_formats.py [TAXA]
"""

import gc
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

from measuring import COMMAND, Targets, fastest, in_turns, run

from orient_search.formats.reading import read_entries, text_entries
from orient_search.formats.writing import text_of
from orient_search.generation.generator import Shape, generate
from orient_search.graph import NO_DATA, Edge, Graph
from tests.formats.reading import GENERAL

#: Ten times the input may take this many times as long. Quadratic time would give 100.
MOST_GROWTH = 25
#: Names get longer, and a hash table may have just doubled.
MOST_MEMORY_GROWTH = 15


def arcs(taxa: int) -> list[Edge]:
    """A balanced tree, whose vertex k has the children 2k and 2k + 1."""
    return [(str(child // 2), str(child)) for child in range(2, 2 * taxa)]


def rows(taxa: int, row: str, before: str = "", after: str = "") -> str:
    return before + "".join(row.format(*arc) + "\n" for arc in arcs(taxa)) + after


def written(format: str, taxa: int) -> str:
    edges = {(f"v{tail}", f"v{head}"): NO_DATA for tail, head in arcs(taxa)}
    return text_of(Graph(edges, directed=True), format)


def treemix(taxa: int) -> str:
    moves = (f"0.1 NA NA NA v{tip}:1 v{tip + 3}:1\n" for tip in range(taxa, 2 * taxa - 3, 10))
    return written("newick", taxa) + "".join(moves)


def bpp(taxa: int) -> str:
    parts = (f"((a{n} #0.1,(b{n})h{n}[&phi=0.3]:1):2,(h{n},c{n}):2):3" for n in range(taxa // 3))
    return f"species&tree =\n({','.join(parts)}):4;\n"


def gml(taxa: int) -> str:
    return rows(
        taxa, "node [ id {1} ] edge [ source {0} target {1} ]", "graph [ node [ id 1 ]", "]"
    )


ORDINARY: dict[str, Callable[[int], str]] = {
    **{format: partial(written, format) for format in GENERAL},
    "gml": gml,
    "bpp": bpp,
    "treemix": treemix,
    "qpgraph": lambda n: rows(n, "edge e{1} v{0} v{1}", "root v1\n"),
    "admixture DOT": lambda n: rows(n, 'v{0} -> v{1} [label="3"]', 'digraph {size="7.5,10"\n', "}"),
    "admixtools": lambda n: rows(n, "v{0},v{1},edge,0.1", "from,to,type,weight\n"),
    "tidytree": lambda n: rows(n, "{0},{1},t{1}", "parent,node,label\n1,1,NA\n"),
    "cytoscape": lambda n: rows(n, "pp,v{0} (pp) v{1}", "interaction,name\n"),
    "PopART": lambda n: rows(n, "v{0}\t1\tv{1}"),
    "pegas": lambda n: rows(n, "{0},{1},1", '"","","step"\n'),
    "sif": lambda n: rows(n, "v{0} pp v{1}"),
    "nexus": lambda n: f"#NEXUS\nbegin trees; tree t = {written('newick', n)} end;",
    "NETWORK block": lambda n: rows(n, "{1} {0} {1},", "#NEXUS\nbegin network; edges\n", "; end;"),
    "Newick cells": lambda n: "run,tree\n" + '1,"((a,b),(c,d));"\n' * (n // 4),
}
AWKWARD: dict[str, Callable[[int], str]] = {
    "blank lines, then edges": lambda n: "\n" * 10 * n + "r a\nr b\n",
    "blank lines, then Newick": lambda n: " \n" * 20 * n + "(a,b);",
    "nested braces": lambda n: "graph " + "{" * n + "a -- b" + "}" * n,
    "nested lists": lambda n: "graph [" + " a [" * n + "]" * n + "]",
    "nested brackets": lambda n: "(" * n + "a" + "".join(f",t{k})" for k in range(n)) + ";",
}


def read_text(text: str) -> None:
    for entry in text_entries(text):
        entry.load()


def read_file(path: Path) -> None:
    for entry in read_entries(str(path)):
        entry.load()


def workbook(folder: Path, taxa: int) -> Path:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for arc in [("from", "to"), *arcs(taxa)]:
        sheet.append(arc)
    book.save(path := folder / f"{taxa}.xlsx")
    return path


def treemix_pair(folder: Path, taxa: int) -> Path:
    kinds = ((key, "TIP" if key >= taxa else "NOT_TIP") for key in range(1, 2 * taxa))
    vertices = "".join(f"{key} t{key} NOT_ROOT NOT_MIG {kind} 1\n" for key, kind in kinds)
    (folder / f"{taxa}.vertices").write_text(vertices)
    (path := folder / f"{taxa}.edges").write_text(rows(taxa, "{0} {1} 0.1 1 NOT_MIG 0 1"))
    return path


def processor_seconds(work: Callable[[], None]) -> float:
    """As in the command, the collector of cycles stays out of it."""
    gc.collect()
    gc.disable()
    started = time.process_time()
    work()
    seconds = time.process_time() - started
    gc.enable()
    return seconds


def peak_bytes(work: Callable[[], None]) -> int:
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def main(taxa: int) -> None:
    targets = Targets()

    def growth(name: str, read: Callable[..., None], make: Callable[[int], object]) -> None:
        small, large = partial(read, make(taxa)), partial(read, make(10 * taxa))
        timings = partial(processor_seconds, small), partial(processor_seconds, large)
        seconds, more_seconds = in_turns(*timings, rounds=3)
        peak = peak_bytes(small)
        slower, larger = more_seconds / seconds, peak_bytes(large) / peak
        targets.at_most(f"{name}, {seconds:.3f} s, at ten times the size", slower, MOST_GROWTH)
        targets.at_most(f"{name}, {peak / 1e6:.1f} MB, the same", larger, MOST_MEMORY_GROWTH)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        network = generate(Shape(taxa, taxa // 10), seed=1)
        paths = [folder / format for format in ("dot", "edgelist")]
        for path in paths:
            path.write_text(text_of(network, path.name), encoding="utf-8")
        dot, edges = (fastest(partial(run, [*COMMAND, path, "--quiet"]), 3) for path in paths)
        targets.at_most(f"a search of {taxa:,} taxa, DOT over edge list", dot / edges, 3)
        dot, edges = (fastest(partial(read_file, path), 7) for path in paths)
        targets.at_most("the reading alone, DOT over edge list", dot / edges, 3)
        growth("xlsx", read_file, partial(workbook, folder))
        growth("treemix pair", read_file, partial(treemix_pair, folder))
    for name, make in (ORDINARY | AWKWARD).items():
        growth(name, read_text, make)
    targets.exit()


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
