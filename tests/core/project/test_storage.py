import json
import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.examples import EXAMPLES
from core.project import storage
from core.project.history import History
from core.project.project import Project
from core.project.sections import settings_kinds
from core.project.settings import ReportSettings
from core.project.storage import open_project, save_project
from core.tables.table import Column, Source, Table

SMALL = Project({"t": Table.of({"age": [1.5, None], "name": ["007", "é"]})}).changing(
    ReportSettings, title="Kept"
)


def assert_same(project, reopened):
    assert list(reopened.tables) == list(project.tables)
    for key, table in project.tables.items():
        other = reopened.tables[key]
        assert (other.sources, other.notes) == (table.sources, table.notes)
        np.testing.assert_array_equal(other.lines, table.lines)
        for ours, theirs in zip(table.columns, other.columns, strict=True):
            assert (ours.name, ours.unit) == (theirs.name, theirs.unit)
            np.testing.assert_array_equal(ours.values, theirs.values, strict=True)
    for kind in settings_kinds().values():
        assert reopened.get(kind) == project.get(kind)


@given(
    rows=st.lists(st.tuples(st.floats(), st.text(st.characters()), st.none() | st.datetimes())),
    name=st.text(),
)
def test_any_table_reopens_the_same(tmp_path_factory, rows, name):
    columns = [
        Column(f"{name}{i}", np.array([row[i] for row in rows], dtype=dtype), unit=name)
        for i, dtype in enumerate((float, object, "M8[s]"))
    ]
    table = Table(tuple(columns), (Source(name, synthetic=True),), np.arange(len(rows)), (name,))
    project, path = Project({name: table}), tmp_path_factory.mktemp("p") / "a.wearout"
    save_project(project, path)
    assert_same(project, open_project(path))


@pytest.mark.parametrize("key", EXAMPLES)
def test_every_example_reopens_the_same(tmp_path, key):
    project = EXAMPLES[key].added_to(Project())
    save_project(project, tmp_path / "a.wearout")
    assert_same(project, open_project(tmp_path / "a.wearout"))


def test_every_damaged_byte_is_refused_or_harmless(tmp_path):
    path = tmp_path / "a.wearout"
    save_project(SMALL, path)
    whole, refused = path.read_bytes(), 0
    for at in range(0, len(whole), 5):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :]):
            path.write_bytes(damaged)
            try:
                assert_same(SMALL, open_project(path))
            except InputError:
                refused += 1
            assert path.read_bytes() == damaged
    assert refused > len(whole) / 5


def with_manifest(path, change):
    save_project(SMALL, path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["project.json"])
    change(manifest)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in {**members, "project.json": json.dumps(manifest)}.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda m: m.update(version=storage.FORMAT_VERSION + 1, written_by="9.0"),
            r"newer Wearout \(9.0",
        ),
        (lambda m: m["settings"].update(future={}), "“future”, which this release does not know"),
        (lambda m: m["settings"]["report"].update(colour=1), "report.colour"),
        (lambda m: m["settings"]["report"].update(title=1), "settings for “report” are wrong"),
        (lambda m: m["tables"]["t"].update(rows=3), "wrong number of rows"),
        (lambda m: m.pop("tables"), "a part of it is missing"),
    ],
)
def test_a_file_that_cannot_open_whole_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        open_project(with_manifest(tmp_path / "a.wearout", change))


def test_the_size_limit_holds_for_opening_and_saving(tmp_path, monkeypatch):
    save_project(SMALL, tmp_path / "a.wearout")
    monkeypatch.setattr(storage, "MOST_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="too large"):
        open_project(tmp_path / "a.wearout")
    with pytest.raises(InputError, match="too large"):
        save_project(SMALL, tmp_path / "b.wearout")
    assert [path.name for path in tmp_path.iterdir()] == ["a.wearout"]


def test_a_process_killed_while_saving_leaves_the_previous_project(tmp_path):
    path = tmp_path / "a.wearout"
    save_project(SMALL, path)
    script = """
import sys, time, numpy as np
from core.progress import Progress
from core.project.project import Project
from core.project.storage import save_project
from core.tables.table import Table
def stall(fraction, text):
    if fraction >= 0.5:
        print("half written", flush=True)
        time.sleep(600)
cells = np.random.default_rng(1).random(200_000)
save_project(Project({"t": Table.of({"a": cells, "b": cells})}), sys.argv[1], Progress(stall))
"""
    with subprocess.Popen([sys.executable, "-c", script, path], stdout=subprocess.PIPE) as saver:
        assert saver.stdout.readline().strip() == b"half written"
        saver.kill()
    assert sum(other.stat().st_size for other in tmp_path.iterdir()) > 10**6
    assert_same(SMALL, open_project(path))


def test_a_save_is_whole_on_the_disk_before_it_replaces_the_old_file(tmp_path, monkeypatch):
    path, flushed = tmp_path / "a.wearout", []
    path.write_bytes(b"old")
    monkeypatch.setattr(
        os, "fsync", lambda file: flushed.append((os.fstat(file).st_size, path.read_bytes()))
    )
    save_project(SMALL, path)
    assert (path.stat().st_size, b"old") in flushed


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match="could not be written"):
        save_project(SMALL, tmp_path / "nowhere" / "a.wearout")
    with pytest.raises(InputError, match="could not be opened"):
        open_project(tmp_path / "a.wearout")


def test_a_gesture_undoes_as_one_step_and_an_edit_ends_redo():
    a, b, c, d = (SMALL.changing(ReportSettings, title=title) for title in "abcd")
    history = History(a)
    history.record("drag", b, gesture=1)
    history.record("drag", c, gesture=1)
    history.undo()
    assert (history.project, history.undo_label, history.redo_label) == (a, None, "drag")
    history.redo()
    assert history.project is c
    history.undo()
    history.record("drag", d, gesture=1)
    assert history.redo_label is None
    history.undo()
    assert history.project is a
