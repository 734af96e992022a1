"""Draws figures as SVG that follows the page's colours, and saves them as files."""

import re
import warnings
from collections.abc import Callable
from io import StringIO
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import matplotlib.style
from markupsafe import Markup
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from jostle.base.naming import visible
from jostle.storage.output import marked_with, replacing

WIDTH = 4.4  # inches; on a phone the text is then near its natural size
MARK = "made by jostle"
_STYLE = {
    "font.size": 9.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "jostle",
    "savefig.dpi": 150,
    "pdf.fonttype": 42,
}
_DECIMALS = re.compile(r"(\.\d)\d+")


class Drawn(NamedTuple):
    title: str
    caption: str
    svg: Markup


def _inline(svg: str, prefix: str, title: str) -> Markup:
    """Ids must be unique in a page, black must turn light in the dark, and 0.1 pt is enough."""
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        for child in [child for child in element if child.tag.endswith(("}style", "}metadata"))]:
            element.remove(child)
        attributes = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        for name, value in attributes.items():
            if name == "d":
                attributes[name] = re.sub(r"\s*([A-Za-z])\s*", r"\1", _DECIMALS.sub(r"\1", value))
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
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": visible(title)}
    return Markup(ElementTree.tostring(root, "unicode"))


class Drawer:
    """Draws figures of one `subject`. With a `folder`, each is also saved there."""

    def __init__(
        self, subject: object, folder: Path | None = None, suffix: str = "png", first: int = 0
    ) -> None:
        self._subject, self._folder, self._suffix = subject, folder, suffix
        self._count = first  # of the page's figures
        self.saved: list[Path] = []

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
        self._count += 1
        with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser has its own fonts
            figure, svg = Figure((WIDTH, height), layout="constrained"), StringIO()
            plot(self._subject, figure.add_subplot(facecolor="none"), **options)
            figure.patch.set_visible(False)
            FigureCanvasSVG(figure).print_svg(svg)  # savefig would draw it twice
            full_title = f"{title}: {of}" if of else title
            if self._folder:
                self._save(figure, self._folder, full_title)
        return Drawn(title, caption, _inline(svg.getvalue(), f"f{self._count}-", full_title))

    def _save(self, figure: Figure, folder: Path, title: str) -> None:
        stem = re.sub(r"\W+", "-", title.lower()).strip("-")[:60]
        path = folder / f"{self._count:02}-{stem}.{self._suffix}"
        figure.patch.set_visible(True)
        figure.suptitle(visible(title, 56), fontsize="medium", parse_math=False)
        with replacing(path, "a figure", marked_with(MARK.encode())) as draft:
            figure.savefig(
                draft,
                format=self._suffix,
                dpi=200,
                metadata={"Software" if self._suffix == "png" else "Creator": MARK},
            )
        self.saved.append(path)
