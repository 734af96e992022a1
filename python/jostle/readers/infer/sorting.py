"""Columns that sort a table's rows into sensors, people or labels."""

import re
from collections.abc import Iterator

import numpy as np

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.apps.app import ANY_TABLE
from jostle.readers.discover.file_names import MOTIONS, file_name
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.sensor import Channel
from jostle.readers.parse.selection import Selection
from jostle.readers.parse.table import HEAD_ROWS, Labels, Table
from jostle.readers.parse.text_table import TextTable

_SENSOR = re.compile(r"(sensor|data|event)?(type|name|kind)|sensor(id)?|stream|channel|source|tag")
_PERSON = re.compile(
    r"(user|subj(ect)?|participant|person|patient|volunteer|rider)(id|name|no)?|[ps]id"
)
_LABEL = re.compile(
    r"(activity|label|class|mode|annotation|gesture|exercise|category|target|state|gt"
    r"|trial|session|device|position|placement|node|animal|model)s?(id|name|label|type)?"
)
_DEVICE = re.compile(
    r"(device|node|imu|unit)(id|name|no|address)?|mac(address)?|serial(no|number)?"
)
_LETTERS = {"a": "acc", "g": "gyro", "m": "mag"}
# The numbers of Android's Sensor.TYPE_ constants.
_ANDROID = {
    **{"1": "accelerometer", "2": "magnetometer", "3": "euler", "4": "gyroscope", "5": "light"},
    **{"6": "pressure", "8": "proximity", "9": "gravity", "10": "linear acceleration"},
    **{"11": "rotation vector", "14": "magnetometer uncalibrated", "15": "game rotation vector"},
    **{"16": "gyroscope uncalibrated", "35": "accelerometer uncalibrated"},
}
MOST_EXAMINED = 8  # columns of one table


class OnlyOthersError(InputError):
    """A table has rows of the sensors in the message, and none of motion. Another table may."""


def _is_text(table: Table, column: int) -> bool:
    return column < len(table.first_row) and _core.cell_form(table.first_row[column]) is None


def _spare(table: Table) -> list[int]:
    """The columns that are neither axes nor times."""
    taken = {index for triple in names.triples(table.header) for index in triple.columns}
    taken.update(names.time_columns(table.header))
    return [index for index in range(len(table.header)) if index not in taken]


def _sensor_names(texts: list[str], key: str, case: Case) -> list[str] | None:
    """What each label stands for, if these are sensors. `key` is their column's."""
    named, found = bool(_SENSOR.fullmatch(key)), {text.lower() for text in texts}
    if "type" in key and len(found) > 1 and found & {"1", "10"} and found <= set(_ANDROID):
        case.quality.add(Finding.ANDROID_NUMBERS)
        return [_ANDROID[text] for text in texts]
    if found >= {"a", "g"} and (named or found <= set(_LETTERS)):
        texts = [_LETTERS.get(text.lower(), text) for text in texts]
    files = [file_name(text) for text in texts]
    if named:
        return texts if any(file.role and not file.weak for file in files) else None
    return texts if any(file.motion and file.role in MOTIONS for file in files) else None


def _of_sensor(whole: Selection, rows: np.ndarray, name: str) -> Table:
    """Without the axes that only other sensors fill."""
    part = Selection(whole, rows, name)
    empty = {
        index
        for triple in names.triples(whole.header)
        for index, values in zip(
            triple.columns, part.read([("number", triple.columns)]).groups[0].T, strict=True
        )
        if np.isnan(values).all()
    }
    part.header = tuple("" if index in empty else name for index, name in enumerate(whole.header))
    return part


def by_sensor(table: Table, case: Case) -> list[Table]:
    """Splits a table that names each row's sensor; any other table stays as it is."""
    for column in _spare(table):
        key = names.key(table.header[column])
        hinted = _is_text(table, column) and file_name(table.first_row[column]).role
        if not (_SENSOR.fullmatch(key) or hinted or (_is_text(table, column) and not key)):
            continue
        codes, texts = table.labels(column)
        if len(texts) > 256 or not (sensors := _sensor_names(texts, key, case)):
            continue
        whole, parts = Selection(table), []
        whole.sorted_by += (column,)
        for code, name in enumerate(sensors):
            if file_name(name).role in MOTIONS or file_name(name).motion:
                parts.append(
                    table.lines_with(texts[code], name)  # each sensor may have other columns
                    if isinstance(table, TextTable) and not any(table.header)
                    else _of_sensor(whole, np.flatnonzero(codes == code), name)
                )
            elif name:
                case.quality.unread.append(f"the rows of {name}")
        if not parts:
            raise OnlyOthersError(", ".join(sensors)[:200])
        return parts
    return [table]


def person_column(table: Table) -> int | None:
    return next((i for i in _spare(table) if _PERSON.fullmatch(names.key(table.header[i]))), None)


def _take_turns(table: Table, column: int, channel: Channel) -> bool:
    """Whether the rows of several recordings alternate.

    Devices that alternate always do. Other labels do if a row is far more like the last row with
    its label than like the row before it.
    """
    codes = table.head().labels(column).codes[:HEAD_ROWS]
    switches = np.flatnonzero(np.diff(codes))
    if len(switches) < 8 or codes.max() > 32 or len(switches) < 3 * len(np.unique(codes)):
        return False
    if _DEVICE.fullmatch(names.key(table.header[column])):
        return True
    values = table.head().read([("number", channel.columns)], lenient=True).groups[0]
    order = np.argsort(codes, kind="stable")
    resumed = (np.diff(order) > 1) & (np.diff(codes[order]) == 0)
    across, within = (
        np.nanmedian(np.append(np.abs(values[after] - values[before]).sum(axis=1), 0))
        for before, after in ((switches, switches + 1), (order[:-1][resumed], order[1:][resumed]))
    )
    return bool(across > 2 * within)


def _candidates(table: Table, used: set[int], case: Case) -> Iterator[int]:
    chosen = (case.options.label_column, case.options.split_by)
    settled = [names.column_called(table.header, name) for name in filter(None, chosen)]
    for column in _spare(table):
        key, cell = names.key(table.header[column]), "".join(table.first_row[column : column + 1])
        named = any(words.fullmatch(key) for words in (_PERSON, _LABEL, _SENSOR, _DEVICE))
        plain = case.app is ANY_TABLE and (_is_text(table, column) or re.fullmatch(r"\d+", cell))
        if column not in (*used, *settled) and (named or plain):
            yield column


def _listed(labels: Labels) -> str:
    return ", ".join(text[:20] for text in labels.texts[:3]) + (", …" if labels.texts[3:] else "")


def check_sorting(table: Table, channel: Channel, used: set[int], case: Case) -> None:
    """Refuses to merge people or devices, and flags labels. `used` columns are being read."""
    for column in list(_candidates(table, used, case))[:MOST_EXAMINED]:
        key, shown = names.key(table.header[column]), names.shown(table.header, column)
        option = repr(table.header[column]) if table.header[column] else column + 1
        turns = _take_turns(table, column, channel)
        several = _PERSON.fullmatch(key) or re.fullmatch("sensor(id|name)?", key)
        if not (turns or several or _LABEL.fullmatch(key) or _is_text(table, column)):
            continue
        labels = table.labels(column)
        if not 1 < (count := sum(map(bool, labels.texts))) <= len(labels.codes) / 4:
            continue
        if turns or several:
            raise InputError(
                f"{shown} sorts its rows into {count} recordings ({_listed(labels)}); ingest or "
                f"analyze it with --split-by {option}, which makes a trip of each"
            )
        case.quality.add(Finding.UNUSED_LABELS, column=shown, count=count, argument=option)
