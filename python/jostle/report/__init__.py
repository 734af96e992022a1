"""Writes results as an HTML report, or as CSV files."""
