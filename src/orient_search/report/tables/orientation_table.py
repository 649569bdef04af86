"""The table of every admissible root and orientation, streamed to a CSV file."""

import csv
from collections.abc import Callable
from pathlib import Path

from orient_search.advice import spelt
from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.formats.files import replacing_text
from orient_search.formats.spreadsheet import count_cell, csv_encoding, inert, names_cell
from orient_search.limits import MAX_TABLE_ROWS
from orient_search.phrases import counted, digits
from orient_search.placements.orientation import Placement
from orient_search.search.exhaustive import every_placement
from orient_search.search.posing.descriptions import Descriptions
from orient_search.search.posing.problem import Problem
from orient_search.search.solution import Scored


def check_size(problem: Problem) -> None:
    """Refuse a table that would be too long, before the search."""
    placements, orientations = problem.size
    if orientations > MAX_TABLE_ROWS:
        raise LimitError(
            f"there are {counted(orientations, 'orientation')} "
            f"({counted(placements, 'placement')}), and {spelt('--all')} writes at most "
            f"{MAX_TABLE_ROWS:,} rows. Use {spelt('--top')} for the best few; or narrow the search "
            f"with {spelt('--outgroup')} or {spelt('--hybrid')}"
        )


def write(
    path: Path,
    problem: Problem,
    best: Scored,
    deadline: Deadline,
    advance: Callable[[int], None],
) -> None:
    """Write a row for each root of each placement. `advance` hears how many more are written."""
    fewest = best.conflicts
    space, skeleton = problem.space, problem.space.skeleton
    shown = Descriptions(skeleton).each(skeleton.names)
    cells, shown_cells = list(map(inert, skeleton.names)), list(map(inert, shown))
    with replacing_text(path, csv_encoding(is_ascii=all(map(str.isascii, cells)))) as stream:
        table = csv.writer(stream)
        # In a tangle, the same hybrids with other parents are another placement.
        more = ["parents"] if skeleton.level > 1 else []
        header = ["root", "hybrids", "taxa", "p", "log2_p", "tau", "best", *more]
        header += ["conflicts", "fitting"] * (fewest is not None)
        if has_unnamed := shown != skeleton.names:
            header += ["root_description", "hybrid_descriptions"]
            header += ["parent_descriptions"] * len(more)
        table.writerow(header)
        for placement, score in every_placement(space, deadline):
            deadline.check()
            hybrids = names_cell(skeleton.named(vertex for vertex, _ in placement.hybrids))
            numbers = (score.taxa, count_cell(digits(score.p)), score.log2_p, score.tau)
            is_compatible, from_data = True, []
            if fewest is not None:
                conflicts = problem.conflicts(space.oriented(placement), deadline)
                is_compatible = conflicts == fewest
                from_data = [conflicts, int(is_compatible)]
            rest = [hybrids, *map(str, numbers), int(is_compatible and score == best.score)]
            rest += [*(_arcs(placement, skeleton.names) for _ in more), *from_data]
            roots = space.roots(placement)
            if has_unnamed:
                described = [names_cell(sorted(shown[vertex] for vertex, _ in placement.hybrids))]
                described += [_arcs(placement, shown) for _ in more]
                table.writerows((cells[v], *rest, shown_cells[v], *described) for v in roots)
            else:
                table.writerows((cells[root], *rest) for root in roots)
            advance(len(roots))


def _arcs(placement: Placement, names: list[str]) -> str:
    return names_cell(f"{names[u]}>{names[v]}" for v, above in placement.hybrids for u in above)
