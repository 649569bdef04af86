"""Blocks that are neither a bridge nor a cycle: the sweep that counts their partitions, and the
automaton of their placements. The inner loops are C++, in `kernel/cpp/tangles/`."""
