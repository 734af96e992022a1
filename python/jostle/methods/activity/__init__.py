"""The method that measures activity by the signal vector magnitude."""

from jostle.methods.method import Method

METHOD = Method(
    __name__, functions=("activity",), figures=("activity_envelope", "activity_sd", "activity_svm")
)
