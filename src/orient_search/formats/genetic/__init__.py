"""Readers of the data that orient a network: gene trees, concordance factors and sites."""
