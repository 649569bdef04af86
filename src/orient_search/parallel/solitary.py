"""For jobs/inputs.py, until it calls `parallel.run` itself."""

from orient_search.parallel import _apart as run

__all__ = ["run"]
