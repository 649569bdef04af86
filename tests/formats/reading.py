"""Short ways to read text in the tests of formats."""

import pytest

from orient_search import OrientSearchError
from orient_search.formats.reading import text_entries


def graphs(text, **options):
    return [entry.load() for entry in text_entries(text, **options)]


def graph(text, **options):
    (only,) = graphs(text, **options)
    return only


def edges(text, **options):
    return sorted(graph(text, **options).edges)


def leaves(found):
    return sorted({child for _, child in found.edges} - {parent for parent, _ in found.edges})


def refusal(text, **options):
    with pytest.raises(OrientSearchError) as raised:
        graphs(text, **options)
    return str(raised.value)
