"""In Python a message's flags become keywords, and users' text stays as it is."""

from dataclasses import replace

import pytest

import jostle
from support import csv_text, noise, noisy_trip

NAMES = ["Bus --line 5", "Bus --rate 5", "ride with --rate 5", "a (--units g)", "--clip 3"]
each_name = pytest.mark.parametrize("name", NAMES)


@each_name
def test_a_path(tmp_path, name):
    (path := tmp_path / name / "ride.csv").parent.mkdir()
    path.write_text(csv_text("ax,ay,az", noise(500) * 0.1 + [0, 0, 9.8]))
    with pytest.raises(jostle.InputError, match="with rate=") as one:
        jostle.read(path)
    with pytest.raises(jostle.NothingDoneError, match="with rate=") as batch:
        jostle.analyze(tmp_path)
    for error in (one, batch):
        assert f"{name}/ride" in str(error.value)
        assert str(error.value).count("=") == 1


@each_name
def test_a_label_in_a_refusal_and_in_a_warning(name):
    with pytest.raises(jostle.NothingDoneError) as caught:
        jostle.analyze(iter([noisy_trip(name, name, 900)]), clip=20)
    assert f"{name}/{name}: " in str(caught.value)
    assert "clip=20" in str(caught.value)
    trip = noisy_trip(name, name)
    trip.quality.flag("scale", "check --units")
    warnings = jostle.analyze(trip, exclude=f"{name}/other").warnings
    assert f"{name}/{name}: scale: check units=" in warnings
    assert any(f"{name}/other" in each for each in warnings)


@each_name
def test_a_column_and_a_tag(tmp_path, name):
    (path := tmp_path / "ride.csv").write_text(csv_text("t,ax,ay,az", range(500), noise(500)))
    with pytest.raises(jostle.InputError) as caught:
        jostle.read(path, columns=["t", "ax", "ay", name])
    assert name in str(caught.value)
    results = jostle.analyze(replace(noisy_trip(), tags={"line": name}))
    with pytest.raises(jostle.InputError) as caught:
        jostle.compare(results, "x", "y", by="line")
    assert str(caught.value).endswith(f"only {name}")
