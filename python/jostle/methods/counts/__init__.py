"""The method that computes ActiGraph's activity counts."""

from jostle.methods.method import Method

METHOD = Method(__name__, functions=("activity_counts",), figures=("counts",), for_loggers=True)
