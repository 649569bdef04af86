"""The samples in the GML of TCS and fastHaN, which list them in each node's `Frequency`."""

import re
from collections.abc import Mapping

from orient_search.formats.numbers import is_number
from orient_search.formats.sampling import with_samples
from orient_search.graph import Graph

_FREQUENCY = "data.frequency"
_LISTED = re.compile(r"\s*+frequency\s*+=\s*+(\S++)(.*)", re.IGNORECASE | re.DOTALL)


def has_samples(nodes: Mapping[str, Mapping[str, str]]) -> bool:
    return any(_LISTED.match(node.get(_FREQUENCY, "")) for node in nodes.values())


def with_haplotypes(graph: Graph, nodes: Mapping[str, Mapping[str, str]]) -> Graph:
    """Make each sample a taxon. `nodes` has the values of each node of the GML, by its id."""
    vertices = graph.vertices()
    graph.labels = dict.fromkeys(vertices, "")
    graph = graph.renamed({key: f"v{key}" for key in vertices})
    return with_samples(graph, {f"v{key}": _samples(nodes[key]) for key in vertices})


def _samples(node: Mapping[str, str]) -> list[str]:
    label, listed = node.get("label"), _LISTED.match(node.get(_FREQUENCY, ""))
    # TCS gives an inferred haplotype a blank label or, on request, a number in a low box.
    if label is not None and (not label.strip() or _is_numbered_box(label, node)):
        return []
    if not listed:
        return [label] if label else []
    count, names = listed.groups()
    # fastHaN gives an inferred haplotype half a sample.
    if is_number(count) and float(count) < 1:
        return []
    found = names.split("\n") if names.lstrip(" \t").startswith("\n") else names.split()
    return [name.strip() for name in found if name.strip()] or ([label] if label else [])


def _is_numbered_box(label: str, node: Mapping[str, str]) -> bool:
    return bool(re.fullmatch(r"In\d+", label)) and node.get("graphics.height") == "18.0"
