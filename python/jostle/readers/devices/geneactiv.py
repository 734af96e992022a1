"""GENEActiv's .bin, which is text: a header of named lines, and then pages of samples."""

import re

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.errors import InputError
from jostle.readers.devices.device import Calibration, Decoded, Device, diagonal
from jostle.readers.devices.fields import Fields
from jostle.readers.devices.source import Source
from jostle.readers.infer.evidence import Evidence
from jostle.trip import MOST_SAMPLES

LONGEST_HEADER = 1 << 16  # bytes
PAGE = 300  # samples
_RATE = "Measurement Frequency"
_START = re.compile(rb"(\xef\xbb\xbf)?\s*Device Identity\s*\nDevice [\w ]+:")
_FIRST_PAGE = re.compile(rb"^Recorded Data\r?$", re.MULTILINE)


def true_rate(written: float) -> float:
    """A page lasts whole tenths of a second, and the header rounds the rate that this gives.

    >>> true_rate(85.7) == 600 / 7, true_rate(66.7) == 200 / 3, true_rate(70)
    (True, True, 70)
    """
    exact = PAGE * 10 / max(1, round(PAGE * 10 / written))
    return exact if written % 1 and abs(exact - written) < 0.05 else written


def _calibration(header: Fields) -> Calibration:
    gains = [header.required(f"{axis} gain", 1e3, 1e6) for axis in "xyz"]
    offsets = [header.required(f"{axis} offset", -1e6, 1e6) for axis in "xyz"]
    return Calibration(diagonal(*(100 / gain for gain in gains)), tuple(o / 100 for o in offsets))


def _decode(source: Source) -> Decoded:
    head = source.start(LONGEST_HEADER)
    if not (page := _FIRST_PAGE.search(head)):
        raise InputError("it holds no samples")
    header = Fields(head[: page.start()], "its header")
    calibration = _calibration(header)
    stated, paged = header.required(_RATE, 1, 5000), Fields(head[page.start() :], "").number(_RATE)
    rate = true_rate(paged if paged and 1 <= paged <= 5000 else stated)
    flags = []
    if abs(rate - stated) > 0.1:
        flags.append(Flag.of(Finding.RATE_AGAINST_HEADER, rate=rate, stated=stated))
    log = _core.decode_geneactiv(source.pieces(page.start()), MOST_SAMPLES, rate)
    promised, pages = header.number("Number of Pages") or 0, -(-log.stored // PAGE)
    if pages + log.damaged < promised:
        flags.append(Flag.of(Finding.PAGES_MISSING, pages=pages, promised=promised))
    return Decoded(
        log,
        f"GENEActiv {header.word('Device Type').removeprefix('GENEActiv')}".strip(),
        "page",
        Evidence("counts", "the gains and offsets in its header"),
        Evidence(f"{rate:.5g} Hz from the start of each page", "the pages' times"),
        calibration,
        header.utc_offset("Time Zone"),
        flags=tuple(flags),
    )


def _recognises(source: Source) -> bool:
    return bool(_START.match(source.head))


DEVICE = Device("GENEActiv", ".bin", _recognises, lambda source: source.size // 12, _decode)
