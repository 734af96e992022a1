"""Decides which column is the clock, its unit and its date, and makes a time axis of it."""
