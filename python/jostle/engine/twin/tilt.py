"""The twin of the tilt filter, in textbook form with a Rauch-Tung-Striebel smoother.

The state is the error of tilt (2, called lean here), horizontal velocity (2) and gyroscope bias
(3). See cpp/core/signal/tilt.cpp.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats
from jostle.engine.twin.rotation import angles, rotate, rotation_matrices, up_directions
from jostle.engine.twin.samples import lengths, pieces
from jostle.settings import EDGE_SLACK, STANDARD_GRAVITY, Settings

BLOCK_SECONDS, BLOCK_SAMPLES, LEVELLING_SECONDS = 0.25, 16, 2
FIRST_LEAN, FIRST_SPEED = 0.5, 1  # rad, m/s


class _Step(NamedTuple):
    rows: slice  # the block's samples, after the one that it starts from
    update: Floats  # the estimated errors at its start
    carried: Floats  # those errors at its end, where they were removed
    smoother_gain: Floats


def _quaternions(vectors: Floats) -> Floats:
    """Convert rotation vectors, in radians, to quaternions."""
    half = lengths(vectors)[:, None] / 2
    return np.hstack([vectors * np.sinc(half / np.pi) / 2, np.cos(half)])


def _product(a: Floats, b: Floats) -> Floats:
    """Multiply quaternions, row by row. Each has a vector part, and then a scalar part."""
    u, s, v, t = a[:, :3], a[:, 3:], b[:, :3], b[:, 3:]
    return np.hstack([s * v + t * u + np.cross(u, v), s * t - (u * v).sum(axis=1, keepdims=True)])


def _integrated(first: Floats, rotations: Floats) -> Floats:
    """Return `first`, and then its cumulative products with the rotations, by a prefix scan."""
    attitudes, reach = np.vstack([first, _quaternions(rotations)]), 1
    while reach < len(attitudes):
        attitudes[reach:] = _product(attitudes[:-reach], attitudes[reach:])
        reach *= 2
    return attitudes


def _levelled(lean: Floats, attitudes: Floats) -> Floats:
    """Remove the tilt errors `lean`, in radians, from the attitudes."""
    rotations = np.column_stack([-lean[:, 1], lean[:, 0], 0 * lean[:, 0]])
    return _product(_quaternions(rotations), attitudes)


def _first_attitude(time: Floats, total: Floats, gyro: Floats) -> Floats:
    """Return the rotation that takes the mean acceleration of the first seconds to the z axis."""
    count = np.count_nonzero(time - time[0] < LEVELLING_SECONDS + EDGE_SLACK)
    turned = _integrated(np.array([0.0, 0, 0, 1]), gyro[1:count] * np.diff(time[:count])[:, None])
    mean = rotate(turned, total[:count]).sum(axis=0, keepdims=True)
    z = np.array([[0.0, 0, 1]])
    axis = np.cross(mean, z) if mean[0, :2].any() else np.array([[1.0, 0, 0]])
    return _quaternions(axis * angles(mean, z) / lengths(axis))


def _blocks(time: Floats) -> Iterator[slice]:
    """Yield the samples of each filter step.

    A block starts at the last sample of the one before.
    """
    first = 0
    while first + 1 < len(time):
        reached = int(np.searchsorted(time, time[first] + BLOCK_SECONDS - EDGE_SLACK))
        last = min(max(reached, first + BLOCK_SAMPLES), len(time) - 1)
        yield slice(first, last + 1)
        first = last


def _model(seconds: float, lean_per_bias: Floats) -> tuple[Floats, Floats]:
    """Return the transition matrix of a block, and the observation matrix of its mean velocity."""
    leak, identity = STANDARD_GRAVITY * seconds, np.eye(2)
    transition = np.eye(7)
    transition[:2, 4:], transition[2:4, :2] = lean_per_bias, leak * identity
    transition[2:4, 4:] = leak / 2 * lean_per_bias
    return transition, np.hstack([leak / 2 * identity, identity, leak / 6 * lean_per_bias])


def _forward(
    time: Floats, total: Floats, gyro: Floats, settings: Settings, attitudes: Floats
) -> Iterator[_Step]:
    """Run the Kalman filter, write `attitudes`, and yield what the smoother needs of each block."""
    attitude = _first_attitude(time, total, gyro)
    attitudes[:1] = attitude
    velocity, bias = np.zeros(2), np.zeros(3)
    covariance = np.diag(np.square([FIRST_LEAN] * 2 + [FIRST_SPEED] * 2 + [settings.gyro_bias] * 3))
    for block in _blocks(time):
        rows, dt = slice(block.start + 1, block.stop), np.diff(time[block])[:, None]
        seconds, rates = time[block][-1] - time[block][0], gyro[rows] - bias
        integrated = _integrated(attitude, rates * dt)
        attitudes[rows], matrices = integrated[1:], rotation_matrices(integrated)
        force = np.einsum("nij,nj->ni", matrices[:, :2], total[block])
        gained = (force[1:] + force[:-1]) * dt / 2
        speeds = velocity + np.cumsum(gained, axis=0)
        mean_velocity = ((speeds - gained / 2) * dt).sum(axis=0) / seconds
        east, north = (matrices[1:, :2] * dt[:, None]).sum(axis=0)
        transition, observation = _model(seconds, np.array([-north, east]))

        measurement_noise = settings.velocity_noise**2 / seconds * np.eye(2)
        residual_covariance = observation @ covariance @ observation.T + measurement_noise
        gain = covariance @ observation.T @ np.linalg.inv(residual_covariance)
        updated = covariance - gain @ observation @ covariance
        lean_noise = settings.gyro_noise**2 * seconds
        lean_noise += settings.gyro_scale_error**2 * (rates**2 * dt).sum()
        noise = np.diag([lean_noise] * 2 + [0] * 2 + [settings.gyro_bias_drift**2 * seconds] * 3)
        covariance = transition @ updated @ transition.T + noise
        covariance = (covariance + covariance.T) / 2
        update = -gain @ mean_velocity
        carried = transition @ update
        yield _Step(rows, update, carried, np.linalg.solve(covariance, transition @ updated).T)
        attitude = _levelled(carried[None, :2], integrated[-1:])
        attitude /= lengths(attitude)
        velocity, bias = speeds[-1] + carried[2:4], bias + carried[4:]


def tilt(
    time: Floats, total: Floats, gyro: Floats, longest_step: float, settings: Settings
) -> tuple[Floats, Floats]:
    """Return the up direction and the attitude at each sample."""
    attitudes, lean = np.empty((len(time), 4)), np.empty((len(time), 2))
    for piece in pieces(time, longest_step):
        times, later = time[piece], np.zeros(7)
        steps = list(_forward(times, total[piece], gyro[piece], settings, attitudes[piece]))
        for step in reversed(steps):
            end = step.carried + later
            later = step.update + step.smoother_gain @ later
            since = times[step.rows] - times[step.rows.start - 1]
            lean[piece][step.rows] = later[:2] + np.outer(since / since[-1], (end - later)[:2])
        lean[piece][0] = later[:2]
    attitudes = _levelled(lean, attitudes)
    return up_directions(attitudes), attitudes
