"""Places as unit vectors, which know no date line and no pole. The earth is taken as a sphere."""

import numpy as np

from jostle.base.types import Floats

RADIUS = 6_371_008.8  # m, the mean; a length on the ellipsoid differs by at most 0.6%


def vectors(latitude: Floats, longitude: Floats) -> Floats:
    north, east = np.radians(latitude), np.radians(longitude)
    ring = np.cos(north)
    return np.stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)], axis=-1)


def degrees(places: Floats) -> tuple[Floats, Floats]:
    """Latitudes and longitudes, of vectors of any length."""
    x, y, z = np.moveaxis(places, -1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def steps(places: Floats) -> Floats:
    """Metres along the ground from each to the next."""
    chords = np.linalg.norm(np.diff(places, axis=0), axis=1)
    return np.asarray(2 * RADIUS * np.arcsin(np.minimum(chords / 2, 1)))


def flattened(places: Floats) -> Floats:
    """Metres east and north of their middle, true in distance and direction from there."""
    north, east = np.radians(degrees(places.reshape(-1, 3).mean(axis=0)))
    middle = vectors(np.degrees(north), np.degrees(east))
    eastward = np.array([-np.sin(east), np.cos(east), 0])
    flat = places @ np.column_stack([eastward, np.cross(middle, eastward)])
    angles = np.arctan2(np.linalg.norm(flat, axis=-1), places @ middle)
    return np.asarray(RADIUS * flat / np.maximum(np.sinc(angles / np.pi), 1e-9)[..., None])
