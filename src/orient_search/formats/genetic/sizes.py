"""The limits on the size of data. Each is checked before the memory for it is taken."""

from orient_search.errors import LimitError

#: For a file that is read whole, after decompression. VCF and allele counts have no such limit.
MAX_FILE_BYTES = 2**28
MAX_ALIGNMENT_BYTES = 2**30
#: In a file that is streamed.
MAX_LINE_BYTES = 2**26
#: In a file of gene trees, concordance factors, PHYLIP or NEXUS.
MAX_LINES = 5_000_000
#: Comments and quoted names in a file of Newick or NEXUS.
MAX_COMMENTS = 10_000_000
#: Without its comments.
MAX_TREE_CHARACTERS = 2**22
#: Over all gene trees.
MAX_LEAVES = 50_000_000
#: In one alignment, VCF or table of counts.
MAX_SAMPLES = 100_000
#: At one site of a VCF.
MAX_ALLELES = 4096
MAX_GENOTYPE_CHARACTERS = 100_000


class TooLarge(LimitError):
    """A file passes a limit on size, and the message should name the file."""


def check_count(count: int, limit: int, what: str, line: int | None = None) -> None:
    if count > limit:
        place = "" if line is None else f"line {line}: "
        raise TooLarge(f"{place}there are more {what} than the limit of {limit:,}")
