"""The placements that fit the data best, found before tau is asked to choose among them."""
