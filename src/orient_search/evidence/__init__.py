"""Orienting by data: the sides of a block, the support of quartets, and their conflicts."""
