"""Projects saved by releases. The files are never rewritten: each must open, whole, for ever."""

import json
import zipfile

import pytest

from core.bayes.settings import PriorSettings
from core.damage.severity.power import power_damage
from core.damage.severity.terrain import terrain_severity
from core.engines.source import engine_analysis
from core.fleet.study import fleet_study
from core.life.fit import fit_life
from core.project.migrations import Migration, migrated
from core.project.sections import encode_settings
from core.project.storage import FORMAT_VERSION, open_project
from core.records.source import life_data
from tests.reference import DATA, REFERENCE


def saved_manifest(version):
    with zipfile.ZipFile(DATA / f"format-{version}.wearout") as archive:
        return json.loads(archive.read("project.json"))


def test_what_is_saved_has_not_changed_without_a_new_format_version():
    saved = saved_manifest(FORMAT_VERSION)["settings"]
    now = encode_settings(open_project(DATA / f"format-{FORMAT_VERSION}.wearout"))
    assert json.loads(json.dumps(now)) == saved, "see tests/write_format.py"


def test_a_migration_drops_and_pins_but_keeps_what_was_saved():
    step = Migration(dropped=("gone",), pinned={"a": {"old": 1, "new": 2}, "b": {"new": 3}})
    saved = {"gone": {}, "a": {"old": 0}, "c": {"old": 4}}
    assert step.applied_to(saved) == {"a": {"old": 0, "new": 2}, "b": {"new": 3}, "c": {"old": 4}}


def test_only_earlier_formats_are_migrated():
    saved = saved_manifest(1)["settings"]
    assert "wording" in saved.keys() - migrated(saved, 1).keys()
    assert migrated(saved, FORMAT_VERSION) == saved


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_each_format_opens_to_its_answers(version):
    project = open_project(DATA / f"format-{version}.wearout")
    rows = {key: table["rows"] for key, table in saved_manifest(1)["tables"].items()}
    assert {key: len(table) for key, table in project.tables.items()} == rows
    answer = REFERENCE["weibull"]["examples/barrel_inspections.csv, without tubes 102 and 189"]
    assert fit_life(life_data(project)).loglik == pytest.approx(answer["loglik"], abs=1e-5)
    study = fleet_study(project)
    assert (project.get(PriorSettings).rated_life, study.settings.horizon) == (7500, 5)
    assert study.rates.values[list(study.inventory.names).index("156")] == 100
    assert "1,434" in terrain_severity(project).sentence
    assert "Frigate 2 every 1.7" in power_damage(project).sentence
    assert "E17" in engine_analysis(project).sentence
