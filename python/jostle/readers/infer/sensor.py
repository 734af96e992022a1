"""Decides which columns are which sensor's axes."""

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

_VAGUE = ("", "a", "acceleration", "q")  # subjects that apps also put on other sensors' axes
_MODULUS = re.compile(r"absolute|magnitude|modulus|resultant")
_SENSOR_TITLE = re.compile(r"\W*(sensor|type|data)\w*[ _]?(type|name)?\s*[:=,;\t]", re.IGNORECASE)


class Channel(NamedTuple):
    role: str  # a stream's name, "accel" (with or without gravity), or "other"
    source: str  # of the role
    columns: tuple[int, ...]
    unit: str | None  # as the header has it
    subject: str = ""
    plain: bool = False  # only the app says whether it holds gravity
    # What speaks against acceleration. If it is sure, gravity has to refute it. Its value is the
    # name of the file or folder that raised the doubt, if one did.
    doubt: Evidence[str] | None = None
    last_resort: bool = False


class Axes(NamedTuple):
    channels: list[Channel]
    time: int | None = None  # the column that an option, or its place, makes the clock


def _is_quaternion(table: Table, columns: tuple[int, ...]) -> bool:
    cells = [table.first_row[index] for index in columns if index < len(table.first_row)]
    return len(cells) == 4 and abs(np.linalg.norm(parse_texts(cells)[0][:, 0]) - 1) < 0.01


def _doubt(table: Table, file: FileName, case: Case) -> Evidence[str] | None:
    """What speaks against acceleration in axes that name no sensor."""
    if file.role in ACCELERATIONS:
        return None
    if file.role:
        return Evidence(
            table.name, f"the name {table.name!r} suggests another sensor", not file.rest
        )
    folder = file_name(table.folder)
    if folder.role not in (None, *ACCELERATIONS) and not folder.rest:
        return Evidence(table.folder, f"its folder is named {table.folder!r}", not folder.weak)
    if case.app.doubt:
        return Evidence("", case.app.doubt)
    kinds = {line: {word.kind for word in words.sensor_words(line[:200])} for line in table.titles}
    if not any("accel" in found for found in kinds.values()):
        for line in (line for line, found in kinds.items() if found & {"gyro", "magnet"}):
            return Evidence("", "its title names another sensor", bool(_SENSOR_TITLE.match(line)))
    return None


def _role(triple: names.Triple, table: Table, case: Case, alone: bool) -> Evidence[str]:
    """The strongest evidence first: the unit, the columns' names, then the file's."""
    file, named, unit = file_name(table.name), words.role(triple.subject), triple.unit
    if unit == "other" or named == "other":
        return Evidence("other", "the header")
    if case.app.unread and re.search(case.app.unread, triple.subject):
        return Evidence("other", f"what {case.app.name} writes")
    if unit in ROTATION:
        return Evidence("gyro", f"the unit {unit}")
    if triple.subject == "g":
        role = "gravity" if unit in ACCELERATION else "gyro"
        by_file = file.role in ("gyro", "gravity") and not unit
        return Evidence(str(file.role) if by_file else "accel" if alone else role, "the header")
    bare = not triple.subject or named is None
    if bare and len(triple.columns) == 4 and _is_quaternion(table, triple.columns):
        return Evidence("attitude", "four axes with a modulus of 1")
    file_tells = bool(file.role) and not file.weak and ((bare and alone) or not triple.subject)
    if file_tells or (triple.subject in _VAGUE and file.motion and file.role):
        # No other sensor has m/s², but G may be gauss.
        contradicted = unit in ACCELERATION and not (file.role == "other" and unit in ("g", "mg"))
        if file.role in (*ACCELERATIONS, "gravity") or not contradicted:
            return Evidence(str(file.role), f"the name {table.name!r}")
    if not bare:
        return Evidence(str(named), "the header")
    if unit in ACCELERATION and (alone or not triple.subject or unit == "m/s2"):
        return Evidence("accel", f"the unit {unit}")
    if alone or not triple.subject:
        return Evidence("accel", "three axes that nothing calls otherwise", False)
    return Evidence("other", "the header")


def _channel(triple: names.Triple, found: Evidence[str], table: Table, case: Case) -> Channel:
    file, role = file_name(table.name), found.value
    if role == "attitude" and len(triple.columns) != 4:
        role = "other"
    doubt, named_otherwise = None, file.role not in (None, *ACCELERATIONS) and not file.weak
    if role == "accel" and not found.sure and not case.options.gravity:
        doubt = _doubt(table, file, case)
    elif role == "accel" and triple.subject in _VAGUE and not triple.unit and named_otherwise:
        doubt = Evidence(table.name, f"the name {table.name!r} suggests another sensor", False)
    return Channel(
        case.app.accel if role == "accel" else role,
        found.source,
        triple.columns if role == "attitude" else triple.columns[:3],
        "g" if triple.subject == "gf" else triple.unit,
        triple.subject,
        role == "accel",
        doubt,
        file.uncalibrated or "uncal" in triple.subject,
    )


def _picked(table: Table, wanted: tuple[str, ...]) -> list[int] | None:
    found = [names.column_called(table.header, name) for name in wanted]
    if None in found:
        return None
    if len(set(found)) < len(found):
        raise InputError(f"the columns {', '.join(wanted)} are not all different")
    return [index for index in found if index is not None]


def _by_place(table: Table, columns: list[int], source: str, case: Case) -> Channel:
    """Axes whose names say nothing."""
    unit = names.shared_unit(table.header, columns)
    triple = names.Triple("", tuple(columns), None if unit == "other" else unit)
    found = _role(triple, table, case, True)
    return _channel(triple, found if found.sure else found._replace(source=source), table, case)


def _unnamed(table: Table, case: Case) -> Axes:
    """Three columns are the axes. Of four, the first is the time if it runs forward."""
    filled = [index for index, cell in enumerate(table.first_row) if _core.cell_form(cell)]
    source = "three columns of numbers without names"
    if len(filled) == 3:
        return Axes([_by_place(table, filled, source, case)])
    if len(filled) == 4:
        cells = table.head().read([("clock", filled[:1])], lenient=True).groups[0]
        steps = np.diff(cells[:HEAD_ROWS].sum(axis=1))
        if np.count_nonzero(steps >= 0) > 0.9 * len(steps):
            return Axes([_by_place(table, filled[1:], source, case)], filled[0])
    if len(filled) > 4 and file_name(table.name).motion:
        found = survey(table)
        for columns in found.neighbours()[:1]:
            if before := [index for index in found.clocks if index < columns[0]]:
                source = f"their place after the time in {table.name!r}"
                channel = _by_place(table, list(columns), source, case)
                if channel.role in ACCELERATIONS and len(found.signals) > 3:
                    shown = ",".join(str(index + 1) for index in columns)
                    case.quality.add(Finding.AXES_BY_POSITION, columns=shown)
                return Axes([channel], before[0])
    return Axes([])


def _of_the_same_device(
    chosen: Channel, channels: list[Channel], others: list[Channel]
) -> list[Channel]:
    """Of devices side by side, the second accelerometer goes with the second gyroscope."""
    alike = [channel for channel in channels if channel.role == chosen.role]
    kept = []
    for role in dict.fromkeys(channel.role for channel in others):
        own = [channel for channel in others if channel.role == role]
        paired = len(own) == len(alike) and not any(channel.last_resort for channel in own)
        kept += [own[alike.index(chosen)]] if paired else own
    return kept


def _gyro_beside(table: Table, picked: list[int], case: Case) -> list[Channel]:
    """For chosen axes with other names than x, y and z, such as acc_ml beside gyr_ml."""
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


def _with_chosen(channels: list[Channel], picked: list[int], table: Table, case: Case) -> Axes:
    """The option says where the axes are, and leaves to the names what they are."""
    same = [c for c in channels if c.columns == tuple(picked[-3:]) and c.role != "other"]
    kept = [
        c for c in channels if c.role in ("gyro", "attitude") and not set(c.columns) & set(picked)
    ]
    if same:
        kept = _of_the_same_device(same[0], channels, kept)
    if same and same[0].role == "gyro" and any(c.role in ACCELERATIONS for c in channels):
        shown = names.shown(table.header, picked[-3])
        case.quality.add(Finding.AGAINST_ITS_NAME, column=shown)
        same = [Channel("accel", "--columns", same[0].columns, None)]
    elif not same:
        chosen = _by_place(table, picked[-3:], "--columns", case)
        same = [chosen._replace(role="accel") if chosen.plain else chosen]
        if not case.options.gyro_columns and not any(c.role == "gyro" for c in kept):
            kept += _gyro_beside(table, picked, case)
    return Axes(same + kept, picked[0] if len(picked) == 4 else None)


def _unit_of_modulus(table: Table) -> str | None:
    """A column with the length of a table's only three axes has their unit."""
    for name in table.header:
        bare, unit = names.split_unit(name)
        if unit in ACCELERATION and _MODULUS.search(names.key(bare)):
            return unit
    return None


def axes_of(table: Table, case: Case) -> Axes:
    """Every group of axes, other sensors' too."""
    found, options = names.triples(table.header), case.options
    if len(found) == 1 and not found[0].unit:
        found = [found[0]._replace(unit=_unit_of_modulus(table))]
    roles = [_role(triple, table, case, len(found) == 1) for triple in found]
    if any(role.sure and role.value in ACCELERATIONS for role in roles):  # the neighbours tell
        roles = [role if role.sure else Evidence("other", "the header") for role in roles]
    axes = Axes([_channel(*pair, table, case) for pair in zip(found, roles, strict=True)])
    if options.columns:
        if picked := _picked(table, options.columns):
            axes = _with_chosen(axes.channels, picked, table, case)
        elif not file_name(table.name).motion and file_name(table.name).role in (
            None,
            *ACCELERATIONS,
        ):
            raise InputError(
                f"--columns names {', '.join(options.columns)}, but the header has "
                f"{', '.join(table.header)[:200]}"
            )
    elif not any(table.header):
        axes = _unnamed(table, case)
    if options.gyro_columns and (picked := _picked(table, options.gyro_columns)):
        others = [c for c in axes.channels if c.role != "gyro" and not set(c.columns) & set(picked)]
        unit = names.shared_unit(table.header, picked)
        gyro = Channel("gyro", "--gyro-columns", tuple(picked), unit)
        axes = axes._replace(channels=[*others, gyro])
    return axes


def names_acceleration(table: Table) -> bool:
    """Whether the header itself says that there is some."""
    return any(
        triple.unit == "m/s2" or (triple.subject and words.role(triple.subject) in ACCELERATIONS)
        for triple in names.triples(table.header)
        if words.role(triple.subject) != "gravity"
    )
