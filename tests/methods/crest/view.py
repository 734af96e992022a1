from jostle.report.blocks import Section
from jostle.report.contents import Page


def show(page: Page) -> Section:
    jolting = page.results["crest"]["factor"] > page.results.settings["crest_limit"]
    return Section("Crest factor", [f"Jolting trips: {jolting.sum()}."])
