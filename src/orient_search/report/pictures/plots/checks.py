"""Plots that check a fit: observed against expected, and the score by number of hybrids."""

from matplotlib.axes import Axes

from orient_search.fitting.results import CLEAR_NEED, Estimate
from orient_search.report.pictures.figures import BLUE, GREY, INK, VERMILION
from orient_search.report.pictures.plots import text
from orient_search.report.pictures.plots.style import PlotStyle

#: In font sizes: a plot's height, and the room for its labels left of it, above it and below it.
_HEIGHT, _LEFT, _ABOVE, _BELOW = 16.0, 6.0, 6.5, 4.0
#: More points than this are drawn as pixels, to keep the file small.
_MOST_AS_SHAPES = 1000


class Checks:
    """The plots, side by side. The method that draws one returns its heading and its key."""

    def __init__(self, estimate: Estimate, style: PlotStyle, width: float, size: float) -> None:
        self._estimate, self._style = estimate, style
        self._steps = estimate.refinement.path if estimate.refinement else []
        self._plots = [self._residuals, self._path] if self._steps else [self._residuals]
        self._cell = width / len(self._plots)
        self._size = min(size, self._cell / 25)
        self.height = (_ABOVE + _HEIGHT + _BELOW) * self._size

    def draw(self, axes: Axes, corner: complex) -> None:
        size, top = self._size, corner.imag + _ABOVE * self._size
        width = min(self._cell - (_LEFT + 2) * size, 1.3 * _HEIGHT * size)
        for place, draw_on in enumerate(self._plots):
            x = corner.real + place * self._cell
            bounds = (x + _LEFT * size, top, width, _HEIGHT * size)
            plot = axes.inset_axes(bounds, transform=axes.transData)
            plot.tick_params(labelsize=size, length=2.5, width=0.6, pad=2)
            plot.locator_params(nbins=5)
            heading, *key = draw_on(plot, size)
            if self._style.title is True:
                text.write(axes, complex(x, top - 4.6 * size), heading, 1.35 * size)
            for line, words in enumerate(key if self._style.legend else ()):
                text.write(axes, complex(x, top - (3 - 1.4 * line) * size), words, size, color=GREY)

    def _residuals(self, plot: Axes, size: float) -> list[str]:
        _, observed, expected, z, _ = residuals = self._estimate.residuals
        is_far = abs(z) > residuals.threshold
        near = {"marker": "o", "color": BLUE, "alpha": 0.5, "ms": 0.33 * size, "mew": 0}
        far = {"marker": "x", "color": VERMILION, "ms": 0.45 * size, "mew": 0.6}
        for which, look in ((~is_far, near), (is_far, far)):
            (points,) = plot.plot(expected[which], observed[which], linestyle="none")
            points.set(**look, rasterized=which.sum() > _MOST_AS_SHAPES)
        ends = sorted([*plot.get_xlim(), *plot.get_ylim()])[::3]
        plot.plot(ends, ends, color=INK, linewidth=0.5)
        plot.set(xlim=ends, ylim=ends)
        what = "f4" if self._estimate.model == "drift" else "concordance factor"
        plot.set_xlabel(f"expected {what}", size=size)
        plot.set_ylabel("observed", size=size)
        some = f"\N{MULTIPLICATION SIGN} marks {is_far.sum():,}" if is_far.any() else "none is"
        return [
            "Observed against expected",
            f"{len(z):,} values; the worst has |z| = {abs(z).max():.1f}",
            f"{some} past {residuals.threshold:.1f}, the bound for chance",
        ]

    def _path(self, plot: Axes, size: float) -> list[str]:
        scores = {step.hybrids: step.candidate.score for step in self._steps}
        plot.plot([*scores], [*scores.values()], "o-", color=BLUE, ms=0.45 * size, linewidth=0.9)
        chosen = len(self._estimate.hybrids), self._estimate.best.score
        plot.plot(*chosen, "o", color=VERMILION, ms=1.2 * size, fillstyle="none", clip_on=False)
        for hybrids, _, gain in self._steps:
            if gain is not None:
                at, offset = (hybrids, scores[hybrids]), (0.2 * size, 0.9 * size)
                label = plot.annotate(f"{gain:.1f}", at, offset, textcoords="offset points")
                label.set(size=size, weight="bold" if gain > CLEAR_NEED else "normal")
        plot.set_xticks([*scores])
        plot.yaxis.set_major_formatter("{x:,.10g}")
        plot.set_xlim(min(scores) - 0.4, max(scores) + 0.7)
        plot.set_ylim(0, 1.15 * max(scores.values()) or 1)
        plot.set_xlabel("number of hybrids", size=size)
        plot.set_ylabel("score (lower is better)", size=size)
        margins = f"each step has its margin, in bold above {CLEAR_NEED:g}"
        return ["What each hybrid gains", margins, "the ring is the answer"]
