"""The compiled inner loops, whose sources are in `cpp/`, and the one place that calls them."""
