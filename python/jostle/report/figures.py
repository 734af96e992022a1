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
from jostle.engine.processes import map_on_processes
from jostle.report.frames import FastRenderer, Frames
from jostle.storage.output import marked_with, replacing
from jostle.storage.results.reader import Results

WIDTH = 4.4  # inches. On a phone, the text then has nearly its natural size.
MOST_PROCESSES = 8
FEWEST_FIGURES = 3  # A process is started only for this many figures.
MARK = "made by jostle"  # It shows that jostle saved a figure, and may replace it.
_STYLE = {
    "font.size": 9.5,
    "figure.dpi": 72,
    "axes.titley": 1.0,  # Without this, Matplotlib measures everything to place the title.
    "svg.fonttype": "none",
    "svg.hashsalt": "jostle",
    "pdf.fonttype": 42,
}
_LATER_DECIMALS = re.compile(r"(?<=\.\d)\d+")


@dataclass
class PageFigure:
    """A figure on a page. Its `svg` is empty until its `Drawer` has finished."""

    title: str
    caption: str
    svg: Markup = field(default_factory=Markup)


class _Request(NamedTuple):
    """A figure that has yet to be drawn. Its `title` also names the mode or trip."""

    target: PageFigure
    title: str
    height: float  # inches
    plot: Callable[[Axes], object]

    def make_figure(self, layout: Any) -> Figure:
        figure = Figure((WIDTH, self.height), layout=layout)
        self.plot(figure.add_subplot(facecolor="none"))
        return figure


def _inline_attribute(name: str, value: str, prefix: str) -> str:
    """Return the value that an SVG attribute needs inside a page.

    Paths are cut to 0.1 pt. Black becomes the text's colour, which is light in a dark theme. Ids
    and references to them get the `prefix`, because an id must be unique in a page.
    """
    if name == "d":
        path = " ".join(_LATER_DECIMALS.sub("", value).split())
        return path.replace(" L ", "L").replace("M ", "M")
    if name == "style":
        return value.replace("#000000", "currentColor").replace("url(#", f"url(#{prefix}")
    if name in ("href", "clip-path"):
        return value.replace("#", f"#{prefix}").replace("\n", "")
    return prefix + value if name == "id" else value


def _inline_svg(svg: str, prefix: str) -> ElementTree.Element:
    """Parse an SVG file, and remove the namespaces, styles and metadata that a page cannot use."""
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.tail = None
        element[:] = [child for child in element if not child.tag.endswith(("}style", "}metadata"))]
        attributes = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        if element.tag == "g":
            attributes.pop("id", None)
        element.attrib = {
            name: _inline_attribute(name, value, prefix) for name, value in attributes.items()
        }
    return root


def _as_svg(figure: Figure, prefix: str, title: str) -> Markup:
    """Draw a figure as an SVG element, whose ids start with `prefix`."""
    FigureCanvasSVG(figure)
    svg = StringIO()
    renderer: Any = FastRenderer(figure, svg)
    frames = Frames(figure, renderer) if Frames.supports(figure) else None
    if not frames:
        figure.tight_layout()
    figure.patch.set_visible(False)
    width, height = figure.get_size_inches()
    mixed: Any = MixedModeRenderer(figure, width, height, figure.dpi, renderer)
    figure.draw(mixed)  # The mixed renderer is needed because a colour bar is an image.
    renderer.finalize()
    root = _inline_svg(svg.getvalue(), prefix)
    if frames:
        root[:] = [*frames.grid(), *root, frames.scales()]
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": visible(title)}
    return Markup(ElementTree.tostring(root, "unicode"))


class Drawer:
    """A drawer collects requests for figures, and then draws them all on several processes.

    Every figure shows the same `subject`, such as the results. With a `folder`, each is also saved
    there, in the format that `suffix` names.
    """

    def __init__(self, subject: object, folder: Path | None = None, suffix: str = "png") -> None:
        self._subject, self._folder, self._suffix = subject, folder, suffix
        self._requests: list[_Request] = []

    def __call__(
        self,
        plot: Callable[..., Any],
        title: str,
        caption: str,
        *,
        of: str = "",
        height: float = 3.4,
        **options: Any,
    ) -> PageFigure:
        """Request a figure, which `finish` draws by calling ``plot(subject, ax, **options)``.

        `of` names the mode or trip, which the page shows as a heading. `height` is in inches.
        """
        target = PageFigure(title, caption)
        full_title = f"{title}: {of}" if of else title
        plot_on_axes = partial(plot, self._subject, **options)
        self._requests.append(_Request(target, full_title, height, plot_on_axes))
        return target

    def finish(self, threads: int | None = None, progress: bool = False) -> list[Path]:
        """Draw all the requested figures, and return the files that were saved."""
        count = len(self._requests)
        processes = min(thread_count(threads), MOST_PROCESSES, count // FEWEST_FIGURES)
        with (
            map_on_processes(self._draw, count, processes) as outcomes,
            progress_bar("Drawing", count, progress) as advance,
        ):
            for number, svg in outcomes:
                self._requests[number].target.svg = svg
                advance(1)
        return [self._path(self._folder, number) for number in range(count) if self._folder]

    def _draw(self, numbers: Sequence[int]) -> Iterator[Markup]:
        """Yield the SVG of each of these figures. This may run in another process."""
        held = self._subject.held_open() if isinstance(self._subject, Results) else nullcontext()
        with held, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # The browser has its own fonts.
            for number in numbers:
                request = self._requests[number]
                if self._folder:
                    self._save(request, self._path(self._folder, number))
                yield _as_svg(request.make_figure(None), f"f{number + 1}-", request.title)

    def _path(self, folder: Path, number: int) -> Path:
        stem = re.sub(r"\W+", "-", self._requests[number].title.lower()).strip("-")[:60]
        return folder / f"{number + 1:02}-{stem}.{self._suffix}"

    def _save(self, request: _Request, path: Path) -> None:
        figure = request.make_figure("constrained")
        key = "Software" if self._suffix == "png" else "Creator"
        figure.suptitle(visible(request.title, 56), fontsize="medium", parse_math=False)
        with replacing(path, "a figure", marked_with(MARK.encode())) as draft:
            figure.savefig(draft, format=self._suffix, dpi=200, metadata={key: MARK})
