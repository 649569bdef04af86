"""Tables of quartet counts, and how many genes a table stands for."""

import pytest

from orient_search.deadline import NO_DEADLINE
from orient_search.errors import UnreadableError
from orient_search.formats.genetic.reading import read_data

HEADER = "t1,t2,t3,t4,CF12_34,CF13_24,CF14_23,ngenes\n"
TAXA = list("Xabcd")


@pytest.fixture
def observe(tmp_path):
    def observe(text, **options):
        (path := tmp_path / "table").write_text(text)
        return read_data([path], **options).observations(TAXA, NO_DEADLINE)

    return observe


def table(*ngenes):
    return HEADER + "".join(f"a,b,c,d,0.5,0.25,0.25,{n}\n" for n in ngenes)


@pytest.mark.parametrize(
    "text",
    [
        '"","X","b","a","c","d","12|34","13|24","14|23"\n"1",1,1,1,1,0,5,4,81\n"2",0,1,1,1,1,7,0,1',
        '"X" "b" "a" "c" "d" "12|34" "13|24" "14|23"\n"1" 1 1 1 1 0 5 4 81\n"2" 0 1 1 1 1 7 0 1',
        "X,b,a,c,d,12|34,13|24,14|23,1234,p_T3\n1.0,1,1,1,0.0,5,4,81,9,0.7\n0,1,1,1,1,7,0,1,0,1",
        "...1;X;b;a;c;d;X12.34;X13.24;X14.23\n1;1;1;1;1;0;5;4;81\n2;0;1;1;1;1;7;0;1\n"
        "3;1;0;1;1;1;0;0;0",
    ],
)
def test_the_counts_of_mscquartets_as_r_writes_them(observe, text):
    taxa, genes = observe(text).values
    assert ["".join(TAXA[taxon] for taxon in row) for row in taxa] == ["Xbac", "bacd"]
    assert genes.tolist() == [[5, 4, 81], [7, 0, 1]]


@pytest.mark.parametrize("row", ["1,1,1,0,0", "1,1,1,1,1", "2,1,1,1,0"])
def test_a_row_of_counts_must_mark_four_taxa(observe, row):
    with pytest.raises(UnreadableError, match="line 2: a row needs a 1 for each of four taxa"):
        observe(f"a,b,c,d,X,12|34,13|24,14|23\n{row},5,4,3")


@pytest.mark.parametrize("cells", ["0,0,0,0", "0.0,0.0,0.0,", "0.33,0.33,0.33,0", "0,0,0,50"])
def test_a_row_with_no_genes_is_left_out(observe, cells):
    found = observe(table(40) + f"a,b,c,X,{cells}")
    assert found.values.genes.tolist() == [[20, 10, 10]]
    assert "left out 1 row" in found.notes[0]


def test_ngenes_that_look_like_posterior_trees_get_a_warning(observe):
    [warning] = observe(table(*range(68 * 90, 68 * 111, 68))).warnings
    assert "multiples of 68, which suggests 100 loci" in warning
    assert "posterior trees" in observe(table(372_000)).warnings[0]
    assert not observe(table(16_000, 16_000)).warnings
    assert not observe(table(*range(900, 1_000))).warnings


def test_the_given_genes_are_those_of_the_mean_row_for_a_model(observe):
    found = observe(table(100_000, 300_000, "NA") + "a,b,c,stranger,1,0,0,7", genes=200)
    assert found.values.genes.sum(1).tolist() == pytest.approx([100, 300, 200])
    assert not found.warnings
    assert "own ngenes" not in str(observe(table(5), genes=200).notes)
