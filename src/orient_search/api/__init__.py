"""The Python API, which speaks networkx and the nodes of the caller."""
