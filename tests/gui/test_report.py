import hashlib
import json
import shutil
import subprocess

import openpyxl
import pytest
from PySide6.QtTest import QTest

from core.examples import EXAMPLES
from core.progress import SILENT
from core.project.project import Project
from core.project.storage import save_project
from core.records.settings import LIFE_TABLE
from core.tables.editing import with_cells
from gui.report import dialog
from gui.report.content import build_report
from tests.reference import reference_file


def pdf_pages(path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    text = subprocess.check_output(["pdftotext", "-raw", path, "-"], encoding="utf-8")
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


@pytest.fixture
def barrels(tmp_path, qapp):
    save_project(EXAMPLES["barrels"].added_to(Project()), tmp_path / "barrels.wearout")
    return tmp_path / "barrels.wearout"


def test_the_pdf_gives_findings_first_and_all_that_repeats_them(command, barrels, tmp_path):
    marking = "<b>OFFICIAL</b>"
    code, out, _ = command(
        "report", barrels, "--out", tmp_path / "a.pdf", "--marking", marking, "--json"
    )
    assert code == 0
    pages = pdf_pages(tmp_path / "a.pdf")
    assert all(page.count(marking) == 2 and "Synthetic data" in page for page in pages)
    assert " ".join(json.loads(out)["findings"][0].split()) in pages[0]
    record = "".join(pages).partition("To repeat this work")[2]
    digest = hashlib.sha256(
        reference_file("examples/barrel_inspections.csv").read_bytes()
    ).hexdigest()
    assert digest in record.replace(" ", "")
    for word in ("102", "189", "prior", "seed", "r-hat", "version"):
        assert word in record.lower()


def test_the_workbook_holds_the_whole_register_as_numbers(command, barrels, tmp_path):
    assert command("report", barrels, "--out", tmp_path / "a.xlsx", "--sections", "fleet")[0] == 0
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    register = next(sheet for sheet in book if "register" in sheet.title.lower())
    assert register.max_row == 3 + 103 - 11
    assert sum(cell.data_type == "n" and cell.value is not None for cell in register[4]) >= 4
    assert "Synthetic data" in register["A1"].value
    assert any("189" in str(cell.value) for row in book["Settings"].iter_rows() for cell in row)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["a.doc"], ".pdf or .xlsx"),
        (["a.pdf", "--sections", "x"], "no section"),
        (["no/a.pdf"], "written"),
    ],
)
def test_refusals(command, barrels, tmp_path, options, cause):
    code, out, error = command("report", barrels, "--out", tmp_path / options[0], *options[1:])
    assert (code, out) == (2, "")
    assert cause in error


def test_an_analysis_that_cannot_be_made_is_named_and_the_rest_is_reported(command, tmp_path, qapp):
    project = EXAMPLES["terrain"].added_to(EXAMPLES["fans"].added_to(Project()))
    project = project.with_table(LIFE_TABLE, with_cells(project.tables[LIFE_TABLE], 2, 0, [["-5"]]))
    save_project(project, tmp_path / "a.wearout")
    code, _, error = command("report", tmp_path / "a.wearout", "--out", tmp_path / "a.pdf")
    assert (code, "Row 3" in error) == (0, True)
    first = pdf_pages(tmp_path / "a.pdf")[0]
    assert "Not reported" in first
    assert "1,434" in first


def test_the_dialog_chooses_the_sections_and_the_title(driver, tmp_path, monkeypatch):
    monkeypatch.setattr(dialog, "ask_save_path", lambda *_: tmp_path / "a.pdf")
    driver.click("wheels")
    driver.click("Report…")
    assert not driver.find("report Engines").isEnabled()
    QTest.keyClicks(driver.find("title"), "Wheels of 2026")
    driver.click("report Sampler")
    driver.click("Save PDF…")
    pages = pdf_pages(tmp_path / "a.pdf")
    assert pages[0].count("Wheels of 2026") == 2
    assert "Nelson 1982" in "".join(pages)
    assert "R-hat" not in "".join(pages)


def test_pooled_stresses_are_left_out_with_a_reason_until_asked_for(driver):
    driver.click("fluid")
    report = build_report(driver.document.project, SILENT)
    assert not any(
        "Fleet" in section.title or "last" in section.title for section in report.sections
    )
    assert "Likelihood, Sampler, Fleet: left out" in report.refusals[0].message
    driver.click("Report…")
    assert not driver.find("report Sampler").isChecked()
    driver.click("report Sampler")
    driver.click("Close")
    more = build_report(driver.document.project, SILENT)
    assert len(more.sections) == len(report.sections) + 1
