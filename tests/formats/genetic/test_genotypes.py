"""The genotypes of AdmixTools and PLINK give what a VCF of the same calls gives."""

import gzip
import math
import pickle
import random
from functools import reduce
from pathlib import Path

import pytest

from orient_search.deadline import NO_DEADLINE
from orient_search.errors import UnreadableError
from orient_search.formats.genetic import genotypes, site_files, streams
from orient_search.formats.genetic.reading import data_files, read_data, shared

TAXA = list("abcde")
#: Neither their number nor that of the SNPs fills whole bytes. The last two have no heterozygotes.
POPULATIONS = {f"s{n}": population for n, population in enumerate("zabzcdaezbb")}
SNPS = [(str(1 + n // 40), 1 + n % 40 * 900_000) for n in range(151)]
_rng = random.Random(1)
#: CALLS[SNP][sample], with None for missing.
CALLS = [_rng.choices([0, 0, 1, 2, None], k=9) + _rng.choices([0, 2, None], k=2) for _ in SNPS]
BY_SAMPLE = list(zip(*CALLS, strict=True))

IND = "".join(f"   {sample} U   {population}\n" for sample, population in POPULATIONS.items())
FAM = "".join(f"{population} {sample} 0 0 0 -9\n" for sample, population in POPULATIONS.items())
SERIAL_FAM = "".join(f" {n} {s} 0 0 1 {p}\n" for n, (s, p) in enumerate(POPULATIONS.items(), 1))
SNP = "# panel\n" + "".join(f"  rs{at} {contig} 0.0 {at} A C\n" for contig, at in SNPS)
BIM = "".join(f"{contig}\trs{at}\t0\t{at}\tA\tC\n" for contig, at in SNPS)


def packed(rows, codes, order, least=0):
    """Rows of two bits for each call. The spare bits are set."""
    data = b""
    for row in rows:
        bits = [f"{codes[call]:02b}" for call in row] + ["11"] * (-len(row) % 4)
        own = (int("".join(bits[at : at + 4][::order]), 2) for at in range(0, len(bits), 4))
        data += bytes(own).ljust(least, b"\0")
    return data


def header(word):
    hashes = (reduce(lambda h, byte: h * 23 + byte, name.encode(), 0) for name in POPULATIONS)
    whole = reduce(lambda h, own: h * 17 ^ own, hashes, 0) % 2**32
    return f"{word} {len(POPULATIONS):7} {len(SNPS):7} {whole:x} 0".encode().ljust(48, b"\0")


def ped(fam, one, other, extra=""):
    pairs = {0: f"{one} {one}", 1: f"{other} {one}", 2: f"{other} {other}", None: "0 0"}
    rows = zip(fam.splitlines(), BY_SAMPLE, strict=True)
    return "".join(f"{start}{extra} {' '.join(map(pairs.get, row))}\n" for start, row in rows)


HIGH, LOW = {0: 0, 1: 1, 2: 2, None: 3}, {0: 3, 1: 2, 2: 0, None: 1}
TEXT = "".join("".join(str(9 if call is None else call) for call in row) + "\n" for row in CALLS)
ADMIXTOOLS, PLINK = {"snp": SNP, "ind": IND}, {"bim": BIM, "fam": FAM}
MAP = BIM.replace("\tA\tC", "")
SETS = {
    "EIGENSTRAT": {"geno": TEXT, **ADMIXTOOLS},
    "Windows": {"geno": TEXT.replace("\n", " \r\n") + "\r\n", **ADMIXTOOLS},
    "capitals": {"GENO": TEXT, "SNP": SNP, "IND": IND},
    "gzip": {"geno.gz": gzip.compress(TEXT.encode()), **ADMIXTOOLS},
    "packed": {"geno": header("GENO") + packed(CALLS, HIGH, 1, 48), **ADMIXTOOLS},
    "transposed": {"geno": header("TGENO") + packed(BY_SAMPLE, HIGH, 1), **ADMIXTOOLS},
    "bed": {"bed": b"l\x1b\x01" + packed(CALLS, LOW, -1), **PLINK},
    "convertf": {"bed": b"l\x1b\x01" + packed(CALLS, LOW, -1), "pedsnp": BIM, "pedind": SERIAL_FAM},
    "old bed": {"bed": b"l\x1b\x00" + packed(BY_SAMPLE, LOW, -1), **PLINK},
    "ped": {"ped": ped(FAM, "A", "C"), "map": MAP},
    "indels": {"ped": ped(FAM, "A", "ACT"), "map": MAP.replace("\t0\t", "\t")},
    "seven columns": {"ped": ped(SERIAL_FAM, 1, 3, " 1"), "pedsnp": BIM},
}


@pytest.fixture
def write(tmp_path):
    def write(files):
        for suffix, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / f"set.v1.{suffix}").write_bytes(data)
        return tmp_path / f"set.v1.{next(iter(files))}"

    return write


def result(data, taxa=TAXA):
    found = data.support(taxa, [[[taxon] for taxon in taxa]], -math.inf, NO_DEADLINE)
    f2, sites = data.observations(taxa, NO_DEADLINE).values
    numbers = found.blocks[0].z.tolist(), f2.round(9).tolist(), sites.tolist()
    return numbers, found.amount[1:], found.notes


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    calls = {0: "0/0", 1: "0/1", 2: "1/1", None: "./."}
    rows = [["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *POPULATIONS]]
    for (contig, at), row in zip(SNPS, CALLS, strict=True):
        rows.append([contig, str(at), ".", "A", "C", ".", ".", ".", "GT", *map(calls.get, row)])
    path = tmp_path_factory.mktemp("vcf") / "calls"
    path.write_text("".join("\t".join(row) + "\n" for row in rows))
    found = result(read_data([path], samples=POPULATIONS))
    assert found[1] == (30, 151, 8, 5_000_000, True)
    return found


@pytest.mark.parametrize("layout", SETS)
def test_every_layout_reads_as_the_vcf_does_in_pieces_of_any_size(
    write, expected, layout, monkeypatch
):
    data = read_data([write(SETS[layout])])
    assert result(data) == expected
    monkeypatch.setattr(streams, "PIECE_BYTES", 29)
    monkeypatch.setattr(genotypes, "_STRETCH_CALLS", 300)
    assert result(data) == expected


def test_a_set_is_named_by_any_of_its_files_or_by_their_prefix_or_folder(write, expected, tmp_path):
    bed = write(SETS["bed"])
    files = sorted(tmp_path.iterdir())
    for paths in ([bed], [bed.with_suffix("")], files[2:], files, files[::-1], [tmp_path]):
        assert result(read_data(paths)) == expected
        assert sorted(map(Path, data_files(paths))) == files


def test_samples_may_be_taxa_or_be_ignored_and_a_map_takes_samples_or_populations(write):
    path = write(SETS["packed"] | {"ind": IND.replace("s6 U   a", "s6 U Ignore")})
    assert result(read_data([path]))[1][2] == 7
    data = read_data([path], samples={"b": "B", "s9": "nine"})
    _, amount, notes = result(data, ["a", "B", "nine", "s4", "s6"])
    assert (amount[2], notes[-1]) == (5, "no data for 1 taxon: s6")


def test_a_reordered_file_of_samples_is_noticed(write):
    path = write(SETS["packed"] | {"ind": "".join(reversed(IND.splitlines(keepends=True)))})
    assert "their order must not have changed" in result(read_data([path]))[2][0]


@pytest.mark.parametrize("most", [0, 2**20])
def test_only_a_small_set_is_copied_to_be_shared(write, expected, monkeypatch, most):
    monkeypatch.setattr(site_files, "_MOST_GENOTYPE_BYTES_COPIED", most)
    with shared(data := read_data([write(SETS["bed"])])) as kept:
        assert (kept is data) == (not most)
        assert result(pickle.loads(pickle.dumps(kept))) == expected


BAD = [
    ({"geno": TEXT, "snp": SNP}, r"geno: .* cannot be read without .*set\.v1\.ind"),
    (SETS["EIGENSTRAT"] | {"geno": TEXT + "0120\n"}, "line 152: the SNP has 4 genotypes, but"),
    (SETS["EIGENSTRAT"] | {"geno": "0000\n" + TEXT}, "line 1: the SNP has 4 genotypes"),
    (SETS["EIGENSTRAT"] | {"geno": TEXT[:-2] + "3\n"}, "line 151: '3' is not a genotype"),
    (SETS["EIGENSTRAT"] | {"geno": TEXT[:-12]}, r"150 SNPs, but .*snp lists 151"),
    (SETS["EIGENSTRAT"] | {"geno": TEXT * 2}, r"302 SNPs, but .*snp lists 151"),
    (SETS["packed"] | {"ind": IND + "x U a\n"}, r"says 11 samples, but .*ind lists 12"),
    (SETS["packed"] | {"ind": IND + "x U a b\n"}, "ind: line 12: expected a sample's name, sex"),
    (SETS["packed"] | {"geno": SETS["packed"]["geno"][:-1]}, "too short for the 11 samples"),
    (SETS["transposed"] | {"snp": SNP + "rs 1 0 5\n"}, r"says 151 SNPs, but .*snp lists 152"),
    (SETS["bed"] | {"bim": BIM.partition("\n")[2]}, "too long for .* the 150 SNPs"),
    (SETS["bed"] | {"bim": BIM + "1 rs 0 A C T\n"}, "bim: line 152: 'A' is not a position"),
    (SETS["bed"] | {"fam": ""}, "fam: the file names no samples"),
    (SETS["ped"] | {"map": MAP + "9 rs 0 1\n"}, "line 2: the sample has 302 alleles, but"),
    (SETS["ped"] | {"ped": SETS["ped"]["ped"].replace("0 0 A", "N N A")}, "has a third allele"),
]


@pytest.mark.parametrize(("files", "cause"), BAD, ids=[cause for _, cause in BAD])
def test_a_set_that_does_not_hold_together_is_refused(write, files, cause):
    with pytest.raises(UnreadableError, match=cause):
        result(read_data([write(files)]))
