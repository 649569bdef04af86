"""Reports for a person to read in a terminal."""
