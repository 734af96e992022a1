"""No method changes what another reads, so their order does not matter."""

import sys
import weakref
from functools import cache
from types import ModuleType

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from jostle.batch.analyze import examination
from jostle.methods import METHODS, batch_methods
from jostle.methods.method import Method
from jostle.methods.spectra import step as spectra_step
from jostle.storage.layout import Column, Layout

BUILT_IN = batch_methods()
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


def outcome(case, methods):
    """The trip's texts by name, and the bytes of each method's tables."""
    job = examination.Job.of(methods=methods)
    stored = examination.StoredTrip(synthetic_trip(case), {}, [], True)
    found = examination._run_methods(stored, job, b"")
    tables = iter(found.tables[len(examination.OWN_LAYOUTS) :])
    rows = {
        name: [np.column_stack(next(tables)).tobytes() for _ in step.layouts]
        for name, step in job.steps.items()
    }
    return dict(zip(examination.text_names(job), found.texts, strict=True)), rows


usual_outcome = cache(outcome)


@pytest.mark.parametrize("case", ["only total", "idle sleep", "gaps", "overlap", "no total"])
@settings(max_examples=8, deadline=None)
@given(order=st.permutations(BUILT_IN))
def test_any_order_gives_what_each_method_gives_alone(case, order):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(examination, "running_order", lambda _: list(order))
        texts, rows = outcome(case, "all,route")
    assert texts == usual_outcome(case, "all,route")[0]
    for name in BUILT_IN:
        own_texts, own_rows = usual_outcome(case, name)
        assert texts[f"{name}_status"] == own_texts[f"{name}_status"] == "ok"
        assert rows[name] == own_rows[name], name


def test_total_is_freed_before_the_spectrum(monkeypatch):
    arrays, alive = [], []
    clean, spectrum_of = examination.take_clean_streams, spectra_step.spectrum_of

    def watched_clean(trip, *others):
        trip.total = jostle.Stream(TIME, trip.total.values.copy())
        arrays.append(weakref.ref(trip.total.values))
        return clean(trip, *others)

    def watched_spectrum(*arguments):
        alive.append(arrays[-1]() is not None)
        return spectrum_of(*arguments)

    monkeypatch.setattr(examination, "take_clean_streams", watched_clean)
    monkeypatch.setattr(spectra_step, "spectrum_of", watched_spectrum)
    for case in ("only total", "idle sleep"):
        for methods in ("spectra", "all"):
            outcome(case, methods)
    assert alive == [False] * 4


@pytest.fixture
def plug_in(monkeypatch):
    """Registers a method `extra` whose step.py holds the given names."""

    def register(**names):
        step = ModuleType("extra.step")
        vars(step).update(names, layouts=lambda _: [Layout("extra", [Column("size", "1")])])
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


@pytest.mark.parametrize("stream", ["linear", "total"])
def test_a_method_cannot_write_to_a_stream(plug_in, stream):
    plug_in(run=lambda streams, trip: getattr(streams, stream)().values.fill(0))
    texts, rows = outcome("only total", "spectra,extra")
    assert "read-only" in texts["extra_status"]
    assert rows["spectra"] == usual_outcome("only total", "spectra")[1]["spectra"]


def test_a_released_plug_in_changes_only_its_own_streams(plug_in):
    def run(streams, trip):
        streams.leave_out_idle()
        samples = streams.once(lambda each: len(each.total().time))
        streams.free_total()
        trip.quality.flag("mine", f"{samples} samples")
        return {"extra": {"size": [len(streams.linear().time)]}}

    plug_in(run=run, ONLY_LINEAR=True)
    texts, rows = outcome("idle sleep", "linear,extra")
    assert "mine: 6530 samples" in texts["flags"]
    assert rows["linear"] == usual_outcome("idle sleep", "linear")[1]["linear"]
