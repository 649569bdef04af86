"""Newick, its dialects, and NEXUS."""
