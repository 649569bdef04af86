"""The same genotypes as FASTA, PHYLIP, NEXUS, VCF and allele counts give the same answer."""

import random

import pytest

from orient_search import best_orientation

NETWORK = "(O,((A,(B,((C,D))#H1)),(E,(F,#H1))));"
TAXA = "ABCDEFO"
#: The clades of the network's two trees, each of which some sites set apart.
CLADES = ["CD", "BCD", "ABCD", "EF", "AB", "CDF", "CDEF", "A", "F"]
CODES = {"AA": "A", "AG": "R", "GG": "G", "..": "N"}


def genotypes(sites):
    """For each taxon, a diploid genotype at each site. A few are heterozygous or missing."""
    rng = random.Random(sites)
    clades = rng.choices(CLADES, k=sites)
    return {
        taxon: [
            rng.choices(["GG" if taxon in clade else "AA", "AG", ".."], [20, 1, 1])[0]
            for clade in clades
        ]
        for taxon in TAXA
    }


def texts(calls):
    sequences = {taxon: "".join(map(CODES.get, row)) for taxon, row in calls.items()}
    matrix = "".join(f"{taxon}  {sequence}\n" for taxon, sequence in sequences.items())
    sites = list(zip(*calls.values(), strict=True))
    alleles = str.maketrans("AG", "01")
    vcf = [["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *TAXA]]
    for position, site in enumerate(sites, 1):
        row = ("/".join(call.translate(alleles)) for call in site)
        vcf.append(["1", str(position), ".", "A", "G", ".", ".", ".", "GT", *row])
    counts = [TAXA, *([f"{call.count('A')},{call.count('G')}" for call in site] for site in sites)]
    return {
        "fasta": "".join(f">{taxon}\n{sequence}\n" for taxon, sequence in sequences.items()),
        "phylip": f"{len(TAXA)} {len(sites)}\n{matrix}",
        "nexus": f"#NEXUS\nBEGIN DATA;\nDIMENSIONS NTAX={len(TAXA)} NCHAR={len(sites)};\n"
        f"FORMAT DATATYPE=DNA;\nMATRIX\n{matrix};\nEND;\n",
        "vcf": "##fileformat=VCFv4.2\n" + "".join("\t".join(row) + "\n" for row in vcf),
        "counts": "".join(" ".join(row) + "\n" for row in counts),
    }


@pytest.mark.parametrize(("sites", "loci"), [(128, 128), (129, 65), (1_500, 94)])
def test_every_format_gives_the_same_evidence_and_ranking(sites, loci, tmp_path):
    answers = []
    for format, text in texts(genotypes(sites)).items():
        (tmp_path / format).write_text(text, encoding="utf-8")
        best = best_orientation(NETWORK, data=tmp_path / format, top=10)
        assert best.evidence["kind"] == (format if format in ("vcf", "counts") else "alignment")
        assert (best.evidence["loci"], best.evidence["fitting"]) == (loci, 1)
        # A wrong hybrid has conflicts, and with them values of z to compare.
        wrong = best_orientation(NETWORK, data=tmp_path / format, hybrid=["A"]).evidence
        assert wrong["blocks"][0]["strongest"]
        answers.append((wrong["blocks"], [(each.newick, each.conflicts) for each in best.ranking]))
    assert answers[1:] == answers[:-1]
