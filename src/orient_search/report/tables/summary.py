"""The tables of a result folder: a row for each network, and a row for each group."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from gmpy2 import mpz

from orient_search.formats.files import replacing_text
from orient_search.formats.spreadsheet import count_cell, inert, names_cell, within_cell
from orient_search.report.tables.donors import is_clear
from orient_search.report.tables.records import Record
from orient_search.report.tables.statistics import Moments

Row = dict[str, Any]

_TOPOLOGY_MEASURES = {
    "taxa": "taxa",
    "cycles": "cycles",
    "tau": "specificity \N{GREEK SMALL LETTER TAU}",
    "log2_p": "log\N{SUBSCRIPT TWO} p",
    "log2_tied": "log\N{SUBSCRIPT TWO} of the number of best placements",
    "has_ties": "share with several best placements",
    "input_tau": "\N{GREEK SMALL LETTER TAU} of the input",
    "input_optimal": "input is among the best",
    "chance_optimal": "a random placement is among the best",
    "input_match": "a random best placement is the input's",
    "chance_match": "a random placement is the input's",
    "level": "level",
    "tree_child": "share that is tree-child",
}
_DATA_MEASURES = {
    "supported": "supported quartets",
    "conflicts": "conflicts with the data",
    "input_conflicts": "conflicts of the input",
    "log2_fitting": "log\N{SUBSCRIPT TWO} of the number of compatible placements",
    "one_fits": "share with one compatible placement",
    "input_fits": "input is compatible",
}
_MODEL_MEASURES = {
    "score": "score",
    "clear_hybrids": "hybrids of clear need and direction",
    "plausible": "plausible networks",
    "input_score": "score of the input",
    "input_margin": "margin of the input",
    "worst_z": "z of the worst residual",
    "explains": "share that explains the data",
}
_REFINED_MEASURES = {"changes": "edits of the input", "edges_stand": "share whose edges stand"}
#: The columns that can be averaged and plotted, with their names on an axis.
MEASURES = _TOPOLOGY_MEASURES | _DATA_MEASURES | _MODEL_MEASURES | _REFINED_MEASURES
_COUNTS = ("p", "tied_placements", "placements", "orientations", "p_lower_bound")
_RESULT_COLUMNS = (
    *("status", "taxa", "cycles", "leaves", "method", "tau", "p", "log2_p", "root", "hybrids"),
    *("tied_placements", "placements", "orientations", "log2_tied", "has_ties", "input_tau"),
    *("input_optimal", "chance_optimal", "input_match", "chance_match"),
    *("error", "level", "tree_child", "p_lower_bound", "root_description", "hybrid_descriptions"),
)
_DATA_COLUMNS = ("loci", "fitting", *_DATA_MEASURES, "conflicts_lower_bound", "certain_hybrids")


def measures(task: str, *, with_data: bool = False) -> list[str]:
    if task == "search":
        return [*_TOPOLOGY_MEASURES, *(_DATA_MEASURES if with_data else ())]
    refined = _REFINED_MEASURES if task == "refine" else ()
    return ["taxa", "cycles", "level", *_MODEL_MEASURES, *refined]


def chief_measure(among: Sequence[str]) -> str:
    """The measure that every result has, and that a plot shows by default."""
    return "score" if "score" in among else "tau"


def columns(parameters: Sequence[str], task: str, *, with_data: bool = False) -> list[str]:
    """The header of summary.csv."""
    own = [*_RESULT_COLUMNS, *(_DATA_COLUMNS if with_data else ())]
    if task != "search":
        own = ["status", *measures(task), "model", "hybrids", "gammas", "newick", "error"]
    return ["source", "index", *parameters, *own]


def row_of(record: Record) -> Row:
    """A record's values by column, without those that do not apply. `cell` escapes them."""
    row = {"source": record["source"], "index": record["index"], **record.get("parameters", {})}
    if error := record.get("error"):
        return row | {"status": error["kind"], "error": error["message"]}
    if "fit" in record:
        return row | _model_values(record)
    # A record of an earlier release is of a cactus, and is proven.
    record = {"level": min(record["cycles"], 1), "p_lower_bound": record["p"]} | record
    copied = ("taxa", "cycles", "level", "leaves", "method", "tau", "root", *_COUNTS)
    row |= {key: record[key] for key in copied if record[key] is not None}
    placements = int(mpz(record["placements"]))
    row |= {
        "status": "ok",
        "hybrids": [hybrid["vertex"] for hybrid in record["hybrids"]],
        "log2_p": math.log2(int(mpz(record["p"]))),
        "chance_match": 1 / placements,
    }
    if "tree_child" in record:
        row["tree_child"] = int(record["tree_child"])
    if (shown := record.get("descriptions")) is not None:
        row["root_description"] = shown.get(row["root"], row["root"])
        row["hybrid_descriptions"] = sorted(shown.get(name, name) for name in row["hybrids"])
    if own := record["input"]:
        row["input_tau"] = own["tau"]
    if "evidence" in record:
        row |= _data_values(record)
    if not record.get("proven", True):
        # Only a false verdict can be known, so a mean of these would be biased: all are left out.
        return row | {"status": "unproven", "unproven": 1}
    tied = int(mpz(record["tied_placements"]))
    row |= {
        "log2_tied": math.log2(tied),
        "has_ties": int(tied > 1),
        "chance_optimal": tied / placements,
    }
    if own:
        row |= {"input_optimal": int(own["optimal"]), "input_match": own["optimal"] / tied}
        if own.get("excluded"):
            row |= {"chance_optimal": 0.0, "chance_match": 0.0}
    return row


def _model_values(record: Record) -> Row:
    fit, hybrids = record["fit"], record["hybrids"]
    worst = abs(fit["residuals"][0]["z"])
    row = {key: record[key] for key in ("taxa", "cycles", "level", "newick")}
    row |= {key: fit[key] for key in ("model", "score", "plausible")}
    row |= {f"input_{key}": record["input"][key] for key in ("score", "margin") if record["input"]}
    if record["input"] and "changes" in record:
        row |= {"changes": len(record["changes"]), "edges_stand": int(record["edges_stand"])}
    row |= {
        "hybrids": ["+".join(each["taxa"]) for each in hybrids],
        "gammas": [f"{min(each['gammas']):.4f}" * each["determined"] for each in hybrids],
        "clear_hybrids": sum(map(is_clear, hybrids)),
        "worst_z": worst,
        "explains": int(worst <= fit["threshold"]),
    }
    is_finished = record.get("finished", True)
    return row | ({"status": "ok"} if is_finished else {"status": "unfinished", "unproven": 1})


def _data_values(record: Record) -> Row:
    evidence, shown = record["evidence"], record["descriptions"]
    row = {key: evidence[key] for key in _DATA_COLUMNS if evidence.get(key) is not None}
    if "fitting" in row:
        compatible = int(mpz(row["fitting"]))
        certain = (name for block in evidence["blocks"] for name in block["certain"] or ())
        row |= {
            "log2_fitting": math.log2(compatible),
            "one_fits": int(compatible == 1),
            "certain_hybrids": sorted(shown.get(name, name) for name in certain),
        }
        if own := record["input"]:
            is_compatible = row["input_conflicts"] == row["conflicts"] and not own.get("excluded")
            row["input_fits"] = int(is_compatible)
    return row


def cell(row: Mapping[str, Any], column: str) -> str | float:
    """One value of a row, in a form that a spreadsheet will neither round nor run."""
    value = row.get(column, "")
    if isinstance(value, list):
        return within_cell(names_cell(value))
    if value and isinstance(value, str):
        return count_cell(value) if column in (*_COUNTS, "fitting") else within_cell(inert(value))
    as_it_is: str | float = value
    return as_it_is


def write_summary(path: Path, rows: Iterable[Row], header: list[str], encoding: str) -> None:
    with replacing_text(path, encoding) as stream:
        table = csv.writer(stream)
        table.writerow(header)
        table.writerows([cell(row, column) for column in header] for row in rows)


def write_grouped(
    path: Path,
    rows: Iterable[Row],
    group_by: Sequence[str],
    encoding: str,
    averaged: Sequence[str],
) -> None:
    """Write the mean of each measure for each group, in the order of their first networks."""
    chief = chief_measure(averaged)
    groups: dict[tuple[str | float, ...], dict[str, Moments]] = {}
    for row in rows:
        key = tuple(cell(row, column) for column in group_by)
        if key not in groups:
            groups[key] = {name: Moments() for name in ("index", "unproven", *averaged)}
        for name, moments in groups[key].items():
            if name in row:
                moments.add(row[name])
    with replacing_text(path, encoding) as stream:
        table = csv.writer(stream)
        means = [f"{name}_mean" for name in averaged]
        spread = [f"{chief}_{name}" for name in ("sd", "min", "max")]
        table.writerow([*group_by, "networks", "failed", *means, *spread, "unproven"])
        for key, group in groups.items():
            networks, each = group["index"].count, group[chief]
            cells: list[str | float] = [*key, networks, networks - each.count]
            cells += [group[name].mean if group[name].count else "" for name in averaged]
            cells += [each.deviation if each.count > 1 else ""]
            cells += [each.least, each.greatest] if each.count else ["", ""]
            table.writerow([*cells, group["unproven"].count])
