"""The picture of a result, in the default style."""

from orient_search.report.plots import plot

__all__ = ["plot"]
