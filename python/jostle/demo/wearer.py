"""Makes a synthetic week at the wrist. It measures no real person."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.demo.loggers.axivity import axivity_file
from jostle.storage.output import writing

TIMEZONE = "Europe/Paris"
START = datetime(2024, 10, 23, 10, tzinfo=ZoneInfo(TIMEZONE))  # The clocks go back on the 27th.
WEEK, BLOCK = 7 * 86400, 600  # s
SENSOR_NOISE = 0.004  # g
DEMO_RATE = 25  # Hz


class Bout(NamedTuple):
    """A period of one behaviour. Outside every bout the wearer is awake and moves a little."""

    kind: str  # "asleep", "unworn" or "on foot"
    start: float  # s from the first sample
    end: float
    cadence: float = 0  # steps a second


def usual_week(start: datetime = START, seed: int = 0) -> Iterator[Bout]:
    """Yield the bouts of a week: each night's sleep, two walks a day, and a run every third day.

    On the third day the logger is not worn.
    """
    random = np.random.default_rng(seed)

    def at(day: date, hour: float) -> float:
        clock = datetime(day.year, day.month, day.day, tzinfo=start.tzinfo)
        moment = clock + timedelta(hours=random.normal(hour, 0.25))
        return round(moment.timestamp() - start.timestamp())

    for number in range(-1, 8):
        day = start.date() + timedelta(days=number)
        wake = 8.5 if day.weekday() in (4, 5) else 7  # The wearer sleeps longer at the weekend.
        yield Bout("asleep", at(day, 23), at(day, 24 + wake))
        if number == 2:
            yield Bout("unworn", at(day, 8.5), at(day, 20))
            continue
        outings = [(10.5, 25, 1.9), (16, 20, 1.75), (18.5, 30 if number % 3 == 0 else 0, 2.7)]
        for hour, minutes, cadence in outings:
            first = at(day, hour)
            duration = round(60 * minutes * random.uniform(0.7, 1.3))
            yield Bout("on foot", first, first + duration, cadence)


def _poses(kind: str, seconds: float, random: np.random.Generator) -> tuple[Floats, Floats]:
    """Return some times and the direction of gravity at each. It turns evenly between them."""
    hold = {"asleep": 1500, "unworn": 2 * seconds, "on foot": 60}.get(kind, 8)  # s
    ends = np.cumsum(random.uniform(0.5, 1.3, int(2 * seconds / hold) + 2) * hold)
    directions = random.normal([0, -0.6, 0.4], 0.1 if kind == "on foot" else 0.5, (len(ends), 3))
    return np.column_stack([np.append(0, ends[:-1] + 2), ends]).ravel(), directions.repeat(2, 0)


def _fill(total: NDArray[np.float32], rate: float, bout: Bout, random: np.random.Generator) -> None:
    """Write the acceleration of one bout into its rows of `total`, a block at a time."""
    first, last = (min(max(round(edge * rate), 0), len(total)) for edge in (bout.start, bout.end))
    knots, directions = _poses(bout.kind, (last - first + 1) / rate + 10, random)
    size = round(BLOCK * rate)
    noise = random.standard_normal((2 * min(size, max(last - first, 1)), 3), np.float32)
    for row in range(first, last, size):
        block = total[row : min(row + size, last)]
        time = (np.arange(len(block)) + row - first) / rate
        for axis in range(3):
            block[:, axis] = np.interp(time, knots, directions[:, axis])
        level = 1 / np.sqrt(np.einsum("ij,ij->i", block, block))
        if bout.cadence:
            phase = 2 * np.pi * bout.cadence * time
            gait = np.sin(phase) + 0.3 * np.sin(2 * phase) + 0.25 * np.sin(phase / 2)
            level *= 1 + 0.085 * bout.cadence**2.8 * gait
        block *= level[:, None]
        fidget = 0 if bout.kind in ("asleep", "unworn") else random.lognormal(-3.2, 0.7)
        block += (SENSOR_NOISE + fidget) * noise[random.integers(len(noise) // 2) :][: len(block)]


def synthetic_wrist(
    bouts: Sequence[Bout], seconds: float, rate: float, seed: int = 0
) -> NDArray[np.float32]:
    """Return the acceleration with gravity, in g. A later bout replaces what it overlaps."""
    random = np.random.default_rng(seed)
    total = np.empty((round(seconds * rate), 3), np.float32)
    for bout in (Bout("awake", 0, seconds), *bouts):
        _fill(total, rate, bout, random)
    return total


def write_week(path: Path) -> None:
    """Write the usual week as an Axivity file, unless the file exists."""
    with writing(path):
        if not path.exists():
            total = synthetic_wrist(list(usual_week()), WEEK, DEMO_RATE)
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_name(f".{path.name}.draft")
            draft.write_bytes(axivity_file(total, START.replace(tzinfo=None), DEMO_RATE))
            draft.rename(path)
