"""Archives, results and the files that keep both safe. Nothing here computes a method."""
