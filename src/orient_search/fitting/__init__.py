"""Rank the placements of a network by a model (`fit`), and search for better edges (`refine`)."""
