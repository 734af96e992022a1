"""The core stops cleanly if Ctrl-C comes, or if a file changes while it is read."""

import _thread
from functools import partial
from operator import methodcaller
from time import sleep

import numpy as np
import pytest

import jostle
from jostle import _core
from jostle.batch.step import Step
from support import G, noise, upward

SETTINGS = jostle.Settings(epoch=2)
LONG = 2**20 + 1000  # A stream of more rows than 2**20 is read again after the survey.


def still(rows):
    return np.arange(rows) / 100, G * upward(np.ones(rows)) + 0.01 * noise(rows)


def fetched(array, before_fetch=lambda offset: None, size=1 << 16):
    def fetch(offset):
        before_fetch(offset)
        return array.reshape(-1).view(np.uint8)[offset : offset + size]

    return _core.sliced_dataset(array.nbytes, size, False, fetch)


def run(name, datasets, rows):
    source = _core.stored_source("total", 0, rows, datasets)
    pipeline = _core.Pipeline([Step(name, SETTINGS).in_core], SETTINGS, False, False)
    ((survey, reports, _),) = pipeline.run([({"total": source}, jostle.Trip())])
    return survey[-1], [error for *_, error in reports]


@pytest.mark.parametrize("name", ["steps", "vibration"])
@pytest.mark.parametrize(
    ("part", "wrong"), [("time", np.nan), ("time", -1e9), ("time", 1e300), ("total", np.inf)]
)
def test_a_file_that_changes_after_the_survey_is_refused(name, part, wrong):
    time, total = still(LONG)
    changed = {"time": time, "total": total}[part]

    def change_once_all_is_read(offset):
        if offset + (1 << 16) >= total.nbytes:
            changed[20_000] = wrong

    refusal, (error,) = run(name, [fetched(total, change_once_all_is_read), fetched(time)], LONG)
    assert refusal is None
    assert (type(error), str(error)) == (jostle.InputError, "the file changed while it was read")


def test_ctrl_c_while_python_reads_for_the_core_is_not_the_failure_of_a_trip():
    def interrupt(_):
        raise KeyboardInterrupt

    time, total = still(500)
    with pytest.raises(KeyboardInterrupt):
        run("steps", [fetched(total, interrupt), fetched(time)], len(time))


def test_ctrl_c_stops_the_core_outside_a_batch_and_a_live_trip_then_ends():
    live = _core.LiveTrip([Step("steps", SETTINGS).in_core], 100, SETTINGS, jostle.Trip())
    time, total = still(20_000)
    sleep(0.11)  # The core looks for signals ten times a second.
    # No instruction of Python runs between these two calls, so only the core can see the signal.
    calls = [_thread.interrupt_main, partial(live.push, time, total)]
    with pytest.raises(KeyboardInterrupt):
        list(map(methodcaller("__call__"), calls))
    for call in (partial(live.push, time + 200, total), live.finish):
        with pytest.raises(RuntimeError, match="stopped halfway"):
            call()


def test_epochs_too_late_to_be_numbered_one_by_one():
    """Adding one to 2**53 leaves it as it is."""
    time, total = still(3000)
    time[-3:] = 2.0**53 + np.array([0, 2, 4])
    chosen = jostle.Settings(epoch=1, gap=3)
    live = _core.LiveTrip([Step("steps", chosen).in_core], 100, chosen, jostle.Trip())
    tables = [rows for (((rows,), _, _),) in (live.push(time, total), live.finish())]
    assert np.concatenate(tables)[::3].tolist() == [*range(30), *time[-3:]]
