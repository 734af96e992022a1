"""No code reads the sentence of a flag, a status or an origin to decide anything."""

import ast
import json
import pickle
import re
import shutil
from pathlib import Path
from string import Formatter

import h5py
import numpy as np
import pytest

import jostle
from jostle.base.flags import catalogue, from_core
from jostle.base.flags.catalogue import Finding, GravitySource, Kind, Verdict
from jostle.base.flags.reasons import Reason
from jostle.base.flags.records import Flag
from jostle.batch.low_pass import LOW_PASS_MARK
from jostle.trip import Quality

pytestmark = pytest.mark.filterwarnings("ignore::jostle.InputWarning")
METHODS = "spectra,comfort,steps,days,route"
TIME = np.arange(9000) / 50


def reword(patch):
    """Every sentence becomes nonsense, or what another one means."""
    for number, finding in enumerate(Finding):

        def sentence(number=number, **values):
            return f"words {number}: {values}"

        patch.setattr(finding, "sentence", sentence)
    patch.setattr(from_core, "origin", from_core.origin.__wrapped__)  # It has a cache.
    patch.setitem(catalogue.STATUSES, Verdict.OK, "skipped: no")
    patch.setitem(catalogue.STATUSES, Verdict.REFUSED, "ok")
    patch.setitem(catalogue.STATUSES, Verdict.SKIPPED, "refused: {reason}")
    words = reversed(list(catalogue.GRAVITY_SOURCES.values()))
    for source, other in zip(GravitySource, words, strict=True):
        patch.setitem(catalogue.GRAVITY_SOURCES, source, other)
    for stream in catalogue.ORIGINS:
        patch.setitem(catalogue.ORIGINS, stream, "by way of; {sources}")
    patch.setitem(catalogue.STRETCH, "ends", "{start}..{end}")
    patch.setitem(catalogue.STRETCH, "source", "{ends} of {recording}")


def synthetic_trips():
    linear = np.random.default_rng(1).normal(0, 0.3, (len(TIME), 3))
    gravity = np.tile([0, 0, 9.81], (len(TIME), 1))
    faulty = linear.copy()
    faulty[2000:3000, 1], faulty[5000, 0] = 0.25, 400
    kept = (TIME < 60) | (TIME > 70)
    streams = {
        "low-pass": {"total": (TIME, linear + gravity), "start": 1.7e9},
        "gravity": {"total": (TIME, 2 * linear + gravity), "gravity": (TIME, gravity)},
        "faulty": {"linear": (TIME, faulty)},
        "gaps": {"linear": (TIME[kept], linear[kept])},
        "refused": {"linear": (TIME, linear + gravity)},
    }
    return [jostle.Trip(name, "Bus", source=name, **fields) for name, fields in streams.items()]


def typed(results):
    return [
        (
            account.status.verdict,
            {method: status.verdict for method, status in account.not_done.items()},
            [flag.kind for flag in account.flags],
            [(origin.stream, origin.sources) for origin in account.origins],
        )
        for account in results.accounts
    ]


def marks(results, page):
    jostle.write_report(results, page)
    text = page.read_text()
    words = LOW_PASS_MARK, "Skipped for", "Model-labelled", "Quality flags", "derived linear"
    return [text.count(word) for word in words]


def behaviour(folder):
    """All that a study does, from its trips through an archive to its results and its report."""
    folder.mkdir()
    archive, path, listed = folder / "archive.h5", folder / "results.h5", folder / "list.csv"
    jostle.ingest(synthetic_trips(), archive)
    # With these settings, the faults that the archive has flagged are none.
    calm = jostle.analyze(archive, folder / "calm.h5", stuck=100, spike=1000)
    jostle.analyze(archive, path, methods=METHODS)
    results = jostle.analyze(archive, path, methods=METHODS)
    ingested = []
    for name, start in (("one", 20), ("two", 50)):
        listed.write_text(f"trip,name,mode,start,end\nBus/gravity,{name},{name},{start},150\n")
        ingested.append(jostle.ingest(archive, folder / "cut.h5", trip_list=listed))
    numbers = {
        (table, name): values.tobytes()
        for table in results
        for name, values in results[table].items()
        if values.dtype.kind in "fi"
    }
    return {
        "typed": typed(results),
        "calm": typed(calm),
        "numbers": numbers,
        "reused": results.reused,
        "refused": [label for label, _ in results.refused],
        "warnings": len(results.warnings),
        "marks": marks(results, folder / "report.html"),
        "overlaps": [len(done.warnings) for done in ingested],
    }


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wording") / "usual"
    return folder, behaviour(folder)


def test_rewording_every_sentence_changes_nothing_else(usual, tmp_path, monkeypatch):
    folder, expected = usual
    assert {Kind.STUCK, Kind.SPIKE} <= set(expected["typed"][0][2]) - set(expected["calm"][0][2])
    assert (expected["reused"], expected["refused"]) == (5, ["Bus/refused"])
    assert expected["marks"][0] > 0
    assert expected["overlaps"][1] > expected["overlaps"][0]
    reword(monkeypatch)
    assert behaviour(tmp_path / "reworded") == expected
    before, after = (
        jostle.Results(each / "results.h5") for each in (folder, tmp_path / "reworded")
    )
    for column in ("status", "flags", "derived", "days_status"):
        assert before["trips"][column].tolist() != after["trips"][column].tolist()


def test_files_with_only_sentences_say_the_same(usual, tmp_path, monkeypatch):
    folder, expected = usual
    archive, path = (shutil.copy(folder / name, tmp_path) for name in ("archive.h5", "results.h5"))
    with h5py.File(path, "r+") as file:
        del file["trips"].attrs["accounts"]
    with h5py.File(archive, "r+") as file:
        for trip in file["trips/Bus"].values():
            record = json.loads(trip.attrs["quality"])
            record.pop("flag_records", None)
            trip.attrs["quality"] = json.dumps(record)
    reword(monkeypatch)
    assert typed(jostle.Results(path)) == expected["typed"]
    assert typed(jostle.analyze(archive, stuck=100, spike=1000)) == expected["calm"]


def test_a_flag_keeps_its_record_in_the_results(usual):
    flags = jostle.Results(usual[0] / "results.h5").accounts[0].flags
    (stuck,) = (flag for flag in flags if flag.kind is Kind.STUCK)
    assert (stuck.stream, stuck.span, stuck.values["axis"]) == ("linear", (40.0, 59.98), 1)


def test_flags_are_still_a_list_of_texts():
    quality = Quality(flags=["mine: as I typed it"])
    quality.add(Finding.SATURATED, stream="gyro", count=np.int64(3))
    quality.flag("scale", "check it")
    quality.flags.append("odd")
    saturated = "saturated: 3 samples of gyro are at the sensor's limit"
    texts = ["mine: as I typed it", saturated, "scale: check it", "odd"]
    assert quality.flags == texts == json.loads(json.dumps(quality.flags))
    stored = Quality.from_record(json.loads(json.dumps(quality.as_record())))
    for copy in (stored, pickle.loads(pickle.dumps(quality))):
        assert copy == quality
        assert [flag.kind for flag in copy.records] == ["mine", Kind.SATURATED, Kind.SCALE, "odd"]
        assert copy.records[1].values == {"count": 3}


def assert_fits(sentence, given, name):
    if None in given:  # The values come from a dict.
        return
    if callable(sentence):
        code = sentence.__code__
        assert given == set(code.co_varnames[: code.co_argcount]), name
    else:
        named = {field for _, field, _, _ in Formatter().parse(sentence) if field}
        assert named <= given <= named | {"stream"}, name


def notes_of_the_core(opening):
    """The name and the details' names of each statement in C++ that starts with this pattern."""
    for path in (Path(__file__).parents[1] / "cpp").rglob("*.[ch]pp"):
        for statement in re.findall(opening + r"([^;]*);", path.read_text()):
            details = set(re.findall(r'\{"([a-z_]+)",', statement))
            for name in re.findall(r'(?<!"reason", )"([A-Z][A-Z_]+)"', statement):
                yield name, details


def test_every_reason_is_used_with_the_values_that_its_sentence_names():
    used = set()
    for name, given in notes_of_the_core(r"\b(?:Refusal|Skip)\("):
        used.add(name)
        sentence = Reason[name].value
        assert_fits(sentence if isinstance(sentence, str) else sentence[0], given, name)
    assert len(used) > 15
    for path in Path(jostle.__file__).parent.rglob("*.py"):
        used |= set(re.findall(r"Reason\.([A-Z]\w+)", path.read_text()))
    assert used == set(Reason.__members__)


def test_every_finding_is_used_with_the_values_that_its_sentence_names():
    """Many flags are rare, so a misspelt value could otherwise wait for a user to find it."""
    used = set()
    for path in Path(jostle.__file__).parent.rglob("*.py"):
        source = path.read_text()
        used |= set(re.findall(r"Finding\.([A-Z]\w+)", source))
        for call in ast.walk(ast.parse(source)) if "Finding." in source else ():
            if not isinstance(call, ast.Call):
                continue
            assert not ast.unparse(call.func).endswith("quality.flag"), path
            for name in re.findall(
                r"^Finding\.(\w+)$", "\n".join(map(ast.unparse, call.args)), re.M
            ):
                given = {keyword.arg for keyword in call.keywords} - {"span"}
                given |= {"option"} if ast.unparse(call.func).endswith("overrule") else set()
                assert_fits(Finding[name].sentence, given, name)
    for name, given in notes_of_the_core(r"\bflag\("):
        used.add(name)
        if name != "NO_CALIBRATION":  # Its values are those of a reason.
            assert_fits(Finding[name].sentence, given - {"span"}, name)
    assert used == set(Finding.__members__)
    assert Flag.of(Finding.ONE_AXIS).details == "linear has one axis, which is stored as z"
