"""The search for the most specific orientation, under constraints."""
