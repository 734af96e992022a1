"""Small files that people type, such as settings, whose names must come through exactly."""

import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from jostle.errors import InputError
from jostle.readers.parse.decoding import utf8_chunks

# Western words have plain letters among their accents. Other scripts, read as Western, have none.
_OTHER_SCRIPT = re.compile(r"\ufffd|(?<![A-Za-z\x80-\uffff])[^\0-\x7f]{3,}(?![A-Za-z\x80-\uffff])")


class TypedText(NamedTuple):
    path: Path
    text: str
    guessed: bool  # it is in a code page, and a file does not say which

    def doubts(self, names: Iterable[str]) -> Iterator[str]:
        """A warning if any of `names`, taken from the text, rests on the guess.

        Raises InputError if one shows that the guess was wrong.
        """
        unsure = [name for name in names if self.guessed and not name.isascii()]
        if garbled := next(filter(_OTHER_SCRIPT.search, unsure), None):
            raise InputError(
                f"it is in a code page that is not Western Europe's, so a name reads {garbled!r}; "
                "save it as UTF-8"
            )
        if unsure:
            yield (
                f"{self.path} is not UTF-8, and was read as Windows-1252; if "
                f"{', '.join(map(repr, list(dict.fromkeys(unsure))[:5]))} is not what you wrote, "
                "save it as UTF-8"
            )


def read_typed(path: Path) -> TypedText:
    raw = path.read_bytes()
    text = b"".join(utf8_chunks(lambda: io.BytesIO(raw))).decode(errors="replace")
    wide = b"\0" in raw  # UTF-16 or UTF-32
    return TypedText(path, text, not wide and raw.decode(errors="ignore").encode() != raw)
