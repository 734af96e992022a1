"""Rewords messages for a caller in Python, so that the command's options become keywords.

A message also holds the user's text, such as a path or a column's name, which may look like an
option and must stay as it is. So an option is reworded only where jostle's own sentences put one,
outside quotation marks, and outside every name that the call is known to involve.
"""

import re
from collections.abc import Iterable

# These options have a keyword that differs from their name.
_RENAMED = {"trip": "trips", "format": "figure_format"}
# In jostle's own sentences, an option follows one of these words or a punctuation mark.
_LEADS = """
    a add also although an and another as because but by check choose different drop fit fits
    follow follows for from give given if in is larger need needs nor omit one only or own pass set
    since smaller than that the though try under unless use what when whatever while with without
    your
"""
# The patterns are compiled only when a message has an option, which keeps the start quick.
_AFTER_LEAD = rf"(?:^|\(|[,.:;)] |(?<![^\s(])(?i:{'|'.join(_LEADS.split())}) )\Z"
_LONGEST_LEAD = 12  # characters

_VALUE = (
    r"(?:included|removed|dmy|mdy|ios|android|m?m/s2|mg|g|deg/s|rad/s|auto|\d+(?:,\d+)+|'[^']*')"
)
_OPTION = (
    rf"(?<![^\s(])--(?P<option>[a-z]+(?:-[a-z]+)*)(?![\w./-]*\w)"
    rf"(?: (?P<value>{_VALUE}|[\d.]*\d|(?<=methods )[\w,]+|(?<=exclude )\S+/\S+)(?!\w)"
    rf"(?: or (?P<other>{_VALUE})(?!\w))?)?"
)
_QUOTATION = r"""(?<!\w)(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")(?!\w)"""
_OPTION_OR_QUOTATION = f"{_OPTION}|{_QUOTATION}"
_REST_OF_PATH = r"/|\.[A-Za-z]"


def _as_literal(value: str) -> str:
    """Put an option's value in quotation marks, unless it has them or is a number."""
    return value if value[0] == "'" or re.fullmatch(r"[\d.]+", value) else f'"{value}"'


def _as_keyword(match: re.Match[str]) -> str:
    name = _RENAMED.get(match["option"], match["option"].replace("-", "_"))
    values = " or ".join(_as_literal(value) for value in match.group("value", "other") if value)
    if name == "keep_location" and not values:
        values = "True"
    return f"{name}={values}"


class KeywordWording:
    """Rewords messages. `names` are the user's texts that they may hold, such as paths.

    >>> reword = KeywordWording()
    >>> reword("give --date-order dmy or mdy, or --rate 50; check --units")
    'give date_order="dmy" or "mdy", or rate=50; check units='
    >>> reword("a --b.csv: use --methods steps,days with --keep-location.")
    'a --b.csv: use methods="steps,days" with keep_location=True.'
    >>> reword("Bus --rate 5/ride.csv has no column 'x or --rate 5'; give --rate 5")
    "Bus --rate 5/ride.csv has no column 'x or --rate 5'; give rate=5"
    """

    def __init__(self, names: Iterable[str] = ()) -> None:
        parts = {part for name in names if "--" in name for part in name.split("/")}
        # A name that is nothing but an option cannot be told from that option by its text.
        self._names = {
            part for part in parts if "--" in part and not re.fullmatch(r"--[a-z-]*", part)
        }

    def __call__(self, message: str) -> str:
        if "--" not in message:
            return message
        name_spans = [
            range(*place.span())
            for name in self._names
            if name in message
            for place in re.finditer(re.escape(name), message)
        ]

        def reword(match: re.Match[str]) -> str:
            start = match.start()
            is_option = (
                match["option"]
                and re.compile(_AFTER_LEAD).search(message, max(start - _LONGEST_LEAD, 0), start)
                and not re.compile(_REST_OF_PATH).match(message, match.end())
                and not any(start in span for span in name_spans)
            )
            return _as_keyword(match) if is_option else match[0]

        return re.sub(_OPTION_OR_QUOTATION, reword, message)
