"""Fits the built-in model of modes, and judges it by leaving out one source at a time.

    python tools/fit_modes.py FOLDER

FOLDER has an archive for each source, with the modes Still, Walk, Run, Bike and Vehicle. This
rewrites python/jostle/journeys/modes.toml, and prints the tables of docs/journeys.md.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal
from scipy.spatial.transform import Rotation

from jostle.base.types import Floats, Table
from jostle.journeys.labelling import legs_of
from jostle.journeys.model import Examples, ModeModel, fitted
from jostle.journeys.variants import features_of, sampled_slowly, usual_variants
from jostle.journeys.windows import FEATURES, linear_of, windows_of
from jostle.settings import STANDARD_GRAVITY, Settings
from jostle.storage.archive.listing import list_trips
from jostle.storage.archive.reader import ArchiveReader
from jostle.trip import Stream, Trip

MODES = ("Still", "Walk", "Run", "Bike", "Vehicle")
MODEL = Path(__file__).parents[1] / "python/jostle/journeys/modes.toml"
SETTINGS = Settings()
ON_A_TABLE = 0.15  # the weight of synthetic sensor noise, against that of the Still recordings
HEAD = """\
# The built-in model of modes, written by tools/fit_modes.py. It was fitted to recordings and labels
# from these GitHub repositories, with thanks to their owners: sarissasteuten/MLQS,
# andrasjuice66/mlqs_assignment, or81ynez/MaennerML, Girayzkrt/ML4QS, andpuc23/ML4QS_P6,
# amandaW9090/5ARB0_Cycling_Lane_Quality_Detection, EricCabrol/Metro, mmalekzadeh/motion-sense,
# meszdav/road-surface-quality, Wipfla/ML4B_App, raphaelschuepbach/Sensor-based-Activity-Recognition
# and ValentijnHeijnsbroek/MLQS.
"""


class Recorded(NamedTuple):
    source: str
    mode: str
    linear: Stream


def recordings_in(folder: Path) -> list[Recorded]:
    with ArchiveReader() as reader:
        found = [
            Recorded(path.stem, mode, linear_of(reader.read(place).trip, SETTINGS))
            for path in sorted(folder.glob("*.h5"))
            for mode, _, place in list_trips(path)
        ]
    return sorted(found, key=lambda each: MODES.index(each.mode))


def through_low_pass(linear: Stream) -> Stream:
    """As it comes out if only the acceleration with gravity is recorded."""
    total = Stream(linear.time, linear.values + np.array([0, 0, STANDARD_GRAVITY]))
    return linear_of(Trip(total=total), SETTINGS)


def turned(linear: Stream, seed: int = 0) -> Stream:
    return Stream(linear.time, linear.values @ Rotation.random(None, seed).as_matrix())


def filtered_to_20_hz(linear: Stream) -> Stream:
    rate = 1 / np.median(np.diff(linear.time))
    sections = signal.butter(8, min(8.5, 0.45 * rate), fs=rate, output="sos")
    smooth = np.ascontiguousarray(signal.sosfiltfilt(sections, linear.values, axis=0))
    return sampled_slowly(Stream(linear.time, smooth), SETTINGS)


def _variants(each: Recorded, random: np.random.Generator) -> Iterator[Stream]:
    yield from usual_variants(each.linear, SETTINGS)
    yield through_low_pass(each.linear)
    yield filtered_to_20_hz(each.linear)
    gentle = Stream(each.linear.time, 0.7 * each.linear.values)  # most sources wore it at the hip
    if each.mode == "Run":
        yield gentle
    if each.mode == "Walk" and np.median(np.diff(gentle.time)) < 0.045:  # and are young and brisk
        yield from [gentle._replace(time=1.25 * gentle.time)] * 2
    time, values = sampled_slowly(each.linear, SETTINGS)
    for _ in range(2):  # a rattling mount, whose vibration a slow sensor folds down as noise
        size = min(np.sqrt(values.var(axis=0).sum()) * random.uniform(0.3, 1.2), 1.2)
        noise = Stream(time, random.normal(size=values.shape) * [0.8, 0.5, 0.3])
        rattle = size * turned(noise, int(random.integers(1 << 30))).values
        yield Stream(time, values + rattle) if each.mode != "Still" else each.linear


def examples_by_source(recordings: Sequence[Recorded]) -> list[tuple[str, Examples]]:
    """A source counts by the square root of its time in a mode."""
    random, seconds = np.random.default_rng(0), Counter[tuple[str, str]]()
    for each in recordings:
        seconds[each.source, each.mode] += round(np.ptp(each.linear.time))
    found = []
    for each in recordings:
        features = [features_of(one, SETTINGS, random) for one in _variants(each, random)]
        weight = np.ptp(each.linear.time) / seconds[each.source, each.mode] ** 0.5
        found.append((each.source, Examples(each.mode, np.concatenate(features), weight)))
    time, still = np.arange(3000) / 30, sum(e.weight for _, e in found if e.mode == "Still")
    quiet = (Stream(time, random.normal(0, sd, (3000, 3))) for sd in np.geomspace(0.002, 0.05, 10))
    noise = np.concatenate([features_of(one, SETTINGS, random) for one in quiet])
    return [("synthetic", Examples("Still", noise, ON_A_TABLE * still)), *found]


def labels_of(legs: Table, time: Floats) -> Floats:
    """As places in MODES."""
    places = np.array([MODES.index(mode) for mode in legs["mode"]])
    return np.asarray(places[np.maximum(np.searchsorted(legs["from"], time, "right") - 1, 0)])


class Judge:
    """Labels each recording by a model that saw nothing of its source."""

    def __init__(self, recordings: Sequence[Recorded]) -> None:
        self.recordings, self.examples = recordings, examples_by_source(recordings)
        self._models: dict[frozenset[str], ModeModel] = {}

    def model_without(self, *sources: str) -> ModeModel:
        if (key := frozenset(sources)) not in self._models:
            self._models[key] = fitted([each for own, each in self.examples if own not in key])
        return self._models[key]

    def legs(self, linear: Stream, *sources: str) -> Table:
        return legs_of(windows_of(linear, SETTINGS), self.model_without(*sources), SETTINGS)

    def seconds(self, change: Callable[[Stream], Stream] = lambda same: same) -> Table:
        """For each recorded second: its source, true mode, label and confidence."""
        rows = []
        for source, mode, linear in self.recordings:
            legs, time = self.legs(change(linear), source), np.unique(linear.time // 1) + 0.5
            confidence = legs["confidence"][np.searchsorted(legs["from"][1:], time, "right")]
            named = np.full(len(time), source), np.full(len(time), MODES.index(mode))
            rows.append((*named, labels_of(legs, time), confidence))
        columns = map(np.concatenate, zip(*rows, strict=True))
        return dict(zip(("source", "truth", "label", "confidence"), columns, strict=True))

    def spliced(self, journeys: int) -> tuple[float, float]:
        """The share of changes found within 20 s, and the legs found for each true one.

        A journey has six whole recordings of a minute or more from two sources, both left out.
        """
        random, hits, legs = np.random.default_rng(1), [], 0
        long = [each for each in self.recordings if np.ptp(each.linear.time) >= 60]
        pairs = [
            (a, b)
            for a in sorted({each.source for each in long})
            for b in sorted({each.source for each in long if each.source > a})
            if len({each.mode for each in long if each.source in (a, b)}) > 2
        ]
        for number in range(journeys):
            pair, parts = pairs[number % len(pairs)], list[Recorded]()
            own = [each for each in long if each.source in pair]
            while len(parts) < 6:
                mode = random.choice(sorted({e.mode for e in own} - {e.mode for e in parts[-1:]}))
                choices = [each for each in own if each.mode == mode]
                parts.append(choices[random.integers(len(choices))])
            starts = np.cumsum([0, *(each.linear.time[-1] + 0.02 for each in parts[:-1])])
            streams = [_at_50_hz(e.linear, at) for e, at in zip(parts, starts, strict=True)]
            found = self.legs(Stream(*map(np.concatenate, zip(*streams, strict=True))), *pair)
            hits += [np.abs(found["from"][1:] - at).min(initial=99) <= 20 for at in starts[1:]]
            legs += len(found["from"])
        return float(np.mean(hits)), legs / (6 * journeys)


def _at_50_hz(linear: Stream, start: float) -> Stream:
    time = np.arange(linear.time[0], linear.time[-1], 0.02)
    values = np.column_stack([np.interp(time, linear.time, axis) for axis in linear.values.T])
    return Stream(start + time, values)


CHANGES: dict[str, Callable[[Stream], Stream]] = {
    "the phone turned": turned,
    "20 Hz, filtered": filtered_to_20_hz,
    "20 Hz, unfiltered": lambda linear: sampled_slowly(linear, SETTINGS),
    "gravity from a low-pass": through_low_pass,
}


def as_toml(model: ModeModel) -> str:
    def listed(numbers: Floats) -> str:
        return f"[{', '.join(f'{number:.4f}' for number in numbers)}]"

    rows = (
        f'"{name}" = {listed(row)}\n' for name, row in zip(FEATURES, model.weights, strict=True)
    )
    modes = ", ".join(f'"{mode}"' for mode in model.modes)
    return f"{HEAD}modes = [{modes}]\nbias = {listed(model.bias)}\n\n[weights]\n{''.join(rows)}"


def _print_scores(judge: Judge) -> None:
    source, truth, label, confidence = judge.seconds().values()
    print(f"| true mode | minutes | sources | {' | '.join(MODES)} |")
    for place, mode in enumerate(MODES):
        own = truth == place
        shares = (f"{share:.0%}" for share in np.bincount(label[own], minlength=5) / own.sum())
        print(f"| {mode} | {own.sum() / 60:.0f} | {len(set(source[own]))} | {' | '.join(shares)} |")
    print(f"right: {np.mean(label == truth):.1%}")
    for name in np.unique(source):
        print(f"  {name}: {np.mean((label == truth)[source == name]):.0%}")
    for low, high in ((0, 0.9), (0.9, 1.01)):
        own = (low <= confidence) & (confidence < high)
        right = np.mean((label == truth)[own])
        print(f"confidence {low} to {high}: {own.mean():.0%} of the time, {right:.1%} right")
    for name, change in CHANGES.items():
        other = judge.seconds(change)["label"]
        print(f"{name}: {np.mean(other != label):.1%} change, {np.mean(other == truth):.1%} right")
    print("spliced: {:.1%} of changes found, {:.2f} legs for each".format(*judge.spliced(200)))


if __name__ == "__main__":
    judge = Judge(recordings_in(Path(sys.argv[1])))
    MODEL.write_text(as_toml(judge.model_without()))
    _print_scores(judge)
