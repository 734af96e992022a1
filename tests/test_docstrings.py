"""Holds the public docstrings to numpydoc's standard, and to the code."""

import doctest
import inspect
import pkgutil
import re
from dataclasses import fields
from functools import cached_property

import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

import jostle
from jostle.signal import array_functions

# An extended summary and "See Also" are welcome, and not required. The first line stands beside
# the quotes, as in all of the package.
OPTIONAL = {"ES01", "SA01", "GL01"}
ONE_LINE = {"GL02"}
PUBLIC = [
    f"{module.__name__}.{name}"
    for module in (jostle, jostle.plot)
    for name in module.__all__
    if name not in ("__version__", "Table")
]
MEMBERS = [
    f"{name}.{member}"
    for name in PUBLIC
    if inspect.isclass(kind := pkgutil.resolve_name(name))
    for member, value in vars(kind).items()
    if not member.startswith("_")
    and (inspect.isfunction(value) or isinstance(value, classmethod | property | cached_property))
]
SETTINGS = {each.name: each for each in fields(jostle.Settings)}


def parsed(name):
    return NumpyDocString(inspect.getdoc(pkgutil.resolve_name(name)) or "")


def complaints(name, allowed):
    return [f"{code}: {text}" for code, text in validate(name)["errors"] if code not in allowed]


def assert_defaults_are_stated(name):
    """In the form `epoch : float, default 60.0`, or `optional` if the default is None."""
    kinds = {
        each.strip(): parameter.type
        for parameter in parsed(name)["Parameters"]
        for each in parameter.name.split(",")
    }
    for parameter in inspect.signature(pkgutil.resolve_name(name)).parameters.values():
        if parameter.default is parameter.empty or parameter.name == "self":
            continue
        default = repr(parameter.default).replace("'", '"')
        wanted = "optional" if default in ("None", "<factory>") else f"default {default}"
        assert kinds[parameter.name].endswith(wanted), f"{parameter.name} : …, {wanted}"


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_a_whole_docstring(name):
    found = pkgutil.resolve_name(name)
    # A class that only jostle makes describes its attributes in place of parameters.
    is_result = inspect.isclass(found) and not parsed(name)["Parameters"]
    assert complaints(name, OPTIONAL | ({"PR01"} if is_result else set())) == []
    if not is_result:
        assert_defaults_are_stated(name)
    elif hasattr(found, "__dataclass_fields__"):
        described = ",".join(each.name for each in parsed(name)["Attributes"])
        assert {each.name for each in fields(found)} <= set(re.split(r", ?", described))
    if name.removeprefix("jostle.") in array_functions():
        assert parsed(name)["References"], "the method's source is missing"


@pytest.mark.parametrize("name", MEMBERS)
def test_a_public_member_has_a_docstring(name):
    member = inspect.getattr_static(
        pkgutil.resolve_name(name.rpartition(".")[0]), name.split(".")[-1]
    )
    if isinstance(member, property | cached_property):
        assert inspect.getdoc(member)
    else:
        assert complaints(name, OPTIONAL | ONE_LINE | {"EX01"}) == []
        assert_defaults_are_stated(name)


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    """It gets no names from its module, so a reader can paste it as it is."""
    from matplotlib import pyplot

    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(pkgutil.resolve_name(name))
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    pyplot.close("all")
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("name", array_functions())
def test_a_function_names_the_settings_that_it_obeys(name):
    """A default that follows a name, as in "``gap`` (0.25 s)", has to be the true one."""
    function = getattr(jostle, name)
    text, parameters = inspect.getdoc(function), inspect.signature(function).parameters
    for setting in getattr(function, "own_settings", set()) - set(parameters):
        assert f"``{setting}``" in text
    for setting, number in re.findall(r"``(\w+)``\s+\(([\d.e-]+)[\s)]", text):
        assert float(number) == pytest.approx(SETTINGS[setting].default, rel=1e-3), setting


def test_each_setting_is_described_with_its_unit():
    described = {each.name: " ".join(each.desc) for each in parsed("jostle.Settings")["Parameters"]}
    for name, setting in SETTINGS.items():
        plausible = setting.metadata["plausible"]
        if plausible and plausible.unit:
            assert f"in {plausible.unit}" in described[name], name
