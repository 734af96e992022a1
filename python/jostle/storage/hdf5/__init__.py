"""This package reads and writes HDF5 safely, for both archives and results."""
