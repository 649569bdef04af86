"""Say which network of SNaQ's output is the one that it chose."""

from collections.abc import Iterator
from dataclasses import replace

from orient_search.formats.entry import Entry


def with_roles(found: Iterator[Entry], text: str) -> Iterator[Entry]:
    """SNaQ's .out and .networks files start with the network that it chose."""
    first_line, _, rest = text.lstrip().partition("\n")
    if "; -Ploglik" in first_line and rest.count("; -Ploglik") == 0:
        role, others = "the result of one run of SNaQ", "the results of its separate runs"
    elif "(best network found" in first_line and "(best network found" not in rest:
        role, others = "an alternative that SNaQ scored", "alternatives that it scored"
    else:
        yield from found
        return
    note = f"SNaQ chose this network, and the others are {others}. Use --network 1 for it alone"
    for index, entry in enumerate(found):
        if index:
            yield replace(entry, role=role)
        else:
            notes = [note] * ("with -loglik" in rest)
            yield replace(entry.noting(*notes), role="the network that SNaQ chose")
