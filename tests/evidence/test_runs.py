"""Runs of sites, and the f2 in each, against their definitions."""

import random
from itertools import combinations, product

import numpy as np
import pytest

from orient_search import LimitError, best_orientation, score
from orient_search.deadline import NO_DEADLINE
from orient_search.evidence.observations import Amount
from orient_search.evidence.support import runs, sites
from orient_search.formats.genetic import streams
from orient_search.formats.genetic.reading import read_data
from tests.evidence.test_support import TAXA, summed_matches, z_by_definition, z_found

NETWORK = "(f,((a,(b,(c)#H1)),((#H1,d),e)));"


def write_vcf(path, columns, places):
    """A column has the alleles of each sample."""
    rows = [["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *columns[0]]]
    for site, place in zip(columns, places, strict=True):
        calls = ["/".join(map(str, alleles)) or "." for alleles in site.values()]
        rows.append([*map(str, place), ".", "A", "C,G,T", ".", ".", ".", "GT", *calls])
    path.write_text("".join("\t".join(row) + "\n" for row in rows))
    return path


def random_columns(rng, count, samples=TAXA):
    return [
        {sample: rng.choices(range(states), k=rng.randint(0, 3)) for sample in samples}
        for states in rng.choices([1, 2, 2, 4], k=count)
    ]


def runs_by_definition(columns, places, size, most):
    blocks = {}
    for site, (contig, position) in zip(columns, places, strict=True):
        blocks.setdefault((contig, (position - 1) // size), []).append(site)
    units = list(blocks.values()) if len(blocks) >= 20 else [[site] for site in columns]
    span = next(2**n for n in range(20) if 2**n * most >= len(units))
    starts = range(0, len(units), span)
    return [[site for unit in units[at : at + span] for site in unit] for at in starts]


def random_places(rng, count, seed):
    """In a few blocks or in many, and in order or not."""
    contigs, end = ["1", "11", "2"][: 1 + seed % 3], rng.choice([900, 1500, 4000])
    places = [(rng.choice(contigs), rng.randint(1, end)) for _ in range(count)]
    return sorted(places) if seed % 2 else places


@pytest.mark.parametrize("seed", range(6))
def test_sites_with_positions_give_the_z_of_the_definition(seed, tmp_path, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(runs, "MAX_RUNS", 8)
    monkeypatch.setattr(sites, "_BATCH_SITES", rng.choice([1, 7, 100]))
    monkeypatch.setattr(streams, "PIECE_BYTES", 300)
    columns, places = random_columns(rng, 50), random_places(rng, 50, seed)
    data = read_data([write_vcf(tmp_path / "vcf", columns, places)], block_size=100)
    sides = [["a", "g"], ["b"], ["c", "e", "h"], ["d"]]
    expected = z_by_definition(sides, runs_by_definition(columns, places, 100, 8), summed_matches)
    assert z_found(data, sides) == pytest.approx(expected, abs=1e-8)


def test_blocks_that_share_taxa_get_the_z_that_each_has_alone(tmp_path):
    rng = random.Random(1)
    data = read_data([write_vcf(tmp_path / "vcf", random_columns(rng, 60), [(1, 1)] * 60)])
    blocks = [["a", "h", "c", "bdefg"], ["ahcb", "g", "e", "df"], ["ad", "bc", "e", "h"], "abc"]
    together = data.support(TAXA, blocks, -99, NO_DEADLINE).blocks
    for block, found in zip(blocks, together, strict=True):
        assert found.z.tolist() == list(z_found(data, block).values())


def f2_at(one, other):
    """From the alleles of two taxa at a site."""
    total = 0
    for state in range(4):
        total += (one.count(state) / len(one) - other.count(state) / len(other)) ** 2 / 2
        for alleles in (one, other):
            f = alleles.count(state) / len(alleles)
            total -= f * (1 - f) / (len(alleles) - 1) / 2 if len(alleles) > 1 else 0
    return total


def assert_f2(values, expected_runs):
    """A run lists its sites, each with the alleles of the taxa a to d."""
    assert len(values.f2) == len(expected_runs)
    for (number, run), (a, b) in product(enumerate(expected_runs), combinations(range(4), 2)):
        pairs = [(site[TAXA[a]], site[TAXA[b]]) for site in run]
        f2 = [f2_at(*pair) for pair in pairs if all(pair)]
        assert values.f2[number, a, b] == pytest.approx(sum(f2), abs=1e-9)
        assert values.sites[number, a, b] == len(f2)
    assert np.allclose(values.f2, values.f2.transpose(0, 2, 1))
    assert not values.f2.diagonal(0, 1, 2).any()


@pytest.mark.parametrize("seed", range(6))
def test_f2_is_that_of_the_definition_with_one_allele_for_a_pseudo_haploid(
    seed, tmp_path, monkeypatch
):
    rng = random.Random(seed)
    monkeypatch.setattr(runs, "MAX_RUNS", 8)
    monkeypatch.setattr(streams, "PIECE_BYTES", rng.choice([200, 2**19]))
    columns, places = random_columns(rng, 90, [*"abcd", "stranger"]), random_places(rng, 90, seed)
    ancient = [{s: rng.choices([0, 1], k=rng.randint(0, 1)) for s in "xyz"} for _ in columns]
    written, pooled = [], []
    for site, more in zip(columns, ancient, strict=True):
        written.append(site | {sample: read * 2 for sample, read in more.items()})
        pooled.append(site | {"a": site["a"] + more["x"], "d": more["y"] + more["z"]})
    samples = {"x": "a", "y": "d", "z": "d", "d": "stranger"}
    path = write_vcf(tmp_path / "vcf", written, places)
    found = read_data([path], samples=samples, block_size=100).observations("dcba", NO_DEADLINE)
    assert_f2(found.values, runs_by_definition(pooled, places, 100, 8))
    assert (found.amount.sites, found.amount.samples) == (90, 6)


def test_a_sequence_is_one_allele_unless_some_locus_shows_it_to_be_diploid(tmp_path, monkeypatch):
    monkeypatch.setattr(runs, "MAX_RUNS", 2)
    loci = ["AC AT CT CN CT", "GA TA GA GA -A", "RC AC GC AT AC"]
    for number, locus in enumerate(loci):
        rows = zip("axbcd", locus.split(), strict=True)
        (tmp_path / str(number)).write_text("".join(f">{name}\n{row}\n" for name, row in rows))
    found = read_data([tmp_path], samples={"x": "a"}).observations("abcd", NO_DEADLINE)
    alleles = ["000 1 1 1", "113 3 - 3", "223 2 2 -", "000 0 0 0", "020 2 0 0", "111 1 3 1"]
    columns = [
        {t: [int(a) for a in own if a != "-"] for t, own in zip("abcd", site.split(), strict=True)}
        for site in alleles
    ]
    assert_f2(found.values, [columns[:4], columns[4:]])
    assert found.amount == Amount("alignment", 3, 6, 5)


def test_f2_of_too_many_taxa_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sites, "MAX_TAXA", 7)
    data = read_data([write_vcf(tmp_path / "vcf", random_columns(random.Random(1), 1), [(1, 1)])])
    with pytest.raises(LimitError, match="at most 7"):
        data.observations(TAXA, NO_DEADLINE)


@pytest.mark.parametrize(
    ("contigs", "block_size", "loci", "reported", "warnings"),
    [(30, None, 30, 5_000_000, 0), (19, None, 72, 8, 1), (19, 10, 57, 10, 0), (2, 10, 60, 1, 1)],
)
def test_a_record_says_what_was_read_and_warns_of_linkage(
    tmp_path, contigs, block_size, loci, reported, warnings
):
    places = list(product(range(contigs), range(1, 31)))
    path = write_vcf(tmp_path / "vcf", random_columns(random.Random(1), len(places)), places)
    expected = {"loci": loci, "sites": len(places), "samples": 6, "block_size": reported}
    for function in (best_orientation, score):
        result = function(NETWORK, data=path, block_size=block_size)
        assert result.evidence.items() >= expected.items()
        assert len(result.warnings) == warnings
    data = read_data([path], block_size=block_size)
    for found in (data.support(TAXA, [], None, NO_DEADLINE), data.observations(TAXA, NO_DEADLINE)):
        assert ["Linkage" in warning for warning in found.warnings] == [True] * warnings


@pytest.mark.parametrize("command", ["search", "score"])
def test_each_command_prints_the_warning_and_records_it(cli, tmp_path, command):
    path = write_vcf(tmp_path / "vcf", random_columns(random.Random(1), 30), [(1, 1)] * 30)
    (network := tmp_path / "network").write_text(NETWORK)
    assert "Linkage" in cli(command, network, "--data", path).err
    assert "Linkage" in cli(command, network, "--data", path, "--json").records[0]["warnings"][0]


@pytest.mark.parametrize(("files", "size", "loci", "reported"), [(1, 100, 3, 100), (3, 1, 94, 8)])
def test_without_positions_the_block_size_is_in_sites(tmp_path, files, size, loci, reported):
    for number in range(files):
        (tmp_path / str(number)).write_text("".join(f">{t}\n{'AC' * 125}\n" for t in "abcdef"))
    evidence = score(NETWORK, data=tmp_path, block_size=size).evidence
    assert (evidence["loci"], evidence["block_size"]) == (loci, reported)
