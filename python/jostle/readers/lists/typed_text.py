"""This module decodes a small file that someone typed, in which names must stay exact."""

import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from jostle.errors import InputError
from jostle.readers.parse.decoding import utf8_chunks

# Western words mix ASCII and accented letters. Other scripts, misread as Western, have no ASCII.
_OTHER_SCRIPT = re.compile(r"\ufffd|(?<![A-Za-z\x80-\uffff])[^\0-\x7f]{3,}(?![A-Za-z\x80-\uffff])")


class TypedText(NamedTuple):
    """A file's text. `guessed` says that it is not Unicode, so its code page was guessed."""

    path: Path
    text: str
    guessed: bool

    def doubts(self, names: Iterable[str]) -> Iterator[str]:
        """Yield a warning if the spelling of any of `names` depends on the guessed code page.

        The names come from the text. Raise InputError if one shows that the guess was wrong.
        """
        unsure = [name for name in names if self.guessed and not name.isascii()]
        if garbled := next(filter(_OTHER_SCRIPT.search, unsure), None):
            raise InputError(
                f"it is in a code page that is not Western Europe's, so a name reads {garbled!r}; "
                "save it as UTF-8"
            )
        if unsure:
            examples = ", ".join(map(repr, list(dict.fromkeys(unsure))[:5]))
            yield (
                f"{self.path} is not UTF-8, and was read as Windows-1252; if {examples} is not "
                "what you wrote, save it as UTF-8"
            )


def read_typed(path: Path) -> TypedText:
    """Read a file in UTF-8, UTF-16 or UTF-32, or else in Windows-1252."""
    raw = path.read_bytes()
    text = b"".join(utf8_chunks(lambda: io.BytesIO(raw))).decode(errors="replace")
    is_utf16_or_32 = b"\0" in raw
    is_utf8 = raw.decode(errors="ignore").encode() == raw
    return TypedText(path, text, guessed=not (is_utf8 or is_utf16_or_32))
