"""From a file to its answer, and the answers that are kept for the next."""

import gzip
import os
from pathlib import Path

import pytest

from core.areas import PLAIN
from core.damage.settings import FatigueSettings, MeasuredSettings
from core.depot.source import parts_list, repair_reading
from core.depot.study import what_hurts
from core.engines import source
from core.engines.logs.questions import open_question
from core.engines.remaining.source import has_learnt, project_life_left
from core.engines.settings import LOG_TABLE, EngineSettings
from core.opening.arrival import recognise
from core.opening.kinds import KINDS, weigh
from core.opening.memory import recall
from core.progress import SILENT
from core.project.project import Project
from core.project.sections import settings_kinds
from core.records.settings import LifeSettings
from core.records.source import life_data
from core.tables.options import Ambiguity, ReadOptions
from core.tables.reading import read_table
from gui.section import build_sections
from tests.core.records.following import fleet_of, question_of
from tests.reference import DATA, reference_file

FOLDERS = {
    "as_users_keep_them": "lives",
    "backtest": "lives",
    "life": "lives",
    "pooling": "lives",
    "stress": "stress",
    "depot": "orders",
    "repairable": "repairs",
    "degradation": "measured",
    "rainflow": "cycles",
    "engines": "log",
    "rul": "log",
}
OTHERWISE = {"four_parts.csv": "parts", "train_FD001.csv.gz": "histories"}
LIMITS = {"alloya.csv": 1.6, "gaaslaser.csv": 10, "resistor.csv": 5}
TURBOFAN = "unit cycle s1 s2 s3 T2 T24 T30 T50 P2 P15 P30"
PUBLIC = [
    path.relative_to(path.parent.parent).as_posix()
    for folder in FOLDERS
    for path in sorted(Path(os.environ.get("WEAROUT_REFERENCE_DATA", "unset"), folder).glob("*"))
    if not path.name.startswith("RUL_")  # the answers to the test sets
]


def public_table(name, tmp_path):
    """Each of the importer's questions gets its first answer."""
    path, options = reference_file(f"data/{name}"), ReadOptions()
    if path.suffix == ".gz":
        (tmp_path / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
        path = tmp_path / path.stem
    while True:
        try:
            return read_table(path, options)
        except Ambiguity as question:
            options = question.answered(options, question.readings[0])


def opened(table, chosen="", project=None):
    arrival = recognise(table, chosen)
    guessed = arrival.guessed(project or Project())
    return arrival, guessed, arrival.answered(guessed)


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_table_reaches_its_answer(name, tmp_path):
    table, (folder, file) = public_table(name, tmp_path), name.split("/")
    arrival, _, project = opened(table)
    kind = arrival.kind.key
    assert kind == OTHERWISE.get(file, FOLDERS[folder])
    if kind in ("lives", "stress"):
        for _ in range(3):
            if question := question_of(project):
                project = question.cures[0].edit(project)
        assert life_data(project).failures > 0
        assert arrival.tab_for(project) == arrival.kind.tab
    elif kind == "orders":
        assert len(what_hurts(project, SILENT).parts.names) > 1
    elif kind == "repairs":
        assert len(repair_reading(project).history.start) > 0
    elif kind == "parts":
        assert parts_list(project)[0] is not None
    elif kind == "histories":
        running = public_table("rul/test_FD001.csv", tmp_path)
        assert has_learnt(project)
        assert recognise(running).joins(project)
        assert len(project_life_left(opened(running, "", project)[2]).outlook.engines) == 100
    elif kind == "log":
        if file.endswith(".txt"):
            names = dict(zip(table.names, TURBOFAN.split(), strict=False))
            project = source.with_column_names(project, names)
        question = open_question(project.tables[LOG_TABLE], project.get(EngineSettings))
        project = question.cures[0].edit(project)
        assert open_question(project.tables[LOG_TABLE], project.get(EngineSettings)) is None
        if file.startswith("gt_"):
            assert len(source.engine_analysis(project).watch.engines) == 1
        else:
            assert KINDS["histories"] in arrival.rivals or file.endswith(".txt")
    else:
        project = project.changing(MeasuredSettings, limit=LIMITS.get(file))
        project = project.changing(FatigueSettings, stress_range=100, cycles=1e6, slope=3)
        assert build_sections("Damage", project, SILENT)[0].findings


@pytest.mark.parametrize("path", sorted((DATA / "awkward").glob("*.csv")), ids=lambda p: p.name)
def test_no_other_kind_is_plain_in_a_life_table(path):
    assert max(weigh(read_table(path)).evidence.values()) < PLAIN


def test_the_answers_that_kinds_keep_are_settings():
    for kind in KINDS.values():
        for section, names in kind.answers.items():
            assert set(names) <= set(vars(settings_kinds()[section]()))


def test_answers_serve_the_next_file_with_the_same_headings(tmp_path):
    path = DATA / "misread" / "removal_reasons.csv"
    arrival, guessed, project = opened(read_table(path))
    arrival.remember(project, guessed)
    assert recall(arrival.table) is None
    project = question_of(project).cures[0].edit(project)
    arrival.remember(project.changing(LifeSettings, as_of="2020-01-01"), guessed)
    (later := tmp_path / "june.csv").write_bytes(path.read_bytes())
    arrival, _, again = opened(read_table(later))
    assert fleet_of(again) == fleet_of(project) is not None
    assert again.get(LifeSettings).as_of == ""
    assert "answers that you gave for “removal_reasons.csv”" in arrival.sentence
    assert recall(read_table(DATA / "misread" / "meter_at_fitting.csv")) is None
    arrival.forget()
    assert question_of(opened(read_table(later))[2])


def test_a_chosen_kind_is_remembered_until_it_is_changed_back():
    table = read_table(DATA / "misread" / "repairs_list.csv")
    for chosen, remembered in (("lives", True), ("repairs", False)):
        arrival, guessed, project = opened(table, chosen)
        arrival.remember(project, guessed)
        assert (recognise(table).kind.key, bool(recall(table))) == (chosen, remembered)


@pytest.mark.parametrize("spoil", [("{", "["), ('"settled": [', '"settled": [7, ')])
def test_spoilt_answers_are_ignored(spoil):
    arrival, guessed, project = opened(read_table(DATA / "misread" / "removal_reasons.csv"))
    arrival.remember(question_of(project).cures[0].edit(project), guessed)
    kept = Path(os.environ["WEAROUT_HOME"], "state", "answers.json")
    kept.write_text(kept.read_text().replace(*spoil))
    assert recognise(arrival.table).memory is None
