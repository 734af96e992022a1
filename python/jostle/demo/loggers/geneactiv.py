"""Writes a synthetic GENEActiv file (.bin)."""

from datetime import datetime, timedelta

import numpy as np

from jostle.demo.loggers.encoding import START, WEARER, Array, as_counts, offset_text, pack_12_bits

GAINS, OFFSETS = (25875, 25734, 25538), (439, -662, -3056)
_HEADER = """Device Identity
Device Unique Serial Code:000000
Device Type:GENEActiv
Device Model:1.1
Device Firmware Version:Ver4.08a date14Jul14
Calibration Date:2020-01-01 00:00:00:000

Device Capabilities
Accelerometer Range:-8 to 8
Accelerometer Resolution:0.0039
Accelerometer Units:g
Light Meter Range:0 to 5000
Light Meter Resolution:5
Light Meter Units:lux
Temperature Sensor Range:0 to 70
Temperature Sensor Resolution:0.1
Temperature Sensor Units:deg. C

Configuration Info
Measurement Frequency:{rate:.3g} Hz
Measurement Period:168 Hours
Start Time:{start}
Time Zone:GMT {zone}

Trial Info
Study Centre:
Study Code:
Investigator ID:
Exercise Type:
Config Operator ID:
Config Time:{start}
Config Notes:
Extract Operator ID:
Extract Time:{start}
Extract Notes:

Subject Info
Device Location Code:left wrist
Subject Code:{wearer}
Date of Birth:1961-07-23
Sex:
Height:
Weight:
Handedness Code:
Subject Notes:{wearer}

Calibration Data
{calibration}Volts:300
Lux:800

Memory Status
Number of Pages:{pages}

"""
_PAGE = """Recorded Data
Device Unique Serial Code:000000
Sequence Number:{}
Page Time:{}
Unassigned:
Temperature:30.0
Battery voltage:4.1000
Device Status:Recording
Measurement Frequency:{:.1f}
{}
"""


def geneactiv_file(
    total: Array, start: datetime = START, rate: float = 100, *, utc_offset: float = 0
) -> bytes:
    """Return the bytes of a .bin, with whole pages of 300 samples. `utc_offset` is in hours."""

    def clock(page: int) -> str:
        return f"{start + timedelta(seconds=page * 300 / rate):%Y-%m-%d %H:%M:%S:%f}"[:-3]

    total = total[: len(total) // 300 * 300]
    counts = as_counts(total * np.array(GAINS, "f4") + np.array(OFFSETS, "f4"), 0.01, 12)
    pages = pack_12_bits(np.pad(counts, ((0, 0), (0, 1))).reshape(-1, 1200))
    header = _HEADER.format(
        rate=rate,
        start=clock(0),
        zone=offset_text(utc_offset, "+"),
        wearer=WEARER,
        calibration="".join(map("{0} gain:{1}\n{0} offset:{2}\n".format, "xyz", GAINS, OFFSETS)),
        pages=len(pages),
    )
    texts = (
        _PAGE.format(number, clock(number), rate, page.tobytes().hex().upper())
        for number, page in enumerate(pages)
    )
    return b"".join(text.replace("\n", "\r\n").encode() for text in (header, *texts))
