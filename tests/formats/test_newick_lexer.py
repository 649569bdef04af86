"""Networks and gene trees are read by the same rules, or their taxa would not match."""

import pytest

from orient_search.errors import UnreadableError
from orient_search.formats.genetic.reading import from_newick
from orient_search.formats.reading import text_entries

LAYOUTS = ["{}", "#NEXUS\nbegin trees;\ntree t = {}\nend;"]


def leaves(text):
    [entry] = text_entries(text)
    parents, children = zip(*entry.load().edges, strict=True)
    return set(children) - set(parents)


def names(text, **options):
    return {name[0] for name in from_newick([text], **options).names}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("written", "name"),
    [
        ('"a""b"', 'a"b'),
        ("'a''b'", "a'b"),
        ("\"a''b\"", "a''b"),
        ("'a\"\"b'", 'a""b'),
        ("5'UTR", "5'UTR"),
        ("'[[[[[[a]]]]]]'", "[[[[[[a]]]]]]"),
        ("[it's]'a, b'[\"]", "a, b"),
        ("[Clostridium]_scindens", "[Clostridium]_scindens"),
        ("g__[Ruminococcus]", "g__[Ruminococcus]"),
        ("a[Note]", "a"),
    ],
)
def test_both_readers_find_the_same_name(layout, written, name):
    text = layout.format(f"(({written}:1,x):1,(y,z));")
    assert leaves(text) == names(text) == {name, *"xyz"}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("depth", [1, 4, 5, 6, 5000])
def test_comments_nest_to_any_depth(layout, depth):
    deep = "[(q,[r]" * (depth - 1) + "[s)]" + ",t]" * (depth - 1)
    text = layout.format(f"{deep}((w{deep},x){deep}:1{deep},(y,z));{deep}")
    assert leaves(text) == names(text) == names(text, collapse_support=5) == set("wxyz")


def test_a_comment_left_open_costs_only_its_own_network():
    broken, whole = text_entries("((a,b[[[x]),c);\n((a,b[[[[[[x]]]]]]),c);\n")
    with pytest.raises(UnreadableError, match=r"line 1.*a comment is never closed"):
        broken.load()
    assert len(whole.load().edges) == 4


def test_the_network_that_phylonet_chose_is_marked():
    tree = "((a:1,b:1):1,c:1);\n"
    search = f"Results after run #1\n-9.5: {tree}" + "".join(
        f"\nInferred Network #{number}:\n{tree}Total log probability: -{number}\n"
        f"Visualize in Dendroscope : {tree}"
        for number in (1, 10)
    )
    assert [entry.role for entry in text_entries(search)] == [
        "",
        "the network that PhyloNet chose",
        "an alternative that PhyloNet scored",
    ]
    chain = "".join(
        f"Rank = {n}; Size = 9; Percent = 50.0; MAP = -1.0:[0.02]{tree}" for n in (0, 1)
    )
    assert [entry.load().role for entry in text_entries(chain)] == [
        "the network that PhyloNet sampled most often",
        "an alternative that PhyloNet sampled",
    ]
