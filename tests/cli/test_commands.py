import os
import pty
import subprocess
import sys

import h5py
import pytest

import jostle
from jostle import _core
from jostle.cli import main
from jostle.demo.exports import write_export
from jostle.demo.synthetic import synthetic_trip
from support import COMMAND, contents, noisy_trip, noisy_trips, run


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs in this process and in the test's folder; gives the status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["jostle", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return call


def test_the_real_trips_give_a_table_by_mode(command, recordings):
    trips = recordings / "trips"
    status, out, _ = command("analyze", trips, "-o", "r.h5", "--mode-key", trips / "ModeKey.csv")
    assert status == 0
    assert "13 trips" in out
    rows = {line.split()[0]: line.split()[2] for line in out.splitlines()[-5:]}
    assert rows == {"Bike": "3", "Car": "2", "Metro": "4", "Train": "2", "Walk": "2"}
    assert "1 gap (59.5 s)" in command("info", "r.h5")[1]


def test_from_recordings_to_csv(command, tmp_path):
    write_export(synthetic_trip("Bus", 50, 0), tmp_path / "in/[red]Bus/--a b.é")
    (tmp_path / "in/[red]Bus/broken.zip").write_bytes(b"PK\3\4 and no more")
    status, out, err = command("ingest", "in", "-o", "a.h5")
    assert (status, out) == (3, "a.h5: 1 trip added, 0 already there, 1 refused\n")
    assert err.startswith("refused: [red]Bus/broken: ")
    for path in ("a.h5", "in"):
        assert "5000 samples, 50 s, 100.0 Hz" in command("info", path)[1]
    status, out, _ = command("analyze", "a.h5", "-o", "r.h5", "--methods", "all", "--set", "runs=3")
    assert status == 0
    assert out.splitlines()[-1].startswith("[red]Bus ")
    assert "[red]Bus/--a b.é" in (shown := command("info", "r.h5")[1])
    assert "settings: runs = 3" in shown
    assert command("export", "r.h5", "-o", "csv")[0] == 0
    assert (tmp_path / "csv/features.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("analyze a.h5", 2, "Missing option"),
        ("analyze a.h5 -o r.h5 --window 0", 2, "window must be"),
        ("analyze a.h5 -o r.h5 --methods spectre", 2, "methods must be"),
        ("analyze a.h5 -o r.h5 --threads -1", 2, "threads must be"),
        ("analyze a.h5 -o r.h5 --set clipp=1", 2, "did you mean clip"),
        ("analyze a.h5 -o r.h5 --config none.toml", 2, "none.toml"),
        ("analyze a.h5 -o r.h5 --mode-key a.h5", 2, "a.h5"),
        ("ingest a.h5 -o b.h5 --timezone Mars/Olympus", 2, "IANA"),
        ("analyze none -o r.h5", 1, "none: no such file"),
        ("analyze a.h5 -o r.h5 --clip 99", 1, "too short"),
        ("analyze a.h5 -o a.h5", 1, "left as it is"),
        ("analyze a.h5 -o a.h5/r.h5", 1, "cannot be written"),
        ("analyze foreign.h5 -o r.h5", 1, "foreign.h5: neither an archive"),
        ("info cut.h5", 1, "cut.h5: damaged or cut short"),
        ("report a.h5 -o r.html", 1, "an archive, not a results file"),
        ("export cut.h5 -o csv", 1, "cut.h5: damaged"),
    ],
)
def test_errors_have_a_status_and_a_message(command, tmp_path, arguments, status, message):
    jostle.ingest(noisy_trip(), "a.h5")
    (tmp_path / "cut.h5").write_bytes((tmp_path / "a.h5").read_bytes()[:9000])
    h5py.File("foreign.h5", "w").close()
    found, out, err = command(*arguments.split())
    assert (found, out) == (status, "")
    assert message in err
    assert len(list(tmp_path.iterdir())) == 3


def test_verify_names_a_damaged_trip(command, tmp_path):
    jostle.ingest(noisy_trips(3), "a.h5")
    assert command("info", "--verify", "a.h5")[0] == 0
    with h5py.File("a.h5") as file:
        offset = file["trips/Car/trip-0001/linear/values"].id.get_offset()
    with (tmp_path / "a.h5").open("r+b") as file:
        file.seek(offset + 800)
        file.write(b"rot")
    status, out, err = command("info", "--verify", "a.h5")
    assert status == 3
    assert "2 trips verified" in out
    assert err.startswith("refused: Car/trip-0001: damaged")
    assert "Car/trip-0001: checksum" in command("analyze", "a.h5", "-o", "r.h5")[2]


def test_the_computers_time_zone_changes_nothing(tmp_path):
    write_export(synthetic_trip("Walk", 20, 0), tmp_path / "ride")
    for zone in ("Tokyo", "Kathmandu"):
        arguments = "analyze", "ride", "-o", f"{zone}.h5", "--methods", "features"
        assert not run(*arguments, cwd=tmp_path, env=os.environ | {"TZ": f"Asia/{zone}"}).stderr
    assert contents(tmp_path / "Tokyo.h5") == contents(tmp_path / "Kathmandu.h5")


def test_progress_shows_on_a_terminal(tmp_path):
    jostle.ingest(noisy_trips(2), tmp_path / "a.h5")
    screen, terminal = pty.openpty()
    command, env = [*COMMAND, "analyze", "a.h5", "-o", "r.h5"], os.environ | {"TERM": "xterm"}
    subprocess.run(command, cwd=tmp_path, stderr=terminal, env=env, check=True)
    assert b"Analysing" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)


@pytest.mark.parametrize("path", _core.vector_paths())
def test_version_names_the_vector_code(path):
    done = run("--version", env=os.environ | {"JOSTLE_VECTOR_PATH": path})
    assert done.stdout.startswith(f"jostle {jostle.__version__} ({path}, fftw-3")


def test_the_library_loads_no_plotting_command_or_cluster_code(tmp_path):
    jostle.ingest(noisy_trip(), tmp_path / "a.h5")
    script = "import jostle, sys; jostle.analyze('a.h5', 'r.h5'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    heavy = {"matplotlib", "jinja2", "click", "rich", "dask", "distributed", "scipy", "pandas"}
    assert heavy.isdisjoint(loaded.split())
