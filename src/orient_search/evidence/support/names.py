"""Match the names in the data with the taxa of a network, and say what does not match."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from orient_search.advice import spelt
from orient_search.errors import UnreadableError
from orient_search.evidence.data import Sides
from orient_search.evidence.support.quartets import Indices
from orient_search.phrases import counted, listing, quoted

#: The taxa that a label in the data may stand for, the likeliest first: for a FASTA header, all
#: of it and then its first word. Messages show the last.
Name = tuple[str, ...]


class Origin(NamedTuple):
    """Where data came from, for messages."""

    place: str
    #: What was assumed in reading them.
    notes: tuple[str, ...] = ()
    #: The file that gave the taxon of each sample.
    samples: str | None = None
    #: Signs that the data overstate their evidence. Only a model's margins call for a warning.
    doubts: tuple[str, ...] = ()

    def noting(self, more: Iterable[str]) -> "Origin":
        return self._replace(notes=(*self.notes, *more))


class Taxa:
    """The taxa of a network, numbered in name order. The number `len(taxa)` stands for none."""

    def __init__(self, taxa: Iterable[str]) -> None:
        self._number = {taxon: number for number, taxon in enumerate(sorted(taxa))}
        # In the names of data, an accented letter is always one character.
        self._by_form = {normalize("NFC", t): n for t, n in self._number.items()} | self._number

    def __len__(self) -> int:
        return len(self._number)

    def numbers(self, names: Iterable[Name]) -> Indices:
        """The number of the taxon that each name stands for."""
        known, none = self._by_form, len(self)
        return np.array(
            [next((known[form] for form in name if form in known), none) for name in names], np.intp
        )

    def sides(self, block: Sides) -> Indices:
        """The side of each taxon's number. What is on no side has the number `len(block)`."""
        side_of = np.full(len(self) + 1, len(block))
        for side, taxa in enumerate(block):
            side_of[[self._number[taxon] for taxon in taxa]] = side
        return side_of

    def notes(self, names: Sequence[Name], origin: Origin, blank: Iterable[Name] = ()) -> list[str]:
        """The notes on data with these names, of which the `blank` ones have only missing values.

        Raises UnreadableError if fewer than four taxa have data.
        """
        numbers, without = self.numbers(names).tolist(), set(blank)
        found = {n for name, n in zip(names, numbers, strict=True) if name not in without}
        strangers = [name for name, n in zip(names, numbers, strict=True) if n == len(self)]
        lacking = [taxon for taxon, number in self._number.items() if number not in found]
        hint = _hint(strangers, lacking)
        if (matched := len(self) - len(lacking)) < 4:
            named = set(numbers)
            if empty := [taxon for taxon in lacking if self._number[taxon] in named]:
                hint += f" Every base, genotype (GT) or count is missing for {listing(empty)}."
            raise UnreadableError(
                f"{origin.place}: quartets need data for four taxa, and there are data for "
                f"{matched or 'none'} of the network's {len(self):,}. The data name "
                f"{listing(_shown(names))}; the network names {listing(list(self._number))}.{hint}"
                + _advice(origin)
                * (bool(strangers) and len(self) >= 4)
            )
        notes = list(origin.notes)
        if shown := _shown(strangers):
            notes.append(
                f"left out {counted(len(shown), 'name')} in the data that the network lacks: "
                f"{listing(shown)}{'.' * bool(hint)}{hint}"
            )
        if lacking:
            notes.append(f"no data for {counted(len(lacking), 'taxon')}: {listing(lacking)}")
        return notes


def _advice(origin: Origin) -> str:
    if origin.samples is None:
        return f" Say which taxon each sample belongs to with {spelt('--samples')}"
    return (
        f" {origin.samples} must have a sample in its first column and the taxon in its second, "
        "or a header that calls two of its columns 'sample' and 'taxon'"
    )


def _shown(names: Iterable[Name]) -> list[str]:
    return sorted({name[-1] for name in names})


def _hint(strangers: Sequence[Name], taxa: Sequence[str]) -> str:
    """A sentence on the names that would be taxa but for letter case, spaces and underscores."""
    by_folded = {_folded(taxon): taxon for taxon in taxa}
    near = {form: by_folded.get(_folded(form)) for name in strangers for form in name}
    pairs = sorted((form, taxon) for form, taxon in near.items() if taxon)
    if not pairs:
        return ""
    more = f" (and likewise for {len(pairs) - 1:,} more)" * (len(pairs) > 1)
    return (
        f" Did you mean {quoted(pairs[0][1])} by {quoted(pairs[0][0])}{more}? "
        "Letter case, spaces and underscores must match."
    )


def _folded(name: str) -> str:
    return normalize("NFKC", name).casefold().replace(" ", "_")
