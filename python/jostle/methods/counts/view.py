"""The report's section on counts."""

from jostle.methods.counts import figures
from jostle.report.blocks import Section
from jostle.report.contents import Page


def show(page: Page) -> Section:
    def fill(part: Section, row: int) -> None:
        page.series(part, row, (figures.counts, "Counts", "The length of the three axes' counts."))

    text = (
        "ActiGraph's activity counts, after Neishabouri et al. 2022. Published cut-points hold "
        "only for the place on the body, the axis and the epoch that they were made for."
    )
    return page.examples(Section("Counts", [text]), "counts", "counts", fill)
