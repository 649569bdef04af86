"""Each kind of data, in the layouts that programs write, and the errors for bad data."""

import gzip
import math
import pickle
import random
import signal
import struct
import subprocess
import sys
import zlib

import pytest

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import LimitError, TimeLimitError, UnavailableError, UnreadableError
from orient_search.formats.genetic import (
    alignments,
    concordance,
    gene_trees,
    sequences,
    site_files,
    spool,
    streams,
)
from orient_search.formats.genetic.detection import kind_of
from orient_search.formats.genetic.reading import data_files, from_newick, read_data, shared
from orient_search.formats.genetic.samples import parse_samples

TAXA = list("abcde")
VCF = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ta\tb\tc\td\te\n"
CF = "t1,t2,t3,t4,CF12_34,CF13_24,CF14_23,ngenes\n"


@pytest.fixture
def read(tmp_path):
    """Reads the data in files with these contents, named 0, 1 and so on."""

    def read(*contents, **options):
        paths = [tmp_path / str(number) for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_data(paths, **options)

    return read


def support(data, taxa=TAXA):
    return data.support(taxa, [[[taxon] for taxon in taxa]], -math.inf, NO_DEADLINE)


def result(data, taxa=TAXA):
    found = support(data, taxa)
    assert found.blocks[0].z.any()
    return found.amount.loci, found.blocks[0].z.tolist()


def record(calls, alt="C", keys="GT"):
    return "\t".join(["1", "7", ".", "A", alt, ".", "PASS", ".", keys, *calls.split()]) + "\n"


def bgzipped(text, size=500):
    members = []
    for start in [*range(0, len(text), size), len(text)]:
        data = text[start : start + size].encode()
        body = zlib.compress(data, wbits=-15) + struct.pack("<II", zlib.crc32(data), len(data))
        members.append(b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0")
        members[-1] += struct.pack("<H", len(body) + 17) + body
    return members


TREES = "((a,b),c,(d,e));\n((a,c),b,(d,e));\n"
TREE_DIALECTS = {
    "IQ-TREE": "((a:1e-06,b:0.1)95.2/100:0.1,c:2,(d:1,e:1)/87:1E-3);\n((a,c)1,b,(d,e));",
    "RAxML": "((a:1,b:1):0.1[95],c:1,(d:1,e:1):0.1[7]):0.0;\n((a,c),b,(d,e)):0.0;\n",
    "ASTRAL": "((a,b)'[q1=0.5;q2=(1,2)]':0.3,c,(d,e):NaN);((a,c),b,(d,e));",
    "ms": "ms 5 2 -T\n1 2 3\n\n//\n[12]((a,b),c,(d,e));\nsegsites: 1\n01\n\n//\n((a,c),b,(d,e));\n",
    "BPP": "((x^a:1,y^b:1),^c,(z^d,w^e)); [TH=1, TL=2]\n((x^a,^c),y^b,(z^d,w^e)); [TH=1]\n",
    "rooted": "[&R] (a,(b,(c,(d,e))));\n[&U] (e,(d,(b,(a,c))));",
    "unended": "((a,b),c,(d,e))\n\n((a,c),b,(d,e)):0",
    "wrapped": "2\n(\n (a:\n1,\n b) ,\n c,(d,e)\n)\n;\n(('a',\"c\"),b,(d,e));",
    "named": "# trees (two)\nchr1:1-50 ((a,b),c,(d,e));\nNA\ntree two = ((a,c),b,(d,e));",
    "PAML": " 5  2\n\u00a0\n" + TREES,
    "table": "Window\tTree\tKind\n1\t((a,b),c,(d,e));\tx\n2\tNA\ty\n#N/A\t((a,c),b,(d,e));\tz\n",
    "commented out": "#COI\t((a,d),b,(c,e));\n" + TREES,
    "write.csv": '"","tree"\n"1","((a,b),c,(d,e));",7\n"2",NA,0\n"3","((a,c),b,(d,e));",9\n',
    "strangers": "((a,(b,12_3#4)),c,(d,(e,5'UTR,3'UTR)));\n((a,c)[a [nested] one],b,(d,e));",
    "BEAST": """#NEXUS
        Begin taxa; Dimensions ntax=5; Taxlabels e d c b a; End;
        Begin trees; Translate 1 a, 2 'b', 3 c, 4 d,
            5 e
        ;
        tree STATE_0 [&lnP=-1,x={1,2}] = [&R] ((1[&r=1]:1,2:[&r=2]1),3,(4,5));
        tree 'a (name)' = ((1,3),2,(4,5));""",
    "PhyloNet": "#NEXUS\nBEGIN NETWORKS;\nNetwork net = ((a,(b)#H1),(#H1,c),(d,e));\nEND;\n"
    "BEGIN TREES;\nTree g1 = ((a,b),c,(d,e));\nTree g2 = ((a,c),b,(d,e));\nEND;\n"
    "BEGIN PHYLONET;\nCalGTProb net (g1,g2) -a <A:a,b;B:c>;\nEND;",
    "numbered": "#nexus\nbegin taxa; taxlabels e d c b a; end;\n"
    "begin trees; tree * t=((5,4),3,(2,1)); end; begin trees; utree u=((A,c),b,(d,e)); end;"
    "tree outside = (a,b,(c,d));",
}


@pytest.mark.parametrize("dialect", TREE_DIALECTS)
def test_gene_trees_read_alike_from_every_program(read, dialect, monkeypatch):
    expected = result(from_newick([TREES]))
    assert result(read(TREE_DIALECTS[dialect])) == expected
    monkeypatch.setattr(gene_trees, "_RUN_CHARACTERS", 1)
    assert result(read(TREE_DIALECTS[dialect].replace("\n", "\r\n").encode("utf-16"))) == expected


@pytest.mark.parametrize(("weight", "noted"), [("0.25", 1), ("1/2", 1), ("12", 1), ("1.00", 0)])
def test_weights_of_trees_are_said_to_be_unused(read, weight, noted):
    text = f"[&W {weight}] {TREES}"
    for data in (read(text), from_newick([text])):
        assert sum("each tree counts once" in note for note in support(data).notes) == noted


@pytest.mark.parametrize(("name", "noted"), [("STATE_", 1), ("gen.", 1), ("gene.", 0)])
def test_the_samples_of_a_chain_are_said_to_inflate_z(read, name, noted):
    trees = "".join(f"tree {name}{n}000 = {tree}\n" for n, tree in enumerate(TREES.split()))
    notes = support(read(*[f"#NEXUS\nbegin trees;\n{trees}end;"] * 2)).notes
    assert sum("make z too large" in note for note in notes) == noted


@pytest.mark.parametrize("dialect", TREE_DIALECTS)
@pytest.mark.parametrize("run", [1, 2**18])
def test_a_missing_tree_is_noted_and_a_header_is_not(read, dialect, run, monkeypatch):
    monkeypatch.setattr(gene_trees, "_RUN_CHARACTERS", run)
    notes = [note for note in support(read(TREE_DIALECTS[dialect])).notes if "no gene tree" in note]
    has_gap = dialect in ("named", "table", "write.csv")
    assert notes == ["left out 1 line with no gene tree"] * has_gap


def test_a_tree_may_be_deep(read):
    ladder = "(" * 5000 + "a,b)" + ",c)" * 4998 + ",d,e);"
    assert result(read(ladder)) == result(read("(((a,b),c),d,e);"))


def random_sequences(bases):
    rng = random.Random(1)
    codes = {code: pair for pair, code in sequences.CODES.items() if set(pair) <= set(bases)}
    letters = [*bases * 3, *codes, "N"]
    return {taxon: "".join(rng.choices(letters, k=300)) for taxon in TAXA}, codes


def as_fasta(rows, start=0, stop=None):
    return "".join(f">{name}\n{letters[start:stop]}\n" for name, letters in rows.items())


def as_vcf(rows, codes, alleles):
    lines = []
    for column in zip(*rows.values(), strict=True):
        pairs = [(codes.get(code, "N") * 2)[:2] for code in column]
        calls = ["/".join(str(alleles.find(base)) for base in pair) for pair in pairs]
        lines.append(record(" ".join(calls).replace("-1", "."), ",".join(alleles[1:])))
    return lines


def blocks(rows, line, width=60):
    return "\n".join(
        "".join(line(name, text[at : at + width], at) + "\n" for name, text in rows.items())
        for at in range(0, 300, width)
    )


def site_layouts():
    rows, codes = random_sequences("ACGT")
    records = as_vcf(rows, codes, "TGAC")
    first = rows["a"]
    dotted = {
        name: "".join("." if x == y != "N" else x for x, y in zip(text, first, strict=True))
        for name, text in rows.items()
    } | {"a": first}
    nexus = "#NEXUS\nbegin data; dimensions ntax=5 nchar=300; format {};\nmatrix\n{};\nend;".format
    sets = str.maketrans({"R": "{AG}", "Y": "(C,T)", "N": "{ACG}"})
    vcf, whole = VCF + "".join(records), blocks(rows, lambda n, t, _: f"{n}\t{t}", 300)

    def unlabelled(*parts):
        return nexus(*parts).replace("begin", "begin taxa; taxlabels a b c d e; end; begin")

    layouts = {
        "FASTA": "; old\n"
        + "".join(f">{n} x y\n{t[:99]}\n\n{t[99:]}" + "\n" for n, t in rows.items()),
        "RNA": as_fasta(
            {n: t.lower().replace("t", "u").replace("n", "-") for n, t in rows.items()}
        ),
        "relaxed": "5 300\n" + blocks(rows, lambda n, t, _: f"a_long_locus_name^{n} {t}", 300),
        "strict": " 5 300\n" + blocks(rows, lambda n, t, _: f"locus 1 ^{n}{t}", 300),
        "interleaved": "5 300\n"
        + blocks(rows, lambda n, t, at: f"{n * (not at):10}{t[:9]} {t[9:]}"),
        "names again": "5 300 I\n" + blocks(rows, lambda n, t, _: f"{n} {t}"),
        "Stacks": "5         300\n"
        + blocks({n: f"{n}\t{t}" for n, t in rows.items()}, lambda _, t, __: t, 120)
        + "# Stacks v2.68;  Phylip interleaved; May 04, 2026\n",
        "PAML": "5 300\n" + "".join(f"\n{n}\n{t[:150]}\n{t[150:]}\n" for n, t in dotted.items()),
        "NEXUS": nexus(
            "datatype=DNA", "".join(f"'{n}'\n{t[:9]}\n{t[9:]}\n" for n, t in rows.items())
        ),
        "PopART": nexus("datatype=DNA", "".join(f"{n} {t}\n" for n, t in rows.items()))
        + "\nBegin Network;\nDimensions ntax=5 nvertices=2 nedges=1;\nEdges\n1 1 2,\n;\nEnd;\n",
        "sets": nexus(
            "interleave", blocks(rows, lambda n, t, at: f"{n} {t.translate(sets)} [{at}]")
        ),
        "MATCHCHAR": nexus(
            "interleave = yes matchchar=: missing=0",
            blocks(dotted, lambda n, t, _: f"{n} {t.replace('.', ':').replace('N', '0')}"),
        ),
        "HyDe": "# a comment\n" + whole,
        "remarks": f"5 300\n{whole}\n// end\n\nThanks to all.\n",
        "digits": "5 300\n" + blocks(rows, lambda n, t, at: f"{n * (not at):10}{t} {at + 60}"),
        "one line": nexus("datatype=DNA", whole.replace("\n", " ")),
        "EQUATE": nexus('equate="z=A Z=G"', whole.replace("A", "z").replace("G", "Z")),
        "no labels": unlabelled("labels=no", blocks(rows, lambda _, t, __: t, 300)),
        "NOLABELS": unlabelled("nolabels interleave", blocks(rows, lambda _, t, __: t)),
        "MAFFT": as_fasta(rows).replace(">b", ">_R_b"),
        "no reads": vcf.replace("\tGT\t", "\tGT:GQ:DP\t")
        .replace("1/1", "1/1:0:10")
        .replace("./.", "0/0:7:0"),
        "R's positions": vcf.replace("\t7\t", "\t1e+05\t"),
        "VCF": vcf,
        "phased": vcf.replace("/", "|").replace("\t0|", "\t|0|").replace("\n", "\r\n") + "\r\n",
        "fields": vcf.replace("\tGT\t", "\tGT:AD\t").replace("/1", "/1:3,4").removesuffix("\n"),
        "many alleles": VCF + "".join(as_vcf(rows, codes, "TXXXXXXXXGXAC")),
        "joined": VCF + "".join(records[:77]) + VCF + "".join(records[77:]),
        "gzip": gzip.compress(b"\xef\xbb\xbf" + vcf.encode()),
        "bgzip": b"".join(bgzipped(vcf)),
        "UTF-16": vcf.encode("utf-16"),
        "old Mac": vcf.replace("\n", "\r"),
    }
    files = {name: [content] for name, content in layouts.items()}
    return as_fasta(rows), files | {
        "two": [VCF + "".join(records[:77]), VCF + "".join(records[77:])]
    }


FASTA, SITE_LAYOUTS = site_layouts()


@pytest.mark.parametrize("layout", SITE_LAYOUTS)
def test_the_same_sites_give_the_very_same_z_in_any_format_and_pieces(read, layout, monkeypatch):
    expected = result(read(FASTA))
    assert expected[0] == 75
    assert result(read(*SITE_LAYOUTS[layout])) == expected
    monkeypatch.setattr(streams, "PIECE_BYTES", 400)
    monkeypatch.setattr(sequences, "_STRETCH_LETTERS", 170)
    assert result(read(*SITE_LAYOUTS[layout])) == expected


@pytest.mark.parametrize(("gap", "end", "scale"), [(" ", "\n", 1), ("\t", " \r\n\r\n", 4321)])
def test_counts_give_the_z_of_the_same_sequences(read, gap, end, scale):
    rows, _ = random_sequences("AG")
    cell = {"A": f"{2 * scale},0", "G": f"0,{scale}", "R": f"{scale},{scale}", "N": "0,0"}
    lines = [TAXA, *([cell[code] for code in site] for site in zip(*rows.values(), strict=True))]
    assert result(read("".join(gap.join(x) + end for x in lines))) == result(read(as_fasta(rows)))


@pytest.mark.parametrize("header", ["pop1 pop2 pop3 pop4", "P1\tP2\tP3\tP4"])
def test_counts_of_numbered_populations_are_no_table_of_statistics(read, header):
    assert support(read(f"{header}\n1,1 2,0 0,2 0,2\n"), header.split()).notes == []


def test_any_ploidy_is_counted_and_a_record_without_genotypes_is_a_site(read):
    calls = ["0/0/0/1 0 1|. 1/1/1 " + "/".join("01" * 150), "0 1/1 0/0/1 ./. 1"]
    vcf = VCF + record(calls[0]) + record("1 0 1 0 1", keys="DP") + record(calls[1])
    counts = "a b c d e\n3,1 1,0 0,1 0,3 150,150\n0,0 0,0 0,0 0,0 0,0\n1,0 0,2 2,1 0,0 0,1\n"
    assert result(read(vcf)) == result(read(counts))


def test_each_of_several_alignments_is_a_locus(read):
    rows, _ = random_sequences("ACGT")
    parts = [as_fasta(rows, start, start + 4) for start in range(0, 300, 4)]
    bpp = "".join("5 4\n\n" + p.replace("\n", "  ").replace(">", "\n^") + "\n" for p in parts)
    assert result(read(*parts)) == result(read(bpp)) == result(read(FASTA))


def test_the_loci_of_ipyrad_and_of_phylonet_are_those_of_separate_files(read):
    rows, _ = random_sequences("ACGT")
    loci = [
        {name: text[at : at + 20] for name, text in rows.items() if (name, at) != ("b", 40)}
        for at in range(0, 300, 20)
    ]
    tables = ["".join(f"s{name}   {text}\n" for name, text in locus.items()) for locus in loci]
    ipyrad = "".join(f"{table}//     * -   |{n}:chr1:1-20|\n" for n, table in enumerate(tables))
    matrix = "".join(f"[locus {n}, 20]\n{table}" for n, table in enumerate(tables))
    phylonet = (
        f"#NEXUS\nbegin data; dimensions ntax=5 nchar=300;\nmatrix\n{matrix};end;\n"
        "BEGIN PHYLONET;\nMCMC_SEQ -cl 9 -tm <a:sa; b:sb,x;\nc:sc;d:sd;'e':se> -sd 1;\nEND;"
    )
    expected, samples = result(read(*map(as_fasta, loci))), {f"s{t}": t for t in TAXA}
    assert result(read(ipyrad, samples=samples)) == result(read(phylonet)) == expected
    assert parse_samples(phylonet) == samples | {"x": "b"}
    assert "cut short" in support(read(ipyrad.rpartition("//")[0], samples=samples)).notes[0]


def test_gene_trees_take_the_map_of_their_phylonet_file_unless_another_is_given(read):
    text = TREE_DIALECTS["PhyloNet"]
    assert support(read(text), [*"ABde"]).notes == []
    assert support(read(text, samples={"a": "A"}), [*"ABcde"]).notes[-1].endswith("taxon: B")


CALLS = "".join(SITE_LAYOUTS["VCF"])
NOTED = {
    "DP=0": SITE_LAYOUTS["no reads"],
    "none of 0/0": [CALLS.replace("0/0", "./.")],
    "reference blocks": [CALLS.replace("\tGT\t", "\tGT:LEN\t")],
    "names a more than once": [VCF.replace("\te", "\te\ta") + record("0 0 1 1 0 1")],
    "different samples": [CALLS, CALLS.replace("\te\n", "\ta\n")],
    "more than once (also as": [CALLS, gzip.compress(CALLS.encode())],
    "very same sequences": [FASTA, *SITE_LAYOUTS["relaxed"]],
    "ELIMINATE": [SITE_LAYOUTS["NEXUS"][0].replace("matrix", "eliminate 1-9; matrix")],
    "without saying INTERLEAVE": [SITE_LAYOUTS["sets"][0].replace("interleave", "")],
    "marked as interleaved, but is sequential": [SITE_LAYOUTS["PAML"][0].replace("300", "300 I")],
}


@pytest.mark.parametrize("note", NOTED)
def test_what_may_mislead_is_noted(read, note):
    assert sum(note in each for each in support(read(*NOTED[note])).notes) == 1
    for content in (CALLS, FASTA):
        assert support(read(content)).notes == []


def test_files_that_differ_only_late_are_both_read(read, monkeypatch):
    monkeypatch.setattr(streams, "PIECE_BYTES", 100)
    assert support(read(CALLS, CALLS + record("0 0 1 1 0"), CALLS)).amount.sites == 601


def test_a_vcf_for_each_sample_is_refused(read):
    files = [VCF.replace("a\tb\tc\td\te", taxon) + record("0/1") for taxon in TAXA]
    with pytest.raises(UnreadableError, match=r"no file has four taxa.*bcftools merge"):
        read(*files)


def test_a_report_is_left_out_of_a_folder_and_other_text_is_not_taken_for_trees(tmp_path):
    (tmp_path / "a.fa").write_text(FASTA)
    (tmp_path / "a.log").write_text("Host: node (AVX2, 31 GB)\n")
    assert support(read_data([tmp_path])).notes[0].endswith("a.log")
    (tmp_path / "a.log").rename(tmp_path / "a.txt")
    with pytest.raises(UnreadableError, match=r"a\.txt: this is not data"):
        read_data([tmp_path])


def test_dsuites_keyword_stands_for_the_outgroup(read):
    data = read(FASTA.replace(">e", ">x"), samples={"x": "Outgroup"}, outgroup="e")
    assert result(data) == result(read(FASTA))


@pytest.mark.parametrize("line", ["{0} s{0}\n", "s{0}\ts{0}\t{0}\n"])
def test_a_map_with_other_columns_is_blamed_and_not_asked_for(read, tmp_path, line):
    (samples := tmp_path / "map").write_text("".join(map(line.format, TAXA)))
    with pytest.raises(UnreadableError, match="map must have a sample in its first column"):
        support(read(FASTA.replace(">", ">s"), samples=samples))


@pytest.mark.parametrize(("files", "noted"), [(1, 0), (2, 1), (9, 1), (10, 0)])
def test_a_few_alignments_are_advised_to_be_joined(read, files, noted):
    notes = support(read(*[FASTA] * files)).notes
    assert sum("join them into one alignment" in note for note in notes) == noted


def test_samples_are_pooled_and_a_taxon_with_only_gaps_has_no_data(read):
    fasta = ">s1\nAAC\n>s2\nAGC\n>b\nAGT\n>c c\nGAT\n>d\nGGC\n>e\n-N?\n>f\nA--\n"
    data = read(fasta, samples={"s1": "a", "s2": "a"})
    taxa = ["a", "b", "c c", "d", "e", "f"]
    assert support(data, taxa).notes == ["no data for 1 taxon: e"]
    assert result(data, taxa) == result(read(fasta.replace("s1\nAAC\n>s2\nAGC", "a\nARC")), taxa)


@pytest.mark.parametrize(
    "table",
    [
        '"","taxon1","taxon2","taxon3","taxon4","CF12.34","CF12.34_lo","CF13.24","CF14.23",'
        '"ngenes"\n"1","a","b","c","d",0.7,0.6,0.2,0.1,100\n"2","a","b","c","e",NA,NA,NA,NA,0\n',
        "t1 t2 t3 t4 CF12_34 CF13_24 CF14_23 ngenes\n1 d b a c 0.2 0.1 0.7 1e2\n",
        "A title\n\nt1;t2;t3;t4;CF12_34;CF13_24;CF14_23\na;b;c;d;0,7;0,2;0,1\n;;;;;;\n",
        "qind\ttx1\ttx2\ttx3\ttx4\tobsCF12\tobsCF13\tobsCF14\texpCF12\n1\ta\tb\tc\td\t.7\t.2\t.1\t1",
    ],
)
def test_tables_of_concordance_factors_read_alike(read, table):
    assert result(read(table)) == result(read(CF + "a,b,c,d,0.7,0.2,0.1,100"))


def test_a_table_without_ngenes_takes_the_option_or_says_what_it_assumed(read):
    table = CF.replace(",ngenes", "") + "a,b,c,d,0.7,0.2,0.1"
    assert "100 genes were assumed" in support(read(table), TAXA[:4]).notes[0]
    found = support(read(table, genes=20), TAXA[:4])
    assert (found.notes, found.amount.loci, found.blocks[0].z[0]) == ([], None, (14 - 2) / 4)


@pytest.mark.parametrize(
    "text",
    [
        "s1\tA\ns2\tA\n\ns3\tB\n",
        "# Imap\ns1   A\ns2 A \ns3 B",
        '"s1","A"\n"s2","A"\ns3,B\n',
        "s1\tA\tnorth\ns2\t\tA\ns3\tB\tsouth\n",
        "A:s1,s2\nB: s3\n",
        "A 2 s1 s2\nB 1 s3\n",
        "A:s1;s2\nB:s3\n",
        "A 7 s1 s2\nB:s3\n",
    ],
)
def test_lists_of_samples_read_alike(text):
    assert parse_samples(text) == {"s1": "A", "s2": "A", "s3": "B"}


@pytest.mark.parametrize(
    "text",
    [
        "Species,Sample\nA,s1\nA,s2",
        "pop\tind\tsex\nA\ts1\tF\nA\ts2",
        "species,allele\nA,s1\nA,s2",
        "sample_id\tsex\tspecies\ns1\tF\tA\ns2\t\tA",
        "FID IID cluster\n1 s1 A\n2 s2 A",
    ],
)
def test_a_header_names_the_columns(text):
    assert parse_samples(text).items() >= {("s1", "A"), ("s2", "A")}


@pytest.mark.parametrize(
    ("text", "cause"),
    [("s A\ns B", "line 2: .*both 'A' and 'B'"), ("s A\nt\n", "line 2: expected"), ("", "no sam")],
)
def test_a_bad_list_of_samples_is_refused(text, cause):
    with pytest.raises(UnreadableError, match=cause):
        parse_samples(text)


NEXUS = "#NEXUS\nbegin data; dimensions ntax=2 nchar=4;\n"
GOOD_RECORD = record("0 0 1 1 0")
BAD = [
    ("", "the file is empty"),
    (gzip.compress(b"BCF\x02\x02\0"), "this is BCF. Convert it to VCF"),
    (b"l\x1b\x01\xff\0", "these genotypes are in a format of .* must end in .geno or .bed"),
    (b"l\x1b\x10\xff\0", "this is PLINK 2's .pgen. Convert it with `plink2"),
    ("pop1\tpop2\test\tse\na\tb\t0.1\t0.01\n", "this is a table of f2.* Give the genotypes"),
    ('"","pop1","pop2","est"\n"1","a","b",0.1\n', "this is a table of f2"),
    (gzip.compress(b"X\n\0\0\0\x03\0\x04"), "this is an object of R"),
    ("1 rs1 0 100 A A A C C C 0 0 A A\n", "this is PLINK's .tped"),
    ("title\nloc1\nloc2\nPop\na1 , 0101 0102\n", "this is Genepop's"),
    ("#CHROM\tPOS\ta\tb\nchr1\t5\tA/A\tA/C\n", "this is the .geno of genomics_general"),
    ("@read1\nACGT\n+\nIIII\n", "this is FASTQ"),
    ("#nexus\nbegin sets; charset one = a.fa: *; end;", "this is a partition file"),
    (VCF + record("0 0 1 1 0").replace("\t7\t", "\tx\t"), "line 3: 'x' is not a position"),
    ("a ACGTACGTACGT\nb ACGTACGTACGT x\n", "line 2: expected a name and its sequence"),
    ("a ACGTACGTACGT\nb ACGTACGTACGT\nc ACGT\n//\n", "line 3: the sequence of 'c' has 4"),
    ("CLUSTAL W (1.83) multiple sequence alignment\n\na ACGT\n", "this is Clustal's.* FASTA"),
    ("# STOCKHOLM 1.0\na ACGT\n//\n", "this is the Stockholm format. Convert it to FASTA"),
    ("##maf version=1\na\ns a.1 0 4 + 4 ACGT\n", "this is MAF"),
    ("#MEGA\n!Title x;\n#a\nACGT\n", "this is MEGA's format"),
    ("a b\nb c\n", "line 1: .*'a b' is not gene trees.*--data"),
    (TREES + "((a,(b)#H1),(#H1,c));", "line 3: this is a network.*#H1"),
    ("#NEXUS\nbegin networks;\nnetwork n = ((a)#H1,#H1);end;", "line 2: this is a network"),
    ("((a:1,b:1):1,c:1);\n0.1 NA NA NA a:1 (b:1,c:1):1\n", "line 2: this is a network"),
    (TREES + "((a,b),(c,", "line 3: the tree is cut short"),
    ("((a,b),(c,d)\n" + TREES, "line 1: the tree is cut short"),
    ('1,"((a,b),c,d);","((a,c),b,d);"\n', "line 1: a ',' is outside"),
    (TREES + "(a,b),c);", "line 3: a ',' is outside"),
    (TREES + "((a,b)(c,d));", "line 3: a ',' or ';' is missing"),
    (TREES + "(a(b,c),d);", "line 3: a ',' is missing"),
    (TREES + "((a:1 b:1),c);", "line 3: .* is not a branch length"),
    (TREES + "((a:0,5,b:0,25),c:1);", "line 3: .*decimal comma"),
    (TREES + "((a,),c);", "line 3: a leaf has no name"),
    (TREES + "((a,b)[&x,c);\n", "line 3: a comment .* never closed"),
    (TREES + "(('a,b),c);\n", "line 3: .*quotation mark"),
    (TREES + "Elapsed time: 59 s\n", "line 3: expected a gene tree.*--data"),
    (TREE_DIALECTS["numbered"] + "\n" + TREES, "line 4: expected BEGIN"),
    (TREES + ">a\nACGT\n", "line 3: expected a gene tree, not '>a'"),
    ("#NEXUS\nbegin trees;\ntree t = ((a,b),\n(c", "line 4: the file is cut short"),
    ("#NEXUS\nbegin trees; translate 1 a,\n2 b c;\ntree t=(1,2);", "line 3: TRANSLATE"),
    (">a\nACGT\n>b\nACGT\n>c\nAC", "line 5: the sequence of 'c' has 2 sites, but others have 4"),
    (">a\nAC\nG1\n", "line 3: '1' is not a letter of DNA"),
    (">a\nMEFLIPQ\n>b\nMEFLIPQ\n", "line 1: .*protein"),
    (">a\n>b\n", "line 1: the sequences are empty"),
    ("3 4\na ACGT\nb ACGT\n", "line 1: the header promises 3 sequences, and 2 follow"),
    ("2 4\na ACGT\nb ACG\n", "line 3: the sequence of 'b' has 3 sites, but the header says 4"),
    ("2 4\nx ACGT\ny ACGT\nz ACGT\n", "line 4: .*more follow"),
    (NEXUS + "matrix\na ACGT\nb AC", "line 5: the file is cut short"),
    (NEXUS + "matrix\na ACG\nb ACGT\n;end;", "line 4: the sequence of 'a' has 3 sites"),
    (NEXUS + "matrix\na ACGT\n;end;", "line 3: .*1 sequence, but NTAX says 2"),
    (NEXUS + "format datatype=protein; matrix a ACGT;", "line 3: .*'protein', not DNA"),
    (VCF, "line 2: no records"),
    (VCF.partition("\tFORMAT")[0] + "\n", "line 2: the VCF has no genotypes"),
    (VCF + GOOD_RECORD + "\n" + record("0 0 1"), "line 5: the record has 12 columns.*cut short"),
    (VCF + record("0 0 1 1 0 0") + record("0 0 1 1"), "line 3: the record has 15 columns"),
    (VCF + GOOD_RECORD + record("0 0 1 1 0/"), "line 4: '0/', of sample number 5, is not a"),
    (VCF + record("0,3 0,3 3,0 3,0 0,9", keys="PL"), r".*genotype \(GT\).* missing for a, b, c"),
    (">a\nAC\n>b\nAG\n>c\nAG\n>d\nNN\n", r".*data for 3 of .* is missing for d\.$"),
    (VCF + record("0 0 1 1 0/2"), "line 3: a genotype has allele 2, but ALT lists 1"),
    (VCF + record("0 0 1 1 0", keys="DP:GT"), "line 3: GT must come first"),
    (VCF + GOOD_RECORD + VCF.replace("a\tb", "b\ta"), "line 5: a second header"),
    (gzip.compress((VCF + GOOD_RECORD).encode())[:-9], "the gzip data is cut short"),
    (gzip.compress((VCF + GOOD_RECORD).encode())[:-8] + b"12345678", "the gzip data is damaged"),
    (gzip.compress((VCF + GOOD_RECORD).encode())[:10] + b"\xff" * 9, "the gzip data is damaged"),
    (b"".join(bgzipped(VCF + GOOD_RECORD)[:-1]), "the bgzip data is cut short"),
    ("a b c d\n1,1 1,1 0,2 2,0\n\n1,1 1,1\n", "line 4: .*2 populations, and the header names 4"),
    ("a b c d\n1,1 1,1 0,2 2,0\n1,1 1,1 0,2 2,", "line 3: '2,' is not two counts"),
    (CF, "line 1: the table has no rows"),
    (CF + "a,b,c,d,0.7,0.2", "line 2: the row has 6 cells"),
    (CF + "a,b,c,d,70,20,10,100", "line 2: the concordance factors add up to 100"),
    (CF + "a,b,c,d,0.7,x,0.1,100", "line 2: 'x' is not a concordance factor"),
    (CF + "a,b,c,d,0.7,0.2,0.1,-1", "line 2: '-1' is not a number of genes"),
]


@pytest.mark.parametrize(("content", "cause"), BAD, ids=[cause for _, cause in BAD])
def test_bad_data_are_refused_with_the_file_the_line_and_the_cause(read, content, cause):
    with pytest.raises(UnreadableError, match=rf"[/\\]0: {cause}"):
        support(read(content))


def test_files_of_two_kinds_are_refused(read):
    with pytest.raises(UnreadableError, match=r"1: this file has an alignment, but .*0 has gene"):
        read(TREES, FASTA)


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [
        (site_files, "MAX_ALIGNMENT_BYTES", FASTA),
        (alignments, "MAX_SAMPLES", FASTA),
        (concordance, "MAX_LINES", CF * 5),
        (gene_trees, "MAX_TREE_CHARACTERS", TREES),
        (streams, "MAX_LINE_BYTES", VCF + "x" * 2**20),
        (gene_trees, "MAX_LEAVES", TREES),
        (gene_trees, "MAX_LEAVES_IN_TREE", TREES),
    ],
    ids=lambda value: str(value)[:18],
)
def test_a_file_past_a_limit_is_refused(read, monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 4)
    with pytest.raises(LimitError, match=r"0: .*limit"):
        support(read(content))


@pytest.mark.parametrize(
    "text", ["1 2\n2 Mantis\n", "3 4\n0 1 0\n", "a,3,b\nb,1,c\n", ">a b\nb c\n"]
)
def test_a_network_does_not_pass_for_sites(text):
    assert kind_of(text) is None


def test_a_folder_stands_for_its_data_and_no_file_counts_twice(tmp_path):
    for name in ("b.tre", "a.tre", ".hidden", "a.tre.tbi"):
        (tmp_path / name).write_text(TREES)
    (samples := tmp_path / "map.txt").write_text("x a\n")
    assert data_files([tmp_path], samples) == [str(tmp_path / "a.tre"), str(tmp_path / "b.tre")]
    found = support(read_data([tmp_path, tmp_path / "a.tre"], samples=samples))
    assert found.amount.loci == 4
    assert "more than once" in found.notes[0]


@pytest.mark.parametrize("files", [SITE_LAYOUTS["two"], [FASTA], [TREES * 9, TREES]], ids=len)
def test_reading_tells_its_progress_and_keeps_to_the_time_limit(read, monkeypatch, files):
    monkeypatch.setattr(sequences, "_STRETCH_LETTERS", 170)
    monkeypatch.setattr(gene_trees, "_RUN_CHARACTERS", 100)
    monkeypatch.setattr(streams, "PIECE_BYTES", 4000)
    told = []
    data = read(*files, progress=lambda *bytes_read: told.append(bytes_read))
    support(data)
    assert len(told) > 2
    assert told == sorted(told)
    assert told[-1] == (sum(map(len, files)),) * 2
    assert result(pickle.loads(pickle.dumps(data))) == result(data)
    with pytest.raises(TimeLimitError):
        data.support(TAXA, [TAXA], None, Deadline(-1))


@pytest.mark.parametrize("most_in_memory", [0, 2**20])
def test_shared_sites_are_read_once_and_leave_nothing(read, tmp_path, monkeypatch, most_in_memory):
    monkeypatch.setattr(spool, "_MOST_BYTES_IN_MEMORY", most_in_memory)
    data = read(*SITE_LAYOUTS["VCF"])
    expected = result(data)
    with shared(data, tmp_path) as kept:
        (tmp_path / "0").unlink()
        sent = pickle.loads(pickle.dumps(kept))
        assert result(sent) == result(sent) == expected
    assert list(tmp_path.iterdir()) == []
    if not most_in_memory:
        with pytest.raises(UnavailableError, match="a disk that all the workers share"):
            support(sent)


HOLD_A_COPY = """
import sys
from orient_search.formats.genetic import reading, spool
spool._MOST_BYTES_IN_MEMORY = 0
with reading.shared(reading.read_data([sys.argv[1]]), *sys.argv[2:]) as data:
    print(data.source.content, flush=True)
    sys.stdin.read()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only there can a file be shared with no name")
@pytest.mark.parametrize("on_cluster", [False, True])
def test_the_copy_of_sites_dies_with_its_process_or_is_cleared_by_the_next(
    read, tmp_path, monkeypatch, on_cluster
):
    data = read(CALLS)
    (folder := tmp_path / "copies").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    command = [sys.executable, "-c", HOLD_A_COPY, tmp_path / "0", *[folder] * on_cluster]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        path = process.stdout.readline().strip()
        with shared(data, folder), open(path, "rb") as stream:  # noqa: PTH123
            assert pickle.load(stream).length == 300
        process.send_signal(signal.SIGHUP if on_cluster else signal.SIGTERM)
        process.wait()
    assert len(list(folder.iterdir())) == on_cluster
    with shared(data, folder):
        assert list(folder.iterdir()) == []


def test_streamed_sites_take_an_encoding_and_note_a_last_line_without_an_end(read):
    data = read("a b c д\n1,1 1,1 0,2 2,1".encode("cp1251"), encoding="cp1251")
    [note] = support(data, [*"abcд"]).notes
    assert note.endswith("has no end; check that it is not cut short")


def test_an_accent_may_be_a_character_of_its_own(read):
    data = read(TREES.replace("a", "a\u0301").replace("b", "\xe9"), samples={"e\u0301": "b"})
    assert support(data, ["\xe1", *"bcde"]).notes == []
