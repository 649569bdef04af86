"""Say which file goes where, when a file of genetic data is given as the network."""

from orient_search.errors import UnreadableError

WHERE = "Give the network as the input, and this file with --data"


def refuse_data(head: str) -> None:
    """Raise an error if a text that starts like this holds data. Gene trees pass for networks."""
    from orient_search.formats.genetic.detection import CONTENTS, kind_of

    kind, start = kind_of(head), head.lstrip()[:6].upper()
    # A NEXUS file can hold both, so its own reader decides.
    if kind and kind != "trees" and start != "#NEXUS":
        format = " in PHYLIP" if start[0].isdigit() else " in FASTA"
        contents = CONTENTS[kind] + (format if kind == "alignment" else "")
        raise UnreadableError(f"this file holds {contents}, not a network. {WHERE}") from None
