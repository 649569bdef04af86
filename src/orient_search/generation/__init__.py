"""Random networks, the same for a seed in every release."""
