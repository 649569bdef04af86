from pathlib import Path

import pytest

from orient_search.report.pictures import figures, result_plots
from orient_search.report.pictures.result_plots import Plot

ROWS = [
    {"level": level, "source": source, "input_optimal": n % 2, "log2_tied": 4 * level + n % 2}
    for level in (1, 2, 3)
    for source in "ab"
    for n in range(4)
]


@pytest.fixture
def drawn(monkeypatch):
    def draw(**fields):
        saved = []
        monkeypatch.setattr(figures, "save", lambda figure, _: saved.append(figure))
        assert result_plots.draw(Plot(Path("a.svg"), **fields), ROWS) == []
        return saved[0].axes[0]

    return draw


def test_shares_are_percentages_and_equal_series_do_not_hide_each_other(drawn):
    axes = drawn(x="level", y=("input_optimal",), by="source")
    assert {"0%", "100%"} <= {label.get_text() for label in axes.get_yticklabels()}
    one, other = (each.lines[0].get_xdata() for each in axes.containers)
    assert all(0 < b - a < 0.1 for a, b in zip(one, other, strict=True))
    assert axes.texts[0].get_text() == "each point is the mean of 4 networks, ± one standard error"


def test_a_logarithm_is_ticked_with_the_counts_themselves(drawn):
    axes = drawn(x="level", y=("log2_tied",))
    ticks = {label.get_text(): label.get_position()[1] for label in axes.get_yticklabels()}
    assert 2 ** ticks["1,000"] == pytest.approx(1000)
    assert axes.get_ylabel() == "placements that tie as best"
    assert "geometric mean of 8 networks" in axes.texts[0].get_text()


def test_a_histogram_of_whole_numbers_has_a_bar_for_each(drawn):
    axes = drawn(y=("level",))
    bars = [(bar.get_center()[0], bar.get_height()) for bar in axes.patches]
    assert bars == [(1, 8), (2, 8), (3, 8)]
