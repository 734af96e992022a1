"""The shared stages of the pipeline again in NumPy, for `--engine numpy` and for the tests."""
