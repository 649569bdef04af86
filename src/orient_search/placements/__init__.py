"""Which placements of hybrids are admissible, and how to count, number and list them."""
