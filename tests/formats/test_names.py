"""Encodings, Unicode forms and names that look alike."""

import io

import pytest

from orient_search import UnreadableError, UsageError, read_networks
from tests.formats.reading import edges, graph, leaves, loaded, refusal

COMPOSED, DECOMPOSED = "ch\u00eane", "che\u0302ne"


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (path := tmp_path / "file").write_bytes(data)
        return path

    return save


@pytest.mark.parametrize(
    "text",
    [
        f"r {COMPOSED}\n{DECOMPOSED} a\n",
        f"digraph {{ r -> {DECOMPOSED}; {COMPOSED} -> a }}",
        f'<graphml><graph><edge source="r" target="che&#770;ne"/>'
        f'<edge source="{COMPOSED}" target="a"/></graph></graphml>',
    ],
)
def test_two_unicode_forms_are_one_name(text):
    assert edges(text) == [(COMPOSED, "a"), ("r", COMPOSED)]


def test_a_pile_of_accents_is_refused():
    assert "accents" in refusal("r a" + "\u0323\u0301" * 500)


@pytest.mark.parametrize(
    ("twin", "how"), [("Red Oak", "letter case"), ("red\u00a0oak", "characters that are not seen")]
)
def test_names_that_look_alike_stay_two_with_a_note(twin, how):
    found = graph(f"r,red oak\nr,{twin}\n")
    assert len(leaves(found)) == 2
    assert f"differ only in {how}" in found.notes[0]
    assert not graph("((N1,b),c);").notes


def test_a_guessed_encoding_is_mentioned_where_it_matters(saved):
    (found,) = loaded(saved("(dąb,b,c);".encode("cp1250")))
    assert all("--encoding" in text for text in (found.notes[0], found.name_hints[0]))
    (found,) = loaded(saved("[dąb] (a,b,c);".encode("cp1250")))
    assert found.notes == found.name_hints == []
    with pytest.raises(UnreadableError, match=r"never closed.*not UTF-8"):
        loaded(saved("(ゼ,b,c);".encode("shift-jis")))


def test_halves_of_characters_do_not_comment_out_taxa(saved):
    path = saved("(aゼ,b,cゾ,d,e);".encode("shift-jis"))
    with pytest.raises(UnreadableError, match="--encoding shift-jis"):
        loaded(path)
    assert len(leaves(loaded(path, encoding="shift-jis")[0])) == 5


def test_lines_of_two_encodings_spell_one_name(saved):
    (found,) = loaded(saved(f"r {COMPOSED}\n".encode() + f"{COMPOSED} a\n".encode("cp1252")))
    assert leaves(found) == ["a"]


@pytest.mark.parametrize("actual", ["cp1250", "utf-8-sig", "utf-16"])
def test_a_named_encoding_yields_only_to_a_byte_order_mark(saved, actual):
    (found,) = read_networks(saved("r dąb\n".encode(actual)), encoding="cp1250")
    assert (sorted(found), found.graph["notes"]) == (["dąb", "r"], [])


@pytest.mark.parametrize("name", ["klingon", "hex"])
def test_an_unknown_encoding(saved, name):
    with pytest.raises(UsageError, match="not a known encoding"):
        list(read_networks(saved(b"r a\n"), encoding=name))


def test_networks_are_read_from_a_stream_of_text():
    (found,) = read_networks(io.StringIO("\ufeffr a\r\nr b\r\n"), directed=True)
    assert sorted(found.edges) == [("r", "a"), ("r", "b")]
    with pytest.raises(UsageError, match="opened as text"):
        list(read_networks(io.BytesIO(b"r a\n")))


@pytest.mark.parametrize(
    "text", ["(a,b);", "digraph { r -> {a b} }", "root r\nedge x r a\nedge y r b"]
)
def test_blank_lines_hide_no_format(text):
    assert leaves(graph("\n" * 70_000 + text)) == ["a", "b"]


def test_a_stray_byte_spoils_no_other_name_on_its_line(saved):
    (found,) = loaded(saved(f"r {COMPOSED}\n{COMPOSED} a".encode() + b"\xe9\n"))
    assert sorted(found.edges) == [(COMPOSED, "aé"), ("r", COMPOSED)]
