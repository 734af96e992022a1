"""Fit the built-in model of modes, and judge it by leaving out one source at a time.

    python tools/fit_modes.py FOLDER

FOLDER has an archive for each source, with the modes Still, Walk, Run, Bike and Vehicle. This
rewrites python/jostle/journeys/modes.toml, and prints the tables of docs/journeys.md.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal
from scipy.spatial.transform import Rotation

from jostle.base.types import Floats, Table
from jostle.journeys.labelling import legs_of
from jostle.journeys.model import Examples, ModeModel, fit_model
from jostle.journeys.variants import features_of, resample_to_20_hz, usual_variants
from jostle.journeys.windows import FEATURES, linear_of, windows_of
from jostle.settings import STANDARD_GRAVITY, Settings
from jostle.signal.open_trip import OpenTrip
from jostle.storage.archive.listing import list_trips
from jostle.storage.archive.reader import ArchiveReader
from jostle.trip import Stream, Trip

MODES = ("Still", "Walk", "Run", "Bike", "Vehicle")
MODEL = Path(__file__).parents[1] / "python/jostle/journeys/modes.toml"
SETTINGS = Settings()
LEGS_PER_JOURNEY = 6
# Synthetic sensor noise stands for a phone on a table. This is its weight in the fit, as a share of
# the weight of the Still recordings.
SENSOR_NOISE_WEIGHT = 0.15
MODEL_HEADER = """\
# The built-in model of modes, written by tools/fit_modes.py. It was fitted to recordings and labels
# from these GitHub repositories, with thanks to their owners: sarissasteuten/MLQS,
# andrasjuice66/mlqs_assignment, or81ynez/MaennerML, Girayzkrt/ML4QS, andpuc23/ML4QS_P6,
# amandaW9090/5ARB0_Cycling_Lane_Quality_Detection, EricCabrol/Metro, mmalekzadeh/motion-sense,
# meszdav/road-surface-quality, Wipfla/ML4B_App, raphaelschuepbach/Sensor-based-Activity-Recognition
# and ValentijnHeijnsbroek/MLQS.
"""


class Recording(NamedTuple):
    source: str
    mode: str
    linear: Stream


def recordings_in(folder: Path) -> list[Recording]:
    with ArchiveReader() as reader:
        found = [
            Recording(path.stem, mode, linear_of(reader.open(place), SETTINGS))
            for path in sorted(folder.glob("*.h5"))
            for mode, _, place in list_trips(path)
        ]
    return sorted(found, key=lambda each: MODES.index(each.mode))


def through_low_pass(linear: Stream) -> Stream:
    """Return the linear acceleration that jostle finds if only `total` is recorded."""
    total = Stream(linear.time, linear.values + np.array([0, 0, STANDARD_GRAVITY]))
    return linear_of(OpenTrip.of(Trip(total=total)), SETTINGS)


def turned(linear: Stream, seed: int = 0) -> Stream:
    return Stream(linear.time, linear.values @ Rotation.random(None, seed).as_matrix())


def filtered_to_20_hz(linear: Stream) -> Stream:
    rate = 1 / np.median(np.diff(linear.time))
    sections = signal.butter(8, min(8.5, 0.45 * rate), fs=rate, output="sos")
    smooth = np.ascontiguousarray(signal.sosfiltfilt(sections, linear.values, axis=0))
    return resample_to_20_hz(Stream(linear.time, smooth), SETTINGS)


def _variants(recording: Recording, random: np.random.Generator) -> Iterator[Stream]:
    """Yield the recording as other phones, mounts and people might have made it."""
    linear = recording.linear
    yield from usual_variants(linear, SETTINGS)
    yield through_low_pass(linear)
    yield filtered_to_20_hz(linear)

    # Most sources wore the phone at the hip, where it shakes more than elsewhere.
    gentle = Stream(linear.time, 0.7 * linear.values)
    if recording.mode == "Run":
        yield gentle
    # Most walkers were young and brisk, so a slower walk is added, and counts twice.
    if recording.mode == "Walk" and np.median(np.diff(linear.time)) < 0.045:
        slower = Stream(1.25 * gentle.time, gentle.values)
        yield slower
        yield slower

    # A loose mount rattles, and a slow sensor aliases that vibration into noise.
    time, values = resample_to_20_hz(linear, SETTINGS)
    for _ in range(2):
        amplitude = min(np.sqrt(values.var(axis=0).sum()) * random.uniform(0.3, 1.2), 1.2)
        noise = Stream(time, random.normal(size=values.shape) * [0.8, 0.5, 0.3])
        rattle = amplitude * turned(noise, int(random.integers(2**30))).values
        yield linear if recording.mode == "Still" else Stream(time, values + rattle)


def examples_by_source(recordings: Sequence[Recording]) -> list[tuple[str, Examples]]:
    """Within a mode, a source's weight is the square root of its recorded time."""
    random = np.random.default_rng(0)
    seconds: Counter[tuple[str, str]] = Counter()
    for source, mode, linear in recordings:
        seconds[source, mode] += round(np.ptp(linear.time))
    found = []
    for recording in recordings:
        source, mode, linear = recording
        variants = _variants(recording, random)
        features = [features_of(variant, SETTINGS, random) for variant in variants]
        weight = np.ptp(linear.time) / seconds[source, mode] ** 0.5
        found.append((source, Examples(mode, np.concatenate(features), weight)))

    time = np.arange(3000) / 30
    noise_features = []
    for deviation in np.geomspace(0.002, 0.05, 10):
        noise = Stream(time, random.normal(0, deviation, (len(time), 3)))
        noise_features.append(features_of(noise, SETTINGS, random))
    still_weight = sum(examples.weight for _, examples in found if examples.mode == "Still")
    on_table = Examples("Still", np.concatenate(noise_features), SENSOR_NOISE_WEIGHT * still_weight)
    return [("synthetic", on_table), *found]


def labels_of(legs: Table, time: Floats) -> Floats:
    """Return the mode at each time, as an index into MODES."""
    indices = np.array([MODES.index(mode) for mode in legs["mode"]])
    return np.asarray(indices[np.maximum(np.searchsorted(legs["from"], time, "right") - 1, 0)])


class Judge:
    """A judge labels each recording with a model that was fitted without its source."""

    def __init__(self, recordings: Sequence[Recording]) -> None:
        self.recordings = recordings
        self.examples = examples_by_source(recordings)
        self._models: dict[frozenset[str], ModeModel] = {}

    def model_without(self, *sources: str) -> ModeModel:
        left_out = frozenset(sources)
        if left_out not in self._models:
            kept = [examples for source, examples in self.examples if source not in left_out]
            self._models[left_out] = fit_model(kept)
        return self._models[left_out]

    def legs(self, linear: Stream, *sources: str) -> Table:
        return legs_of(windows_of(linear, SETTINGS), self.model_without(*sources), SETTINGS)

    def seconds(self, change: Callable[[Stream], Stream] | None = None) -> Table:
        """Return the source, true mode, label and confidence of each recorded second."""
        rows = []
        for source, mode, linear in self.recordings:
            legs = self.legs(linear if change is None else change(linear), source)
            time = np.unique(linear.time // 1) + 0.5
            confidence = legs["confidence"][np.searchsorted(legs["from"][1:], time, "right")]
            truth = np.full(len(time), MODES.index(mode))
            rows.append((np.full(len(time), source), truth, labels_of(legs, time), confidence))
        columns = map(np.concatenate, zip(*rows, strict=True))
        return dict(zip(("source", "truth", "label", "confidence"), columns, strict=True))

    def spliced(self, journeys: int) -> tuple[float, float]:
        """Return the share of changes found within 20 s, and the legs found for each true one.

        A journey has six whole recordings of a minute or more from two sources, both left out.
        """
        random = np.random.default_rng(1)
        long = [each for each in self.recordings if np.ptp(each.linear.time) >= 60]
        pairs = [
            pair
            for pair in combinations(sorted({each.source for each in long}), 2)
            if len({each.mode for each in long if each.source in pair}) > 2
        ]
        changes_found = []
        legs_found = 0
        for number in range(journeys):
            pair = pairs[number % len(pairs)]
            parts = _draw_legs([each for each in long if each.source in pair], random)
            starts = np.cumsum([0, *(part.linear.time[-1] + 0.02 for part in parts[:-1])])
            streams = [
                _at_50_hz(part.linear, start) for part, start in zip(parts, starts, strict=True)
            ]
            time = np.concatenate([stream.time for stream in streams])
            values = np.concatenate([stream.values for stream in streams])
            found = self.legs(Stream(time, values), *pair)["from"]
            changes_found += [np.any(np.abs(found[1:] - start) <= 20) for start in starts[1:]]
            legs_found += len(found)
        return float(np.mean(changes_found)), legs_found / (LEGS_PER_JOURNEY * journeys)


def _draw_legs(recordings: Sequence[Recording], random: np.random.Generator) -> list[Recording]:
    """Draw the legs of a journey. Each has another mode than the leg before it."""
    legs: list[Recording] = []
    while len(legs) < LEGS_PER_JOURNEY:
        modes = {recording.mode for recording in recordings}
        if legs:
            modes.remove(legs[-1].mode)
        mode = random.choice(sorted(modes))
        choices = [recording for recording in recordings if recording.mode == mode]
        legs.append(choices[random.integers(len(choices))])
    return legs


def _at_50_hz(linear: Stream, start: float) -> Stream:
    time = np.arange(linear.time[0], linear.time[-1], 0.02)
    values = np.column_stack([np.interp(time, linear.time, axis) for axis in linear.values.T])
    return Stream(start + time, values)


CHANGES: dict[str, Callable[[Stream], Stream]] = {
    "the phone turned": turned,
    "20 Hz, filtered": filtered_to_20_hz,
    "20 Hz, unfiltered": lambda linear: resample_to_20_hz(linear, SETTINGS),
    "gravity from a low-pass": through_low_pass,
}


def as_toml(model: ModeModel) -> str:
    def listed(numbers: Floats) -> str:
        return f"[{', '.join(f'{number:.4f}' for number in numbers)}]"

    rows = (
        f'"{name}" = {listed(row)}\n' for name, row in zip(FEATURES, model.weights, strict=True)
    )
    modes = ", ".join(f'"{mode}"' for mode in model.modes)
    top = f"{MODEL_HEADER}modes = [{modes}]\nbias = {listed(model.bias)}\n"
    return top + "\n[weights]\n" + "".join(rows)


def _print_scores(judge: Judge) -> None:
    source, truth, label, confidence = judge.seconds().values()
    print(f"| true mode | minutes | sources | {' | '.join(MODES)} |")
    for index, mode in enumerate(MODES):
        chosen = truth == index
        shares = np.bincount(label[chosen], minlength=len(MODES)) / chosen.sum()
        cells = " | ".join(f"{share:.0%}" for share in shares)
        print(f"| {mode} | {chosen.sum() / 60:.0f} | {len(set(source[chosen]))} | {cells} |")
    print(f"right: {np.mean(label == truth):.1%}")
    for name in np.unique(source):
        print(f"  {name}: {np.mean((label == truth)[source == name]):.0%}")
    for low, high in ((0, 0.9), (0.9, 1.01)):
        chosen = (low <= confidence) & (confidence < high)
        right = np.mean((label == truth)[chosen])
        print(f"confidence {low} to {high}: {chosen.mean():.0%} of the time, {right:.1%} right")
    for name, change in CHANGES.items():
        other = judge.seconds(change)["label"]
        print(f"{name}: {np.mean(other != label):.1%} change, {np.mean(other == truth):.1%} right")
    found, legs = judge.spliced(200)
    print(f"spliced: {found:.1%} of changes found, {legs:.2f} legs for each true one")


if __name__ == "__main__":
    judge = Judge(recordings_in(Path(sys.argv[1])))
    MODEL.write_text(as_toml(judge.model_without()))
    _print_scores(judge)
