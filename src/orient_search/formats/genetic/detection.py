"""Tell the kind of a file of data from how it starts."""

import re

from orient_search.advice import Hint
from orient_search.errors import UnreadableError
from orient_search.evidence.data import DataKind

#: What a file of each kind holds, for messages.
CONTENTS: dict[DataKind, str] = {
    "trees": "gene trees",
    "cf": "a table of concordance factors",
    "alignment": "an alignment",
    "vcf": "variants in VCF",
    "genotypes": "genotypes of AdmixTools or PLINK",
    "counts": "allele counts",
}

NETWORK_AS_DATA = Hint("the network goes first, and its gene trees or sites after", "--data")
#: The numbers of sequences and of sites, and perhaps letters for options.
PHYLIP_HEADER = r"[ \t]*+([0-9]{1,9})[ \t]++([0-9]{1,12})((?i:[ \t]++[CGIPS]{1,3}){0,3})[ \t]*+$"
CF_COLUMN = r"(?i:\bCF[_. ]?12[_.| ]?34\b|\bobsCF12\b|(?:12\|34|X12\.34)\W++X?13[|.]24)"

_FASTA = r"\s*+(?>(?:[;#].*+\n\s*+)*)>"
_CLUES: tuple[tuple[DataKind, str], ...] = (
    ("vcf", r"##fileformat=VCF|(?>(?:##.*+\n\s*+)*)#CHROM\s"),
    ("alignment", rf"{_FASTA}.*+\n\s*+(?>(?:[;>].*+\n\s*+)*)[A-Za-z*?.~-]++[ \t]*+$"),
    ("alignment", rf"{PHYLIP_HEADER}\s*+\S++\s*?.{{0,99}}?(?i:[ACGTUN?-] ?){{10}}"),
    ("cf", rf"(?:.*+\n){{0,20}}?.*?{CF_COLUMN}"),
    ("counts", r'(?:#.*+\n\s*+)*[^\s(].*+\n\s*+(?:"?\d++,\d++"?(?:[ \t]++|$)){2}'),
    ("trees", r"[^(]*+\([^()]*+[()]"),
)
_TO_VCF = "Convert it to VCF"
_GIVE_GENOTYPES = "Give the genotypes that it was computed from"
_CALL = "Call genotypes from the reads, and give those as VCF"
#: How files start that are, or stand for, the right data in a format that is not read.
_UNREAD = {
    rb"BCF\x02": f"BCF. {_TO_VCF} with `bcftools view -Oz`",
    rb"l\x1b[\x02-\x21]": "PLINK 2's .pgen. Convert it with `plink2 --pfile NAME --make-bed`",
    rb"(?s).{7}\0.{8}bgen": "BGEN. Convert it with `plink2 --bgen FILE ref-first --make-bed`",
    rb"CHR\tSNP\t\(C\)M\t": "PLINK's .traw. Write a .bed in its place, with `plink --make-bed`",
    rb"FID\s+IID\s+PAT\s": "PLINK's .raw. Write a .bed in its place, with `plink --make-bed`",
    rb"(?:\S+[ \t]+){2}[\d.]+[ \t]+\d+(?:[ \t]+[ACGT0-4]){8}": (
        "PLINK's .tped. Convert it with `plink --tfile NAME --make-bed`"
    ),
    rb"COREARRAY": f"GDS. {_TO_VCF} with SeqArray's `seqGDS2VCF`",
    rb"\x89KAS": f"a tree sequence. {_TO_VCF} with `tskit vcf`",
    rb"\x89HDF": "HDF5. Give the VCF or the .loci that ipyrad writes beside it",
    rb"rs#\s+alleles\s": f"HapMap's format. {_TO_VCF}, as TASSEL does",
    rb"#CHROM\tPOS\t(?!ID\t).*\n\S+\t\d+\t[ACGTN][/|\t]": (
        "the .geno of genomics_general. Give the VCF that it was made from"
    ),
    rb"(?i)(?:.*\n){2,}?pop\s*\n[^,\n]*,\s*\d{4,6}\s": f"Genepop's format. {_TO_VCF}",
    rb"marker\sallele1\s": "Beagle's genotype likelihoods. Call genotypes, and give those as VCF",
    rb"BAM\x01|CRAM[\x01-\x04]|@HD\tVN:": f"a file of mapped reads. {_CALL}",
    rb"@.*\n[ACGTN]+\r?\n\+": f"FASTQ. {_CALL}",
    rb'(?:"?\w*"?[\s,]+)?(?:"?pop\d"?[ \t,]+){2,4}"?(?:est|f2)\b|##fbasis|P1\tP2\tP3\tDstat': (
        f"a table of f2 or other f-statistics. {_GIVE_GENOTYPES}"
    ),
    rb"(?:RDX[23]\n)?X\n\0\0\0[\x02\x03]": (
        f"an object of R, such as the f2 of ADMIXTOOLS 2. {_GIVE_GENOTYPES}"
    ),
    rb"(?:CLUSTAL|MUSCLE) .*(?:alignment|MAFFT)": "Clustal's format. Convert it to FASTA",
    rb"!!NA_MULTIPLE_ALIGNMENT|PileUp\s": "MSF. Convert it to FASTA",
    rb"# STOCKHOLM": "the Stockholm format. Convert it to FASTA",
    rb"##maf\b": "MAF. Convert it to FASTA or VCF",
    rb"(?i)#mega\s": "MEGA's format. Export it as FASTA",
}


def refuse_unread_format(head: bytes) -> None:
    for start, format in _UNREAD.items():
        if re.match(start, head):
            raise UnreadableError(f"this is {format}")


def is_packed_genotypes(start: bytes) -> bool:
    return bool(re.match(rb"l\x1b[\0\x01]|T?GENO +\d+ +\d+ ", start))


def is_plain_rows(text: str) -> bool:
    """Whether a file that is known to be data starts with a name and a sequence on one line."""
    name, bases = r"\s*+(?>(?:#.*+\n\s*+)*)[^\s>(]++", r"(?i:[ACGTUNRYSWKMBDHVX?.*-]{10,}+)"
    return bool(re.match(rf"{name}[ \t]++(?=\S*\w){bases}[ \t]*+$", text, re.MULTILINE))


def is_nexus(text: str) -> bool:
    return bool(re.match(r"(?i)\s*+#NEXUS", text))


def is_fasta(text: str) -> bool:
    return bool(re.match(_FASTA, text))


def may_be_phylip(text: str) -> bool:
    """Whether a file that is known to be data has PHYLIP's header, and then letters."""
    return bool(re.match(rf"\s*+{PHYLIP_HEADER}(?:\s*+.*+){{1,2}}?(?<=[A-Za-z?. -])$", text, re.M))


def kind_of(head: str) -> DataKind | None:
    r"""The kind of data in a file that starts with this text, or None unless it is clear.

    Any Newick passes for gene trees, since only reading it shows whether it is a network.

    >>> kind_of(">a\nACGT\n"), kind_of("A B\n3,17 0,20\n"), kind_of("((a,b),c);"), kind_of("a b")
    ('alignment', 'counts', 'trees', None)
    """
    head = head.lstrip("\ufeff \t\r\n").replace("\r\n", "\n").replace("\r", "\n")
    if is_nexus(head):
        if re.search(r"(?i)\bbegin\s++(data|characters)\s*+[;\[]", head):
            return "alignment"
        return "trees" if re.search(r"(?i)\bbegin\s++trees\s*+[;\[]", head) else None
    return next((kind for kind, clue in _CLUES if re.match(clue, head, re.MULTILINE)), None)
