"""Narrow terminals, misnamed outputs, and outputs among the recordings."""

import re
from contextlib import redirect_stdout
from io import StringIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

import jostle
from jostle.cli.console import print_table
from jostle.demo.exports import write_export
from jostle.demo.synthetic import synthetic_trip
from support import in_process

CELLS = st.text("ab 東[]", min_size=1, max_size=120) | st.text(
    "0123456789.", min_size=1, max_size=12
)


@given(
    st.integers(1, 14).flatmap(
        lambda n: st.lists(st.lists(CELLS, min_size=n, max_size=n), min_size=2, max_size=3)
    )
)
def test_any_table_fits_with_nothing_cut_off(cells):
    with redirect_stdout(printed := StringIO()):
        print_table(cells[0], cells[1:])
    assert max(map(cell_len, printed.getvalue().splitlines())) <= 80
    blocks = printed.getvalue().count("─\n")
    for letter in "ab東[]7":
        first, others = (
            sum(c.count(letter) for row in cells for c in row[at])
            for at in (slice(1), slice(1, None))
        )
        assert printed.getvalue().count(letter) == blocks * first + others


def test_the_table_of_all_methods_fits(results):
    lines = in_process("info", results.path).stdout.partition("settings:")[2].splitlines()[1:]
    assert max(map(len, lines)) <= 80
    assert {"analysed", "vibration", "comfort", "steps"} <= set(" ".join(lines).split())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, mode in enumerate(["Bus", "Bus", "Car", "Car"]):
        write_export(
            synthetic_trip(mode, 50, seed, rate=50), tmp_path / "in" / mode / f"ride-{seed}"
        )
    return tmp_path / "in"


def test_an_output_named_as_another_kind_is_a_warning(folder):
    for command, said in [
        ("analyze in -o results.html", "results.html is HDF5, although.*jostle report writes"),
        ("report results.html -o report.csv", "report.csv is HTML, although.*jostle export writes"),
        ("compare results.html Bus Car -o both.pdf", "both.pdf is HTML"),
        ("export results.html -o tables.csv", "tables.csv is a folder"),
        ("ingest in -o all.csv", "all.csv is HDF5"),
    ]:
        done = in_process(*command.split())
        assert done.returncode == 0 and re.search(f"warning: {said}", done.stderr), command
    done = in_process("split", "in", "-o", "legs.html")
    assert done.returncode == 2 and "name it .csv" in done.stderr
    with pytest.warns(jostle.InputWarning, match="is HTML"):
        jostle.write_report("results.html", "report.csv")


@pytest.mark.parametrize("where", ["in", "in/Bus", "in/Bus/ride-0", "in/out"])
def test_outputs_among_the_recordings_are_not_read_back(folder, where):
    commands = [
        f"ingest in -o {where}/archive.h5 --mode Ride",
        f"analyze in -o {where}/results.h5 --methods spectra,linear",
        f"export {where}/results.h5 -o {where}",
        f"export {where}/results.h5 -o {where}/tables",
        f"compare {where}/results.h5 Bus Car -o {where}/page.csv",
        f"split in -o {where}/legs.csv --no-page",
    ]
    before = jostle.analyze("in")
    assert [in_process(*command.split()).returncode for command in commands] == [0] * 6
    after = jostle.analyze("in")
    assert (after.labels, after.refused) == (before.labels, [])
    assert after["trips"]["flags"].tolist() == before["trips"]["flags"].tolist()
    assert (
        len(jostle.ingest("in", "other.h5").added)
        == len(jostle.open_archive(f"{where}/archive.h5"))
        == 4
    )


def test_compare_takes_its_options_from_a_file(folder, tmp_path):
    (tmp_path / "s.toml").write_text('layout = "{kind}/{trip}"\nby = "kind"')
    assert in_process("analyze", "in", "-o", "r.h5", "--config", "s.toml").returncode == 0
    assert "Bus shakes" in in_process("compare", "r.h5", "Bus", "Car", "--config", "s.toml").stdout


def test_a_recording_beside_an_export_is_read_whatever_its_first_column(folder):
    jostle.export_csv(jostle.analyze(folder, methods="spectra,linear"), folder / "Bus")
    with pytest.warns(jostle.InputWarning, match="still holds linear.csv of an earlier export"):
        jostle.export_csv(jostle.analyze(folder), folder / "Bus")
    time, values = synthetic_trip("Bus", 50, 9, rate=50).linear
    rows = (f"Ann,{t},{x},{y},{z}\n" for t, (x, y, z) in zip(time, values, strict=True))
    (folder / "Bus" / "named.csv").write_text("name,time,ax,ay,az\n" + "".join(rows))
    (listed := folder / "list.csv").write_text("trip,mode\nnamed,Tram\n")
    results = jostle.analyze(folder, trip_list=listed)
    assert (len(results.labels), results.labels[-1], results.refused) == (5, "Tram/named", [])
