"""Turn a graph and options into a problem: edits, constraints, and why they clash."""
