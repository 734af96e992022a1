"""Messages are written for the command line. In Python their flags become keywords."""

import re

# Of the flags that messages name, those whose keyword is another than their own.
_RENAMED = {"trip": "trips", "format": "figure_format"}
_WORD = (
    r"(?:included|removed|dmy|mdy|ios|android|m?m/s2|mg|g|deg/s|rad/s|auto|\d+(?:,\d+)+|'[^']*')"
)
_FLAG = re.compile(
    rf"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w./-]*\w)"
    rf"(?: ({_WORD}|[\d.]*\d|(?<=methods )[\w,]+|(?<=exclude )\S+/\S+)(?!\w)"
    rf"(?: or ({_WORD})(?!\w))?)?"
)


def _quoted(value: str) -> str:
    return value if value[0] == "'" or re.fullmatch(r"[\d.]+", value) else f'"{value}"'


def _keyword(found: re.Match[str]) -> str:
    name = _RENAMED.get(found[1], found[1].replace("-", "_"))
    values = " or ".join(_quoted(value) for value in found.groups()[1:] if value)
    return f"{name}={values or 'True' * (name == 'keep_location')}"


def with_keywords(message: str) -> str:
    """
    >>> with_keywords("give --date-order dmy or mdy, or --rate 50; check --units")
    'give date_order="dmy" or "mdy", or rate=50; check units='
    >>> with_keywords("a --b.csv: use --methods steps,days with --keep-location.")
    'a --b.csv: use methods="steps,days" with keep_location=True.'
    """
    return _FLAG.sub(_keyword, message)
