"""Lay a network out from the top down, in layers, as admixture graphs are drawn.

These are the three steps of Sugiyama, Tagawa and Toda (1981): `layers` gives each vertex a layer,
`crossings` orders each layer, and `spacing` turns that order into positions. `planning` runs
them.
"""
