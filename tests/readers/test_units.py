"""Units and sensors that only the physics of the values can tell."""

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.spatial.transform import Rotation

from rides import assert_stream, flagged, ride, table
from support import G, clock, noise

R = ride(12)
IMU = "time,ax,ay,az,gx,gy,gz"


def slow_noise(samples, memory, seed):
    """Of variance 1. It forgets its past within about `memory` samples."""
    keep = np.exp(-1 / memory)
    return lfilter([np.sqrt(1 - keep**2)], [1, -keep], noise(samples, seed), axis=0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("rate", "memory", "size"), [(1, 0.01, 0.9), (2, 0.01, 1.1), (5, 10, 0.75), (50, 150, 0.7)]
)
def test_slow_linear_acceleration_is_not_gravity_in_g(read, rate, memory, size, seed):
    time = clock(400, rate)
    linear = size * slow_noise(len(time), memory, seed)
    trip = read(table("time (s),AccX,AccY,AccZ", time, linear))
    assert trip.total is None
    assert_stream(trip.linear, time, linear)
    assert flagged(trip, "assumed", "--units")


@pytest.mark.parametrize(("rate", "turn"), [(1, 0), (2, 0), (50, 0), (50, 0.3)])
def test_shaken_gravity_in_g_stays_gravity(read, rate, turn):
    time = clock(200, rate)
    total = Rotation.from_rotvec(np.outer(time, [turn, 0, 0])).apply([0, 0, 1])
    total += 0.3 * noise(len(time))
    assert_stream(read(table("time (s),x,y,z", time, total)).total, time, total * G)


def car(rate=100):
    """Its acceleration in g, and rates of turn in deg/s that stay below 36."""
    time = clock(20, rate)
    total = [-0.3, 0.15, 0.94] + 0.03 * noise(len(time))
    return time, total, 2.5 * noise(len(time), 1) + np.outer(np.sin(time / 3), [-2, 1, 6])


@pytest.mark.parametrize("rate", [10, 100])
def test_gravity_that_does_not_turn_refutes_radians(read, rate):
    time, total, degrees = car(rate)
    trip = read(table(IMU, time, total, degrees))
    assert_stream(trip.gyro, time, np.radians(degrees))
    assert flagged(trip, "assumed", "gyro is in deg/s")
    assert_stream(read(table(IMU, time, total, np.radians(degrees))).gyro, *trip.gyro)


def test_the_bias_of_a_resting_gyroscope_is_in_degrees(read):
    time = clock(10)
    degrees = [1.5, -0.8, 0.4] + 0.1 * noise(1000)
    trip = read(table(IMU, time, [0, 0, 1] + 0.004 * noise(1000, 1), degrees))
    assert_stream(trip.gyro, time, np.radians(degrees))


def test_stated_radians_that_gravity_refutes_are_obeyed_and_flagged(read):
    time, total, degrees = car()
    trip = read(table(IMU, time, total, degrees), gyro_units="rad/s")
    assert_stream(trip.gyro, time, degrees)
    assert flagged(trip, "scale", "deg/s")


def test_a_swing_turns_in_radians_though_total_keeps_to_the_rope(read):
    time, length, widest = clock(20), 2.0, 0.6
    pace = np.sqrt(G / length)
    angle, rate = widest * np.sin(pace * time), widest * pace * np.cos(pace * time)
    total = np.outer(G * np.cos(angle) + length * rate**2, [0, 0, 1]) + 0.05 * noise(2000)
    gyro = np.outer(rate, [1, 0, 0]) + 0.002 * noise(2000, 1)
    assert_stream(read(table(IMU, time, total, gyro)).gyro, time, gyro)


@pytest.mark.parametrize("offset", [0, 10])
def test_small_whole_numbers_are_raw_counts(read, offset):
    counts = np.rint(14 * noise(600) + [0, 0, offset]).astype(int)
    text = table("time,acc_x,acc_y,acc_z", R.time, counts)
    with pytest.raises(ValueError, match=r"raw counts.*counts_per_g="):
        read(text)
    assert_stream(read(text, counts_per_g=2048).linear, R.time, counts * G / 2048)


def test_gravity_rounded_to_whole_metres_is_still_read(read):
    assert_stream(
        read(table("time,x,y,z", R.time, np.rint(R.total))).total, R.time, np.rint(R.total)
    )


@pytest.mark.parametrize(("units", "scale"), [("m/s2", 1), ("g", G)])
def test_a_swinging_sensor_holds_gravity(read, units, scale):
    time = clock(8)
    angles = np.outer(1.3 * np.sin(2 * np.pi * time), [1, 0, 0])
    total = Rotation.from_rotvec(angles).apply([0, 0, G]) + 2 * noise(800)
    trip = read(table("time,x,y,z", time, total / scale), units=units)
    assert_stream(trip.total, time, total)
    assert flagged(trip, "assumed", "--gravity")


@pytest.mark.parametrize(
    "header",
    [
        "t,acc_x,acc_y,acc_z\ns,m/(s^2),m/(s^2),m/(s^2)",
        "t,x (m/(s^2)),y (m/(s^2)),z (m/(s^2))",
        "t,x [m/(s*s)],y [m/(s*s)],z [m/(s*s)]",
        "t,acc_x m/(s²),acc_y m/(s²),acc_z m/(s²)",
    ],
)
def test_a_unit_may_have_brackets_of_its_own(read, header):
    trip = read(table(header, R.time, R.total))
    assert_stream(trip.total, R.time, R.total)
    assert trip.quality.flags == []


@pytest.mark.parametrize(
    ("header", "order"),
    [
        ("time,acc_is,acc_ml,acc_pa,gyr_is,gyr_ml,gyr_pa", [0, 1, 2]),
        ("time,AccV (m/s2),AccML,AccAP,GyroAP,GyroV,GyroML", [2, 0, 1]),
        (
            "time,hip_acc_up,hip_acc_left,hip_acc_ahead,hip_gyr_up,hip_gyr_left,hip_gyr_ahead",
            [0, 1, 2],
        ),
    ],
)
def test_chosen_axes_bring_the_gyroscope_with_the_same_axes(read, header, order):
    trip = read(table(header, R.time, R.total, R.gyro[:, order]), columns="2,3,4")
    assert_stream(trip.total, R.time, R.total)
    assert_stream(trip.gyro, R.time, R.gyro)


def test_a_gyroscope_with_other_axes_is_flagged_with_its_option(read):
    text = table("time,acc_v,acc_ml,acc_ap,gyr_yaw,gyr_pitch,gyr_roll", R.time, R.total, R.gyro)
    assert flagged(read(text, columns="2,3,4"), "ignored", "--gyro-columns")
    assert_stream(read(text, columns="2,3,4", gyro_columns="5,6,7").gyro, R.time, R.gyro)
