"""Splits a journey into legs, by a built-in model or by one fitted to the user's own modes."""
