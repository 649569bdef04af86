"""Coverage-guided fuzzing of one reader. Needs `pip install atheris`.

    python scripts/fuzz.py FORMAT [SECONDS]

FORMAT is a format of networks that tests/reference/fuzzing.py has seeds for, or a kind of data.
An input that raises anything but our own errors, or takes five seconds, is saved in the current
folder.
"""

import sys
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import atheris
import networkx  # noqa: F401 (loaded first, so that it is not instrumented)
import numpy  # noqa: F401

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

TREES = "((a,b),(c,d));\n((a:1,c:2)90:1,('b',d[&x]));\n(a,(b,e),(c,d));\n"
SEQUENCES = {"a": "AACCGT-A", "b": "AACCGTNA", "c": "GGCTGTRA", "d": "GGCTATCA"}
MATRIX = "".join(f"{name}  {sites}\n" for name, sites in SEQUENCES.items())
DATA_SEEDS = {
    "trees": [
        TREES,
        "#NEXUS\nbegin trees; translate 1 a, 2 b;\ntree t = [&W 2] ((1,2),c,d);\nend;",
        '"","tree"\n"1","((a,b),(c,d));"\n"2",NA\n',
        "window\ttree\n1\t((a,b),(c,d));\tx\n",
    ],
    "cf": ["t1,t2,t3,t4,CF12_34,CF13_24,CF14_23,ngenes\na,b,c,d,0.8,0.1,0.1,50\n"],
    "alignment": [
        "".join(f">{name} x\n{sites}\nAC\n" for name, sites in SEQUENCES.items()),
        f"4 8\n{MATRIX}\n4 16\n{MATRIX}\n" + "\n".join(SEQUENCES.values()),
        "#NEXUS\nbegin data; dimensions ntax=4 nchar=8; format datatype=dna gap=- matchchar=.;\n"
        f"matrix\n{MATRIX};\nend;\nbegin sets; charset one = 1-4; charset two = 5-.\\2; end;\n",
        f"{MATRIX}//  * |0|\n{MATRIX}//\n".replace("  ", "  ACGT"),
        f"#NEXUS\nbegin data; dimensions ntax=4 nchar=16; matrix\n[x, 8]\n{MATRIX}[y, 8]\n{MATRIX};"
        "end;\nbegin phylonet; MCMC_SEQ -tm <a:a,e; b:b>; end;",
        "#NEXUS\nbegin taxa; taxlabels a b c d; end; begin data; dimensions nchar=8;\n"
        'format labels=no equate="z=A"; matrix\n' + "\n".join(SEQUENCES.values()) + ";end;",
    ],
    "vcf": [
        "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ta\tb\tc\td\n"
        "1\t5\t.\tA\tC\t.\tPASS\t.\tGT\t0/0\t0|1\t1/1\t./.\n"
        "2\t9\t.\tA\tC,G\t.\t.\t.\tGT:DP\t0:3\t0/0:0\t2/1:.\t1/1:4\n"
    ],
    "counts": ["a b c d\n3,17 0,20 5,5 0,0\n1,1 2,0 0,2 0,2\n"],
    "samples": ["sample,taxon\na,a\nb,b\ne,b\nc,c\nd,d\n", "a: a\nb: b,e\nc: c\nd: d\n"],
}
#: A set of genotypes in each layout. An input's first byte says which file the rest replaces.
GENOTYPES = {
    ".geno": "0129\n2201\n",
    ".tgeno": "TGENO 4 2 0 0".ljust(48, "\0") + "\x20\x60\x70\x10",
    ".packedancestrymapgeno": "".join(x.ljust(48, "\0") for x in ("GENO 4 2 0 0", "\x1b", "a")),
    ".snp": "rs1 1 0.1 100 A C\nrs2 2 0.1 1e+05 A C\n",
    ".ind": "s U a\nt U b\nu U c\nv F d\n",
    ".bed": "l\x1b\x01\x1b\x63",
    ".bim": "1 rs1 0 100 A C\n1 rs2 0 200 A C\n",
    ".fam": "".join(f"{taxon} s{taxon} 0 0 0 -9\n" for taxon in "abcd"),
    ".ped": "".join(f"{taxon} s{taxon} 0 0 0 -9 A C GT 0\n" for taxon in "abcd"),
    ".map": "1 rs1 0 100\n1 rs2 200\n",
}
DATA_SEEDS["genotypes"] = [chr(number) + text for number, text in enumerate(GENOTYPES.values())]

with atheris.instrument_imports(include=["orient_search"]):
    from orient_search import OrientSearchError
    from orient_search.deadline import NO_DEADLINE
    from orient_search.formats.genetic.reading import read_data
    from orient_search.formats.text.decoding import decode
    from tests.reference.fuzzing import SEEDS, exercise


def read_network(format: str, content: bytes) -> None:
    try:
        text, _ = decode(content)
    except OrientSearchError:
        return
    exercise(text, format if len(content) % 2 else "auto")


def read_genetic(kind: str, folder: Path, content: bytes) -> None:
    """Read as far as the support of quartets, since sites are not read before that."""
    (path := folder / "fuzzed").write_bytes(content)
    if kind == "genotypes":
        for suffix, text in GENOTYPES.items():
            path.with_suffix(suffix).write_text(text)
        path = path.with_suffix([*GENOTYPES][sum(content[:1]) % len(GENOTYPES)])
        path.write_bytes(content[1:])
    with suppress(OrientSearchError):
        data = (
            read_data([folder / "trees"], samples=path) if kind == "samples" else read_data([path])
        )
        data.support("abcd", [[[taxon] for taxon in "abcd"]], None, NO_DEADLINE)
        data.observations("abcd", NO_DEADLINE)


def main(format: str, seconds: str = "300") -> None:
    with tempfile.TemporaryDirectory() as corpus, tempfile.TemporaryDirectory() as folder:
        Path(folder, "trees").write_text(TREES)
        test = partial(read_network, format)
        if format in DATA_SEEDS:
            test = partial(read_genetic, format, Path(folder))
        # Readers are loaded late, and only what is loaded here guides the fuzzer.
        with atheris.instrument_imports(include=["orient_search"]):
            for number, seed in enumerate((SEEDS | DATA_SEEDS)[format]):
                Path(corpus, str(number)).write_text(seed)
                test(seed.encode())
        flags = [f"-max_total_time={seconds}", "-max_len=600", "-timeout=5"]
        atheris.Setup([sys.argv[0], corpus, *flags], test)
        atheris.Fuzz()


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or sys.argv[1] not in SEEDS | DATA_SEEDS:
        sys.exit(f"{__doc__}\nFormats: {', '.join(SEEDS | DATA_SEEDS)}")
    main(*sys.argv[1:])
