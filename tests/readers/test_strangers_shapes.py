"""Synthetic files in shapes that public recordings have."""

import numpy as np
import pytest

import jostle
from support import G, clock, csv_text, noise, upward

TIME = clock(60, 20)
TOTAL = upward(G + 0 * TIME) + noise(len(TIME))


@pytest.mark.parametrize("column", ["DeviceName", "MAC", "imu_id"])
def test_devices_that_move_alike_are_not_merged(tmp_path, column):
    rows = [
        f"{t + 0.02 * device},WT({device}),{x},{y},{z}"
        for t, (x, y, z) in zip(TIME, TOTAL, strict=True)
        for device in (0, 1)
    ]
    (path := tmp_path / "two.csv").write_text("\n".join([f"time,{column},ax,ay,az", *rows]))
    with pytest.raises(jostle.InputError, match=f"split_by='{column}'"):
        jostle.read(path)
    for trip in jostle.read_trips(path, split_by=column):
        np.testing.assert_array_equal(trip.total.values, TOTAL)


def test_a_folder_that_numbers_its_sensors_is_one_recording(tmp_path):
    def write(name, unit, values):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(csv_text(f"t (s),x ({unit}),y ({unit}),z ({unit})", TIME, values))

    for name in ("Bus/first/accelerometer_1.csv", "Car/acc_1.csv", "Car/acc_2.csv"):
        write(name, "m/s2", TOTAL + len(name) / 100)
    for name in ("Bus/first/gyroscope_2.csv", "Car/gyro_2.csv"):
        write(name, "rad/s", 0.01 * noise(len(TIME)))
    results = jostle.analyze(tmp_path)
    assert (results.labels, results.refused) == (["Bus/first", "Car/2", "Car/acc_1"], [])
    assert ["tilt filter" in each for each in results["trips"]["derived"]] == [True, True, False]


@pytest.mark.parametrize(("unit", "scale"), [("m/s^2", 1), ("g", G)])
def test_the_unit_of_the_modulus_is_that_of_the_axes(tmp_path, unit, scale):
    values = 0.02 * noise(len(TIME)) + [0, 0.05, 0]
    header = f"Time (s),x,y,z,Absolute acceleration ({unit})"
    (path := tmp_path / "a.csv").write_text(
        csv_text(header, TIME, values, np.linalg.norm(values, axis=1))
    )
    np.testing.assert_allclose(jostle.read(path).linear.values, scale * values)
