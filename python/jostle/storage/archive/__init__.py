"""This package lists, reads, extends and edits archives, which hold the samples of trips."""
