"""Puts the report together."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from jostle.arguments.public import public
from jostle.base.naming import counted, spoken_duration, visible
from jostle.base.rules import checked, one_of
from jostle.errors import warn
from jostle.methods import offered
from jostle.report.blocks import Listing, Section
from jostle.report.common import comparison, doubts, modes
from jostle.report.contents import Page
from jostle.report.figures import Drawer
from jostle.signal.quality import model_labels_note
from jostle.storage.output import check_replaceable, marked_with, replacing
from jostle.storage.results.reader import Results, as_results
from jostle.storage.suffixes import slips

LONGEST_TEXT = 600  # characters in a cell
_MARK = b'<meta name="generator" content="jostle">'


def _method_sections(page: Page) -> Iterator[Section]:
    for method in page.results.methods:
        for show in offered([method], "view", "show"):
            if section := show(page):
                section.paragraphs += [
                    f"Skipped for {counted(trips, 'trip')}: {reason}."
                    for reason, trips in page.results.skipped(method).items()
                ]
                yield section


def _groups(results: Results, count: int) -> str:
    if results.grouped_by == "mode":
        return counted(count, "mode")
    return f"{counted(count, 'group')} by {results.grouped_by}, which takes the place of the mode"


def _settings(results: Results) -> Section:
    rows = [
        [name, ", ".join(map(str, value)) if isinstance(value, list) else str(value)]
        for name, value in results.settings.items()
        if value not in (None, [], {})
    ]
    text = f"From {results.path.name}, computed by jostle {results.version}."
    return Section(
        "Settings",
        [text],
        listings=[Listing("Every setting used", ["Setting", "Value"], rows, notes=1, folded=True)],
    )


def _cell(text: str) -> str:
    return "\n".join(visible(line, LONGEST_TEXT) for line in text.split("\n")[:20])


def _options(text: str) -> Markup:
    """A browser would break the line between an option's hyphens."""
    return Markup(re.sub(r" (--[a-z-]+)", r" <code>\1</code>", str(escape(text))))


def _sections(page: Page) -> list[Section]:
    results = page.results
    page.facts += [
        f"{counted(len(results.labels), 'trip')} in {_groups(results, len(page.modes['name']))}",
        f"{len(results.refused):,} refused",
        f"{spoken_duration(page.modes['duration'].sum())} recorded",
    ]
    of_methods = list(_method_sections(page))
    page.cautions += filter(None, [model_labels_note(results.accounts)])
    sections = [comparison(page), modes(page), doubts(page), *of_methods, _settings(results)]
    return sorted(sections, key=lambda section: not section.leads)


def check_page(path: Path) -> None:
    """Before the work of drawing."""
    check_replaceable(path, "a report", marked_with(_MARK))


def write_page(
    path: Path,
    title: str,
    facts: list[str],
    findings: list[str],
    sections: list[Section],
    cautions: Sequence[str] = (),
) -> Path:
    templates = Environment(
        loader=PackageLoader("jostle.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(cell=_cell, options=_options)
    html = templates.get_template("page.html").render(
        title=title, facts=facts, findings=findings, cautions=cautions, sections=sections
    )
    for slip in slips(path, "HTML"):
        warn(slip)
    with replacing(path, "a report", marked_with(_MARK)) as draft:
        draft.write_bytes(html.encode("utf-8", "backslashreplace"))
    return path


@public
def write_report(
    results: Results | str | os.PathLike[str],
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    trips: Iterable[int | str] = (),
    figures: str | os.PathLike[str] | None = None,
    figure_format: str = "png",
    threads: int | None = None,
    progress: bool = False,
) -> list[Path]:
    """Writes one self-contained HTML page, and returns the files written.

    `trips` are shown in detail, by default a few of each mode. With `figures`, each figure is
    also saved in that folder as "png", "svg" or "pdf". A program that runs no other thread draws
    on `threads` processes, by default one for each processor.
    """
    opened = as_results(results)
    suffix = checked("figure_format", one_of("png", "svg", "pdf"), figure_format)
    wanted = [opened.trip_index(trip) for trip in ([trips] if isinstance(trips, str) else trips)]
    draw = Drawer(opened, None if figures is None else Path(figures), suffix)
    check_page(path := Path(path))
    with opened.held_open():
        page = Page(opened, wanted, draw)
        sections = _sections(page)
    saved = draw.finish(threads, progress)
    write_page(path, title or page.title, page.facts, page.findings, sections, page.cautions)
    return [path, *saved]
