"""The built-in model, on recordings from sources that it was not fitted to."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import jostle
from jostle.journeys.model import built_in

TOOL = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "tools/fit_modes.py")))


def test_leaving_out_each_source(recordings):
    judge = TOOL.Judge(TOOL.recordings_in(recordings / "modes"))
    _, truth, label, confidence = judge.seconds().values()
    right = label == truth
    assert right.mean() > 0.9
    assert min(right[truth == mode].mean() for mode in range(5)) > 0.8
    assert np.mean(~right[confidence < 0.9]) > 5 * np.mean(~right[confidence >= 0.9])
    for name in ("the phone turned", "20 Hz, filtered", "20 Hz, unfiltered"):
        assert np.mean(judge.seconds(TOOL.CHANGES[name])["label"] != label) < 0.02, name
    found, legs = judge.spliced(40)
    assert found > 0.9
    assert legs < 1.5

    features = np.concatenate([each.features for _, each in judge.examples])
    shipped, refitted = (m.probabilities(features) for m in (built_in(), judge.model_without()))
    assert np.abs(shipped - refitted).max() < 0.02, "run tools/fit_modes.py"


@pytest.mark.parametrize(
    "place", ["armband", "backpocket", "bag", "frontpocket", "hand", "neckpouch"]
)
def test_a_walk_wherever_the_phone_is(recordings, place):
    assert jostle.split(recordings / f"wearables/walks/{place}.csv.gz")["mode"].tolist() == ["Walk"]
