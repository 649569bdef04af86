"""Branches of gene trees that are too short or too weak to trust."""

import random

import pytest

from orient_search.deadline import NO_DEADLINE
from orient_search.evidence.support.names import Origin
from orient_search.formats.genetic.gene_trees import TreeCollector
from orient_search.formats.genetic.reading import read_data


def read(*texts, **options):
    """The splits of each tree, each as its side without the first leaf in name order; and notes."""
    trees = TreeCollector(**options)
    for text in texts:
        trees.add(text, lambda _: None)
    data = trees.data([], Origin("trees"))
    forest, labels, found = data.forest, list(trees.labels), []
    clades = [
        {labels[leaf] for leaf in forest.leaves[start:stop]}
        for start, stop in zip(forest.start, forest.stop, strict=True)
    ]
    for number, (clade, back) in enumerate(zip(clades, forest.to_parent, strict=True)):
        if not back:
            whole = clade
            found.append(set())
            continue
        assert number - back == max(i for i in range(number) if clade <= clades[i])
        if 1 < len(clade) < len(whole) - 1:
            found[-1].add("".join(sorted(whole - clade if min(whole) in clade else clade)))
    return found, " | ".join([*data.origin.notes, *data.origin.doubts])


@pytest.mark.parametrize("most", [50, 0.5])
@pytest.mark.parametrize(
    ("weak", "strong"),
    [
        ("50:1", "51:1"),
        ("0.5", "0.51"),
        ("99.5/50:1", "10/100:1"),
        ("80/0.99/7:1", "80/0.2/70:1"),
        ("'20':1", '"95/100":1'),
        ("[&height=9,posterior=0.3,x={1,2}]:1", "[&posterior=1.0]:1"),
        ("[&prob=3.0e-01,prob_stddev=0]:1[&length=2]", '[&prob=1.0e+00,prob(percent)="100"]:1'),
        (":1[12]", ":1[100]"),
        ("7:1[&&NHX:S=x:B=12]", "8:1[&&NHX:B=100:D=N]"),
        (" 3 :1", " 99 :\n1"),
    ],
)
def test_supports_in_every_form_and_on_either_scale(weak, strong, most):
    tree = f"(a,b,((c,d){weak},e){strong});"
    assert read(tree, collapse_support=most) == (
        [{"cde"}],
        "collapsed 1 of the 2 inner branches of the gene trees",
    )
    nexus = f"#NEXUS\nbegin trees; translate 1 a, 20 b; tree t = [&U] (1,20,{tree[5:]} end;"
    assert read(nexus, collapse_support=most)[0] == [{"cde"}]


def test_a_support_of_1_has_the_scale_of_the_other_trees():
    doubtful = "(a,b,(c,d)1);"
    assert read(doubtful, "(a,b,(c,d)90);", collapse_support=50)[0] == [set(), {"cd"}]
    assert read(doubtful, "(a,b,(c,d)0.9);", collapse_support=50)[0] == [{"cd"}, {"cd"}]
    assert read("(a,b,(c,d)0.9);(a,b,(c,d)90);", collapse_support=50)[0] == [{"cd"}, {"cd"}]


def test_the_two_branches_at_a_root_are_one():
    assert read("((a,b):0.6,(c,d):0.6);((a,b):0.5,(c,d):0.5);", collapse_length=1)[0] == [
        {"cd"},
        set(),
    ]
    assert read("((a,b),(c,d)10);", collapse_support=10)[0] == [set()]


def test_a_name_that_looks_like_a_support_is_left_alone():
    assert read("(a,b,('c)[5]',d)90);", collapse_support=10)[0] == [{"c)[5]d"}]


def test_branches_without_the_number_are_kept_and_counted():
    splits, notes = read("(a,b,((c,d)Node1,e)5);", collapse_support=10, collapse_length=1)
    assert splits == [{"cd"}]
    assert "no length to collapse by was found on 2 of" in notes
    assert "no support to collapse by was found on 1 of" in notes


def test_branches_of_no_length_get_a_warning_until_they_are_collapsed():
    tree = "(a:1,b:1,((c:1,d:1):0.00000100000050002909,e:1):0.1);"
    splits, notes = read(tree)
    assert splits == [{"cd", "cde"}]
    assert "1 of the 2 inner branches of the gene trees have no length" in notes
    splits, notes = read(tree, collapse_length=1e-6)
    assert splits == [{"cde"}]
    assert "--collapse-length" not in notes
    assert read("(a:0,((b:0,c:0):1,d:0):0):0;")[1] == ""


@pytest.mark.parametrize("seed", range(20))
def test_collapsing_keeps_just_the_long_branches(seed):
    rng = random.Random(seed)
    parts, long = [(name, name) for name in "bcdefghijklmn"], set()
    while len(parts) > 2:
        rng.shuffle(parts)
        (one, left), (other, right), *parts = parts
        leaves, length = "".join(sorted(left + right)), rng.choice([0, 0, 0.1, 2])
        parts.append((f"({one},{other}):{length}", leaves))
        long |= {leaves} if length > 0.1 else set()
    tree = f"(a,{parts[0][0]},{parts[1][0]});"
    assert read(tree * 2, tree, collapse_length=0.1)[0] == [long] * 3


def test_a_locus_given_twice_is_noticed_though_rerooted_and_given_supports():
    best = "(a:0.1001,b:0.2002,(c:0.3003,d:0.4004):0.5005);"
    again = "((b:0.2002,a:0.1001)97:0.5005,d:0.4004,c:0.3003);"
    assert read(best, again)[1].startswith("1 of the 2 gene trees repeat an earlier one")
    assert read(best, again.replace("0.1001", "0.1002"))[1] == ""


def test_trees_without_lengths_may_agree_but_not_a_whole_file_of_them():
    rng = random.Random(0)
    trees = "".join("({},{},({},({},{})));\n".format(*rng.sample("abcde", 5)) for _ in range(99))
    assert read(trees, "(a,b,(c,d));" * 50, "(a,b,(c,d));" * 50)[1] == ""
    assert read(trees, trees)[1].startswith("99 of the 198 gene trees repeat")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("(a:1,b:1,(c:1,d:1):0);\n", "have no length"),
        ("(a:0.1001,b:0.2002,(c:0.3003,d:0.4004):0.5005);\n" * 2, "repeat an earlier one"),
        ("#NEXUS\nbegin trees;\ntree STATE_1000 = (a,b,(c,d));\nend;\n", "samples of a chain"),
        ("4 2\na AA\nb AC\nc CA\nd CC\n" * 2, "very same sequences"),
    ],
)
def test_overstated_evidence_is_a_note_in_a_search_and_a_warning_for_a_model(tmp_path, text, said):
    (path := tmp_path / "data").write_text(text)
    data = read_data([path])
    support = data.support("abcd", [], None, NO_DEADLINE)
    observations = data.observations("abcd", NO_DEADLINE)
    lists = (support.notes, support.warnings, observations.notes, observations.warnings)
    assert [sum(said in each for each in texts) for texts in lists] == [1, 0, 0, 1]
