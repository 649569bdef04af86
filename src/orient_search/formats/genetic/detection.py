"""Tell the kind of a file of data from how it starts."""

import re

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

NETWORK_AS_DATA = "The network goes first, and its gene trees or sites after --data"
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
#: How files start that hold the right data in a format that is not read.
_UNREAD = {
    rb"BCF\x02": "BCF. Convert it to VCF with `bcftools view -Oz`",
    rb"l\x1b\x01": "PLINK's binary format. Convert it to VCF with `plink --recode vcf-iid`",
    rb"(?:CLUSTAL|MUSCLE) .*(?:alignment|MAFFT)": "Clustal's format. Convert it to FASTA",
    rb"# STOCKHOLM": "the Stockholm format. Convert it to FASTA",
    rb"##maf\b": "MAF. Convert it to FASTA or VCF",
    rb"(?i)#mega\s": "MEGA's format. Export it as FASTA",
}


def refuse_unread_format(head: bytes) -> None:
    for start, format in _UNREAD.items():
        if re.match(start, head):
            raise UnreadableError(f"this is {format}")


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
