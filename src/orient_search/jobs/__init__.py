"""Batches, experiments and their result folders."""
