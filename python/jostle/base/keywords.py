"""Messages are written for the command line. In Python their flags become keywords.

A message also holds users' text, such as a path or a column's name, which may look like a flag and
must stay as it is. So a flag is reworded only where jostle's own sentences put one, outside
quotation marks, and outside every name that the call is known to involve.
"""

import re
from collections.abc import Iterable

# Of the flags that messages name, those whose keyword is another than their own.
_RENAMED = {"trip": "trips", "format": "figure_format"}
# The words that lead up to a flag in a sentence, as punctuation does too.
_LEADS = """
    a add also although an and another as because but by check choose different drop fit fits
    follow follows for from give given if in is larger need needs nor omit one only or own pass set
    since smaller than that the though try under unless use what when whatever while with without
    your
"""
_AFTER_LEAD = re.compile(rf"(?:^|\(|[,.:;)] |(?<![^\s(])(?i:{'|'.join(_LEADS.split())}) )\Z")
_LONGEST_LEAD = 12  # characters

_WORD = (
    r"(?:included|removed|dmy|mdy|ios|android|m?m/s2|mg|g|deg/s|rad/s|auto|\d+(?:,\d+)+|'[^']*')"
)
_FLAG = (
    rf"(?<![^\s(])--(?P<flag>[a-z]+(?:-[a-z]+)*)(?![\w./-]*\w)"
    rf"(?: (?P<value>{_WORD}|[\d.]*\d|(?<=methods )[\w,]+|(?<=exclude )\S+/\S+)(?!\w)"
    rf"(?: or (?P<other>{_WORD})(?!\w))?)?"
)
_QUOTATION = r"""(?<!\w)(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")(?!\w)"""
_FLAG_OR_QUOTATION = re.compile(f"{_FLAG}|{_QUOTATION}")
_REST_OF_PATH = re.compile(r"/|\.[A-Za-z]")


def _quoted(value: str) -> str:
    return value if value[0] == "'" or re.fullmatch(r"[\d.]+", value) else f'"{value}"'


def _keyword(found: re.Match[str]) -> str:
    name = _RENAMED.get(found["flag"], found["flag"].replace("-", "_"))
    values = " or ".join(_quoted(value) for value in found.group("value", "other") if value)
    if name == "keep_location" and not values:
        values = "True"
    return f"{name}={values}"


class KeywordWording:
    """Rewords messages. `names` are users' texts that they may hold, such as paths and labels."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._names = {part for name in names if "--" in name for part in name.split("/")}
        # A name that is nothing but a flag cannot be told from that flag by its text.
        self._names = {
            name for name in self._names if "--" in name and not re.fullmatch(r"--[a-z-]*", name)
        }

    def __call__(self, message: str) -> str:
        if "--" not in message:
            return message
        kept = [
            range(*place.span())
            for name in self._names
            if name in message
            for place in re.finditer(re.escape(name), message)
        ]

        def reworded(found: re.Match[str]) -> str:
            start = found.start()
            is_ours = (
                found["flag"]
                and _AFTER_LEAD.search(message, max(start - _LONGEST_LEAD, 0), start)
                and not _REST_OF_PATH.match(message, found.end())
                and not any(start in span for span in kept)
            )
            return _keyword(found) if is_ours else found[0]

        return _FLAG_OR_QUOTATION.sub(reworded, message)


def with_keywords(message: str) -> str:
    """
    >>> with_keywords("give --date-order dmy or mdy, or --rate 50; check --units")
    'give date_order="dmy" or "mdy", or rate=50; check units='
    >>> with_keywords("a --b.csv: use --methods steps,days with --keep-location.")
    'a --b.csv: use methods="steps,days" with keep_location=True.'
    >>> with_keywords("Bus --rate 5/ride.csv has no column 'x or --rate 5'; give --rate 5")
    "Bus --rate 5/ride.csv has no column 'x or --rate 5'; give rate=5"
    """
    return KeywordWording()(message)
