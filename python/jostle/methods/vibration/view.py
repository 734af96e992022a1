"""The report's section on vibration."""

from jostle.methods.vibration import figures
from jostle.report.blocks import Section
from jostle.report.contents import Page


def show(page: Page) -> Section:
    results, chosen = page.results, page.results.chosen
    bands = "Octave bands" if chosen.fraction == 1 else f"1/{chosen.fraction}-octave bands"
    text = (
        f"The acceleration without gravity, less the recording's first and last {chosen.clip:g} s. "
        f"It is split into "
        "vertical and horizontal where the up direction is known, and otherwise shown along the "
        "phone's own axes."
    )
    section = Section("Vibration", [text])
    if "modes_vibration" in results:
        for part, title in {"rms": "all directions", "vertical": "vertical"}.items():
            if results.array(f"modes/octave_{part}_count").any():
                caption = (
                    "Geometric mean over the trips that cover a band: "
                    "only long trips reach the lowest, and only fast sensors the highest."
                )
                section.figures.append(
                    page.draw(figures.mode_octaves, f"{bands} by mode, {title}", caption, part=part)
                )
    of_trip = (
        (
            figures.spectrogram,
            "Spectrogram",
            "A level line is a steady hum, a slanting one follows the speed, and an upright one "
            "is a jolt.",
        ),
        (figures.welch, "Welch spectrum", f"The mean of segments of {chosen.segment:g} s."),
        (figures.octave_bands, bands, "The squares of the bands add up."),
    )
    return page.examples(
        section,
        "vibration",
        "vibration_spectrogram",
        lambda part, row: page.series(part, row, *of_trip),
    )
