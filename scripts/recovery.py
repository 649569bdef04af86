"""Run a recovery experiment, or resume it, and print its table for configs/recovery.md.

    python scripts/recovery.py configs/recovery-by-level.toml
    python scripts/recovery.py configs/recovery.toml --from-folder

A record holds one best placement, and the tie rule leans it towards the input. So each network is
made again from its seed, and the truth is compared with every best and every admissible placement.
"""

import argparse
import csv
import json
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from orient_search.deadline import NO_DEADLINE
from orient_search.errors import OrientSearchError
from orient_search.generation.generator import generate
from orient_search.graph import Graph
from orient_search.jobs import batch, experiment, store
from orient_search.jobs.inputs import Generated, key_of
from orient_search.parallel import Workers
from orient_search.placements.catalogue import placements
from orient_search.placements.orientation import Placement
from orient_search.report.tables.statistics import Moments
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve

MANUAL = Path(__file__).resolve().parents[1] / "configs" / "recovery.md"


class Found(NamedTuple):
    """What a method finds of the truth. Each is a share, averaged over the method's choices."""

    among_best: float = 0
    whole: float = 0
    hybrids: float = 0


class Trial(NamedTuple):
    is_admissible: bool
    by_tau: Found
    by_chance: Found


def trial(network: Graph, options: SearchOptions, ties: int) -> Trial:
    """Chance picks as many admissible placements as tie for best, and so cannot gain by ties."""
    options = replace(options, top=ties)
    problem = pose(network, options, NO_DEADLINE)
    truth = problem.own.placement
    ranking = solve(problem, options, NO_DEADLINE, Workers(1)).ranking
    best = [each.orientation.placement for each in ranking]
    admissible = list(placements(problem.space))
    return Trial(truth in admissible, _found(truth, best, ties), _found(truth, admissible, ties))


def _found(truth: Placement, choices: Sequence[Placement], picks: int) -> Found:
    hybrids = set(truth.hybrids)
    shared = sum(len(hybrids.intersection(choice.hybrids)) for choice in choices)
    whole = (truth in choices) / len(choices)
    return Found(picks * whole, whole, shared / len(choices) / len(hybrids))


def _trials(run: batch.Run) -> dict[tuple, list[Trial]]:
    inputs = {key_of(each.description()): each for each in run.inputs}
    lines = (run.folder / store.RESULTS).read_text(encoding="utf-8").splitlines()
    groups = defaultdict(list)
    for record in sorted(map(json.loads, lines), key=lambda record: record["index"]):
        each = inputs[key_of(record)]
        if "error" not in record:
            network = generate(each.content.shape, record["seed"])
            outcome = trial(network, each.options, int(record["tied_placements"]))
        elif record["error"]["kind"] == "infeasible":
            outcome = Trial(False, Found(), Found())
        else:
            sys.exit(f"leaving out a failure would bias the table: {record['error']['message']}")
        columns = {"source": each.source, **each.parameters}
        groups[tuple(columns[name] for name in run.group_by)].append(outcome)
    return groups


def rows(run: batch.Run) -> Iterator[str]:
    """In per cent: by tau, by chance, and the standard error of their paired difference."""
    for group, trials in sorted(_trials(run).items()):
        cells = [
            *map(str, group),
            f"{100 * sum(t.is_admissible for t in trials) / len(trials):.0f}",
        ]
        for measure in range(len(Found._fields)):
            by_tau, by_chance, lead = Moments(), Moments(), Moments()
            for each in trials:
                by_tau.add(one := 100 * each.by_tau[measure])
                by_chance.add(other := 100 * each.by_chance[measure])
                lead.add(one - other)
            cells.append(f"{by_tau.mean:.1f} / {by_chance.mean:.1f} ± {lead.standard_error:.1f}")
        yield f"| {' | '.join(cells)} |"


def rows_from_folder(run: batch.Run) -> Iterator[str]:
    """Without partial credit, and fair only where the constraints admit every truth."""
    measures = ("input_optimal", "chance_optimal", "input_match", "chance_match")
    with (run.folder / store.GROUPED).open(encoding="utf-8-sig", newline="") as stream:
        for group in csv.DictReader(stream):
            shares = (f"{float(group[f'{name}_mean'] or 'nan'):.2%}" for name in measures)
            yield f"| {' | '.join([*map(group.get, run.group_by), *shares])} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("config", type=Path)
    parser.add_argument("--out", type=Path, help="the result folder, as for `run`")
    parser.add_argument("--check", action="store_true", help="fail unless the manual has each row")
    parser.add_argument("--from-folder", action="store_true", help="use only grouped.csv")
    arguments = parser.parse_args()
    try:
        run = experiment.plan(arguments.config, arguments.out)
        shapes = [each.content.shape for each in run.inputs if isinstance(each.content, Generated)]
        if len(shapes) < len(run.inputs) or not all(s.oriented and s.cycles for s in shapes):
            parser.error("every network must be generated, with cycles and oriented = true")
        if any(each.options.best_effort for each in run.inputs):
            parser.error("recovery needs every best placement, so it takes no best_effort")
        if not set(run.group_by) <= {"source", *batch.parameter_names(run.inputs)}:
            parser.error("output.group_by may hold only the source and parameters")
        batch.execute(run, Workers(1), lambda _: None)
    except OrientSearchError as error:
        parser.error(str(error))
    table = list(rows_from_folder(run) if arguments.from_folder else rows(run))
    print(*table, sep="\n")
    if arguments.check and not set(table) <= set(MANUAL.read_text(encoding="utf-8").splitlines()):
        sys.exit(f"{MANUAL.name} does not have these rows")


if __name__ == "__main__":
    main()
