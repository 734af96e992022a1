"""`analyze` runs the methods on each source, puts the trips in order, and writes the results."""
