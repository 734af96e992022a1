"""One synthetic drive, as each app would have written it."""

import json
import zipfile
from datetime import UTC, datetime

import numpy as np
import pytest

import jostle
from jostle.readers.location.columns import fix_columns
from support import G, clock, csv_text, flags_of, noise

START = 1_717_395_000  # Unix time
TIME = clock(40, 50)
TOTAL = 0.2 * noise(len(TIME)) + [0, 0, G]
FIXES = np.arange(2.0, 40)
PLACES = np.column_stack([48.85837 + 1e-4 * FIXES, 2.29448 + 2e-4 * FIXES, 4 + FIXES / 10])
# As in a table that has a row for each sample, and zeros before the first fix.
HELD = np.vstack([np.zeros((100, 3)), np.repeat(PLACES, 50, axis=0)])
SPARSE = np.where(((TIME % 1 == 0) & (TIME >= 2))[:, None], HELD, np.nan)


def iso(seconds):
    return datetime.fromtimestamp(START + seconds, UTC).isoformat(timespec="milliseconds")


def sensor_logger(header, time, *columns):
    return csv_text(f"time,seconds_elapsed,{header}", 1e9 * (START + time), time, *columns)


def records(sensor, names, time, values):
    return [
        {"sensor": sensor, "time": str(round(1e9 * (START + t))), "seconds_elapsed": str(t)}
        | dict(zip(names, map(str, row), strict=True))
        for t, row in zip(time.tolist(), values.tolist(), strict=True)
    ]


def gpx(time=FIXES, places=PLACES):
    points = (
        f'<trkpt lat="{lat!r}" lon="{lon!r}"><ele>3</ele><time>{iso(t)[:-6]}Z</time></trkpt>'
        for t, (lat, lon, _) in zip(time, places.tolist(), strict=True)
    )
    return (
        '<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="1" lon="1"/>'
        f"<trk><trkseg>{''.join(points)}</trkseg></trk></gpx>"
    )


SENSOR_LOG = (
    "loggingTime(txt),locationTimestamp_since1970(s),locationLatitude(WGS84),"
    "locationLongitude(WGS84),locationHorizontalAccuracy(m),locationVerticalAccuracy(m),"
    "accelerometerTimestamp_sinceReboot(s),accelerometerAccelerationX(G),"
    "accelerometerAccelerationY(G),accelerometerAccelerationZ(G)"
)
LATE = np.vstack([np.zeros((20, 3)), HELD[:-20]])  # a fix reaches the log 0.4 s after its time
FIX_CLOCK = np.where(LATE[:, 0], START + (TIME - 0.399) // 1, 0)
SENSOR_LOG_ROWS = csv_text("", FIX_CLOCK, LATE, 99 + 0 * TIME, 5000 + TIME, -TOTAL / G).split()
DATED = csv_text("time,ax,ay,az", START + TIME, TOTAL)
LAYOUTS = {
    "Sensor Logger": {
        "ride/TotalAcceleration.csv": sensor_logger("x,y,z", TIME, TOTAL),
        "ride/Location.csv": sensor_logger(
            "speedAccuracy,latitude,longitude,horizontalAccuracy", FIXES, FIXES, PLACES
        ),
        "ride/WatchLocation.csv": sensor_logger("latitude,longitude", FIXES, PLACES[:, :2] + 1),
    },
    "Sensor Logger's JSON": {
        "ride.json": json.dumps(
            records("Location", ("latitude", "longitude", "horizontalAccuracy"), FIXES, PLACES)
            + records("TotalAcceleration", "xyz", TIME, TOTAL)
        )
    },
    "phyphox in German": {
        "ride/Accelerometer.csv": csv_text("Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)", TIME, TOTAL),
        "ride/Standort.csv": csv_text(
            "Zeit (s),Breite (°),Länge (°),Horizontale Genauigkeit (m)", FIXES, PLACES
        ),
    },
    "Physics Toolbox": {
        "ride.csv": csv_text(
            "time,gFx,gFy,gFz,Latitude,Longitude,Speed (m/s)", TIME, TOTAL / G, HELD
        )
    },
    "SensorLog": {
        "ride.csv": "\n".join(
            [SENSOR_LOG, *(f"{iso(t)},{row}" for t, row in zip(TIME, SENSOR_LOG_ROWS, strict=True))]
        )
    },
    "AndroSensor": {
        "ride.csv": csv_text(
            "ACCELEROMETER X (m/s²);ACCELEROMETER Y (m/s²);ACCELEROMETER Z (m/s²);LOCATION Latitude"
            " : ;LOCATION Longitude : ;LOCATION Accuracy ( m);Time since start in ms ",
            *(TOTAL, HELD, 1000 * TIME),
            delimiter=";",
        )
    },
    "empty cells between fixes": {
        "ride.csv": csv_text("t,ax,ay,az,lat,lng,accuracy", TIME, TOTAL, SPARSE).replace("nan", "")
    },
    "no clock but a rate": {"ride.csv": csv_text("ax,ay,az,gps_lat,gps_lon,gps_acc", TOTAL, HELD)},
    "a file for each sensor, in ms since the boot": {
        "ride_acc.csv": csv_text("t,x,y,z", 7e6 + 1000 * TIME, TOTAL),
        "ride_gps.csv": csv_text("t,lat,lon,hAcc", 7e6 + 1000 * FIXES, PLACES),
    },
    "dates beside Unix times": {
        "ride_acc.csv": DATED,
        "ride_gps.csv": "date,lat,lon\n"
        + "".join(f"{iso(t)},{a},{b}\n" for t, (a, b, _) in zip(FIXES, PLACES, strict=True)),
    },
    "GPX by name": {"ride.csv": DATED, "ride.gpx": gpx(), "other.gpx": gpx(FIXES, PLACES + 1)},
    "GPX by time": {"ride.csv": DATED, "a.gpx": gpx(FIXES + 999), "b.GPX": gpx()[:-9]},
}
WITHOUT_ACCURACY = ("Physics", "dates", "GPX")


def only_trip(folder, tmp_path, **options):
    done = jostle.ingest(folder, archive := tmp_path / "a.h5", **options)
    assert len(done.added) == 1 and not done.refused
    return jostle.open_archive(archive)[done.added[0]]


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_fixes_are_read_on_request_and_on_the_trips_clock(save, tmp_path, name):
    for path, text in LAYOUTS[name].items():
        save(text, f"in/Car/{path}")
    options = {"rate": 50} if "rate" in name else {}
    plain = only_trip(tmp_path / "in", tmp_path / "plain", **options)
    trip = only_trip(tmp_path / "in", tmp_path, keep_location=True, **options)
    assert plain.location is None
    np.testing.assert_array_equal(trip.total.values, plain.total.values)
    np.testing.assert_allclose(trip.location.time, FIXES, atol=0.002)
    accuracy = np.nan if name.startswith(WITHOUT_ACCURACY) else 1
    np.testing.assert_array_equal(trip.location.values, PLACES * [1, 1, accuracy])
    new = [flag for flag in trip.quality.flags if flag not in plain.quality.flags]
    assert new == ["assumed: the location is that of b.GPX, which fits its time"] * (
        "by time" in name
    )


def test_a_track_in_a_zip_is_cut_to_the_recording(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "ride.zip", "w") as archive:
        archive.writestr("Accelerometer.csv", DATED)
        archive.writestr("track.gpx", gpx(3 * FIXES - 30))
    assert jostle.read(path, keep_location=True).location.time[[0, -1]].tolist() == [-9, 48]


LOCAL = "time,ax,ay,az\n" + "".join(
    f"{iso(t)[:-6]},{x},{y},{z}\n" for t, (x, y, z) in zip(TIME, TOTAL, strict=True)
)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"ride.csv": csv_text("t,ax,ay,az", TIME, TOTAL), "ride.gpx": gpx()}, "has no date"),
        ({"ride.csv": LOCAL, "ride.gpx": gpx()}, "time zone is unknown"),
        ({"ride.csv": DATED, "ride.gpx": gpx(FIXES + 3600)}, "shares no time"),
        ({"ride.csv": DATED, "ride.gpx": "<gpx"}, "not valid XML"),
        ({"ride.csv": DATED, "a.gpx": gpx(), "b.gpx": gpx()}, "cover the same time"),
        ({"ride.csv": csv_text("t,ax,ay,az,lat,lon", TIME, TOTAL, 100 * HELD[:, :2])}, "no fix in"),
    ],
)
def test_a_location_that_cannot_be_placed_is_flagged_and_the_trip_kept(save, files, cause):
    path, *_ = (save(text, name) for name, text in files.items())
    trip = jostle.read(path, keep_location=True)
    assert trip.location is None
    assert cause in flags_of(trip)["ignored"]


def test_lateral_and_longitudinal_acceleration_is_no_place(read):
    text = csv_text(
        "t,ax,ay,az,Lat (g),Long (g),lat_acc,long_acc", TIME, TOTAL, TOTAL[:, [0, 1, 0, 1]]
    )
    assert read(text, keep_location=True).location is None


def test_each_run_of_a_label_has_its_own_fixes(save):
    text = csv_text("t,ax,ay,az,lat,lon,label", TIME, TOTAL, HELD[:, :2], TIME // 20)
    trips = jostle.read_trips(save(text), label_column="label", keep_location=True)
    assert [trip.location.time[[0, -1]].tolist() for trip in trips] == [[2, 19], [20, 39]]


def test_a_refusal_quotes_no_place(read):
    rows = csv_text("lat,lon,t,ax,ay,az", HELD[100:, :2], TIME[100:], TOTAL[100:]).split("\n")
    rows[300::3] = [row.replace(".", ",") for row in rows[300::3]]
    with pytest.raises(jostle.InputError, match=r"has the form '##,###") as refusal:
        read("\n".join(rows))
    assert "48,8" not in str(refusal.value)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        (
            "Time (s),Latitude (°),Longitude (°),Altitude WGS84 (m),Horizontal Accuracy (m)",
            (1, 2, 4),
        ),
        ("Loc_Time,Lat,Long,Height,V,Dir,Hor_Acc,Vert_Acc", (1, 2, 6)),
        ("Timestamp,Latitude,Longitude,Speed (m/s),Accuracy (m)", (1, 2, 4)),
        ("GForceLat,GForceLon,Longitudinal acceleration (G),Latitude,Longitude", (3, 4)),
        ("Breitengrad,Längengrad,Vertikale Genauigkeit (m)", (0, 1)),
    ],
)
def test_headers_that_people_use(header, columns):
    assert fix_columns(tuple(header.split(","))).columns == columns


@pytest.mark.parametrize("vague", ["GPS.csv", "LocationNetwork.csv"])
def test_of_two_tables_the_more_accurate_is_taken(save, vague):
    path = save(DATED, "ride/Accelerometer.csv").parent
    for name, off in (("Location.csv", 0), (vague, np.array([1, 1, 500]))):
        save(csv_text("time,lat,lon,accuracy", START + FIXES, PLACES + off), f"ride/{name}")
    np.testing.assert_array_equal(jostle.read(path, keep_location=True).location.values, PLACES)


def test_an_empty_column_between_tabs_keeps_its_place(save):
    path = save(DATED, "ride/Accelerometer.csv").parent
    header = "time\tLatitude (°)\tLongitude (°)\tDirection (°)\tHorizontal Accuracy (m)"
    text = csv_text(
        header, START + FIXES, PLACES[:, :2], np.nan * FIXES, PLACES[:, 2], delimiter="\t"
    )
    save(text.replace("nan", ""), "ride/Location.csv")
    np.testing.assert_array_equal(jostle.read(path, keep_location=True).location.values, PLACES)


def test_a_skipped_route_gives_the_true_reason(save):
    path, _ = save(DATED, "ride.csv"), save(gpx(FIXES + 3600), "ride.gpx")
    results = jostle.analyze(path, methods="route", keep_location=True)
    assert "could not be used" in results["trips"]["route_status"][0]


def test_a_skipped_trip_does_not_make_a_mode_mixed(save):
    skipped = jostle.read(save(DATED, "skipped.csv"))
    located = jostle.read(save(LAYOUTS["empty cells between fixes"]["ride.csv"], "ride.csv"))
    located.location = jostle.Stream(FIXES, PLACES)
    results = jostle.analyze([skipped, located], methods="route")
    assert not any("mixed-gravity" in each for each in results.warnings)
