"""This package reads the small files that people type: trip lists, mode keys and settings."""
