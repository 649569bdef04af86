"""Figures of networks and of experiments."""
