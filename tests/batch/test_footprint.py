"""A batch takes on no more trips at once than fit."""

import threading
import weakref

import pytest

import jostle
from jostle.batch.analyze import examination
from jostle.batch.ingest import preparation
from jostle.batch.sources.footprint import WORKING_SIZE, footprint
from jostle.batch.sources.inputs import list_sources
from jostle.demo.loggers.actigraph import actigraph_file, actigraph_log, actigraph_zip
from jostle.demo.loggers.axivity import axivity_file
from jostle.demo.loggers.geneactiv import geneactiv_file
from jostle.readers.options import ReadOptions
from jostle.storage.archive.reader import ArchiveReader
from support import wrist, write_plain_archive

SAMPLES = 180_000


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "wearers").mkdir()
    for number, write in enumerate([axivity_file, geneactiv_file, actigraph_file, axivity_file]):
        (folder / f"p{number}.dat").write_bytes(write(wrist(SAMPLES, number)))
    return folder


def expected_samples(path):
    with ArchiveReader() as reader:
        sources = list_sources(path, ReadOptions(), None, path.with_name("out"), [], None)
        return [footprint(source, reader) / WORKING_SIZE / 32 for source in sources]


def test_the_size_is_known_before_reading(folder, tmp_path, monkeypatch):
    monkeypatch.setattr("jostle.batch.sources.footprint.LOOK_UP_ABOVE", 10**6)
    jostle.ingest(folder, tmp_path / "a.h5")
    write_plain_archive(tmp_path / "plain.h5", [jostle.read(folder / "p0.dat")], "f4")
    for name in ("wearers", "a.h5", "plain.h5"):
        assert all(0.9 < each / SAMPLES < 2.5 for each in expected_samples(tmp_path / name))


def test_only_a_table_needs_memory_when_it_is_read_in_blocks(folder, tmp_path, monkeypatch):
    monkeypatch.setattr("jostle.batch.sources.footprint.STREAMED_SIZE", 1000)
    jostle.ingest(folder / "p0.dat", folder / "stored.h5")
    (folder / "p0.dat").unlink()
    (folder / "table.csv").write_text("x,y,z\n" + "0,0,1\n" * 1000)
    with ArchiveReader() as reader:
        sources = list_sources(folder, ReadOptions(), None, tmp_path / "out", [], None)
        sizes = {source.name: footprint(source, reader, streamed=True) for source in sources}
    assert sizes == {"p0": 1000, "p1": 1000, "p2": 1000, "p3": 1000, "table": WORKING_SIZE * 6006}


def test_idle_sleep_counts_though_it_takes_no_room_in_the_file(tmp_path):
    log = actigraph_log(wrist(20 * SAMPLES), sleeps=[(600, 35_000)])
    ticks = {"Start Date": 638 * 10**15, "Last Sample Time": 638 * 10**15 + 36_000 * 10**7}
    (tmp_path / "p.gt3x").write_bytes(actigraph_zip({"log.bin": log}, info=ticks))
    assert expected_samples(tmp_path / "p.gt3x") == [20 * SAMPLES]


@pytest.mark.parametrize("module", [examination, preparation])
@pytest.mark.parametrize("fitting", [1, 4])
def test_trips_take_turns_only_when_memory_is_short(folder, tmp_path, monkeypatch, module, fitting):
    held, counts, load = [], [], module.open_source
    together = threading.Barrier(fitting, timeout=60)

    def watched(*arguments):
        loaded = load(*arguments)
        held.append(weakref.ref(loaded.trip))
        together.wait()
        counts.append(sum(each() is not None for each in held))
        return loaded

    room = 0 if fitting == 1 else 10**10
    monkeypatch.setattr("jostle.engine.parallel.available_memory", lambda: room)
    monkeypatch.setattr(module, "open_source", watched)
    if module is preparation:
        done = jostle.ingest(folder, tmp_path / "a.h5", threads=4)
    else:
        done = jostle.analyze(folder, tmp_path / "r.h5", threads=4, methods="days")
    assert not done.refused and (len(counts), max(counts)) == (4, fitting)
