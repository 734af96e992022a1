"""Notices an output whose name promises another kind of file."""

from pathlib import Path

# What each extension holds, and the command that writes such a file.
_KINDS = {
    **dict.fromkeys((".h5", ".hdf5"), ("HDF5", "analyze")),
    **dict.fromkeys((".html", ".htm"), ("HTML", "report")),
    ".csv": ("CSV", "export"),
    **dict.fromkeys((".tsv", ".xlsx", ".xls", ".json", ".geojson", ".parquet"), ("", "export")),
    **dict.fromkeys((".pdf", ".png", ".svg", ".jpg", ".docx", ".zip", ".txt"), ("", "")),
}
_USUAL = {"HDF5": "Name it .h5", "HTML": "Name it .html", "CSV": "Name it .csv"}
_GIVES = {"analyze": "results", "report": "a page", "export": "tables"}


def slips(path: Path, kind: str) -> list[str]:
    """`kind` is HDF5, HTML, CSV or a folder.

    >>> slips(Path("report.csv"), "HTML")[0]
    'report.csv is HTML, although its name ends in .csv. Name it .html; jostle export writes tables'
    """
    promised, command = _KINDS.get(path.suffix.lower(), (kind, ""))
    if promised == kind:
        return []
    advice = _USUAL.get(kind, "Leave the extension out")
    if command and (kind, command) != ("a folder", "export"):
        advice += f"; jostle {command} writes {_GIVES[command]}"
    return [f"{path} is {kind}, although its name ends in {path.suffix}. {advice}"]
