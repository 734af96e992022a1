import pytest

import jostle
from support import clock, csv_text, noise


@pytest.fixture
def analysed(tmp_path):
    def trips_of(*names):
        for seed, name in enumerate(names):
            (path := tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            table = csv_text("t,ax,ay,az", clock(5), noise(500, seed))
            path.write_text("property,value\n" if path.parent.name == "meta" else table)
        return jostle.analyze(tmp_path / "in", tmp_path / "r.h5", clip=0)

    return trips_of


@pytest.mark.parametrize(
    ("files", "labels"),
    [
        (["Bus/acc.csv", "Bus/ride.csv"], ["Bus/acc", "Bus/ride"]),
        (["Bus/light.csv", "Bus/ride.csv"], ["Bus/light", "Bus/ride"]),
        (["Bus/one/Accelerometer.csv", "Bus/two.csv"], ["Bus/one", "Bus/two"]),
        (["Bus/one/renamed.csv", "Bus/one/meta/device.csv"], ["Bus/one"]),
    ],
)
def test_every_ride_of_a_mode_is_a_trip(analysed, files, labels):
    results = analysed(*files)
    assert (results.labels, results.refused) == (labels, [])


def test_a_stray_recording_inside_an_export_is_named(analysed):
    results = analysed("Bus/one/Accelerometer.csv", "Bus/one/stray.csv")
    assert "stray is another recording" in results["trips"]["flags"].item()
