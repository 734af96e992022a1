"""This module reads GENEActiv's .bin file, which is text: a header, and then pages of samples."""

import re
from math import ceil

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.errors import InputError
from jostle.readers.devices.device import CountsToG, Decoded, Device, diagonal
from jostle.readers.devices.fields import Fields
from jostle.readers.devices.source import LoggerFile
from jostle.readers.infer.evidence import Evidence

LONGEST_HEADER = 1 << 16  # bytes
PAGE_SAMPLES = 300
_RATE_FIELD = "Measurement Frequency"
_START = re.compile(rb"(\xef\xbb\xbf)?\s*Device Identity\s*\nDevice [\w ]+:")
_FIRST_PAGE = re.compile(rb"^Recorded Data\r?$", re.MULTILINE)


def true_rate(written: float) -> float:
    """Return the exact rate in Hz, given the rounded rate that is written in the file.

    The duration of a page is a whole number of tenths of a second, which gives the exact rate.

    >>> true_rate(85.7) == 600 / 7, true_rate(66.7) == 200 / 3, true_rate(70)
    (True, True, 70)
    """
    exact = PAGE_SAMPLES * 10 / max(1, round(PAGE_SAMPLES * 10 / written))
    return exact if written % 1 != 0 and abs(exact - written) < 0.05 else written


def _calibration(header: Fields) -> CountsToG:
    """Return the conversion to g. The header's gains and offsets are in hundredths of a count."""
    steps = [100 / header.required(f"{axis} gain", 1e3, 1e6) for axis in "xyz"]
    offsets = [header.required(f"{axis} offset", -1e6, 1e6) / 100 for axis in "xyz"]
    return CountsToG(diagonal(*steps), tuple(offsets))


def _decode(file: LoggerFile, most_samples: int) -> Decoded:
    head = file.first_bytes(LONGEST_HEADER)
    if not (first_page := _FIRST_PAGE.search(head)):
        raise InputError("it holds no samples")
    header = Fields(head[: first_page.start()], "its header")
    scale = _calibration(header)
    header_rate = header.required(_RATE_FIELD, 1, 5000)
    page_rate = Fields(head[first_page.start() :], "").number(_RATE_FIELD)
    rate = true_rate(page_rate if page_rate and 1 <= page_rate <= 5000 else header_rate)
    flags = []
    if abs(rate - header_rate) > 0.1:
        flags.append(Flag.of(Finding.RATE_AGAINST_HEADER, rate=rate, stated=header_rate))
    log = _core.decode_geneactiv(file.chunks(first_page.start()), most_samples, rate)
    pages, promised = ceil(log.stored / PAGE_SAMPLES), header.number("Number of Pages") or 0
    if pages + log.damaged < promised:
        flags.append(Flag.of(Finding.PAGES_MISSING, pages=pages, promised=promised))
    model = f"GENEActiv {header.word('Device Type').removeprefix('GENEActiv')}".strip()
    unit = Evidence("counts", "the gains and offsets in its header")
    clock = Evidence(f"{rate:.5g} Hz from the start of each page", "the pages' times")
    offset = header.utc_offset("Time Zone")
    return Decoded(log, model, "page", unit, clock, scale, offset, flags=flags)


def _recognises(file: LoggerFile) -> bool:
    return bool(_START.match(file.head))


DEVICE = Device("GENEActiv", ".bin", _recognises, lambda file: file.size // 12, _decode)
