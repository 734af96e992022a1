"""This module reads a logger's header, which has lines of the form "Name: value".

A field is read only when it is asked for by name, so the wearer's details are never read.
"""

import re
from typing import NamedTuple

from jostle.errors import InputError

LARGEST_OFFSET = 15 * 3600  # s


def utc_offset_in(text: str) -> int | None:
    """Return the offset from UTC that the text states, in seconds, or None if it states none.

    >>> [utc_offset_in(text) for text in ("GMT -03:30", "02:00:00", "GMT+1", "GMT", "", "+99")]
    [-12600, 7200, 3600, 0, None, None]
    """
    if text in ("GMT", "UTC"):
        return 0
    if match := re.fullmatch(r"(?:GMT|UTC)? *([+-]?)(\d\d?)(?::?(\d\d)(?::00)?)?", text):
        sign, hours, minutes = match.groups("0")
        seconds = int(hours) * 3600 + int(minutes) * 60
        if seconds <= LARGEST_OFFSET:
            return -seconds if sign == "-" else seconds
    return None


class Fields(NamedTuple):
    """The `lines` of a header. `where` names the header in messages."""

    lines: bytes
    where: str

    def _text(self, name: str) -> str:
        match = re.search(rb"^(?:\xef\xbb\xbf)?%b:(.*)" % name.encode(), self.lines, re.MULTILINE)
        return match[1].decode("latin-1").strip(" \t\r\0") if match else ""

    def word(self, name: str) -> str:
        """Return the field if it is one short word, and an empty text otherwise."""
        text = self._text(name)
        return text if re.fullmatch(r"[\w.+-]{1,20}", text, re.ASCII) else ""

    def number(self, name: str) -> float | None:
        """Return the field as a number, or None. It may have a decimal point or a decimal comma."""
        match = re.fullmatch(r"([+-]?\d{1,20}(?:[.,]\d+)?) *(?:Hz)?", self._text(name))
        return float(match[1].replace(",", ".")) if match else None

    def required(self, name: str, low: float, high: float) -> float:
        """Return the field as a number from `low` to `high`, or refuse the file."""
        value = self.number(name)
        if value is None or not low <= value <= high:
            raise InputError(f"{self.where} gives no usable {name}")
        return value

    def utc_offset(self, name: str) -> int | None:
        """Return the field as an offset from UTC in seconds, or None."""
        return utc_offset_in(self._text(name))
