"""What the keys of nested data, in JSON or MATLAB files, say about its tables and columns."""

import re
from collections.abc import Collection, Sequence

# These only choose between keys. What a name means is decided when its table is read.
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
    return bool(_WRAPPER.fullmatch(key))


def has_axes(names: Collection[str]) -> bool:
    """Whether three names differ only in x, y and z."""
    known = {name.lower() for name in names}
    return any(
        {name[:place] + axis + name[place + 1 :] for axis in "yz"} <= known
        for name in known
        for place, letter in enumerate(name)
        if letter == "x"
    )


def axis_names(key: str, width: int, joint: str) -> list[str]:
    """Only three values are sure to be x, y and z: a quaternion may start or end with w."""
    ends = "xyz" if width == 3 else map(str, range(1, width + 1))
    return [f"{key}{joint}{end}" for end in ends]


def table_names(file: str, paths: Sequence[Sequence[str]]) -> list[str]:
    """For the keys that lead to each table, the one that names it.

    The file's name stays where no key names a sensor, since it may be all that does.
    """
    telling = [[key for key in path if not is_wrapper(key)] for path in paths]
    short = [
        next(filter(_SENSOR.search, reversed(keys)), None) or " ".join([file, *keys[-1:]])
        for keys in telling
    ]
    return [
        " ".join(keys) if len(keys) > 1 and short.count(name) > 1 else name
        for name, keys in zip(short, telling, strict=True)
    ]
