"""Puts the sections of a report together, and writes any page as HTML."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from jostle.arguments.public import public
from jostle.base.naming import format_count, format_duration, visible
from jostle.base.rules import checked, one_of
from jostle.errors import warn
from jostle.methods import method_attributes
from jostle.report.blocks import Listing, Section
from jostle.report.common import comparison_section, doubts_section, modes_section
from jostle.report.contents import Page
from jostle.report.figures import Drawer
from jostle.signal.quality import model_labels_note
from jostle.storage.output import check_replaceable, marked_with, replacing
from jostle.storage.results.reader import Results, as_results
from jostle.storage.suffixes import suffix_warnings

LONGEST_TEXT = 600  # characters in a cell
_MARK = b'<meta name="generator" content="jostle">'


def _method_sections(page: Page) -> Iterator[Section]:
    """Yield each method's section, with the reasons why the method skipped any trips."""
    for method in page.results.methods:
        for show in method_attributes([method], "view", "show"):
            if section := show(page):
                for reason, trips in page.results.skipped(method).items():
                    section.paragraphs.append(
                        f"Skipped for {format_count(trips, 'trip')}: {reason}."
                    )
                yield section


def _count_groups(results: Results, count: int) -> str:
    """Write the number of modes, or of the groups that take their place."""
    by = results.grouped_by
    if by == "mode":
        return format_count(count, "mode")
    return f"{format_count(count, 'group')} by {by}, which takes the place of the mode"


def _settings_section(results: Results) -> Section:
    rows = [
        [name, ", ".join(map(str, value)) if isinstance(value, list) else str(value)]
        for name, value in results.settings.items()
        if value not in (None, [], {})
    ]
    text = f"From {results.path.name}, computed by jostle {results.version}."
    listing = Listing("Every setting used", ["Setting", "Value"], rows, notes=1, folded=True)
    return Section("Settings", [text], listings=[listing])


def _limit_text(text: str) -> str:
    """Keep at most 20 lines of a text, shorten long ones, and escape control characters."""
    return "\n".join(visible(line, LONGEST_TEXT) for line in text.split("\n")[:20])


def _mark_options(text: str) -> Markup:
    """Mark the command's options as code, or a browser may break the line at their hyphens."""
    return Markup(re.sub(r" (--[a-z-]+)", r" <code>\1</code>", str(escape(text))))


def _fill(page: Page) -> list[Section]:
    """Let the methods add to the page, and return all its sections in order."""
    results = page.results
    groups = _count_groups(results, len(page.modes["name"]))
    page.facts += [
        f"{format_count(len(results.labels), 'trip')} in {groups}",
        f"{len(results.refused):,} refused",
        f"{format_duration(page.modes['duration'].sum())} recorded",
    ]
    method_sections = list(_method_sections(page))  # They add to the common sections too.
    if note := model_labels_note(results.accounts):
        page.cautions.append(note)
    common = [comparison_section(page), modes_section(page), doubts_section(page)]
    sections = [*common, *method_sections, _settings_section(results)]
    return sorted(sections, key=lambda section: not section.leads)


def write_page(
    path: Path,
    title: str,
    facts: list[str],
    findings: list[str],
    sections: list[Section],
    cautions: Sequence[str] = (),
) -> Path:
    """Write a self-contained HTML page, and return its path. `Page` describes the texts."""
    templates = Environment(
        loader=PackageLoader("jostle.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(cell=_limit_text, options=_mark_options)
    html = templates.get_template("page.html").render(
        title=title, facts=facts, findings=findings, cautions=cautions, sections=sections
    )
    for message in suffix_warnings(path, "HTML"):
        warn(message)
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
    """Write the results as one self-contained HTML page.

    The page starts with the findings. It then compares the modes, lists their trips, the refusals
    and the flags, and has a section for each other method.

    Parameters
    ----------
    results : Results or path-like
        The results of `analyze`, or their file.
    path : path-like
        The HTML file to write.
    title : str, optional
        The title of the page. By default it suits the methods that were run.
    trips : iterable of int or str, default ()
        The trips to show in detail, each as its row or its label MODE/TRIP. By default up to five
        are shown for each method, from different modes where possible.
    figures : path-like, optional
        A folder in which each figure is also saved as a file.
    figure_format : {"png", "svg", "pdf"}, default "png"
        The format of those files.
    threads : int, optional
        The largest number of processes that draw the figures. By default there is one for each
        processor. A program that runs other threads draws in its own process only.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    list of Path
        The page, followed by any figures that were saved.

    Raises
    ------
    InputError
        If `results` is not a results file, or does not hold one of the `trips`.
    OutputError
        If a file cannot be written, or would replace one that jostle did not write.

    References
    ----------
    .. [1] docs/commands.md, "Report", says how much the page shows.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> results = jostle.analyze([synthetic_trip("Bus", 60, seed=0)], "results.h5")
    >>> [path.name for path in jostle.write_report(results, "report.html")]
    ['report.html']
    """
    opened = as_results(results)
    suffix = checked("figure_format", one_of("png", "svg", "pdf"), figure_format)
    wanted = [opened.trip_index(trip) for trip in ([trips] if isinstance(trips, str) else trips)]
    draw = Drawer(opened, None if figures is None else Path(figures), suffix)
    path = Path(path)
    check_replaceable(path, "a report", marked_with(_MARK))  # Refuse before the slow drawing.
    with opened.held_open():
        page = Page(opened, wanted, draw)
        sections = _fill(page)
    saved = draw.finish(threads, progress)
    write_page(path, title or page.title, page.facts, page.findings, sections, page.cautions)
    return [path, *saved]
