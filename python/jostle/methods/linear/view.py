"""The report's section on linear acceleration."""

from jostle.methods.linear import figures
from jostle.report.blocks import Section
from jostle.report.contents import Page


def show(page: Page) -> Section:
    def fill(part: Section, row: int) -> None:
        caption = "The axis that varies most is drawn behind the others."
        page.series(part, row, (figures.linear_acceleration, "Linear acceleration", caption))

    chosen = page.results.chosen
    if chosen.frame == "device":
        axes = "The axes are the phone's own."
    else:
        axes = "z is vertical, however the phone turns."
    text = (
        f"The acceleration without gravity, filtered to between {chosen.highpass:g} and "
        f"{chosen.lowpass:g} Hz. {axes}"
    )
    return page.examples(Section("Linear acceleration", [text]), "linear", "linear", fill)
