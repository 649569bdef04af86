"""The most specific rooted orientation of a phylogenetic cactus network, found exactly.

The names below are the whole public API. Every module inside the package is internal.
"""

from orient_search.api.functions import best_orientation, orientations, read_networks, score
from orient_search.api.results import BestOrientation, Hybrid, Score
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

__all__ = [
    "BestOrientation",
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
    "orientations",
    "read_networks",
    "score",
]
