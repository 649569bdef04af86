"""SIF, the tables of particular programs, and workbooks."""

import datetime
import io
import zipfile

import openpyxl
import pytest

from orient_search import LimitError, UnreadableError, limits
from tests.formats.reading import edges, graph, leaves, lengths, loaded, refusal

FORK = [("r", "oak"), ("r", "x"), ("x", "ash"), ("x", "elm")]


@pytest.mark.parametrize(
    "text",
    [
        "r pp oak\nr pp x\nx pd ash\nx pp elm\n",
        "r feeds oak\nr binds x\nx blocks ash\nx binds elm\n",
        "r above oak x\nx above ash elm\noak\n",
        "r\tparent of\toak\tx\nx\tparent of\tash\nx\tparent of\telm\n",
    ],
)
def test_sif_is_told_by_its_relations(text):
    found = graph(text)
    assert sorted(found.edges) == FORK
    assert "read as SIF" in found.notes[0]


def test_sif_and_a_star_with_weights_are_told_apart(tmp_path):
    assert edges("1 to 2\n2 to 3\n2 to 4\n") == [("1", "2"), ("2", "3"), ("2", "4")]
    assert edges("v1 pp v2\nv1 pp v3\n") == [("v1", "v2"), ("v1", "v3")]
    assert edges("a hub 1\nb hub 2\n") == [("a", "hub"), ("b", "hub")]
    (tmp_path / "star.sif").write_text("1 hub 2\n1 hub 3\n")
    (found,) = loaded(tmp_path / "star.sif")
    assert (sorted(found.edges), found.notes) == ([("1", "2"), ("1", "3")], [])
    assert "line 2: a line of SIF" in refusal("a pp b\na c\n", format="sif")


@pytest.mark.parametrize("root", ["4,4,NA,NA\n", "4.0,4,NA,NA\n", "NA,4,,\n", ""])
def test_a_tidytree_table_names_its_tips_by_label(root):
    found = graph(f"parent,node,branch.length,label\n4,1,1,oak\n5,2,2,elm\n5,3,3,2\n{root}4,5,4,98")
    assert (found.directed, leaves(found)) == (True, ["2", "elm", "oak"])
    assert lengths(found) == {"oak": 1, "elm": 2, "2": 3, "5": 4}
    assert found.edges["4", "5"].support == "98"


def test_a_broken_tidytree_table():
    table = "parent,node,label\n3,1,oak\n{},2,elm\n3,3,NA\n"
    assert edges(table.format("3.0")) == [("3", "elm"), ("3", "oak")]
    assert "line 3: in a tidytree table" in refusal(table.format("three"))
    assert "line 4: the table has a second root" in refusal(table.format("NA"))


def test_cytoscape_has_both_ends_in_one_cell():
    rows = "".join(f'7,"{a} (binds (x)) {b}",binds (x)\n' for a, b in FORK)
    assert edges("Edge table\nSUID,name,interaction\n" + rows) == FORK
    assert edges("shared name\tselected\noak (pp) r\tfalse\n") == [("oak", "r")]
    assert "line 3: Cytoscape" in refusal("name,selected\na (pp) b,false\nc,false\n")


def test_a_table_that_says_it_is_undirected_is_not_given_directions():
    table = "Source,Target,Type\nr,a,Directed\nr,b,{}\n"
    assert not graph(table.format("Undirected"), directed=True).directed
    assert graph(table.format("Directed"), directed=True).directed


@pytest.mark.parametrize("separator", ",;\t")
def test_a_matrix_may_leave_its_zeros_blank(separator):
    text = ",r,x,red oak,elm,ash\nr,,1,1,,\nx,,,,1,1\nred oak,,,,,\nelm,,,,,\nash,,,,,\n"
    assert edges(text.replace(",", separator)) == [("r", "red oak"), *FORK[1:]]


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path := folder / "book.xlsx")
    return path


def test_a_workbook_with_a_title_a_margin_numbers_and_other_sheets(tmp_path):
    rows = [["My trees"], [], [None, "From", "To", "Length"], [None, "r", 'red "oak"', 0.5], []]
    path = workbook(tmp_path, about=[["Made in May"]], edges=[*rows, [None, "r", 7.0, 2]])
    (found,) = loaded(path)
    assert lengths(found) == {'red "oak"': 0.5, "7": 2}
    assert found.notes[0].endswith("passed over: about")


def test_each_sheet_is_a_network_and_errors_name_it(tmp_path):
    newick = [["run", "tree"], [1, "((a,b),c);"], [2, "(a,(b, c));"]]
    assert len(loaded(workbook(tmp_path, one=[["from", "to"], *FORK], two=newick))) == 3
    with pytest.raises(UnreadableError, match="sheet 'two': line 3: an edge needs two names"):
        loaded(workbook(tmp_path, one=FORK, two=[*FORK[:2], ["x"], FORK[2]]))


def test_a_name_that_became_a_date_gets_a_note(tmp_path):
    (found,) = loaded(workbook(tmp_path, one=[*FORK, ["x", datetime.date(2020, 9, 2)]]))
    assert found.notes[0].startswith("row 5 has a date")


def test_archives_that_are_no_use(tmp_path, monkeypatch):
    with pytest.raises(UnreadableError, match="empty"):
        loaded(path := workbook(tmp_path))
    monkeypatch.setattr(limits, "MAX_INPUT_BYTES", path.stat().st_size)
    with pytest.raises(LimitError, match="unpacks"):
        loaded(path)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.nwk", "(a,b);")
    path.write_bytes(packed.getvalue())
    with pytest.raises(UnreadableError, match="zip archive but no xlsx"):
        loaded(path)
