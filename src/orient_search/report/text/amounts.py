"""What was read, in words."""

from orient_search.evidence.observations import Amount
from orient_search.phrases import counted

_SOURCES = {"alignment": "aligned sequences", "counts": "allele counts"}


def of_data(amount: Amount) -> str:
    """With the loci or runs that are taken to be independent."""
    if (loci := amount.loci) is None:
        return "concordance factors"
    if amount.kind == "trees":
        return counted(loci, "gene tree")
    if amount.block_size is None:
        parts = f"{loci:,} {'locus' if loci == 1 else 'loci'}"
    elif amount.is_by_position:
        parts = f"{counted(loci, 'run')} of {amount.block_size:,}-base blocks"
    else:
        parts = f"{counted(loci, 'run')} of up to {counted(amount.block_size, 'site')}"
    read = f"{counted(amount.sites or 0, 'site')} of {counted(amount.samples or 0, 'sample')}"
    return f"{_SOURCES.get(amount.kind, 'genotypes')} ({read}, in {parts})"
