"""The root and hybrids of a phylogenetic network, chosen exactly: by data, then specificity.

The names below are the whole public API. Every module inside the package is internal.
"""

from typing import TYPE_CHECKING

from orient_search.errors import (
    InfeasibleError,
    LimitError,
    NotCactusError,
    NotRootedError,
    OrientSearchError,
    UnreadableError,
    UsageError,
)
from orient_search.version import __version__

if TYPE_CHECKING:
    from orient_search.api.best import BestOrientation
    from orient_search.api.fitted import FittedNetwork
    from orient_search.api.fitting import fit, refine
    from orient_search.api.functions import best_orientation, orientations, read_networks, score
    from orient_search.api.results import Hybrid, Score
else:

    def __getattr__(name: str) -> object:
        """Load the API on first use, so that the command line starts without it."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from orient_search.api import best, fitting, functions, results

        return (vars(results) | vars(best) | vars(fitting) | vars(functions))[name]

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "BestOrientation",
    "FittedNetwork",
    "Hybrid",
    "InfeasibleError",
    "LimitError",
    "NotCactusError",
    "NotRootedError",
    "OrientSearchError",
    "Score",
    "UnreadableError",
    "UsageError",
    "__version__",
    "best_orientation",
    "fit",
    "orientations",
    "read_networks",
    "refine",
    "score",
]
