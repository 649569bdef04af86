"""The files of SNPs and of samples that lie beside the genotypes of AdmixTools and PLINK."""

import os
import re
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from orient_search.errors import UnreadableError
from orient_search.evidence.support.names import Name
from orient_search.formats.genetic.calls import WIDEST_WORD, Blocks, positions_in
from orient_search.formats.genetic.faults import MAX_SAMPLES, bad_line, check_count, naming
from orient_search.formats.genetic.samples import SampleMap
from orient_search.formats.genetic.streams import Reader
from orient_search.formats.names import composed
from orient_search.phrases import quoted

_OF_ADMIXTOOLS = (".snp",), (".ind",)
#: For each suffix of calls, those that their files of SNPs and of samples may have.
SUFFIXES = {
    ".geno": _OF_ADMIXTOOLS,
    ".tgeno": _OF_ADMIXTOOLS,
    ".eigenstratgeno": _OF_ADMIXTOOLS,
    ".packedancestrymapgeno": _OF_ADMIXTOOLS,
    ".bed": ((".bim", ".pedsnp"), (".fam", ".pedind")),
    ".ped": ((".map", ".pedsnp"), (".ped",)),
}
#: What the sixth column of a .fam holds when it is a phenotype, and not a population.
_PHENOTYPE = re.compile(r"[-+.\deE]*\d|NA|Case|Control|Ignore")


def split(path: str) -> tuple[str, str]:
    """A path without its suffix, and that suffix in lower case. Neither has `.gz`."""
    stem, suffix = os.path.splitext(path.removesuffix(".gz"))  # noqa: PTH122
    return stem, suffix.lower()


def _existing(stem: str, suffixes: tuple[str, ...]) -> str | None:
    paths = (stem + end for each in suffixes for end in (each, f"{each}.gz", each.upper()))
    return next((path for path in paths if Path(path).is_file()), None)


def of(path: str) -> list[str]:
    """The companions of a file, if its name is that of genotypes."""
    stem, suffix = split(path)
    found = (_existing(stem, each) for each in SUFFIXES.get(suffix, ()) if suffix not in each)
    return [each for each in found if each]


def calls_named(path: str) -> str:
    """The file of calls that a companion or a bare prefix stands for, or else the same path."""
    stem, suffix = split(path) if os.path.lexists(path) else (path, None)
    own = (key for key, each in SUFFIXES.items() if not suffix or suffix in chain(*each))
    is_prefix_or_companion = suffix != "" and suffix not in SUFFIXES
    return (is_prefix_or_companion and _existing(stem, tuple(own))) or path


def required(path: str) -> tuple[str, str]:
    """The files of SNPs and of samples of some genotypes. Raises UnreadableError without them."""
    stem, suffix = split(path)
    if suffix not in SUFFIXES:
        raise UnreadableError(
            "these genotypes are in a format of AdmixTools or PLINK. The file's name must end in "
            ".geno or .bed, so that its files of SNPs and of samples can be found"
        )
    found = [path if suffix in each else _existing(stem, each) for each in SUFFIXES[suffix]]
    if found[0] is None or found[1] is None:
        lacking = (
            stem + each[0] for each, own in zip(SUFFIXES[suffix], found, strict=True) if not own
        )
        raise UnreadableError(f"these genotypes cannot be read without {' and '.join(lacking)}")
    return found[0], found[1]


def lines_of(path: str, reader: Reader) -> Iterator[tuple[int, bytes]]:
    """Each line that is not blank or a comment, after its number."""
    runs = (run.split(b"\n")[:-1] for run in reader.lines(path))
    for number, line in enumerate(chain.from_iterable(runs), 1):
        if (line := line.strip()) and not line.startswith(b"#"):
            yield number, line


def samples_in(path: str, reader: Reader, taxon_of: SampleMap) -> tuple[list[str], list[Name]]:
    """The label of each sample of an .ind, .fam or .ped, and the taxa that it may stand for."""
    suffix, rows = split(path)[1], []
    expected = "name, sex and population" if suffix == ".ind" else "six columns"
    columns = 3 if suffix == ".ind" else 6
    with nullcontext() if suffix == ".ped" else naming(path):
        for line, text in lines_of(path, reader):
            cells = text.split(None, columns)
            if len(cells) < columns or (suffix == ".ind" and len(cells) > columns):
                raise bad_line(line, f"expected a sample's {expected}, not {_shown(text)}")
            rows.append(composed(reader.decoded(b" ".join(cells[:columns]))).split(" "))
            check_count(len(rows), MAX_SAMPLES, "samples", line)
        if not rows:
            raise UnreadableError("the file names no samples")
    labels = [row[suffix != ".ind"] for row in rows]
    populations = [row[-1] for row in rows]
    # ADMIXTOOLS 2 has a .fam's population first. AdmixTools has it last, and serial numbers first.
    if suffix != ".ind" and all(map(_PHENOTYPE.fullmatch, populations)):
        is_serial = all(row[0] == str(number) for number, row in enumerate(rows, 1))
        firsts = labels if is_serial else [row[0] for row in rows]
        populations = [a if b != "Ignore" else b for a, b in zip(firsts, populations, strict=True)]
    return labels, [_name(*each, taxon_of) for each in zip(labels, populations, strict=True)]


def _name(label: str, population: str, taxon_of: SampleMap) -> Name:
    """A sample is of its population's taxon, or else is a taxon itself. Messages show the last."""
    own = (population,) if population == "Ignore" else (population, label, population)
    return taxon_of.get(label) or taxon_of.get(population) or own


def blocks_in(path: str, reader: Reader, blocks: Blocks) -> NDArray[np.int32]:
    """The block of each SNP of a .snp, .bim or .map."""
    contig, lines, found = int(split(path)[1] == ".snp"), lines_of(path, reader), []
    with naming(path):
        while batch := list(islice(lines, 500)):
            contigs, positions = [], []
            for line, text in batch:
                if not 3 + contig <= len(cells := text.split()) <= 6:
                    raise bad_line(line, f"expected a SNP and its position, not {_shown(text)}")
                contigs.append(cells[contig][:WIDEST_WORD])
                # PLINK's files may lack the third column, which is the genetic position.
                positions.append(cells[3 if contig else 3 - len(cells) % 2][:WIDEST_WORD])
            numbers = positions_in(np.array(positions), [line for line, _ in batch])
            found.append(blocks.of(np.array(contigs), numbers))
        if not found:
            raise UnreadableError("the file lists no SNPs")
    return np.concatenate(found)


def _shown(line: bytes) -> str:
    return quoted(line[:200].decode(errors="replace"))
