"""Say which network of PhyloNet's output is the one that it chose."""

import re
from dataclasses import replace

from orient_search.formats.entry import Entry

_HEADING = re.compile(r"Inferred Network #(\d++):\s*+\Z|Rank = (\d++); Size = [^\n(]*+\Z")


def with_role(entry: Entry, before: str) -> Entry:
    """PhyloNet ranks the networks of a search from 1, and those of a Markov chain from 0."""
    if not (heading := _HEADING.search(before)):
        return entry
    if heading[1] == "1":
        return replace(entry, role="the network that PhyloNet chose")
    if heading[2] == "0":
        return replace(entry, role="the network that PhyloNet sampled most often")
    return replace(
        entry, role=f"an alternative that PhyloNet {'scored' if heading[1] else 'sampled'}"
    )
