"""No method changes what another reads, so their order does not matter."""

import sys
from functools import cache
from types import ModuleType

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from jostle.batch.step import Step, run_steps
from jostle.methods import METHODS, batch_methods
from jostle.methods.method import Method
from jostle.signal.open_trip import OpenTrip
from jostle.signal.streams import signals_of
from jostle.storage.layout import Column, Layout

BUILT_IN = tuple(batch_methods())
TIME = np.arange(7000) / 47


def synthetic_trip(case):
    random = np.random.default_rng(3)
    linear = random.normal(0, 0.4, (len(TIME), 3)) + np.sin(11 * TIME)[:, None]
    gravity = np.tile([0, 0, 9.81], (len(TIME), 1))
    total, gyro = linear + gravity, random.normal(0, 0.02, linear.shape)
    fixes = np.column_stack([50 + TIME[::47] / 1e4, np.full(len(TIME[::47]), 8.0)])
    kept = (TIME < 60) | (TIME > 70)
    asleep = total.copy()
    asleep[~kept] = asleep[~kept][0]
    level = np.tile([0.0, 0, 0, 1], (len(TIME), 1))
    fields = {
        "only total": {"total": (TIME, total)},
        "idle sleep": {"total": (TIME, asleep), "idle": [[60, 70]]},
        "gaps": {"total": (TIME[kept], total[kept]), "gyro": (TIME[kept], gyro[kept])},
        "overlap": {
            "total": (TIME, total),
            "gravity": (TIME[:4000], gravity[:4000]),
            "gyro": (TIME[2000:6000], gyro[2000:6000]),
            "attitude": (TIME[500:], level[500:]),
        },
        "no total": {"linear": (TIME, linear), "gravity": (TIME[900:], gravity[900:])},
    }[case]
    return jostle.Trip(start=1.7e9, location=(TIME[::47], fixes), **fields)


@cache
def outcome(case, methods):
    """The bytes of the tables, the notes and the error of each method, run in this order."""
    trip, chosen = synthetic_trip(case), jostle.Settings.of(runs=3)
    steps = [Step(name, chosen) for name in methods]
    reports = run_steps(steps, signals_of(trip.streams, chosen, trip), OpenTrip.of(trip).trip)
    return {
        name: ([table.tobytes() for table in rows], notes, error)
        for name, (rows, notes, error) in zip(methods, reports, strict=True)
    }


@pytest.mark.parametrize("case", ["only total", "idle sleep", "gaps", "overlap", "no total"])
@settings(max_examples=8)
@given(order=st.permutations(BUILT_IN))
def test_any_order_gives_what_each_method_gives_alone(case, order):
    for name, (rows, notes, error) in outcome(case, tuple(order)).items():
        assert (rows, notes, error) == outcome(case, (name,))[name], name
        assert any(rows) and error is None, name


@pytest.fixture
def plug_in(monkeypatch):
    """Registers a method `extra` whose step.py holds the given names."""

    def register(**names):
        step = ModuleType("extra.step")
        vars(step).update(names, layouts=lambda _: [Layout("extra", [Column("size", "1")])])
        package = ModuleType("extra")
        package.__path__ = []
        monkeypatch.setitem(sys.modules, "extra", package)
        monkeypatch.setitem(sys.modules, "extra.step", step)
        monkeypatch.setitem(METHODS, "extra", Method("extra"))
        monkeypatch.setattr(
            Method,
            "has",
            lambda self, part, has=Method.has: (
                part == "step" if self.name == "extra" else has(self, part)
            ),
        )

    return register


def beside(method, case, engine="native"):
    """Returns the results of a built-in method and the plug-in, which must not disturb it."""
    results = jostle.analyze(synthetic_trip(case), methods=[method, "extra"], engine=engine)
    alone = jostle.analyze(synthetic_trip(case), methods=method, engine=engine)
    np.testing.assert_equal(dict(results[method]), dict(alone[method]))
    return results


READS = {
    "derived values": lambda streams, trip: streams.linear().values,
    "recorded values": lambda streams, trip: streams.total().values,
    "derived times": lambda streams, trip: streams.linear().time,
    "recorded times": lambda streams, trip: streams.recorded["total"].time,
    "idle": lambda streams, trip: trip.idle,
}


@pytest.mark.parametrize("engine", ["native", "numpy"])
@pytest.mark.parametrize("array", READS)
def test_a_method_cannot_write_to_a_stream(plug_in, array, engine):
    plug_in(run=lambda streams, trip: READS[array](streams, trip).fill(0))
    assert "read-only" in beside("linear", "idle sleep", engine)["trips"]["extra_status"][0]


@pytest.mark.parametrize("engine", ["native", "numpy"])
def test_a_released_plug_in_changes_only_its_own_streams(plug_in, engine):
    counted = []

    def count(streams):
        counted.append(len(streams.total().time))
        return counted[-1]

    def run(streams, trip):
        streams.once(count)
        streams.leave_out_idle()
        samples = streams.once(count), streams.once(count)
        streams.free_total()
        trip.quality.flag("mine", f"{samples} samples")
        return {"extra": {"size": [len(streams.linear().time)]}}

    plug_in(run=run, ONLY_LINEAR=True)
    results = beside("activity", "idle sleep", engine)
    assert "mine: (6530, 6530) samples" in results["trips"]["flags"][0]
    assert (counted, results["extra"]["size"].tolist()) == ([7000, 6530], [6530])


def test_a_released_plug_in_checks_total_before_it_runs(plug_in):
    def check(streams):
        if len(streams.total().time) < len(TIME):
            raise jostle.InputError("some samples are missing")

    def run(streams, trip):
        return {"extra": {"size": [len(streams.linear().time)]}}

    plug_in(run=run, check=check, AFTER_TOTAL=True, WITHOUT_IDLE=True)
    assert beside("linear", "only total")["extra"]["size"].tolist() == [7000]
    assert "samples are missing" in beside("linear", "idle sleep")["trips"]["extra_status"][0]
