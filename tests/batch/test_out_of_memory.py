"""A trip that runs out of memory beside others is tried again alone."""

import threading
from collections import Counter

import pytest

import jostle
from jostle.batch import visiting
from jostle.batch.analyze import examination, outcomes
from jostle.batch.sources.footprint import footprint
from jostle.batch.sources.source import Source
from support import contents, noisy_trip, noisy_trips


def crowded(function):
    """The first two calls meet, and both fail. Any later one fails if it is not alone."""
    together, alone, calls = threading.Barrier(2, timeout=60), threading.Lock(), iter(range(99))

    def limited(*arguments):
        if next(calls) < 2:
            together.wait()
            raise MemoryError
        if not alone.acquire(blocking=False):
            raise MemoryError
        try:
            return function(*arguments)
        finally:
            alone.release()

    return limited


@pytest.mark.parametrize(
    ("module", "name"), [(examination, "open_source"), (outcomes, "flag_measures")]
)
def test_results_do_not_depend_on_the_threads(tmp_path, monkeypatch, module, name):
    jostle.analyze(noisy_trips(5), tmp_path / "one.h5", threads=1)
    monkeypatch.setattr(module, name, crowded(getattr(module, name)))
    assert not jostle.analyze(noisy_trips(5), tmp_path / "two.h5", threads=2).refused
    assert contents(tmp_path / "two.h5") == contents(tmp_path / "one.h5")


def test_splitting_tries_again_too(monkeypatch):
    monkeypatch.setattr(visiting, "open_source", crowded(visiting.open_source))
    done = jostle.split_journeys(noisy_trips(4), threads=2)
    assert (len(done.by_trip), done.refused) == (4, [])


@pytest.mark.parametrize(("threads", "tries"), [(1, 1), (2, 2)])
def test_a_trip_that_never_fits_is_refused(monkeypatch, threads, tries):
    calls, load = Counter(), examination.open_source

    def limited(source, *others):
        calls[source.name] += 1
        if source.name == "trip-0001":
            raise MemoryError
        return load(source, *others)

    monkeypatch.setattr(examination, "open_source", limited)
    done = jostle.analyze(noisy_trips(3), threads=threads)
    assert done.refused == [("Car/trip-0001", "there is not enough memory for it")]
    assert calls == {"trip-0000": 1, "trip-0001": tries, "trip-0002": 1}


def test_a_full_disk_gives_its_own_reason(monkeypatch):
    def full(*_):
        raise jostle.OutputError("the disk is full")

    monkeypatch.setattr(examination, "open_source", full)
    with pytest.raises(jostle.NothingDoneError) as caught:
        jostle.analyze(noisy_trips(1))
    assert caught.value.refused == [("Bus/trip-0000", "the disk is full")]


def test_the_estimate_follows_the_hungriest_method():
    source = Source("Bus", "trip", noisy_trip())
    spectra, vibration, both = (
        footprint(source, None, methods)
        for methods in (["spectra"], ["vibration"], ["spectra", "vibration"])
    )
    assert spectra < vibration == both
