"""Time searches by large data against merely reading them. It needs DendroPy and cyvcf2.

    python scripts/benchmark_data.py [trees] [vcf] [genotypes] [growth]

`trees` is 1,000 gene trees for 200 taxa in 15 cycles. `vcf` is a million sites of 50 samples, plain
and gzipped, and ten million for memory. `genotypes` is 50 of 10,000 samples at 1.2 million SNPs, in
files of 3 GB. `growth` is an alignment for 150 taxa in 15 cycles, and for ten times as many. Times
are of whole processes: the least of three for the first two, and CPU time for the last two.
"""

import gzip
import os
import random
import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import COMMAND, Caps, Cost, Targets, run

GENES, TAXA, CYCLES = 1_000, 200, 15
SITES, SAMPLES, POPULATIONS = 1_000_000, 50, 12
#: A VCF repeats this many distinct records.
DISTINCT_SITES = 50_000

PANEL_SNPS, PANEL_SAMPLES = 1_200_000, 10_000

READ_BYTES = "import sys\nfile = open(sys.argv[1], 'rb')\nwhile file.read(2**19): pass"
DENDROPY = "import dendropy, sys; dendropy.TreeList.get(path=sys.argv[1], schema='newick')"
CYVCF2 = "import cyvcf2, sys\nfor record in cyvcf2.VCF(sys.argv[1]): record.gt_types"


def chain_of_cycles(taxa: list[str], cycles: int, rng: random.Random | None = None) -> str:
    """Newick of cycles, each below the hybrid of the next. With `rng`, one of its trees."""

    def joined(one: str | None, other: str) -> str:
        if one is None or rng is None:
            return other if one is None else f"({one},{other})"
        return f"({one}:{rng.random():.10f},{other}:{rng.random():.10f}){rng.randint(1, 100)}"

    below, outgroup, *others = taxa
    for cycle in range(cycles):
        arms = rng.sample([below, None], 2) if rng else [f"({below})#H{cycle}", f"#H{cycle}"]
        for number, taxon in enumerate(others[cycle::cycles]):
            arms[number % 2] = joined(arms[number % 2], taxon)
        below = joined(*arms)
    return joined(below, outgroup) + ";\n"


def gene_tree(taxa: list[str], rng: random.Random) -> str:
    """One of the network's trees, with ten pairs of taxa swapped."""
    taxa = taxa.copy()
    for _ in range(10):
        one, other = rng.sample(range(len(taxa)), 2)
        taxa[one], taxa[other] = taxa[other], taxa[one]
    return chain_of_cycles(taxa, CYCLES, rng)


def vcf_records(rng: np.random.Generator) -> bytes:
    """Frequencies drift along the populations. Some calls are missing, or of a third allele."""
    drift = rng.normal(0, 0.1, (DISTINCT_SITES, POPULATIONS)).cumsum(1)
    frequency = rng.random((DISTINCT_SITES, 1)) + drift[:, np.arange(SAMPLES) % POPULATIONS]
    calls = rng.binomial(2, frequency.clip(0, 1))
    calls[rng.random(calls.shape) < 0.03] = 3
    calls[::50, 0] = 4
    words = np.array(["0/0", "0/1", "1/1", "./.", "1/2"])[calls].tolist()
    return "".join(
        f"1\t{site + 1}\t.\tA\t{'C' if site % 50 else 'C,T'}\t50\tPASS\t.\tGT\t"
        + "\t".join(row)
        + "\n"
        for site, row in enumerate(words)
    ).encode()


def write_vcf(path: Path, records: bytes, sites: int) -> Path:
    header = (
        "##fileformat=VCFv4.2\n##contig=<ID=1>\n"
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"
        + "\t".join(f"s{sample}" for sample in range(SAMPLES))
        + "\n"
    ).encode()
    if path.suffix == ".gz":
        header, records = gzip.compress(header), gzip.compress(records, 6)
    with path.open("wb") as stream:
        stream.writelines([header, *[records] * (sites // DISTINCT_SITES)])
    return path


def least(arguments: list[object]) -> Cost:
    return min(run(arguments, OPENBLAS_NUM_THREADS="1") for _ in range(3))


def cpu_cost(arguments: list[object]) -> Cost:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    return Cost(Caps(600).cpu_seconds(arguments), run(arguments).megabytes)


def time_trees(folder: Path, targets: Targets) -> None:
    rng, taxa = random.Random(1), [f"taxon_{number}" for number in range(TAXA)]
    network, trees = folder / "network.nwk", folder / "genes.nwk"
    network.write_text(chain_of_cycles(taxa, CYCLES))
    trees.write_text("".join(gene_tree(taxa, rng) for _ in range(GENES)))
    ours = least([*COMMAND, "search", network, "--data", trees]).seconds
    theirs = least([sys.executable, "-c", DENDROPY, trees]).seconds
    what = f"{TAXA} taxa: the search ({ours:.2f} s) over DendroPy's reading ({theirs:.2f} s)"
    targets.at_most(what, ours / theirs, 1)


def time_vcf(folder: Path, targets: Targets) -> None:
    network, samples = folder / "network.nwk", folder / "samples.txt"
    network.write_text(chain_of_cycles([f"p{number}" for number in range(POPULATIONS)], 1))
    samples.write_text("".join(f"s{n}\tp{n % POPULATIONS}\n" for n in range(SAMPLES)))
    search = [*COMMAND, "search", network, "--samples", samples, "--data"]
    records = vcf_records(np.random.default_rng(1))
    for name in ("sites.vcf", "sites.vcf.gz"):
        path = write_vcf(folder / name, records, SITES)
        ours, theirs = least([*search, path]), least([sys.executable, "-c", CYVCF2, path]).seconds
        what = f"{name}: the search ({ours.seconds:.2f} s) over cyvcf2's reading ({theirs:.2f} s)"
        targets.at_most(what, ours.seconds / theirs, 2)
        targets.at_most(f"{name}: megabytes", ours.megabytes, 500)
    larger = run([*search, write_vcf(path, records, 10 * SITES)]).megabytes
    what = f"memory at ten times the sites ({larger:.0f} MB) over that"
    targets.at_most(what, larger / ours.megabytes, 1.05)


def time_genotypes(folder: Path, targets: Targets) -> None:
    rng, network = np.random.default_rng(1), folder / "network.nwk"
    network.write_text(chain_of_cycles([f"p{number}" for number in range(10)], 1))
    # A population's five samples lie far apart in each row.
    samples = "".join(f"s{n} U p{n % (PANEL_SAMPLES // 5)}\n" for n in range(PANEL_SAMPLES))
    snps = (f"rs{n} {n // 55_000 + 1} 0 {n % 55_000 * 2_500 + 1} A C\n" for n in range(PANEL_SNPS))
    (folder / "panel.ind").write_text(samples)
    (folder / "panel.snp").write_text("".join(snps))
    path, calls = folder / "panel.geno", rng.bytes(PANEL_SNPS * PANEL_SAMPLES // 400)
    for word, width in (("GENO", PANEL_SAMPLES // 4), ("TGENO", 48)):
        header = f"{word} {PANEL_SAMPLES} {PANEL_SNPS} 0 0".encode().ljust(width, b"\0")
        with path.open("wb") as stream:
            stream.writelines([header, *[calls] * 100])
        ours = cpu_cost([*COMMAND, "search", network, "--quiet", "--data", path])
        theirs = cpu_cost([sys.executable, "-c", READ_BYTES, path]).seconds
        what = f"{word}: the search ({ours.seconds:.2f} s) over reading the bytes ({theirs:.2f} s)"
        targets.at_most(what, ours.seconds / theirs, 25)
        targets.at_most(f"{word}: megabytes", ours.megabytes, 300)


def time_growth(folder: Path, targets: Targets) -> None:
    network, path, costs = folder / "network.nwk", folder / "sites.fasta", []
    for cycles in (CYCLES, 10 * CYCLES):
        taxa = [f"taxon_{number}" for number in range(10 * cycles)]
        network.write_text(chain_of_cycles(taxa, cycles))
        rows = np.random.default_rng(1).choice(np.frombuffer(b"AG", "u1"), (len(taxa), 50_000))
        pairs = zip(taxa, rows, strict=True)
        path.write_text("".join(f">{taxon}\n{row.tobytes().decode()}\n" for taxon, row in pairs))
        costs.append(cpu_cost([*COMMAND, "score", network, "--data", path]))
    what = f"ten times the taxa and cycles ({costs[1].seconds:.2f} s, {costs[1].megabytes:.0f} MB)"
    targets.at_most(f"{what} over {costs[0].seconds:.2f} s", costs[1][0] / costs[0][0], 15)


def main(parts: list[str]) -> None:
    benchmarks = {
        "trees": time_trees,
        "vcf": time_vcf,
        "genotypes": time_genotypes,
        "growth": time_growth,
    }
    if not set(parts) <= set(benchmarks):
        sys.exit(__doc__)
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        for part in parts or benchmarks:
            benchmarks[part](Path(folder), targets)
    targets.exit()


if __name__ == "__main__":
    main(sys.argv[1:])
