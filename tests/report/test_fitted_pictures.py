"""Figures of what `fit` and `refine` find."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba

from orient_search.deadline import NO_DEADLINE
from orient_search.errors import UsageError
from orient_search.fitting.fit import fit
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.results import Refinement, Step
from orient_search.formats.genetic.reading import from_newick
from orient_search.formats.reading import read_entries
from orient_search.models.choosing import Models
from orient_search.models.model import Residuals
from orient_search.report.pictures import plots
from orient_search.report.pictures.plots import PlotStyle
from orient_search.report.pictures.plots.pen import STROKES
from tests.report.reading_figures import check_labels, places, prose, rows_marked, svg_texts, words

TAXA = "ABCDEO"
TREE, TRUE = "(O,((A,(B,C)),(E,D)));", "(O,((A,(B,(C)#H1)),(E,(D,#H1))));"
WRONG = "(O,((A,(B)#H1),(E,(D,(C,#H1)))));"
#: C gets 30% from D's lineage.
GENE_TREES = 10 * (7 * [TREE] + 3 * ["(O,((A,B),(E,(D,C))));"])
ALONE = PlotStyle(legend=False, show_input=False, checks=False)
DASH = "\N{EN DASH}"


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    path, models = tmp_path_factory.mktemp("fitted") / "in.nwk", Models(from_newick(GENE_TREES))

    def of(newick):
        path.write_text(newick)
        (entry,) = read_entries(str(path))
        return fit(entry.load(), ModelOptions(outgroup=("O",)), models, NO_DEADLINE)

    return of


@pytest.fixture(scope="module")
def estimate(fitted):
    return fitted(WRONG)


@pytest.fixture(scope="module")
def refined(fitted, estimate):
    tree = fitted(TREE).best
    path = [Step(0, tree, None), Step(1, estimate.best, 6.3), Step(2, estimate.best, 0.2)]
    refinement = Refinement(path, [], edges_stand=False, shared=[], networks=57, chose_hybrids=True)
    return replace(estimate, own=replace(tree, margin=6.3), refinement=refinement)


def with_hybrid(estimate, **changes):
    return replace(estimate, hybrids=[estimate.hybrids[0]._replace(**changes)])


def hybrid_strokes(figure):
    """The colour of each edge into a hybrid, and whether it is solid."""
    return sorted(
        (tuple(each.get_color()[0]), each.get_linestyle()[0][1] is None)
        for each in figure.axes[0].collections
        if isinstance(each, LineCollection)
        and tuple(each.get_color()[0]) != to_rgba(STROKES["plain"].colour)
        for _ in each.get_paths()
    )


def test_each_arc_has_its_gamma_and_interval_on_its_donor_s_side(estimate):
    figure, (hybrid,) = plots.figure(estimate, ALONE), estimate.hybrids
    labels = [
        f"{gamma:.0%}\n({100 * low:.0f}{DASH}{100 * high:.0f})"
        for gamma, (low, high) in sorted(zip(hybrid.gammas, hybrid.intervals, strict=True))
    ]
    assert [label[:3] for label in labels] == ["30%", "70%"]
    minor, major, b, d = (places(figure, word)[0][1] for word in (*labels, "B", "D"))
    assert (minor - major) * (d - b) > 0
    assert rows_marked(figure, "hybrid", TAXA) == ["C"]
    assert not figure.axes[0].child_axes


def test_the_table_names_the_donors_and_the_input_is_beside_the_answer(estimate):
    figure = plots.figure(estimate)
    said = words(figure)
    row = said[said.index("direction") + 1 :][:8]
    assert [cell.split()[0] for cell in row] == ["a", "C", "30%", "D", "clear", "clear", "70%", "B"]
    assert (said[0], said.count("a"), len(places(figure, "O"))) == ("Input: ruled out", 2, 2)
    assert "plausible: 1 of 5 placements" in prose(figure)


def test_an_input_that_is_the_answer_is_drawn_once_without_its_own_numbers(fitted):
    figure = plots.figure(fitted(TRUE.replace("(C)#H1", "(C)#H1:9::0.11")))
    assert len(places(figure, "O")) == 1
    assert "the input is the same" in prose(figure)
    assert "0.11" not in prose(figure)


def test_an_undetermined_gamma_is_no_number_and_makes_no_edge_minor(estimate):
    unknown = with_hybrid(estimate, is_determined=False)
    assert [word for word in words(plots.figure(unknown)) if "%" in word] == ["gets (95% interval)"]
    figure = plots.figure(unknown, ALONE)
    assert words(figure).count("unknown") == 2
    assert [is_solid for _, is_solid in hybrid_strokes(figure)] == [True, True]


@pytest.mark.parametrize(
    ("need", "kind", "solid"), [(9, "hybrid", 1), (3, "weak hybrid", 1), (1, "not shown hybrid", 0)]
)
def test_doubtful_gene_flow_looks_so(estimate, need, kind, solid):
    estimate, colour = with_hybrid(estimate, need=need), to_rgba(STROKES[kind].colour)
    assert hybrid_strokes(plots.figure(estimate, ALONE)) == [(colour, False), (colour, solid)]
    assert STROKES[kind].meaning in words(plots.figure(estimate))


def test_an_open_direction_is_hollow_and_has_its_rivals_marked(estimate):
    rival = next(parent for parent, child in estimate.best.graph.edges if child == "E")
    figure = plots.figure(with_hybrid(estimate, direction=1, rivals=[rival]), ALONE)
    assert rows_marked(figure, "open direction", TAXA) == ["C"]
    assert not rows_marked(figure, "hybrid", TAXA)
    assert len(rows_marked(figure, "rival", TAXA)) == 1


def test_a_lower_rank_has_none_of_the_answer_s_estimates(estimate):
    figure = plots.figure(estimate, rank=2)
    assert "Rank 2: ruled out" in words(figure)
    assert "%" not in prose(figure)
    assert not figure.axes[0].child_axes
    with pytest.raises(UsageError, match="from 1 to 5"):
        plots.figure(estimate, rank=6)


def test_lengths_are_drawn_only_when_asked_for_and_with_a_caution(estimate):
    assert "trade off" not in prose(plots.figure(estimate, ALONE))
    assert "trade off" in prose(plots.figure(estimate, replace(ALONE, branch_lengths=True)))


def test_every_residual_is_plotted_in_a_small_file_of_the_same_bytes(estimate):
    rng = np.random.default_rng(0)
    expected, z = rng.random(9000), np.append(rng.uniform(-3, 3, 8998), [-9, 8])
    observed = expected + z / 100
    large = replace(estimate, residuals=Residuals(None, observed, expected, z))
    figure = plots.figure(large)
    near, far, _ = figure.axes[0].child_axes[0].lines
    assert len(near.get_xdata()) == 8998
    assert far.get_xydata().tolist() == np.column_stack([expected, observed])[-2:].tolist()
    assert "it does not explain all the data" in prose(figure)
    svg = plots.svg(large)
    assert len(svg) < 200_000
    assert "9,000 values; the worst has |z| = 9.0" in svg_texts(svg)
    assert svg == plots.svg(large)


def test_refine_has_its_path_and_an_input_with_other_edges(refined):
    figure = plots.figure(refined, PlotStyle(legend=False))
    assert {"Input: ruled out", "Best fit found with 1 hybrid"} <= {*words(figure)}
    assert all(len({y for _, y in places(figure, taxon)}) == 1 for taxon in TAXA)
    path = figure.axes[0].child_axes[1]
    line, ring = (each.get_xydata().tolist() for each in path.lines)
    assert line == [[step.hybrids, step.candidate.score] for step in refined.refinement.path]
    assert ring == [line[1]]
    assert [(t.get_text(), t.get_weight()) for t in path.texts] == [
        ("6.3", "bold"),
        ("0.2", "normal"),
    ]


def test_a_larger_input_that_fits_better_is_said_to(refined):
    better = replace(refined, own=replace(refined.own, margin=-3.9))
    assert "Input: fits better" in words(plots.figure(better, PlotStyle(checks=False)))


def test_no_switch_hides_that_a_search_was_cut_short(refined):
    cut = replace(refined, refinement=replace(refined.refinement, stopped_by="time limit"))
    assert "UNFINISHED" in prose(plots.figure(cut, replace(ALONE, title=False)))


@pytest.mark.parametrize("layout", ["rectangular", "layered", "circular"])
def test_no_label_overlaps(refined, layout):
    figure = plots.figure(refined, PlotStyle(layout=layout))
    assert sum("%" in word for word in words(figure)) == 5
    check_labels(figure)


@pytest.mark.usefixtures("folder")
def test_a_low_picture_keeps_its_room_for_the_network(estimate):
    notes = plots.plot(estimate, Path("low.svg"), PlotStyle(size="7x4in"))
    assert notes == ["the picture is too low for the plots below the network"]
    assert "observed" not in svg_texts(Path("low.svg").read_text(encoding="utf-8"))
