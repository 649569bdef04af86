"""Results for another program to read: JSON records and CSV tables."""
