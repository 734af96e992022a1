"""Draws figures as SVG that follows the page's colours, and saves them as files."""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from io import StringIO
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import matplotlib.style
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from jostle.base.naming import visible
from jostle.base.progress import progress_bar
from jostle.engine.parallel import thread_count
from jostle.engine.processes import shared_out
from jostle.report.frames import Frames, Writer
from jostle.storage.output import marked_with, replacing
from jostle.storage.results.reader import Results

WIDTH = 4.4  # inches; on a phone the text is then near its natural size
MOST_PROCESSES, FEWEST_A_PROCESS = 8, 3  # the latter in figures
MARK = "made by jostle"
_STYLE = {
    "font.size": 9.5,
    "figure.dpi": 72,
    "axes.titley": 1.0,  # else it is found by measuring everything
    "svg.fonttype": "none",
    "svg.hashsalt": "jostle",
    "pdf.fonttype": 42,
}
_DECIMALS = re.compile(r"(?<=\.\d)\d+")


@dataclass
class Drawn:
    title: str
    caption: str
    svg: Markup = field(default_factory=Markup)  # empty until its `Drawer` has finished


class _Order(NamedTuple):
    drawn: Drawn
    title: str  # with the mode or trip
    height: float
    plot: Callable[[Axes], object]

    def plotted(self, layout: Any) -> Figure:
        figure = Figure((WIDTH, self.height), layout=layout)
        self.plot(figure.add_subplot(facecolor="none"))
        return figure


def _inlined(svg: str, prefix: str) -> ElementTree.Element:
    """Ids must be unique in a page, black must turn light in the dark, and 0.1 pt is enough."""
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        for child in [child for child in element if child.tag.endswith(("}style", "}metadata"))]:
            element.remove(child)
        attributes = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        for name, value in attributes.items():
            if name == "d":
                short = " ".join(_DECIMALS.sub("", value).split())
                attributes[name] = short.replace(" L ", "L").replace("M ", "M")
            elif name == "style":
                attributes[name] = value.replace("#000000", "currentColor").replace(
                    "url(#", f"url(#{prefix}"
                )
            elif name in ("id", "href", "clip-path"):
                attributes[name] = (
                    prefix + value
                    if name == "id"
                    else value.replace("#", f"#{prefix}").replace("\n", "")
                )
        if element.tag == "g":
            attributes.pop("id", None)
        element.attrib, element.tail = attributes, None
    return root


def _as_svg(figure: Figure, prefix: str, title: str) -> Markup:
    FigureCanvasSVG(figure)
    writer: Any = Writer(figure, svg := StringIO())
    if not (frames := Frames(figure, writer) if Frames.fit(figure) else None):
        figure.tight_layout()
    figure.patch.set_visible(False)
    width, height = figure.get_size_inches()
    mixed: Any = MixedModeRenderer(figure, width, height, figure.dpi, writer)
    figure.draw(mixed)  # a colour bar is an image
    writer.finalize()
    root = _inlined(svg.getvalue(), prefix)
    if frames:
        root[:] = [*frames.grid(), *root, frames.scales()]
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": visible(title)}
    return Markup(ElementTree.tostring(root, "unicode"))


class Drawer:
    """Takes orders for figures of one `subject`. With a `folder`, each is also saved there."""

    def __init__(self, subject: object, folder: Path | None = None, suffix: str = "png") -> None:
        self._subject, self._folder, self._suffix = subject, folder, suffix
        self._orders: list[_Order] = []

    def __call__(
        self,
        plot: Callable[..., Any],
        title: str,
        caption: str,
        *,
        of: str = "",
        height: float = 3.4,
        **options: Any,
    ) -> Drawn:
        """`of` names the mode or trip, which the page shows as a heading."""
        drawn, bound = Drawn(title, caption), partial(plot, self._subject, **options)
        self._orders.append(_Order(drawn, f"{title}: {of}" if of else title, height, bound))
        return drawn

    def finish(self, threads: int | None = None, progress: bool = False) -> list[Path]:
        """Draws all that was ordered, and returns the files saved."""
        count = len(self._orders)
        processes = min(thread_count(threads), MOST_PROCESSES, count // FEWEST_A_PROCESS)
        with (
            shared_out(self._draw, count, processes) as outcomes,
            progress_bar("Drawing", count, progress) as advance,
        ):
            for number, svg in outcomes:
                self._orders[number].drawn.svg = svg
                advance(1)
        return [self._path(self._folder, number) for number in range(count) if self._folder]

    def _draw(self, numbers: Sequence[int]) -> Iterator[Markup]:
        held = self._subject.held_open() if isinstance(self._subject, Results) else nullcontext()
        with held, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser has its own fonts
            for number in numbers:
                order = self._orders[number]
                if self._folder:
                    self._save(order, self._path(self._folder, number))
                yield _as_svg(order.plotted(None), f"f{number + 1}-", order.title)

    def _path(self, folder: Path, number: int) -> Path:
        stem = re.sub(r"\W+", "-", self._orders[number].title.lower()).strip("-")[:60]
        return folder / f"{number + 1:02}-{stem}.{self._suffix}"

    def _save(self, order: _Order, path: Path) -> None:
        figure, maker = (
            order.plotted("constrained"),
            "Software" if self._suffix == "png" else "Creator",
        )
        figure.suptitle(visible(order.title, 56), fontsize="medium", parse_math=False)
        with replacing(path, "a figure", marked_with(MARK.encode())) as draft:
            figure.savefig(draft, format=self._suffix, dpi=200, metadata={maker: MARK})
