"""Geometry on the earth, which is taken as a sphere.

Places are unit vectors, so the date line and the poles need no special care.
"""

import numpy as np

from jostle.base.types import Floats

RADIUS = 6_371_008.8  # m; with this mean radius, a length is within 0.6% of that on the ellipsoid


def unit_vectors(latitude: Floats, longitude: Floats) -> Floats:
    """Return the places of these latitudes and longitudes, which are in degrees."""
    north, east = np.radians(latitude), np.radians(longitude)
    ring = np.cos(north)
    return np.stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)], axis=-1)


def to_degrees(places: Floats) -> tuple[Floats, Floats]:
    """Return the latitudes and longitudes of places. The vectors may have any length."""
    x, y, z = np.moveaxis(places, -1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def distances(places: Floats) -> Floats:
    """Return the distance along the ground from each place to the next, in metres."""
    chords = np.linalg.norm(np.diff(places, axis=0), axis=1)
    return np.asarray(2 * RADIUS * np.arcsin(np.minimum(chords / 2, 1)))


def to_flat_map(places: Floats) -> Floats:
    """Return each place in metres east and north of the middle of all places.

    This is the azimuthal equidistant projection, which keeps distances and directions from there.
    """
    north, east = np.radians(to_degrees(places.reshape(-1, 3).mean(axis=0)))
    middle = unit_vectors(np.degrees(north), np.degrees(east))
    eastward = np.array([-np.sin(east), np.cos(east), 0])
    flat = places @ np.column_stack([eastward, np.cross(middle, eastward)])
    angles = np.arctan2(np.linalg.norm(flat, axis=-1), places @ middle)
    return np.asarray(RADIUS * flat / np.maximum(np.sinc(angles / np.pi), 1e-9)[..., None])
