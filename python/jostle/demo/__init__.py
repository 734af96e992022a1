"""Makes synthetic trips for the demo, the tests and the benchmarks."""
