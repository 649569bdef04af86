"""Each reader refuses too much, also of one name. scripts/benchmark_limits.py has true sizes."""

import gzip

import pytest

from orient_search import LimitError, UnreadableError, limits
from orient_search.formats import size
from tests.formats.reading import graph, graphs, loaded, refusal
from tests.formats.test_tables import workbook

TREE = "((a:1,b:1):1,(c:1,d:1):1);\n"


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_VERTICES", 50)
    for name, most in (("MAX_TOKENS", 1000), ("MAX_STATEMENTS", 100), ("MAX_SHEETS", 4)):
        monkeypatch.setattr(size, name, most)


@pytest.mark.parametrize(
    ("text", "what"),
    [
        ("(" + "a," * 60 + "a);", "vertices"),
        ("(a,b" + "[c]" * 110 + ");", "comments"),
        (TREE * 110, "networks"),
        ("a (word)\n" * 30 + TREE, "lines with a bracket"),
        (TREE + "0.1 NA NA NA a:1 c:1\n" * 20, "edges"),
        ("#NEXUS\nbegin network; vertices " + "1 0 0," * 60 + "; edges 1 1 2;", "rows in VERTICES"),
        ("#NEXUS\nbegin taxa; taxlabels " + "a " * 110 + ";", "words in lists of taxa"),
        ("root r\nedge e r a\nadmix m" + " a" * 110, "edges"),
        ("<graphml><graph>" + '<g:node id="a"/>' * 60, "vertices"),
        ("graph [" + ' a ""' * 510 + "]", "words and punctuation"),
        ("graph {" + " a" * 60 + "}", "vertices"),
        ("graph { {a b c d e f} -- {g h i j k} }" * 2, "edges"),
        ("a pp" + " b" * 20 + "\n" + ("c pp" + " b" * 20 + "\n") * 2, "edges"),
    ],
    ids=range(13),
)
def test_repeats_count_towards_each_limit(small_limits, text, what):
    with pytest.raises(LimitError, match=f"too many {what}"):
        graphs(text)


def test_the_limit_on_words_is_for_each_network_of_a_file(small_limits, monkeypatch):
    monkeypatch.setattr(size, "_CHUNK", 64)
    assert len(graphs(TREE * 90)) == 90


@pytest.mark.parametrize(
    ("sheets", "what"),
    [
        ({name: [["a", "b"]] for name in "pqrst"}, "sheets"),
        ({name: [["a", "b"]] * 20 for name in "pqr"}, "rows"),
        ({name: [["a", *[None] * 600, "b"]] for name in "pq"}, "cells"),
    ],
)
def test_a_workbook_is_counted_over_all_its_sheets(small_limits, tmp_path, sheets, what):
    with pytest.raises(LimitError, match=f"too many {what}"):
        loaded(workbook(tmp_path, **sheets))


@pytest.mark.parametrize(
    ("text", "contents"),
    [
        (">oak (red, tall, old);\nACGT\n>elm\nACGA\n", "an alignment in FASTA"),
        ("2 12\noak ACGTACGTACGT\nelm ACGAACGTACGT\n", "an alignment in PHYLIP"),
        ("#NEXUS\nbegin data; matrix oak ACGT; end;", "DATA"),
        ("#CHROM\tPOS\tID\tREF\tALT\n1\t5\t.\tA\tC\n", "VCF"),
        ("oak elm\n3,17 0,20\n5,15 2,18\n", "allele counts"),
        ("oak\telm\tash\n3,17\t0,20\t1,19\n0,20\t2,18\t4,16\n", "allele counts"),
        ("t1,t2,t3,t4,CF12_34,CF13_24,CF14_23\na,b,c,d,0.8,0.1,0.1\n", "concordance factors"),
    ],
)
def test_data_given_as_the_network_is_sent_to_its_option(text, contents):
    message = refusal(text)
    assert (contents in message, message.endswith("with --data")) == (True, True)


def test_a_network_that_resembles_data_is_read_and_large_data_is_told(tmp_path, monkeypatch):
    assert len(graph("1 2\n2 Manta\n2 Catta\n").edges) == 3
    monkeypatch.setattr(limits, "MAX_INPUT_BYTES", 100)
    (path := tmp_path / "large").write_bytes(gzip.compress(b"##fileformat=VCFv4.2\n" * 9))
    with pytest.raises(UnreadableError, match="VCF, not a network"):
        loaded(path)
