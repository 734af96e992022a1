"""The report's section on steps."""

import numpy as np

from jostle.base.naming import format_count, format_duration
from jostle.methods.steps import figures
from jostle.methods.steps.summary import by_trip
from jostle.report.blocks import Section
from jostle.report.contents import Page


def show(page: Page) -> Section:
    steps, walking = by_trip(page.results, "steps"), by_trip(page.results, "walking")

    def fill(part: Section, row: int) -> None:
        if steps[row]:
            count = format_count(round(steps[row]), "step")
            caption = f"{count} in {format_duration(walking[row])} on foot."
            page.series(part, row, (figures.steps, "Steps", caption))
        else:
            part.paragraphs.append("No steps were found.")

    text = (
        "Steps are counted where the modulus keeps a steady rhythm for some seconds. A few steps "
        "by themselves are missed, and another such rhythm, as of pedalling, may be counted."
    )
    return page.examples(Section("Steps", [text]), "steps", "steps", fill, np.nan_to_num(steps))
