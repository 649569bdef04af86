"""Cactus graphs: their bridges and cycles, placements, orientations and random examples."""
