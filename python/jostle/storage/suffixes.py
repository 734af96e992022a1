"""This module warns of an output whose extension suggests another kind of file."""

from pathlib import Path

# Each extension has the kind of file that it suggests, and the command that writes such a file.
_KINDS = {
    **dict.fromkeys((".h5", ".hdf5"), ("HDF5", "analyze")),
    **dict.fromkeys((".html", ".htm"), ("HTML", "report")),
    ".csv": ("CSV", "export"),
    **dict.fromkeys((".tsv", ".xlsx", ".xls", ".json", ".geojson", ".parquet"), ("", "export")),
    **dict.fromkeys((".pdf", ".png", ".svg", ".jpg", ".docx", ".zip", ".txt"), ("", "")),
}
_ADVICE = {"HDF5": "Name it .h5", "HTML": "Name it .html", "CSV": "Name it .csv"}
_OUTPUT_OF = {"analyze": "results", "report": "a page", "export": "tables"}


def suffix_warnings(path: Path, kind: str) -> list[str]:
    """Return a warning if the path's extension does not fit what is written there.

    `kind` is "HDF5", "HTML", "CSV" or "a folder".

    >>> suffix_warnings(Path("report.csv"), "HTML")[0]
    'report.csv is HTML, although its name ends in .csv. Name it .html; jostle export writes tables'
    """
    suggested, command = _KINDS.get(path.suffix.lower(), (kind, ""))
    if suggested == kind:
        return []
    advice = _ADVICE.get(kind, "Leave the extension out")
    if command and (kind, command) != ("a folder", "export"):
        advice += f"; jostle {command} writes {_OUTPUT_OF[command]}"
    return [f"{path} is {kind}, although its name ends in {path.suffix}. {advice}"]
