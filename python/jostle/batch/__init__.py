"""Runs many trips: from recordings into an archive, and from either into results."""
