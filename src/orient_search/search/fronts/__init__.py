"""Frontier search, on cycles and on tangles, exact or as a best effort."""
