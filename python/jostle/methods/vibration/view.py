"""The report's section on vibration."""

from jostle.methods.vibration import figures
from jostle.report.blocks import Section
from jostle.report.contents import Page


def show(page: Page) -> Section:
    results, chosen = page.results, page.results.chosen
    bands = "Octave bands" if chosen.fraction == 1 else f"1/{chosen.fraction}-octave bands"

    def fill(part: Section, row: int) -> None:
        caption = (
            "A level line is a steady hum, a slanting one follows the speed, and an upright one "
            "is a jolt."
        )
        page.series(part, row, (figures.spectrogram, "Spectrogram", caption))
        caption = f"The mean of segments of {chosen.segment:g} s."
        page.series(part, row, (figures.welch, "Welch spectrum", caption))
        page.series(part, row, (figures.octave_bands, bands, "The squares of the bands add up."))

    text = (
        f"The acceleration without gravity, less the recording's first and last {chosen.clip:g} s. "
        "It is split into vertical and horizontal where the up direction is known, and otherwise "
        "shown along the phone's own axes."
    )
    section = Section("Vibration", [text])
    caption = (
        "Geometric mean over the trips that cover a band: "
        "only long trips reach the lowest, and only fast sensors the highest."
    )
    for column, direction in {"rms": "all directions", "vertical": "vertical"}.items():
        if "modes_vibration" in results and results.array(f"modes/octave_{column}_count").any():
            title = f"{bands} by mode, {direction}"
            section.figures.append(page.draw(figures.mode_octaves, title, caption, part=column))
    return page.examples(section, "vibration", "vibration_spectrogram", fill)
