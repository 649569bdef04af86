"""The placements with the fewest conflicts, found before tau is asked to choose among them."""
