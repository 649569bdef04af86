import pytest

from orient_search.formats.writing import text_of
from tests.formats.reading import edges, graph, refusal

STAR = [("r", "a"), ("r", "b"), ("r", "c")]


@pytest.mark.parametrize(
    "text",
    [
        "r a\nr b\nr c\n",
        "r\ta\nr\tb\nr\tc",
        "r\ta\nr  b\n r\tc \n",
        "r, a\nr, b\nr, c\n",
        "r;a\nr;b\nr;c\n",
        "r -> a\nr -> b\nr -> c\n",
        '"r" "a"\n\'r\' b\nr "c"\n',
        "source,target\nr,a\nr,b\nr,c\n",
        "from to\nr a\nr b\nr c\n",
        "Parent Node\tChild Node\nr\ta\nr\tb\nr\tc\n",
        "child,parent\na,r\nb,r\nc,r\n",
        "id,Source,Target,Type\n7,r,a,x\n8,r,b,y\n9,r,c,z\n",
        "My network\n\nsource,target\nr,a\nr,b\nr,c\n",
        "Network (Smith, 2020, revised);\nsource;target\nr;a\nr;b\nr;c\n",
        "sep=;\nr;a\nr;b\nr;c\n",
        '"","from","to"\n"1","r","a"\n"2","r","b"\n"3","r","c"\n',
        '"V1" "V2"\n"1" "r" "a"\n"2" "r" "b"\n"3" "r" "c"\n',
        '"one" "two"\n"1" "r" "a"\n"2" "r" "b"\n"3" "r" "c"\n',
        ",0,1\n0,r,a\n1,r,b\n2,r,c\n",
        '"from" "to"\n"x" "r" "a"\n"y" "r" "b"\n"z" "r" "c"\n',
        '"","one","two"\n"1","r","a"\n"4","r","b"\n"6","r","c"\n',
        "Clade a\nfrom to\nr a\nr b\nr c\n",
        "r -> a;\nr -> b;\nr -> c;\n",
        "1 r a\n2 r b\n3 r c\n",
        ",r,a,,\n,,,,\n,r,b,,\n\n,r,c,,\n",
        "# it's from ((a,b),c);\n#\"open\nr a # first\nr b #second\nr c\n",
        "r a 1\nr b 0.5\nr c 2e-3\n",
        "r;a;1,5\nr;b;2\nr;c;NA\n",
        "x,y,w\nr,a,1\nr,b,2\nr,c,3\n",
        "r a {}\nr b {'weight': 1.5}\nr c {'weight': 2, 'colour': 'red'}\n",
        "r,a,{}\nr,b,{'weight': 1.5, 'n': 2}\nr,c,{}\n",
    ],
)
def test_ways_to_save_one_graph(text):
    assert edges(text, directed=True) == STAR


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("r 01\nr 1\n", ["01", "1"]),
        ("r,Homo sapiens\nr,O'Brien\n", ["Homo sapiens", "O'Brien"]),
        ('r "a, b"\nr "say ""c"""\n', ["a, b", 'say "c"']),
        ("r\tHomo (L., 1758)\nr\ta;b\n", ["Homo (L., 1758)", "a;b"]),
        ('r,"two\nlines"\nr,x\n', ["two\nlines", "x"]),
        ("r #H1\nr a#b\n", ["#H1", "a#b"]),
        ("r,tube # 1\nr,tube # 2\n", ["tube # 1", "tube # 2"]),
        ("r NA\nr source\n", ["NA", "source"]),
    ],
)
def test_names_stay_as_spelt(text, names):
    assert edges(text) == [("r", name) for name in names]


def test_a_line_that_starts_with_a_hybrid_tag_is_no_comment():
    assert ("#H1", "B") in edges("#parent child\nr a\nr #H1\na #H1\n#H1 B\n")


@pytest.mark.parametrize(
    "text",
    [
        "v1 v2\nv2 v3\n",
        "parent child\nparent other\n",
        "r u\nr v\nu v\nu a\nv b\n",
        "r x1 0.5\nx1 x2 0.5\nr a 0.5\n",
        "a,start\nstart,end\nend,b\n",
    ],
)
def test_vertices_may_be_named_like_a_header_on_any_line(text):
    assert len(edges(text)) == text.count("\n")


def test_weights_become_lengths():
    found = graph("r a {'weight': 1.50}\nr b {}\n")
    assert [branch.length for branch in found.edges.values()] == ["1.50", ""]
    assert graph("from to\nr a 0.5\nr b 2\n").edges["r", "b"].length == "2"


def test_numbers_in_three_columns_are_read_in_the_one_way_that_is_connected():
    assert edges("1 9 5\n2 9 6\n3 9 9\n") == [("1", "9"), ("2", "9"), ("3", "9")]
    assert edges("1 7 8\n2 8 9\n3 9 6\n") == [("7", "8"), ("8", "9"), ("9", "6")]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("0,1\n1,2\n1,3\n", "not as pandas' header"),
        ("r,a\nr,b\n#1,r\n", "line 3 is a comment"),
        ("r,a,1\nr,b,1\n#NAME?,r,1\n", "a spreadsheet's error"),
        ('parent,child\nr,"((A,B),C);"\n', "quoted Newick string"),
    ],
)
def test_a_doubtful_reading_gets_a_note(text, note):
    assert note in graph(text).notes[0]


def test_a_repeated_edge_counts_once_with_a_note():
    found = graph("a b\nb a\na b\nb c\n")
    assert (len(found.edges), found.notes[0][:16]) == (2, "2 repeated edges")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a b\n\nb b\n", "line 3: 'b' has an edge to itself"),
        ("a,b\nc\nb,d\n", "line 2: an edge needs two names, but the line has just 'c'"),
        ("a b\nb Homo sapiens\n", "line 2: 'sapiens' should be a number"),
        ("r n\nn Taxon 1\nn Taxon 2\n", "line 2: 'n Taxon 1' has three fields"),
        ('a b\nb "c\n', "line 2: a quotation mark is never closed"),
        ("up down\na b\nb c\n", "line 1: the graph is not connected"),
        ("1 2 1\n2 3 1\n3 4 1\n", "could be a row number and two names"),
        ("0 2 1 1\n2 0 0 0\n1 0 0 0\n1 0 0 0\n", "hold only 0 and 1"),
        ("1 1 1\n1 0 0\n1 0 0\n", "line 1: '1' has an edge to itself, on the diagonal"),
        ("from,to\nr,a\nr,b,c\n", "line 3: 3 fields, where at most 2"),
        ("from to\nr Homo sapiens\nr Pan paniscus\n", "line 2: 'sapiens' should be a number"),
        ("from,to,length\nr,a,0,5\nr,b,1,5\n", "line 2: 4 fields"),
        ("from to\n1 5 2\n2 5 3\n3 5 4\n", "could be a row number and two names"),
        ("r Pop 1 {}\nr a {}\n", "line 1: 4 fields"),
        (",r.1,b,a\nr 1,0,1,1\na,0,0,0\nb,0,0,0\n", "a column 'r.1' but no such row"),
        (",r,a,b\nr,0,1,1\na,1,NA,0\nb,1,0,0\n", "line 3: an adjacency matrix must be square"),
        ("# nothing\n", "no edges"),
        ("from,to,weight\n", "line 1: the table has a header but no edges"),
        ("parent,child\n", "line 1: the table has a header but no edges"),
        ('"Source"\t"Target"\n', "line 1: the table has a header but no edges"),
        ("from,type,weight\nr,edge,1\nx,edge,2\n", "a column from but no column to"),
        (",r,a,b,c\nr,,1,1,1\nb,,,,\nz,,,,\nc,,,,\n", "a column 'a' but no such row"),
        (",r,a,b,c\nr,,1,1,1\na,,,,\nb,,,,\nc,,,,\nsum,,1,1,1\n", "must be square"),
        ("''\n", "no edges"),
        (" \n", "empty"),
    ],
)
def test_refusals_name_the_line_and_the_cause(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0,1,1\n1,0,0\n1,0,0\n", "123"),
        ("0 1 1\n0 0 0\n0 0 0\n", "123"),
        ("FALSE TRUE TRUE\n1e0 0 0\n1.00 0 0\n", "123"),
        ("r a b\n0 1 1\n1 0 0\n1 0 0\n", "rab"),
        ("r 0 1 1\na 1 0 0\nb 1 0 0\n", "rab"),
        ("Title\n,r,a,b\nr,0,1,1\na,1,0,0\nb,1,0,0\n", "rab"),
        (",b,a,r\nr,1,1,0\na,0,0,1\nb,0,0,1\n", "rab"),
        ('"r" "a" "b"\n"1" 0.0 1.0 1.0\n"2" 1.0 0.0 0.0\n"3" 1.0 0.0 0.0\n', "rab"),
        (",0,1,2\n0,0,1,1\n1,1,0,0\n2,1,0,0\n", "012"),
    ],
)
def test_adjacency_matrices(text, names):
    assert edges(text) == [(names[0], names[1]), (names[0], names[2])]


def test_the_format_can_be_forced():
    assert edges("0 1 1\n1 0 1\n1 0 0\n", format="edgelist") == [("0", "1")]
    assert "not a square matrix" in refusal("a b\nb c\n", format="matrix")


@pytest.mark.parametrize("format", ["csv", "tsv"])
def test_our_own_tables_say_whether_they_are_directed(format):
    rooted = graph("((a:1,(b)#H1:::0.7),(#H1:::0.3,c));")
    again = graph(text_of(rooted, format))
    assert (again.directed, again.edges) == (True, rooted.edges)
    assert not graph(text_of(graph("a b\nb c\n"), format)).directed


def test_a_vertex_with_no_edge_survives_a_change_of_edges():
    found = graph(",r,a,b,lost\nr,0,1,1,0\na,1,0,0,0\nb,1,0,0,0\nlost,0,0,0,0\n")
    assert found.with_edges({("r", "a"): found.edges["r", "a"]}).names() == {"r", "a", "lost"}
