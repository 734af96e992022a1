"""The functions that read a recording document every reading option."""

import inspect
from dataclasses import fields

import pytest

import jostle
from jostle.readers.options import ReadOptions


@pytest.mark.parametrize("name", ["read", "read_table", "read_trips"])
def test_the_docstring_names_every_reading_option(name):
    function = getattr(jostle, name)
    text, parameters = inspect.getdoc(function), inspect.signature(function).parameters
    options = [field.name for field in fields(ReadOptions) if field.name not in parameters]
    assert [option for option in options if f"``{option}``" not in text] == []
