"""Holds the numbers of a comparison, which the other modules here word and draw."""

from dataclasses import dataclass

from jostle.base.showing import ShownTable


@dataclass(frozen=True, eq=False, repr=False)
class GroupRatios:
    """The fields of a `Comparison`, whose docstring describes them."""

    a: str
    b: str
    measures: ShownTable
    spectrum: ShownTable
    sample: str
    paired: bool
    confidence: float
    notes: list[str]
