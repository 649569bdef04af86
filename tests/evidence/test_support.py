"""The z of every quartet, against its definition worked out in fractions."""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import LimitError, TimeLimitError, UnreadableError
from orient_search.evidence.support import sites, trees
from orient_search.formats.genetic.reading import from_newick, read_data

TAXA = list("abcdefgh")


def pairings(a, b, c, d):
    return [(a, b, c, d), (a, c, b, d), (a, d, b, c)]


def against_rivals(sides, total, variance):
    found = {}
    for four in combinations(range(len(sides)), 4):
        for quartet in pairings(*four):
            choices = []
            for rival in set(pairings(*four)) - {quartet}:
                spread = math.sqrt(variance(quartet, rival))
                z = (total(quartet) - total(rival)) / spread if spread else 0
                choices.append((total(rival), abs(z), z))
            found[quartet] = min(choices)[2]
    return found


def z_by_definition(sides, loci, score):
    s = {
        quartet: [score(locus, *(sides[side] for side in quartet)) for locus in loci]
        for four in combinations(range(len(sides)), 4)
        for quartet in pairings(*four)
    }
    return against_rivals(
        sides,
        lambda quartet: sum(s[quartet]),
        lambda one, other: sum((x - y) ** 2 for x, y in zip(s[one], s[other], strict=True)),
    )


def z_found(data, sides, taxa=TAXA):
    [block] = data.support(taxa, [sides], -math.inf, NO_DEADLINE).blocks
    return dict(zip(map(tuple, block.quartets.tolist()), block.z.tolist(), strict=True))


def random_sides(rng, most_in_each=3):
    taxa, count = rng.sample(TAXA, len(TAXA)), rng.randint(4, 6)
    return [taxa[side::count][:most_in_each] for side in range(count)]


def random_tree(labels, rng):
    """Newick with polytomies and vertices of one child, and each leaf's label and paths."""
    graph, parts = nx.empty_graph(len(labels)), list(enumerate(labels))
    while len(parts) > 1:
        size = min(len(parts), rng.choice([1, 2, 2, 2, 2, 3, 4]))
        children = [parts.pop(rng.choice([-1, rng.randrange(len(parts))])) for _ in range(size)]
        vertex = len(graph)
        graph.add_edges_from((vertex, child) for child, _ in children)
        parts.append((vertex, f"({','.join(text for _, text in children)})"))
    return parts[0][1] + ";", (labels, dict(nx.all_pairs_shortest_path(graph)))


def share_resolved(tree, *sides):
    labels, path = tree
    leaves = [[leaf for leaf, label in enumerate(labels) if label in side] for side in sides]
    resolved = [not set(path[a][b]) & set(path[c][d]) for a, b, c, d in product(*leaves)]
    return Fraction(sum(resolved), len(resolved) or 1)


@pytest.mark.parametrize("seed", range(40))
def test_gene_trees_give_the_z_of_the_definition(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(trees, "_BATCH_CELLS", rng.choice([1, 300, 2**18]))
    monkeypatch.setattr(trees, "_INDEXED_CLADES", rng.choice([1, 50, 2**19]))
    monkeypatch.setattr(trees, "_LEAST_STRETCH", rng.choice([1, 3]))
    sides = random_sides(rng, most_in_each=3 if seed % 2 else 1)
    pool = [*TAXA, "stranger"] + TAXA[:3] * 3 * (seed % 4 == 1)
    sizes = [len(pool), *(rng.randint(2, len(pool)) for _ in range(12))]
    texts, loci = zip(*(random_tree(rng.sample(pool, n), rng) for n in sizes), strict=True)
    expected = z_by_definition(sides, loci, share_resolved)
    assert z_found(from_newick(texts), sides) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_blocks_with_one_large_side_give_the_z_of_the_definition(seed):
    rng, taxa = random.Random(seed), [f"t{number}" for number in range(24)]
    pool = [*taxa, *taxa[:3], "stranger", "another"]
    texts, loci = zip(
        *(random_tree(rng.sample(pool, n), rng) for n in (3, 29, 25, 20)), strict=True
    )
    blocks = []
    for _ in range(3):
        rng.shuffle(taxa)
        blocks.append(rng.sample([taxa[:1], taxa[1:2], taxa[2:3], taxa[3:5], taxa[5:]], 5))
    found = from_newick(texts).support(taxa, blocks, -math.inf, NO_DEADLINE).blocks
    for sides, block in zip(blocks, found, strict=True):
        z = dict(zip(map(tuple, block.quartets.tolist()), block.z.tolist(), strict=True))
        assert z == pytest.approx(z_by_definition(sides, loci, share_resolved), abs=1e-8)


def test_trees_with_too_many_quadruples_for_short_floats_are_still_exact():
    def clade(taxon, size):
        return f"({','.join(taxon * size)})"

    a, b, c, d = (clade(taxon, 301) for taxon in "abcd")
    # Nearly all of the 303 ** 4 quadruples are unresolved, or are resolved in each way alike.
    tree = f"(({a},{b},{c},{d}),a,b,c,d,((a,b),(c,d)));"
    assert z_found(from_newick([tree] * 16), [[t] for t in "abcd"])[0, 1, 2, 3] == 4


def summed_matches(run, *sides):
    def frequencies(site, side):
        own = [site[taxon] for taxon in side if site[taxon]]
        return [sum(Fraction(a.count(state), len(a) * len(own)) for a in own) for state in range(4)]

    def match(site, one, other):
        pairs = zip(frequencies(site, one), frequencies(site, other), strict=True)
        return sum(x * y for x, y in pairs)

    return sum(match(site, *sides[:2]) * match(site, *sides[2:]) for site in run)


@pytest.mark.parametrize("seed", range(12))
def test_sites_give_the_z_of_the_definition(seed, tmp_path, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr("orient_search.evidence.support.runs.MAX_RUNS", 8)
    monkeypatch.setattr(sites, "_BATCH_SITES", rng.choice([1, 5, 100]))
    sides, count = random_sides(rng)[:5], [7, 8, 9, 16, 17, 35][seed % 6]
    columns = [
        {taxon: rng.choices(range(states), k=rng.randint(0, 3)) for taxon in TAXA}
        for states in rng.choices([1, 2, 2, 4], k=count)
    ]
    path = tmp_path / "sites.vcf"
    rows = [["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *TAXA]]
    for site in columns:
        calls = ["/".join(map(str, site[taxon])) or "." for taxon in TAXA]
        rows.append(["1", "1", ".", "A", "C,G,T", ".", ".", ".", "GT", *calls])
    path.write_text("".join("\t".join(row) + "\n" for row in rows))
    length = next(2**n for n in range(9) if 2**n * 8 >= count)
    runs = [columns[start : start + length] for start in range(0, count, length)]
    data = read_data([path])
    assert data.support(TAXA, [], None, NO_DEADLINE).amount.loci == len(runs)
    expected = z_by_definition(sides, runs, summed_matches)
    assert z_found(data, sides) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_concordance_factors_give_the_z_of_the_definition(seed, tmp_path):
    rng = random.Random(seed)
    sides, rows = random_sides(rng), []
    for _ in range(60):
        factors = rng.sample(rng.choice([(0.5, 0.25, 0.25), (1, 0, 0), (0.75, 0.25, 0)]), 3)
        rows.append((rng.sample([*TAXA, "stranger"], 4), factors, rng.randint(0, 300)))
    path = tmp_path / "table.csv"
    lines = [",".join(map(str, [*taxa, *factors, genes])) for taxa, factors, genes in rows]
    path.write_text("\n".join(["t1,t2,t3,t4,CF12_34,CF13_24,CF14_23,ngenes", *lines]))

    @cache
    def mean(quartet):
        genes = [
            Fraction(factor) * ngenes
            for taxa, factors, ngenes in rows
            if ngenes
            for order in permutations(taxa)
            if all(taxon in sides[side] for taxon, side in zip(order, quartet, strict=True))
            for partner, factor in zip(taxa[1:], factors, strict=True)
            if {taxa[0], partner} in (set(order[:2]), set(order[2:]))
        ]
        return Fraction(sum(genes), len(genes) or 1)

    expected = against_rivals(sides, mean, lambda one, other: mean(one) + mean(other))
    assert z_found(read_data([path]), sides) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(("loci", "supported"), [(9, []), (10, [[0, 1, 2, 3]])])
def test_it_takes_ten_loci_to_support_a_quartet(loci, supported):
    data = from_newick([f"(((a,b),(c,d)),{','.join('a' * n)});" for n in [4] * loci])
    small, block = data.support(TAXA, [["a", "b"], "abcd"], None, NO_DEADLINE).blocks
    assert (block.threshold, block.quartets.tolist()) == (3, supported)
    assert small.quartets.shape == (0, 4)


def test_rounding_errors_are_no_support(tmp_path):
    """Three sides have the same frequencies, so each difference is zero but for rounding."""
    path = tmp_path / "counts"
    path.write_text("a b c d e f\n" + "1,6 1,9 3,7 2,8 2,8 1,4\n" * 5000)
    z = z_found(read_data([path]), [["a"], ["b", "c"], ["d"], ["e", "f"]])
    assert set(z.values()) == {0}


def test_notes_name_strangers_and_taxa_without_data():
    data = from_newick(["((a,b),(c,d),(E,'f g',x));"])
    assert data.support([*"abcde", "f_g"], [], None, NO_DEADLINE).notes == [
        "left out 3 names in the data that the network lacks: E, f g, x. Did you mean 'e' by 'E' "
        "(and likewise for 1 more)? Letter case, spaces and underscores must match.",
        "no data for 2 taxa: e, f_g",
    ]


def test_too_few_names_in_common_is_an_error_that_shows_both():
    with pytest.raises(UnreadableError, match=r"3 of the .*a, b, c, x;.* a, b, c, d.*--samples"):
        from_newick(["((a,b),(c,x));"]).support(TAXA, [], None, NO_DEADLINE)


def test_the_limits_on_sides_and_on_time_hold():
    taxa = [f"t{number}" for number in range(61)]
    data, sides = from_newick([f"((t0,t1),{','.join(taxa[2:])});"] * 30), [[t] for t in taxa]
    [block] = data.support(taxa, [sides[:40]], None, NO_DEADLINE).blocks
    assert np.array_equal(block.quartets, [(0, 1, *cd) for cd in combinations(range(2, 40), 2)])
    with pytest.raises(LimitError, match=r"61 sides.*at most 60"):
        data.support(taxa, [sides], None, NO_DEADLINE)
    with pytest.raises(LimitError, match="sets of four sides"):
        data.support(taxa, [sides[:60]] * 11, None, NO_DEADLINE)
    with pytest.raises(TimeLimitError):
        data.support(taxa, [sides[:5]], None, Deadline(-1))
