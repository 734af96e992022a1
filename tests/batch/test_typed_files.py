"""Settings files and mode keys, as people type and save them."""

import pytest

import jostle
from support import noisy_trip, noisy_trips


def with_settings(tmp_path, text, encoding):
    (config := tmp_path / "s.toml").write_text(text, encoding)
    return jostle.analyze(noisy_trip(), tmp_path / "r.h5", config=config)


def with_key(tmp_path, rows, encoding="utf-8"):
    (key := tmp_path / "key.csv").write_text(f"Mode,Mode Type{rows}", encoding)
    return jostle.analyze(noisy_trips(3), tmp_path / "r.h5", mode_key=key)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_settings_in_unicode(tmp_path, encoding):
    results = with_settings(tmp_path, 'mode = "Метро"', encoding)
    assert (results.labels, results.notes) == (["Метро/trip"], [])


@pytest.mark.parametrize(
    ("name", "encoding"), [("Метро 2", "cp1251"), ("Μετρό", "cp1253"), ("地铁", "gbk")]
)
def test_a_name_that_a_code_page_garbles_is_refused(tmp_path, name, encoding):
    for text in (f'mode = "{name}"', f'[run]\nexclude = ["Bus/{name}"]'):
        with pytest.raises(jostle.SettingError, match=r"s\.toml: .*code page.*save it as UTF-8"):
            with_settings(tmp_path, text, encoding)
    with pytest.raises(jostle.SettingError, match=r"key\.csv: .*code page.*save it as UTF-8"):
        with_key(tmp_path, f"\nBus,{name}", encoding)
    assert with_settings(tmp_path, f"clip = 5  # {name}", encoding).notes == []


@pytest.mark.parametrize("name", ["Métro", "pääöljy", "à pied"])
def test_a_western_code_page_is_read_and_the_guess_is_shown(tmp_path, name):
    results = with_settings(tmp_path, f'mode = "{name}"', "cp1252")
    assert results.labels == [f"{name}/trip"]
    assert f"if {name!r} is not what you wrote" in results.notes[0]
    done = jostle.ingest(noisy_trip(), tmp_path / "a.h5", config=tmp_path / "s.toml")
    assert done.warnings == results.notes
    assert name in with_key(tmp_path, f"\nBus,{name}", "cp1252")["types"]["name"]


@pytest.mark.parametrize("rows", ["", "\r\n", "\nBus,\n", "\nBus;Road\n"])
def test_a_mode_key_without_rows_says_so(tmp_path, rows):
    results = with_key(tmp_path, rows)
    assert "key.csv has a header but no row with a mode and its type" in results.notes[0]
    assert results["types"]["name"].tolist() == ["Bus", "Car", "Tram"]


@pytest.mark.parametrize(
    ("rows", "types"),
    [
        ("\nBus,road\nCar,Road\nBus,ROAD", ["road", "road", "Tram"]),
        ("\nFerry,ROAD\nBus,Road\nCar,road", ["Road", "Road", "Tram"]),
        ("\nTram,bus", ["bus", "Car", "bus"]),
    ],
)
def test_types_that_differ_only_in_case_are_one(tmp_path, rows, types):
    results = with_key(tmp_path, rows)
    assert results["modes"]["type"].tolist() == types
    assert results["types"]["name"].tolist() == sorted(set(types))
