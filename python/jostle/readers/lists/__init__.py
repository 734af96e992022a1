"""Reads the small files that people write by hand: trip lists, mode keys and settings."""
