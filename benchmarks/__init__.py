"""The benchmarks measure time and memory, of jostle and of its peers in the same run."""
