"""Tell the kind of a file of data from how it starts."""

import re

from orient_search.evidence.data import DataKind

#: What a file of each kind holds, for messages.
CONTENTS: dict[DataKind, str] = {
    "trees": "gene trees",
    "cf": "a table of concordance factors",
    "alignment": "an alignment",
    "vcf": "variants in VCF",
    "counts": "allele counts",
}

NEXUS = r"(?i)\s*#NEXUS"
FASTA = r"\s*(?:[;#].*\n\s*)*>"
#: The numbers of sequences and of sites, and perhaps letters for options.
PHYLIP_HEADER = r"[ \t]*(\d{1,9})[ \t]+(\d{1,12})((?:[ \t]+[A-Za-z]+)*)[ \t]*$"
CF_COLUMN = r"(?i:(?:obs)?CF[_. ]?(12[_.| ]?34|13[_.| ]?24|14[_.| ]?23))"

_CLUES: tuple[tuple[DataKind, str], ...] = (
    ("vcf", r"##fileformat=VCF|(?:##.*\n\s*)*#CHROM\s"),
    ("alignment", rf"{FASTA}.*\n\s*(?:[;>].*\n\s*)*[A-Za-z*?.~-][A-Za-z*?.~ \t-]*$"),
    ("alignment", rf"{PHYLIP_HEADER}\s*+\S.*?\s*?(?i:[ACGTUNRYKMSW?-] ?){{4}}"),
    ("cf", rf"(?:.*\n){{0,20}}?.*\b{CF_COLUMN}\b"),
    ("counts", r"(?:#.*\n\s*)*[^\s(].*\n\s*\d+,\d+(?:[ \t]+\d+,\d+)+(?:\s|,?\d*\Z)"),
    ("trees", r"(?s:.*?)^[^(\n]*+\(\s*+[^()]*+(?:\(|(?<=[^\s(])\s*\)\s*[:,)])"),
)


def kind_of(head: str) -> DataKind | None:
    r"""The kind of data in a file that starts with this text, or None if it holds none.

    Any Newick passes for gene trees, since only reading it shows whether it is a network.

    >>> kind_of(">a\nACGT\n"), kind_of("A B\n3,17 0,20\n"), kind_of("((a,b),c);"), kind_of("a b")
    ('alignment', 'counts', 'trees', None)
    """
    head = head.lstrip("\ufeff \t\r\n").replace("\r\n", "\n").replace("\r", "\n")
    if re.match(NEXUS, head):
        if re.search(r"(?i)\bbegin\s+(data|characters)\s*;", head):
            return "alignment"
        return "trees" if re.search(r"(?i)\bbegin\s+trees\s*;", head) else None
    return next((kind for kind, clue in _CLUES if re.match(clue, head, re.MULTILINE)), None)
