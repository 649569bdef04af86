"""Where the vertices and edges of a rooted network go, for plots and for the terminal.

`layered/` draws from the top down. The other modules give each taxon a row, as in a cladogram:

- The *backbone* is a spanning tree with one edge into each hybrid. It is drawn as any tree is.
- Each other edge is a *lane*: it has a row of its own among the taxa, as if it led to a leaf.
- A lane leaves that row at its *gate*, an upright line just before its hybrid.
- The *load* of a vertex of a cycle or tangle is all that hangs from it outside that block.
"""
