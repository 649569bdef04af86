"""From gene trees, concordance factors or sites to the quartets that they support."""
