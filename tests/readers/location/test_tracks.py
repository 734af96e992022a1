"""GPX files that are broken or many, and the reason that a trip has no location."""

from datetime import UTC, datetime
from functools import lru_cache

import numpy as np
import pytest

import jostle
from jostle.readers.location import gpx
from support import G, clock, csv_text, flags_of, noise

START = 1_717_395_000  # Unix time
TIME = clock(30, 10)
TOTAL = 0.2 * noise(len(TIME)) + [0, 0, G]
UNDATED = csv_text("t,ax,ay,az", TIME, TOTAL)


def ride(start=START):
    return csv_text("time,ax,ay,az", start + TIME, TOTAL)


def points(start=START):
    return [
        f'<trkpt lat="{48 + second / 1e4}" lon="2.3">'
        f"<time>{datetime.fromtimestamp(start + second, UTC).isoformat()}</time></trkpt>"
        for second in range(30)
    ]


def track(points):
    return f"<gpx><trk><trkseg>{''.join(points)}</trkseg></trk></gpx>"


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        ("<time>", "<name>Fish & chips</name><time>", True),
        ("<time>", "<undeclared:speed>3</undeclared:speed><time>", True),
        ("</trkpt>", "</trkpt></trkseg></trk></gpx><?xml version='1.0'?><gpx><trk><trkseg>", True),
        ("</trkpt>", "</trkpt>&<!-- <trkpt lat='1' lon='1'></trkpt> -->", True),
        ("</time></trkpt>", "", False),
        ("<trkpt", "\0\0\0", False),
        ('" lon="', "\0", False),
    ],
)
def test_broken_xml_gives_every_whole_point_and_counts_the_others(save, old, new, kept):
    written = points()
    written[10] = written[10].replace(old, new)
    save(track(written), "ride.gpx")
    trip = jostle.read(save(ride(), "ride.csv"), keep_location=True)
    seconds = np.array([second for second in range(30) if kept or second != 10])
    np.testing.assert_array_equal(trip.location.time, seconds)
    np.testing.assert_allclose(trip.location.values[:, 0], 48 + seconds / 1e4, rtol=1e-12)
    assert ("1 point of it" in flags_of(trip).get("damaged", "")) != kept


@pytest.mark.parametrize("error", ["", "&"])
def test_points_without_a_fix_are_left_out(save, error):
    written = [
        point.replace("</trkpt>", f"<fix>{'3d' if second % 3 else 'none'}</fix></trkpt>")
        for second, point in enumerate(points())
    ]
    save(track([error, *written]), "ride.gpx")
    trip = jostle.read(save(ride(), "ride.csv"), keep_location=True)
    assert trip.location.time.tolist() == [second for second in range(30) if second % 3]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"ride.csv": UNDATED, "ride.gpx": track(points())}, "has no date"),
        ({"ride.csv": UNDATED, "other.gpx": track(points())}, "has no date"),
        ({"ride.csv": ride(), "other.gpx": track(points(START + 999))}, "no GPX fits"),
        ({"ride.csv": ride()}, "no location was found"),
    ],
)
def test_the_option_is_not_advised_to_someone_who_gave_it(save, files, cause):
    path, *_ = (save(text, name) for name, text in files.items())
    (status,) = jostle.analyze(path, methods="route", keep_location=True)["trips"]["route_status"]
    assert cause in status and "keep" not in status
    assert ("--start" in status) == ("date" in cause)


def test_the_start_option_dates_the_trip_before_its_track_is_joined(save):
    save(track(points()), "ride.gpx")
    trip = jostle.read(save(UNDATED, "ride.csv"), keep_location=True, start=START + 4)
    np.testing.assert_array_equal(trip.location.time, np.arange(30) - 4)
    assert not flags_of(trip).keys() & {"unlocated", "ignored"}


def test_no_track_is_parsed_more_than_twice_if_they_overflow_the_cache(save, monkeypatch):
    parsed, read_track = [], gpx.read_track
    monkeypatch.setattr(gpx, "read_track", lambda *given: parsed.append(1) or read_track(*given))
    monkeypatch.setattr(gpx, "_track_at", lru_cache(4)(gpx._track_at.__wrapped__))
    starts = START + 100 * np.arange(20)
    for start in starts:
        save(track(points(start)), f"track-{start}.gpx")
    for start in starts:
        trip = jostle.read(save(ride(start), "ride.csv"), keep_location=True)
        assert trip.location.time.tolist() == list(range(30))
    assert len(parsed) <= 2 * len(starts)


@pytest.mark.parametrize("missing", ["NaN", ""])
def test_a_first_fix_without_speed_and_direction_is_read(save, missing):
    header = "Time (s),Latitude (°),Longitude (°),Velocity (m/s),Direction (°),Accuracy (m)"
    rows = [f"{second},48.{second + 10},2.3,9.5,90.5,4" for second in range(30)]
    rows[0] = f"0,48.10,2.3,{missing},{missing},40"
    save("\n".join([header, *rows, ""]), "ride/Location.csv")
    motion = csv_text("Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)", TIME, TOTAL)
    trip = jostle.read(save(motion, "ride/Accelerometer.csv").parent, keep_location=True)
    assert trip.location.time.tolist() == list(range(30))


def test_an_archive_without_a_location_is_not_advised_the_option_either(save, tmp_path):
    jostle.ingest(save(ride(), "ride.csv"), archive := tmp_path / "a.h5")
    trips = jostle.analyze(archive, methods="route", keep_location=True)["trips"]
    assert "stored without a location" in trips["route_status"][0]
