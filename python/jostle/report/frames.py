"""Lays a figure out and writes its axes as SVG, so that Matplotlib has only the data to draw.

Matplotlib's own layout and ticks would take three quarters of a figure's time. Its locators and
formatters still give the positions and texts of the ticks. All lengths are in points, which are the
SVG's units, and y grows downwards.
"""

from collections.abc import Iterator
from functools import cache
from io import StringIO
from typing import Literal, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from jostle.base.types import Floats
from jostle.plot.style import GREY

EDGE = 3.0  # the margin around a figure
TICK, MINOR_TICK = 3.5, 2.0  # the lengths of ticks
PAD = 3.5  # the space beside a text
BAR_WIDTH, BAR_GAP = 7.0, 10.0  # the width of a colour bar, and its distance from the axes
_AXIS_STYLE = "stroke: currentColor; stroke-width: 0.8"


class Scale(NamedTuple):
    """The ticks and texts of one axis. A tick's position is a share of the axis's length."""

    major: Floats
    minor: Floats
    texts: list[str]
    label: str
    has_grid: bool
    has_tick_marks: bool


@cache
def _letter_width(letter: str) -> float:
    """Return a letter's width at a font size of 1. Bars around it make a space count too."""
    font = FontProperties(size=100)
    with_letter = text_to_path.get_text_width_height_descent(f"|{letter}|", font, False)[0]
    bars_alone = text_to_path.get_text_width_height_descent("||", font, False)[0]
    return float(with_letter - bars_alone) / 100


def _largest_width(texts: list[str]) -> float:
    widths = [sum(map(_letter_width, text)) for text in texts]
    return float(rcParams["font.size"] * max(widths, default=0))


class FastRenderer(RendererSVG):
    """An SVG renderer that estimates a text's width as the sum of its letters' widths.

    An exact width would be of no use, because the browser sets the text in its own font.
    """

    def __init__(self, figure: Figure, svg: StringIO) -> None:
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        width, height = 72 * figure.get_size_inches()
        super().__init__(width, height, svg, None, figure.dpi, metadata=no_metadata)  # type: ignore[no-untyped-call]

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: bool | Literal["TeX"]
    ) -> tuple[float, float, float]:
        if ismath:
            return text_to_path.get_text_width_height_descent(s, prop, ismath)
        size = prop.get_size_in_points()
        return size * sum(map(_letter_width, s)), 0.97 * size, 0.21 * size


def _scale(axis: Axis) -> Scale:
    """Return the ticks that lie within the limits of an axis, with its texts."""
    transform = axis.get_transform()
    low, high = transform.transform(np.array(axis.get_view_interval(), float))

    def shares(ticks: object) -> Floats:
        return np.asarray((transform.transform(np.array(ticks, float)) - low) / (high - low))

    ticks, formatter = axis.get_majorticklocs(), axis.get_major_formatter()
    texts = np.array(formatter.format_ticks(list(ticks)), object)
    major, minor = shares(ticks), shares(axis.get_minorticklocs())
    shown = np.abs(major - 0.5) < 0.5001
    minor = minor[np.abs(minor - 0.5) < 0.5001]
    label = " ".join(filter(None, [axis.get_label_text(), formatter.get_offset()]))
    style = axis.get_tick_params()
    has_grid, has_tick_marks = bool(style.get("gridOn")), style.get("length") != 0
    return Scale(major[shown], minor, texts[shown].tolist(), label, has_grid, has_tick_marks)


def _path(lines: list[tuple[float, float, str, float]], style: str) -> Iterator[Element]:
    """Yield one path for all lines, if any. A line has x, y, a direction "h" or "v", and length."""
    if lines:
        data = "".join(f"M{x:.1f} {y:.1f}{way}{length:.1f}" for x, y, way, length in lines)
        yield Element("path", d=data, style=f"fill: none; {style}")


def _text(text: str, x: float, y: float, anchor: str, vertical: bool = False) -> Element:
    element = Element("text", {"x": f"{x:.1f}", "y": f"{y:.1f}", "text-anchor": anchor})
    if vertical:
        element.set("transform", f"rotate(-90 {x:.1f} {y:.1f})")
    element.text = text
    return element


def _scale_width(scale: Scale) -> float:
    """Return the room that the ticks of a vertical axis and their texts need."""
    return TICK + PAD + _largest_width(scale.texts) + PAD


class Frames:
    """The grid, ticks and labels of a figure with one pair of axes and perhaps a colour bar.

    Making them moves the figure's axes, and turns Matplotlib's own ticks off. First ask `supports`.
    """

    def __init__(self, figure: Figure, renderer: FastRenderer) -> None:
        self._font_size = float(rcParams["font.size"])
        self._width, self._height = 72 * figure.get_size_inches()
        ax, *bars = figure.axes
        self._has_axes = ax.axison
        self._has_left_spine = ax.spines["left"].get_visible()
        self._x, self._y = _scale(ax.xaxis), _scale(ax.yaxis)
        self._bar = _scale(bars[0].yaxis) if bars else None
        self._left, self._top, self._right, self._bottom = self._lay_out(ax, renderer)
        self._place(ax, self._left, self._right)
        for bar in bars:
            bar.set_box_aspect(None)
            self._place(bar, self._right + BAR_GAP, self._right + BAR_GAP + BAR_WIDTH)

    @staticmethod
    def supports(figure: Figure) -> bool:
        """Tell whether a figure is simple enough. A plug-in method may draw anything."""
        first, *others = figure.axes
        axes = [first.xaxis, first.yaxis, *(other.yaxis for other in others)]
        return (
            [other.get_label() for other in others] in ([], ["<colorbar>"])
            and not any(bar.patches for bar in others)  # A bar with pointed ends places itself.
            and not (first.child_axes or first.get_title() or first.spines["top"].get_visible())
            and not any("mathdefault" in axis.get_major_formatter()(10, 0) for axis in axes)
        )

    def _lay_out(self, ax: Axes, renderer: FastRenderer) -> tuple[float, float, float, float]:
        """Return the left, top, right and bottom of the axes, measured from the top left."""
        line = 1.2 * self._font_size
        left = bottom = EDGE
        if self._has_axes:
            left += _scale_width(self._y) + line
            bottom += TICK + 2 * (PAD + line)
        right = EDGE + _largest_width(self._x.texts[-1:]) / 2
        if self._bar:
            right = EDGE + BAR_GAP + BAR_WIDTH + _scale_width(self._bar) + line
        top = EDGE + line / 2 + (line if ax.get_title("left") else 0)
        if legend := ax.get_legend():  # It stands above the axes, and must not leave the figure.
            box = legend.get_window_extent(renderer)
            top += box.height
            excess = left + box.width + EDGE - self._width
            if excess > 0:
                shift = min(excess, left - EDGE) / (self._width - left - right)
                legend.set_bbox_to_anchor((-shift, 1))
        return left, min(top, self._height / 2), self._width - right, self._height - bottom

    def _place(self, ax: Axes, left: float, right: float) -> None:
        """Move the axes or the colour bar to lie between these edges, and hide its ticks."""
        width, height = (right - left) / self._width, (self._bottom - self._top) / self._height
        ax.set_position((left / self._width, 1 - self._bottom / self._height, width, height))
        ax.set_axis_off()

    def _xs(self, shares: Floats) -> Floats:
        return self._left + shares * (self._right - self._left)

    def _ys(self, shares: Floats) -> Floats:
        return self._bottom - shares * (self._bottom - self._top)

    def grid(self) -> Iterator[Element]:
        """Yield the grid, which lies behind the data."""
        width, height = self._right - self._left, self._bottom - self._top
        lines = []
        if self._has_axes and self._x.has_grid:
            lines += [(x, self._top, "v", height) for x in self._xs(self._x.major)]
        if self._has_axes and self._y.has_grid:
            lines += [(self._left, y, "h", width) for y in self._ys(self._y.major)]
        return _path(lines, f"stroke: {GREY}; opacity: 0.25; stroke-width: 0.6")

    def _vertical_scale(self, scale: Scale, x: float, side: int) -> Iterator[Element]:
        """Yield the ticks and texts of a vertical axis. `side` is -1 for left, and 1 for right."""
        ys = self._ys(scale.major)
        ticks = [(x, y, "h", side * TICK) for y in ys] if scale.has_tick_marks else []
        ticks += [(x, y, "h", side * MINOR_TICK) for y in self._ys(scale.minor)]
        yield from _path(ticks, _AXIS_STYLE)
        anchor = "end" if side < 0 else "start"
        for y, text in zip(ys, scale.texts, strict=True):
            yield _text(text, x + side * (TICK + PAD), y + 0.36 * self._font_size, anchor)
        baseline = x + side * _scale_width(scale) + self._font_size * (-0.25 if side < 0 else 0.8)
        yield _text(scale.label, baseline, (self._top + self._bottom) / 2, "middle", vertical=True)

    def _horizontal_scale(self) -> Iterator[Element]:
        """Yield the lines of the axes, and the ticks and texts of the horizontal axis."""
        left, top, right, bottom = self._left, self._top, self._right, self._bottom
        xs = self._xs(self._x.major)
        lines = [(left, bottom, "h", right - left), *((x, bottom, "v", TICK) for x in xs)]
        if self._has_left_spine:
            lines.append((left, top, "v", bottom - top))
        lines += [(x, bottom, "v", MINOR_TICK) for x in self._xs(self._x.minor)]
        yield from _path(lines, _AXIS_STYLE)
        baseline = bottom + TICK + PAD + 0.8 * self._font_size
        for x, text in zip(xs, self._x.texts, strict=True):
            yield _text(text, x, baseline, "middle")
        label_baseline = baseline + PAD + 1.1 * self._font_size
        yield _text(self._x.label, (left + right) / 2, label_baseline, "middle")

    def scales(self) -> Element:
        """Return all ticks and texts as one group, which lies in front of the data."""
        group = Element("g", style=f"font: {self._font_size}px 'DejaVu Sans', sans-serif")
        if self._has_axes:
            group.extend(self._horizontal_scale())
            group.extend(self._vertical_scale(self._y, self._left, -1))
        if self._bar:
            group.extend(self._vertical_scale(self._bar, self._right + BAR_GAP + BAR_WIDTH, 1))
        return group
