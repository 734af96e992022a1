"""What users' scripts rely on. `fixtures/released.txt` may gain lines, and never loses one."""

import dataclasses
import inspect
import pickle
import pkgutil
import re
from pathlib import Path

import pytest

import jostle

RELEASED = (Path(__file__).parent / "fixtures/released.txt").read_text().splitlines()


def positional(parameters):
    return [each for each in parameters if each.kind <= each.POSITIONAL_OR_KEYWORD]


def signature(function, released):
    """Without annotations, or later defaults and optional parameters that displace no other."""
    found = inspect.signature(function).parameters.values()
    words = re.findall(r"\w+", released)
    kept = [each for each in found if each.name in words or each.default is each.empty]
    assert positional(found)[: len(positional(kept))] == positional(kept)
    bare = [
        each.replace(
            annotation=each.empty,
            default=each.default if f"{each.name}=" in released else each.empty,
        )
        for each in kept
    ]
    return str(inspect.Signature(bare))


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: re.match(r"[\w.]+", line)[0])
def test_a_released_name_keeps_its_signature_or_value(line):
    name, rest = re.match(r"([\w.]+)(.*)", line).groups()
    found = pkgutil.resolve_name(name)
    if rest.startswith("("):
        assert signature(found, rest) == rest
    elif rest:
        assert f" = {found!r}" == rest
    module, _, last = name.rpartition(".")
    if module in ("jostle", "jostle.plot", "jostle.reference"):
        assert last in dir(parent := pkgutil.resolve_name(module))
        assert last in parent.__all__


def test_settings_is_one_frozen_dataclass_with_its_defaults_on_the_class():
    chosen = jostle.Settings.of(clip=3, runs=7)
    assert type(chosen) is jostle.Settings
    assert chosen == jostle.Settings(clip=3, runs=7) == pickle.loads(pickle.dumps(chosen))
    assert dataclasses.replace(chosen, clip=20, runs=100) in {jostle.Settings()}
    for each in dataclasses.fields(chosen):
        assert getattr(jostle.Settings, each.name) == each.default
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(chosen, each.name, 1)
    with pytest.raises(jostle.SettingError, match="frequency_low"):
        jostle.Settings(frequency_low=99)


def test_a_function_takes_the_settings_of_any_method():
    still = [0, 1], [[0, 0, 9.8]] * 2, [[0, 0, 0]] * 2
    with pytest.warns(jostle.InputWarning, match="tilt does not use"):
        assert jostle.tilt(*still, window=3, runs=7, epoch=1).up.shape == (2, 3)
    with pytest.raises(jostle.SettingError, match="did you mean runs"):
        jostle.tilt(*still, run=7)
