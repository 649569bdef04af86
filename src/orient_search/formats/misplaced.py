"""Say which file goes where, when a file of genetic data is given as the network."""

from collections import Counter

from orient_search.advice import Hint, advise
from orient_search.errors import UnreadableError
from orient_search.evidence.data import FEWEST_LOCI
from orient_search.phrases import listing, quoted

WHERE = Hint("give the network as the input, and this file with", "--data")


def misplaced_data(head: str) -> UnreadableError | None:
    """The error for a file that starts like this, if it holds data other than gene trees."""
    from orient_search.formats.genetic.detection import CONTENTS, kind_of

    kind, start = kind_of(head), head.lstrip()[:6].upper()
    # A NEXUS file can hold both, so its own reader decides.
    if kind and kind != "trees" and start != "#NEXUS":
        format = " in PHYLIP" if start[0].isdigit() else " in FASTA"
        contents = CONTENTS[kind] + (format if kind == "alignment" else "")
        return UnreadableError(f"this file holds {contents}, not a network{advise(WHERE)}")
    return None


class TreeFiles:
    """Notices the files that hold only trees. They may be gene trees, given without `--data`."""

    def __init__(self) -> None:
        self._networks: Counter[str] = Counter()
        self._with_cycles: set[str] = set()

    def add(self, source: str, *, is_tree: bool) -> None:
        self._networks[source] += 1
        if not is_tree:
            self._with_cycles.add(source)

    def notes(self) -> list[str]:
        files = [source for source in self._networks if source not in self._with_cycles]
        if (trees := sum(self._networks[source] for source in files)) < FEWEST_LOCI:
            return []
        named = listing(list(map(quoted, files)), 3)
        only = ", and only the network as the input"
        data = Hint("if they are gene trees, give them with", "--data", after=only)
        return [f"the {trees:,} networks of {named} are all trees{advise(data)}"]
