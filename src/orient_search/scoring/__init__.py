"""The F/G/H algebra, and the score of one rooted network."""
