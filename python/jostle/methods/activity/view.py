"""The report's section on activity."""

from jostle.base.naming import format_number
from jostle.methods.activity import figures
from jostle.methods.activity.step import SIX_NUMBERS
from jostle.report.blocks import Listing, Section
from jostle.report.contents import Page


def show(page: Page) -> Section:
    def fill(part: Section, row: int) -> None:
        caption = "From the least to the greatest modulus. A still sensor reads 1 g."
        page.series(part, row, (figures.activity_envelope, "Envelope", caption))
        caption = "The mean modulus of each epoch. The axis does not start at zero."
        page.series(part, row, (figures.activity_svm, "Signal vector magnitude (SVM)", caption))
        caption = "How much the modulus varies within each epoch; near zero is still."
        page.series(part, row, (figures.activity_sd, "Variation (SD)", caption))

        summary = page.results.table("activity_summary", row)
        rows = [
            [signal, *(format_number(summary[column][index], 4) for column in SIX_NUMBERS)]
            for index, signal in enumerate(summary["signal"])
        ]
        part.listings.append(Listing("Summary, in g", ["Signal", *SIX_NUMBERS], rows, folded=True))

    text = (
        "The modulus is the length of the acceleration with gravity, so it does not depend "
        "on how the sensor is turned."
    )
    return page.examples(Section("Activity", [text]), "activity", "activity", fill)
