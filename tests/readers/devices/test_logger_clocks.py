"""Loggers' times: pages without fractions, daylight saving, and zones that are given later."""

import json
import re
import struct
from datetime import UTC, datetime
from io import BytesIO
from zipfile import ZIP_STORED, ZipFile

import numpy as np
import pytest

import jostle
from jostle.demo.loggers.actigraph import (
    METADATA,
    actigraph_file,
    actigraph_log,
    actigraph_record,
    actigraph_zip,
)
from jostle.demo.loggers.axivity import axivity_file
from jostle.demo.loggers.geneactiv import geneactiv_file
from support import flags_of, wrist

TOTAL = wrist(6000)
SUMMER = datetime(2024, 4, 1, 9)  # Paris went from UTC+1 to UTC+2 the day before


def without_fractions(contents):
    return re.sub(rb"(Page Time:.*:)\d{3}", rb"\g<1>000", contents)


@pytest.mark.parametrize("rate", [200 / 3, 600 / 7, 40, 500, 1000])
def test_page_times_in_whole_seconds_give_an_even_clock(read, rate):
    exact = read(contents := geneactiv_file(TOTAL, SUMMER, rate).replace(b"1e+03", b"1000"))
    trip = read(without_fractions(contents))
    np.testing.assert_allclose(trip.total.time, np.arange(6000) / rate, atol=1e-9)
    assert (trip.start, trip.quality.flags) == (exact.start, exact.quality.flags)


def test_a_lost_page_stays_a_gap_among_whole_seconds(read):
    start = SUMMER.replace(microsecond=500_000)
    pages = without_fractions(geneactiv_file(TOTAL, start, 200 / 3)).split(b"Recorded Data")
    trip = read(b"Recorded Data".join(pages[:6] + pages[7:]))
    assert trip.start == start.replace(tzinfo=UTC).timestamp()
    expected = np.delete(np.arange(6000), np.s_[1500:1800]) * 0.015
    np.testing.assert_allclose(trip.total.time, expected, atol=1e-9)


def axivity_set_up(when, start=SUMMER):
    contents = bytearray(axivity_file(TOTAL, start))
    day = (when.year - 2000) << 26 | when.month << 22 | when.day << 17
    struct.pack_into("<I", contents, 37, day | when.hour << 12 | when.minute << 6 | when.second)
    return bytes(contents)


@pytest.mark.parametrize(
    ("set_up", "start", "hours"),
    [
        (datetime(2024, 3, 29, 16, 30), SUMMER, 1),
        (datetime(2024, 3, 31, 16, 30), SUMMER, 2),
        (datetime(2024, 10, 25, 12), datetime(2024, 10, 28, 9), 2),
        (datetime(2000, 1, 1), SUMMER, 2),  # the clock had been reset
        (datetime(2024, 12, 1), SUMMER, 2),  # the header was changed after the recording
    ],
)
def test_an_axivity_keeps_the_offset_of_its_set_up(read, set_up, start, hours):
    trip = read(axivity_set_up(set_up, start), timezone="Europe/Paris")
    expected = start.replace(tzinfo=UTC).timestamp() - 3600 * hours
    assert trip.start == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("on_utc", "zone"), [(True, "UTC+09:30"), (False, "UTC-05:00")])
def test_an_actigraph_on_utc_takes_the_wearers_offset(read, on_utc, zone):
    notes = [
        {"MetadataType": "SubjectTimeLog", "UtcOffset": "09:30:00"},
        {"MetadataType": "LocalTimeLog", "UtcOffset": "-05:00:00", "UsedUtc": on_utc},
    ]
    shown = int(SUMMER.replace(tzinfo=UTC).timestamp())
    log = b"".join(actigraph_record(METADATA, shown, json.dumps(note).encode()) for note in notes)
    trip = read(actigraph_zip({"log.bin": log + actigraph_log(TOTAL, SUMMER)}, SUMMER))
    assert (trip.start, trip.timezone) == (shown if on_utc else shown + 5 * 3600, zone)


def dating(inputs, timezone):
    trips = jostle.analyze(inputs, methods="counts", timezone=timezone)["trips"]
    flags = [sorted(each.split(" | ")) for each in trips["flags"]]
    return trips["start"].tolist(), trips["timezone"].tolist(), flags


@pytest.mark.parametrize("first", [None, "Europe/Paris", "UTC", "UTC-03:00"])
def test_a_later_zone_gives_what_the_file_gives_with_that_zone(tmp_path, first):
    (folder := tmp_path / "in").mkdir()
    files = {
        "a.cwa": axivity_set_up(datetime(2024, 3, 29, 16, 30)),
        "b.cwa": axivity_file(TOTAL[::-1], datetime(2024, 3, 31, 2, 30)),  # Paris skipped that hour
        "c.bin": geneactiv_file(TOTAL, SUMMER, utc_offset=1),
        "d.bin": geneactiv_file(TOTAL[::-1], SUMMER).replace(b"Time Zone:", b"Unknown:"),
        "e.gt3x": actigraph_file(TOTAL, SUMMER, utc_offset=9, on_utc=True),
    }
    for name, contents in files.items():
        (folder / name).write_bytes(contents)
    jostle.ingest(folder, archive := tmp_path / "a.h5", timezone=first)
    in_memory = [jostle.read(folder / name, name=name, timezone=first) for name in files]
    for later in ("Asia/Tokyo", "Europe/London"):
        assert dating(archive, later) == dating(in_memory, later) == dating(folder, later)


def test_an_axivity_from_an_older_archive_takes_the_offset_at_its_start(read):
    trip = read(contents := axivity_file(TOTAL, SUMMER), timezone="Europe/Paris")
    trip.quality.decisions = [each for each in trip.quality.decisions if each.topic != "set up"]
    assert dating([trip], "Asia/Tokyo")[0] == [read(contents, timezone="Asia/Tokyo").start]


def test_a_zip_whose_checksum_fails_is_flagged(read):
    with ZipFile(buffer := BytesIO(), "w", ZIP_STORED) as archive:
        archive.writestr("wrist.bin", geneactiv_file(TOTAL))
    zipped = bytearray(buffer.getvalue())
    assert not read(zipped).quality.flags
    digit = re.search(rb"[0-9A-F]{3600}", zipped).start() + 2
    zipped[digit] = ord("1") if zipped[digit] == ord("0") else ord("0")
    assert "checksum" in flags_of(read(zipped))["damaged"]

    log = actigraph_log(TOTAL)
    zipped = bytearray(actigraph_zip({"log.bin": log}, compression=ZIP_STORED))
    assert not read(zipped).quality.flags
    for place in (20, 22):  # the two changes cancel in the record's own checksum
        zipped[zipped.index(log[:16]) + place] ^= 1
    assert "checksum" in flags_of(read(zipped))["damaged"]
