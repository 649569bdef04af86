"""Pictures of what `fit` and `refine` find. Each function takes an `Estimate` as its result."""

from orient_search.report.pictures.plots import figure, plot, svg

__all__ = ["figure", "plot", "svg"]
