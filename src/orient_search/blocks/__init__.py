"""The decomposition of a graph into bridges, cycles and tangles, and the one fold over it."""
