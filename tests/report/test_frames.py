"""The page's own axes, against the data that Matplotlib draws on them."""

import re
from xml.etree import ElementTree

import pytest

from jostle.plot.style import plain_log_ticks, prepare_axes
from jostle.report.figures import Drawer
from support import run


def drawn(plot):
    figure = (draw := Drawer(None))(lambda _, ax: plot(ax), "title", "caption")
    draw.finish()
    return ElementTree.fromstring(str(figure.svg))


def place_of(text, svg):
    (found,) = (each for each in svg.iter("text") if each.text == text)
    return float(found.get("x")), float(found.get("y"))


@pytest.mark.parametrize(("scale", "limits"), [("linear", (0, 130)), ("log", (300, 0.3))])
def test_a_line_ends_at_the_ticks_that_name_its_values(scale, limits):
    def plot(ax):
        prepare_axes(ax, "x (s)", "<y> (g)").plot([4, 8], [100, 100], color="#123456")
        ax.set(xlim=(1, 9), yscale=scale, ylim=limits)
        if scale == "log":
            plain_log_ticks(ax.yaxis)

    svg = drawn(plot)
    (line,) = (each for each in svg.iter("path") if "#123456" in each.get("style", ""))
    left, height, right, _ = map(float, re.findall(r"[\d.]+", line.get("d")))
    assert (place_of("4", svg)[0], place_of("8", svg)[0]) == pytest.approx((left, right), abs=0.2)
    assert place_of("100", svg)[1] - 3.4 == pytest.approx(height, abs=0.3)  # its foot is lower
    assert 0 < place_of("<y> (g)", svg)[0] < place_of("100", svg)[0] - 18


def test_any_other_figure_is_laid_out_by_matplotlib():
    def plot(ax):
        ax.plot([1, 2], [3, 4])
        ax.twinx().set_ylabel("second")

    assert "second" in [each.text for each in drawn(plot).iter("text")]


def test_the_page_is_the_same_from_any_number_of_processes(results, tmp_path):
    for threads in (1, 3):
        run(
            "report",
            results.path,
            "-o",
            tmp_path / f"{threads}.html",
            "--threads",
            threads,
            "--trip",
            results.labels[0],
        )
    assert (tmp_path / "1.html").read_bytes() == (tmp_path / "3.html").read_bytes()


@pytest.mark.parametrize("options", [{}, {"shrink": 0.8}, {"extend": "max", "shrink": 0.8}])
def test_a_colour_bars_ticks_stand_beside_their_colours(options):
    def plot(ax):
        image = prepare_axes(ax, "x", "y").pcolormesh([[200, 900]])
        bar = ax.figure.colorbar(image, ax=ax, **options)
        bar.ax.plot([0, 1], [300, 800], color="#123456")

    svg = drawn(plot)
    (line,) = (each for each in svg.iter("path") if "#123456" in each.get("style", ""))
    _, low, _, high = map(float, re.findall(r"[\d.]+", line.get("d")))
    heights = [place_of(text, svg)[1] - 3.5 for text in ("300", "800")]
    assert heights == pytest.approx([low, high], abs=0.5)
