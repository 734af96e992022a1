"""This module decides which columns are the axes of which sensor.

The subject of a column is its name without the axis and the unit, such as "gyro" in gyro_x.
"""

import re
from typing import NamedTuple

import numpy as np

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.errors import InputError
from jostle.readers import names, words
from jostle.readers.discover.file_names import ACCELERATIONS, FileName, file_name
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.scales import ACCELERATION, ROTATION
from jostle.readers.infer.survey import survey
from jostle.readers.parse.table import HEAD_ROWS, Table, parse_texts

_VAGUE = ("", "a", "acceleration", "q")  # Apps also give these subjects to other sensors.
_MODULUS = re.compile(r"absolute|magnitude|modulus|resultant")
_SENSOR_TITLE = re.compile(r"\W*(sensor|type|data)\w*[ _]?(type|name)?\s*[:=,;\t]", re.IGNORECASE)


class Channel(NamedTuple):
    """The columns of one sensor, and what their names say about it.

    Attributes
    ----------
    role
        A stream's name, "accel" for acceleration with or without gravity, or "other".
    source
        The evidence for the role.
    columns
        The indexes of the axes.
    unit
        The unit that the header states.
    subject
        The part that the names of the axes share.
    plain
        The name says only "acceleration", so only the app can say whether it holds gravity.
    doubt
        The evidence that this is not acceleration. If it is sure, gravity has to refute it. Its
        value is the name of the file or folder that raised the doubt, if one did.
    last_resort
        The values are uncalibrated, so another channel with the same role is preferred.
    """

    role: str
    source: str
    columns: tuple[int, ...]
    unit: str | None
    subject: str = ""
    plain: bool = False
    doubt: Evidence[str] | None = None
    last_resort: bool = False


class Axes(NamedTuple):
    """The channels of a table. `time` is the clock's column, if an option or its place gives it."""

    channels: list[Channel]
    time: int | None = None


def _is_quaternion(table: Table, columns: tuple[int, ...]) -> bool:
    """Return whether the first row of these columns holds four numbers with a modulus of 1."""
    cells = [table.first_row[index] for index in columns if index < len(table.first_row)]
    return len(cells) == 4 and abs(np.linalg.norm(parse_texts(cells)[0][:, 0]) - 1) < 0.01


def _doubt_by_name(table: Table, sure: bool) -> Evidence[str]:
    """Return the evidence that the table's name is that of another sensor."""
    return Evidence(table.name, f"the name {table.name!r} suggests another sensor", sure)


def _doubt(table: Table, file: FileName, case: Case) -> Evidence[str] | None:
    """Return the evidence, if any, that axes which name no sensor are not acceleration."""
    if file.role in ACCELERATIONS:
        return None
    if file.role:
        return _doubt_by_name(table, sure=not file.rest)
    folder = file_name(table.folder)
    if folder.role not in (None, *ACCELERATIONS) and not folder.rest:
        return Evidence(table.folder, f"its folder is named {table.folder!r}", not folder.weak)
    if case.app.doubt:
        return Evidence("", case.app.doubt)
    kinds = {line: {word.kind for word in words.sensor_words(line[:200])} for line in table.titles}
    others = [line for line in kinds if kinds[line] & {"gyro", "magnet"}]
    if not others or any("accel" in kinds[line] for line in kinds):
        return None
    return Evidence("", "its title names another sensor", bool(_SENSOR_TITLE.match(others[0])))


def _role(triple: names.Triple, table: Table, case: Case, alone: bool) -> Evidence[str]:
    """Decide which sensor some axes belong to. `alone` says that the table has no other axes.

    The unit is the strongest evidence, then the names of the columns, then the name of the file.
    """
    file = file_name(table.name)
    named, unit = words.role(triple.subject), triple.unit
    if unit == "other" or named == "other":
        return Evidence("other", "the header")
    if case.app.unread and re.search(case.app.unread, triple.subject):
        return Evidence("other", f"what {case.app.name} writes")
    if unit in ROTATION:
        return Evidence("gyro", f"the unit {unit}")
    if triple.subject == "g":
        if file.role in ("gyro", "gravity") and not unit:
            return Evidence(file.role, "the header")
        role = "gravity" if unit in ACCELERATION else "gyro"
        return Evidence("accel" if alone else role, "the header")
    unnamed = not triple.subject or named is None
    if unnamed and len(triple.columns) == 4 and _is_quaternion(table, triple.columns):
        return Evidence("attitude", "four axes with a modulus of 1")
    file_tells = bool(file.role) and not file.weak and ((unnamed and alone) or not triple.subject)
    if file_tells or (triple.subject in _VAGUE and file.motion and file.role):
        # No other sensor has m/s², but G may be gauss.
        contradicted = unit in ACCELERATION and not (file.role == "other" and unit in ("g", "mg"))
        if file.role in (*ACCELERATIONS, "gravity") or not contradicted:
            return Evidence(str(file.role), f"the name {table.name!r}")
    if not unnamed:
        return Evidence(str(named), "the header")
    if unit in ACCELERATION and (alone or not triple.subject or unit == "m/s2"):
        return Evidence("accel", f"the unit {unit}")
    if alone or not triple.subject:
        return Evidence("accel", "three axes that nothing calls otherwise", False)
    return Evidence("other", "the header")


def _channel(triple: names.Triple, decided: Evidence[str], table: Table, case: Case) -> Channel:
    """Make the channel for some axes whose role has been decided."""
    role = "other" if decided.value == "attitude" and len(triple.columns) != 4 else decided.value
    file = file_name(table.name)
    named_otherwise = file.role not in (None, *ACCELERATIONS) and not file.weak
    doubt = None
    if role == "accel" and not decided.sure and not case.options.gravity:
        doubt = _doubt(table, file, case)
    elif role == "accel" and triple.subject in _VAGUE and not triple.unit and named_otherwise:
        doubt = _doubt_by_name(table, sure=False)
    return Channel(
        role=case.app.accel if role == "accel" else role,
        source=decided.source,
        columns=triple.columns if role == "attitude" else triple.columns[:3],
        unit="g" if triple.subject == "gf" else triple.unit,
        subject=triple.subject,
        plain=role == "accel",
        doubt=doubt,
        last_resort=file.uncalibrated or "uncal" in triple.subject,
    )


def _find_columns(table: Table, wanted: tuple[str, ...]) -> list[int] | None:
    """Return the indexes of the columns that an option names, or None if one is missing."""
    indexes = [names.column_called(table.header, name) for name in wanted]
    if None in indexes:
        return None
    if len(set(indexes)) < len(indexes):
        raise InputError(f"the columns {', '.join(wanted)} are not all different")
    return [index for index in indexes if index is not None]


def _by_place(table: Table, columns: list[int], source: str, case: Case) -> Channel:
    """Make the channel for axes whose names say nothing. `source` says how they were chosen."""
    unit = names.shared_unit(table.header, columns)
    triple = names.Triple("", tuple(columns), None if unit == "other" else unit)
    role = _role(triple, table, case, alone=True)
    return _channel(triple, role if role.sure else role._replace(source=source), table, case)


def _axes_without_header(table: Table, case: Case) -> Axes:
    """Find the axes in a table without a header.

    Three columns of numbers are the axes. Of four, the first is the time if it runs forward. Of
    more, the first three signals after a clock are the axes, if the file is named as a motion
    sensor.
    """
    filled = [index for index, cell in enumerate(table.first_row) if _core.cell_form(cell)]
    source = "three columns of numbers without names"
    if len(filled) == 3:
        return Axes([_by_place(table, filled, source, case)])
    if len(filled) == 4:
        cells = table.head().read([("clock", filled[:1])], lenient=True).groups[0]
        steps = np.diff(cells[:HEAD_ROWS].sum(axis=1))
        if np.count_nonzero(steps >= 0) > 0.9 * len(steps):
            return Axes([_by_place(table, filled[1:], source, case)], filled[0])
    if len(filled) <= 4 or not file_name(table.name).motion:
        return Axes([])
    contents = survey(table)
    columns = next(iter(contents.neighbours()), ())
    clocks_before = [index for index in contents.clocks if columns and index < columns[0]]
    if not clocks_before:
        return Axes([])
    channel = _by_place(table, list(columns), f"their place after the time in {table.name!r}", case)
    if channel.role in ACCELERATIONS and len(contents.signals) > 3:
        listed = ",".join(str(index + 1) for index in columns)
        case.quality.add(Finding.AXES_BY_POSITION, columns=listed)
    return Axes([channel], clocks_before[0])


def _of_same_device(chosen: Channel, every: list[Channel], others: list[Channel]) -> list[Channel]:
    """Return those of `others` that belong to the same device as `chosen`.

    `every` holds all the table's channels. Where devices stand side by side, the second
    accelerometer goes with the second gyroscope.
    """
    alike = [channel for channel in every if channel.role == chosen.role]
    kept = []
    for role in dict.fromkeys(channel.role for channel in others):
        group = [channel for channel in others if channel.role == role]
        paired = len(group) == len(alike) and not any(channel.last_resort for channel in group)
        kept += [group[alike.index(chosen)]] if paired else group
    return kept


def _gyro_beside(table: Table, picked: list[int], case: Case) -> list[Channel]:
    """Find the gyroscope for chosen axes that are not named x, y and z, as gyr_ml for acc_ml."""
    if columns := names.same_axes_of("gyro", table.header, picked[-3:]):
        unit = names.shared_unit(table.header, columns)
        return [Channel("gyro", "the header", tuple(columns), unit)]
    named = [
        name
        for index, name in enumerate(table.header)
        if index not in picked and words.role(names.bare_key(name)) == "gyro"
    ]
    if len(named) >= 3:
        case.quality.add(Finding.GYRO_AXES_UNKNOWN, columns=", ".join(named))
    return []


def _axes_by_option(channels: list[Channel], picked: list[int], table: Table, case: Case) -> Axes:
    """Return the axes that --columns picks, with the gyroscope and attitude that go with them.

    The option says only where the axes are. Their names still decide what they are.
    """
    columns = tuple(picked[-3:])
    unpicked = [channel for channel in channels if set(channel.columns).isdisjoint(picked)]
    kept = [channel for channel in unpicked if channel.role in ("gyro", "attitude")]
    chosen = [c for c in channels if c.columns == columns and c.role != "other"]
    if chosen:
        kept = _of_same_device(chosen[0], channels, kept)
        if chosen[0].role == "gyro" and any(channel.role in ACCELERATIONS for channel in channels):
            case.quality.add(Finding.AGAINST_ITS_NAME, column=table.describe_column(columns[0]))
            chosen = [Channel("accel", "--columns", columns, None)]
    else:
        placed = _by_place(table, picked[-3:], "--columns", case)
        chosen = [placed._replace(role="accel") if placed.plain else placed]
        if not case.options.gyro_columns and not any(channel.role == "gyro" for channel in kept):
            kept += _gyro_beside(table, picked, case)
    return Axes(chosen + kept, picked[0] if len(picked) == 4 else None)


def _unit_of_modulus(table: Table) -> str | None:
    """Return the unit of a column that holds the modulus, which its three axes share."""
    for name in table.header:
        bare, unit = names.split_unit(name)
        if unit in ACCELERATION and _MODULUS.search(names.key(bare)):
            return unit
    return None


def _named_channels(table: Table, case: Case) -> list[Channel]:
    """Return a channel for each group of axes that the header names.

    Beside axes that are surely acceleration, axes of no clear kind are another sensor's.
    """
    triples = names.triples(table.header)
    if len(triples) == 1 and not triples[0].unit:
        triples = (triples[0]._replace(unit=_unit_of_modulus(table)),)
    roles = [_role(triple, table, case, alone=len(triples) == 1) for triple in triples]
    if any(role.sure and role.value in ACCELERATIONS for role in roles):
        roles = [role if role.sure else Evidence("other", "the header") for role in roles]
    return [_channel(*pair, table, case) for pair in zip(triples, roles, strict=True)]


def axes_of(table: Table, case: Case) -> Axes:
    """Return every group of axes in a table, including those of sensors that are not read."""
    axes = Axes(_named_channels(table, case))
    options = case.options
    if options.columns:
        file = file_name(table.name)
        if picked := _find_columns(table, options.columns):
            axes = _axes_by_option(axes.channels, picked, table, case)
        elif not file.motion and file.role in (None, *ACCELERATIONS):
            wanted, header = ", ".join(options.columns), ", ".join(table.header)
            raise InputError(f"--columns names {wanted}, but the header has {header[:200]}")
    elif not any(table.header):
        axes = _axes_without_header(table, case)
    if options.gyro_columns and (picked := _find_columns(table, options.gyro_columns)):
        others = [c for c in axes.channels if c.role != "gyro" and not set(c.columns) & set(picked)]
        unit = names.shared_unit(table.header, picked)
        return Axes([*others, Channel("gyro", "--gyro-columns", tuple(picked), unit)], axes.time)
    return axes


def names_acceleration(table: Table) -> bool:
    """Return whether the header itself says that the table holds acceleration."""
    return any(
        triple.unit == "m/s2" or (triple.subject and words.role(triple.subject) in ACCELERATIONS)
        for triple in names.triples(table.header)
        if words.role(triple.subject) != "gravity"
    )
