"""Rewrite what people type by habit into what they mean, where there is no doubt.

--outgroup A B     ->  --outgroup A --outgroup B
--data *.tre       ->  --data a.tre --data b.tre, after the shell has expanded it
--tree-child       ->  --class tree-child
"""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from orient_search.advice import Hint, advise
from orient_search.cli import console
from orient_search.errors import UsageError
from orient_search.options import Declared
from orient_search.phrases import listing, quoted

_HYBRID_TAG = re.compile(rb"#[A-Za-z]*\d+\s*[:,)\[]")
#: What other programs call --data.
_FOR_DATA = re.compile(r"--(?:(?:gene-?)?trees|alignments?|msa|fasta|phylip|vcf|cfs?|counts)")


@dataclass
class _Phrase:
    """An option with its value, and the words without a flag that follow it."""

    words: list[str] = field(default_factory=list)
    option: Declared | None = None
    loose: list[str] = field(default_factory=list)

    @property
    def value(self) -> str:
        return self.words[1] if self.words[1:] else self.words[0].partition("=")[2]


def as_meant(words: Sequence[str], options: Sequence[Declared], command: str) -> list[str]:
    """The words of a command that has these options, with each habit spelt out."""
    end = words.index("--") if "--" in words else len(words)
    phrases = _phrases(words[:end], options)
    inputs = sum(len(each.loose) for each in phrases) + len(words[end + 1 :])
    meant, needed = [], int(command != "refine")
    for phrase in phrases:
        _check_not_meant_as_data(phrase)
        option, loose, more = phrase.option, phrase.loose, 0
        if option and option.is_repeatable and loose:
            if option.name == "data":
                more = _more_data(phrase, needed, has_other_inputs=inputs > len(loose))
            elif option.option.placeholder in ("TAXON", "VERTEX"):
                others = [word for each in phrases for word in each.loose]
                more = _more_names(loose, others, takes_folders=command == "batch")
            # A word must be left for the network, if the command needs one.
            inputs -= (more := min(more, inputs - needed))
            if option.name == "data" and more:
                note = f"taken as data too, since they follow --data: {listing(loose[:more], 3)}"
                console.notes([note], quiet=bool({"-q", "--quiet"} & set(words)))
            phrase.words += [part for word in loose[:more] for part in (option.flags[0], word)]
        meant += phrase.words + loose[more:]
    return [*meant, *words[end:]]


def _phrases(words: Sequence[str], options: Sequence[Declared]) -> list[_Phrase]:
    by_flag = {flag: each for each in options for flag in each.flags}
    classes = by_flag["--class"].choices if "--class" in by_flag else ()
    phrases, rest = [_Phrase()], iter(words)
    for word in rest:
        if word == "-" or not word.startswith("-"):
            phrases[-1].loose.append(word)
        elif word.removeprefix("--") in classes:
            phrases.append(_Phrase(["--class", word.removeprefix("--")]))
        else:
            phrases.append(_Phrase([word], option := by_flag.get(word.partition("=")[0])))
            if option and not option.is_switch and "=" not in word:
                phrases[-1].words += [value] if (value := next(rest, None)) is not None else []
    return phrases


def _check_not_meant_as_data(phrase: _Phrase) -> None:
    flag = phrase.words[0].partition("=")[0] if phrase.words else ""
    advice = advise(Hint("give gene trees, sequences or allele counts with", "--data", "PATH"))
    if _FOR_DATA.fullmatch(flag):
        raise UsageError(f"there is no option {quoted(flag)}{advice}")
    if phrase.option and flag == "--genes" and re.search(r"\.[a-zA-Z]", phrase.value):
        raise UsageError(f"--genes takes the number of genes, not a file{advice}")


def _more_names(loose: list[str], all_loose: list[str], *, takes_folders: bool) -> int:
    """How many of the words, from the first, neither are an input nor look like one."""

    def is_input(word: str) -> bool:
        return word == "-" or (os.path.lexists(word) and (takes_folders or not os.path.isdir(word)))  # noqa: PTH112

    suffixes = {PurePath(word).suffix for word in all_loose if is_input(word)} - {""}
    for count, word in enumerate(loose):
        if is_input(word) or PurePath(word).suffix in suffixes or re.search(r"[/\\*?]", word):
            return count
    return len(loose)


def _more_data(phrase: _Phrase, needed: int, *, has_other_inputs: bool) -> int:
    """How many of the words, from the first, end as the file of data does and hold no network."""
    suffix, loose = PurePath(phrase.value).suffix, phrase.loose
    count = next(
        (n for n, word in enumerate(loose) if PurePath(word).suffix != suffix or _is_network(word)),
        len(loose),
    )
    # Where no network is needed, many files are all data, but a second one may be a species tree.
    if count == len(loose) and (count > 1 if needed else count == 1) and not has_other_inputs:
        raise UsageError(
            f"cannot tell which of {listing(loose, 3)} are data and which are networks. Put the "
            "networks first, and --data after them" + "; or repeat --data" * (not needed)
        )
    return count


def _is_network(word: str) -> bool:
    """Whether a file starts with extended Newick. Standard input is always the network."""
    with suppress(OSError):
        if Path(word).is_file():
            with Path(word).open("rb") as stream:
                return bool(_HYBRID_TAG.search(stream.read(2**16)))
    return word == "-"
