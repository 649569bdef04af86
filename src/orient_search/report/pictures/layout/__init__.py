"""Where the vertices and edges of a rooted network go, for plots and for the terminal.

One edge into each hybrid belongs to the *backbone*, a spanning tree that is drawn as any tree is.
Each other edge has a *lane*: a row of its own among the taxa, as if it led to a leaf. It follows
that row, and turns toward its hybrid at a *gate*, an upright on which no vertex lies.
"""
