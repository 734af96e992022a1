"""What the keys of nested data, in JSON or MATLAB files, say about its tables and columns."""

import re
from collections.abc import Collection, Sequence

WIDEST_VECTOR = 16  # A list of up to this many values in each row becomes columns.

# These patterns only choose between keys. The meaning of a name is decided later, in `infer`.
_SENSOR = re.compile(
    r"acc|gyr|grav|mag|orient|rot|quat|attitude|angular|linear|euler|compass|location|position"
    r"|gps|gnss|baro|pressure|light",
    re.IGNORECASE,
)
_WRAPPER = re.compile(
    r"((raw|sensor|imu|motion|time)[_ ]?)?(data(set)?|values?|samples?|records?|rows?|items?"
    r"|readings?|meas(urements?)?|results?|payload|body|entries|events?|points?|packets?|frames?"
    r"|series|streams?|log|list|array|buffer|content|sensors?|columns|table|ans|df|tt|arr_\d+|\w?)",
    re.IGNORECASE,
)


def is_wrapper(key: str) -> bool:
    """Return whether a key, such as "data" or "values", says nothing about what it holds."""
    return bool(_WRAPPER.fullmatch(key))


def has_axes(names: Collection[str]) -> bool:
    """Return whether three of the names differ only in the letters x, y and z."""
    lowered = {name.lower() for name in names}
    return any(
        {name[:place] + axis + name[place + 1 :] for axis in "yz"} <= lowered
        for name in lowered
        for place, letter in enumerate(name)
        if letter == "x"
    )


def axis_names(key: str, width: int, separator: str) -> list[str]:
    """Return a column name for each of the `width` values under a key.

    Three values are called x, y and z. Any others are numbered, because a quaternion may start or
    end with w.
    """
    ends = "xyz" if width == 3 else map(str, range(1, width + 1))
    return [f"{key}{separator}{end}" for end in ends]


def table_names(file_name: str, paths: Sequence[Sequence[str]]) -> list[str]:
    """Return a name for each table. A path holds the keys that lead to one table.

    The name is the innermost key that names a sensor. Without such a key, the file's name is kept,
    because only that may name the sensor. Tables that would share a name get their whole path.
    """
    paths = [[key for key in path if not is_wrapper(key)] for path in paths]
    short_names = []
    for keys in paths:
        sensors = [key for key in keys if _SENSOR.search(key)]
        short_names.append(sensors[-1] if sensors else " ".join([file_name, *keys[-1:]]))
    return [
        " ".join(keys) if len(keys) > 1 and short_names.count(name) > 1 else name
        for name, keys in zip(short_names, paths, strict=True)
    ]
