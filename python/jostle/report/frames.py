"""Lays a figure out and writes its axes as SVG, so that Matplotlib has only the data to draw.

Its own layout and ticks take three quarters of a figure's time. The places and texts of the ticks
are still its locators' and formatters'.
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

# In points, which are the SVG's units.
EDGE, TICK, MINOR_TICK, PAD, BAR, BAR_GAP = 3.0, 3.5, 2.0, 3.5, 7.0, 10.0


class Scale(NamedTuple):
    """One axis. Its ticks are shares of its length."""

    major: Floats
    minor: Floats
    texts: list[str]
    label: str
    grid: bool
    marked: bool


@cache
def _letter_width(letter: str) -> float:
    font = FontProperties(size=100)
    wide, bare = (
        text_to_path.get_text_width_height_descent(text, font, False)[0]
        for text in (f"|{letter}|", "||")
    )
    return float(wide - bare) / 100


def _width(texts: list[str]) -> float:
    return float(
        rcParams["font.size"] * max((sum(map(_letter_width, t)) for t in texts), default=0)
    )


class Writer(RendererSVG):
    """Adds up letters' widths. The browser sets the text in its own font anyway."""

    def __init__(self, figure: Figure, svg: StringIO) -> None:
        nothing = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        width, height = 72 * figure.get_size_inches()
        super().__init__(width, height, svg, None, figure.dpi, metadata=nothing)  # type: ignore[no-untyped-call]

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: bool | Literal["TeX"]
    ) -> tuple[float, float, float]:
        if ismath:
            return text_to_path.get_text_width_height_descent(s, prop, ismath)
        size = prop.get_size_in_points()
        return size * sum(map(_letter_width, s)), 0.97 * size, 0.21 * size


def _scale(axis: Axis) -> Scale:
    transform = axis.get_transform()
    low, high = transform.transform(np.array(axis.get_view_interval(), float))

    def shares(ticks: object) -> Floats:
        return np.asarray((transform.transform(np.array(ticks, float)) - low) / (high - low))

    ticks, formatter = axis.get_majorticklocs(), axis.get_major_formatter()
    texts = np.array(formatter.format_ticks(list(ticks)), object)
    major, minor = shares(ticks), shares(axis.get_minorticklocs())
    shown, own = np.abs(major - 0.5) < 0.5001, axis.get_tick_params()
    label = " ".join(filter(None, [axis.get_label_text(), formatter.get_offset()]))
    return Scale(
        major[shown],
        minor[np.abs(minor - 0.5) < 0.5001],
        texts[shown].tolist(),
        label,
        bool(own.get("gridOn")),
        own.get("length") != 0,
    )


def _path(lines: list[tuple[float, float, str, float]], style: str) -> Iterator[Element]:
    """Each line is a start, "h" or "v", and a length."""
    if lines:
        steps = "".join(f"M{x:.1f} {y:.1f}{way}{length:.1f}" for x, y, way, length in lines)
        yield Element("path", d=steps, style=f"fill: none; {style}")


def _text(text: str, x: float, y: float, anchor: str, upright: bool = False) -> Element:
    element = Element("text", {"x": f"{x:.1f}", "y": f"{y:.1f}", "text-anchor": anchor})
    if upright:
        element.set("transform", f"rotate(-90 {x:.1f} {y:.1f})")
    element.text = text
    return element


class Frames:
    """Of one set of axes, with perhaps a colour bar. Changes the figure, which must `fit`."""

    def __init__(self, figure: Figure, writer: Writer) -> None:
        self._size = float(rcParams["font.size"])
        self._width, self._height = 72 * figure.get_size_inches()
        ax, *bars = figure.axes
        self._ax, self._framed = ax, ax.axison
        self._x, self._y = _scale(ax.xaxis), _scale(ax.yaxis)
        self._bar = _scale(bars[0].yaxis) if bars else None
        self._box = self._margins(ax, writer)
        self._place(ax, *self._box)
        for bar in bars:
            bar.set_box_aspect(None)
            self._place(bar, self._box[2] + BAR_GAP, self._box[1], self._box[2] + BAR_GAP + BAR)

    @staticmethod
    def fit(figure: Figure) -> bool:
        """A method from outside jostle may draw anything."""
        first, *others = figure.axes
        axes = [first.xaxis, first.yaxis, *(each.yaxis for each in others)]
        return (
            [each.get_label() for each in others] in ([], ["<colorbar>"])
            and not any(each.patches for each in others)  # a pointed bar places itself
            and not (first.child_axes or first.get_title() or first.spines["top"].get_visible())
            and not any("mathdefault" in each.get_major_formatter()(10, 0) for each in axes)
        )

    def _beside(self, scale: Scale) -> float:
        """The room of an upright axis's ticks and their texts."""
        return TICK + PAD + _width(scale.texts) + PAD

    def _margins(self, ax: Axes, writer: Writer) -> tuple[float, float, float, float]:
        """The left, top, right and bottom of the axes, from the top left."""
        line = 1.2 * self._size
        left = EDGE + (self._beside(self._y) + line) * self._framed
        bottom = EDGE + (TICK + 2 * (PAD + line)) * self._framed
        right = EDGE + _width(self._x.texts[-1:]) / 2
        if self._bar:
            right = EDGE + BAR_GAP + BAR + self._beside(self._bar) + line
        top = EDGE + line / 2 + line * bool(ax.get_title("left"))
        if legend := ax.get_legend():  # it stands on the axes, and must not run off the figure
            box = legend.get_window_extent(writer)
            top += box.height
            if (excess := left + box.width + EDGE - self._width) > 0:
                shift = min(excess, left - EDGE) / (self._width - left - right)
                legend.set_bbox_to_anchor((-shift, 1))
        return left, min(top, self._height / 2), self._width - right, self._height - bottom

    def _place(self, ax: Axes, left: float, top: float, right: float, bottom: float = 0) -> None:
        bottom = bottom or self._box[3]
        corner = left / self._width, 1 - bottom / self._height
        ax.set_position((*corner, (right - left) / self._width, (bottom - top) / self._height))
        ax.set_axis_off()

    def _places(self, across: Floats, up: Floats) -> tuple[Floats, Floats]:
        left, top, right, bottom = self._box
        return left + across * (right - left), bottom - up * (bottom - top)

    def grid(self) -> Iterator[Element]:
        left, top, right, bottom = self._box
        xs, ys = self._places(self._x.major, self._y.major)
        lines = [(x, top, "v", bottom - top) for x in xs] * self._x.grid
        lines += [(left, y, "h", right - left) for y in ys] * self._y.grid
        return _path(lines * self._framed, f"stroke: {GREY}; opacity: 0.25; stroke-width: 0.6")

    def _upright(self, scale: Scale, at: float, side: int) -> Iterator[Element]:
        ys, minor = (self._places(each, each)[1] for each in (scale.major, scale.minor))
        ticks = [(at, y, "h", side * TICK) for y in ys] * scale.marked
        yield from _path(ticks + [(at, y, "h", side * MINOR_TICK) for y in minor], _INK)
        for y, text in zip(ys, scale.texts, strict=True):
            anchor = "end" if side < 0 else "start"
            yield _text(text, at + side * (TICK + PAD), y + 0.36 * self._size, anchor)
        foot = at + side * self._beside(scale) + self._size * (-0.25 if side < 0 else 0.8)
        yield _text(scale.label, foot, (self._box[1] + self._box[3]) / 2, "middle", True)

    def _axes(self) -> Iterator[Element]:
        left, top, right, bottom = self._box
        xs, minor = (self._places(each, each)[0] for each in (self._x.major, self._x.minor))
        lines = [(left, bottom, "h", right - left), *((x, bottom, "v", TICK) for x in xs)]
        lines += [(left, top, "v", bottom - top)] * self._ax.spines["left"].get_visible()
        yield from _path(lines + [(x, bottom, "v", MINOR_TICK) for x in minor], _INK)
        foot = bottom + TICK + PAD + 0.8 * self._size
        for x, text in zip(xs, self._x.texts, strict=True):
            yield _text(text, x, foot, "middle")
        yield _text(self._x.label, (left + right) / 2, foot + PAD + 1.1 * self._size, "middle")
        yield from self._upright(self._y, left, -1)

    def scales(self) -> Element:
        group = Element("g", style=f"font: {self._size}px 'DejaVu Sans', sans-serif")
        group.extend(self._axes() if self._framed else ())
        group.extend(self._upright(self._bar, self._box[2] + BAR_GAP + BAR, 1) if self._bar else ())
        return group


_INK = "stroke: currentColor; stroke-width: 0.8"
