import hashlib
import json
import re
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
from PySide6.QtTest import QTest

from core.examples import EXAMPLES
from core.progress import SILENT
from core.project.project import Project
from core.project.storage import save_project
from core.records.settings import LIFE_TABLE
from core.tables.editing import with_cells
from gui.report import dialog, preview
from gui.report.content import build_report
from gui.report.writing import write_report
from tests.reference import reference_file


def pdf_pages(path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    text = subprocess.check_output(["pdftotext", "-raw", path, "-"], encoding="utf-8")
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def plain(text):
    """A PDF breaks lines where it likes."""
    return "".join(text.split())


@pytest.fixture
def barrels(tmp_path, qapp):
    save_project(EXAMPLES["barrels"].added_to(Project()), tmp_path / "barrels.wearout")
    return tmp_path / "barrels.wearout"


def test_the_full_report_leads_with_the_decision_and_can_be_repeated(command, barrels, tmp_path):
    marking = "<b>OFFICIAL</b>"
    code, out, _ = command(
        "report", barrels, "--out", tmp_path / "a.pdf", "--marking", marking, "--json"
    )
    assert code == 0
    pages = pdf_pages(tmp_path / "a.pdf")
    assert all(page.count(marking) == 2 and "Synthetic data" in page for page in pages)
    told = json.loads(out)
    assert told["findings"][0].startswith("103 units")
    assert told["brief"][0].startswith("Hold 5 spares")
    assert " ".join(told["brief"][0].split()) in pages[0]
    appendix = next(at for at, page in enumerate(pages) if "Appendix" in page)
    main, whole = " ".join(pages[:appendix]), " ".join(pages)
    assert appendix <= 8
    assert main.index("Fleet policies") < main.index("Life distribution") < main.index("life data")
    assert len(re.findall("(?:average|mean) life is", main, re.IGNORECASE)) == 1
    assert ("R-hat" in main, whole.count("Was the part replaced?")) == (False, 1)
    # The figure of each other method is still there, and so is every finding.
    assert all(plain(finding) in plain(whole) for finding in told["findings"])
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
        (["a.pdf", "--sections", "data", "--marking", "Secret " * 900], "too long"),
        (["a.xlsx", "--brief"], "must end in .pdf"),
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
    driver.choose("full", "Full report")
    driver.click("Save PDF…")
    pages = pdf_pages(tmp_path / "a.pdf")
    assert pages[0].count("Wheels of 2026") == 2
    assert "Nelson 1982" in "".join(pages)
    assert "R-hat" not in "".join(pages)


def test_the_dialog_previews_the_brief_and_offers_to_open_it(driver, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(dialog, "ask_save_path", lambda *_: tmp_path / "a.pdf")
    monkeypatch.setattr(dialog.QDesktopServices, "openUrl", lambda url: not opened.append(url))
    driver.click("frigates")
    driver.click("Report…")
    sheet = driver.find("report preview")
    before = sheet.pixmap().toImage()
    assert not before.isNull()
    assert not driver.find("Next page ▸").isEnabled()
    with monkeypatch.context() as patch:
        patch.setattr(preview, "build_report", None)  # typing must recompute nothing
        QTest.keyClicks(driver.find("author"), "<i>Lt Okafor</i>")
        QTest.keyClicks(driver.find("comments"), "=1+1 <b>Agreed</b>")
        driver.settle()
    assert sheet.pixmap().toImage() != before
    driver.choose("full", "Full report")
    driver.click("Next page ▸")
    assert sheet.parent().position.text().startswith("Page 2 of")
    driver.choose("full", "Brief")
    assert sheet.parent().position.text() == "Page 1 of 1"
    driver.click("Save PDF…")
    (page,) = pdf_pages(tmp_path / "a.pdf")
    assert "<i>Lt Okafor</i>" in page
    assert "=1+1 <b>Agreed</b>" in page
    driver.click("Open it")
    assert [Path(url.toLocalFile()) for url in opened] == [tmp_path / "a.pdf"]
    write_report(driver.document.project, tmp_path / "a.xlsx", SILENT)
    cells = [c for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["Findings"] for c in row]
    assert [c.data_type for c in cells if c.value == "=1+1 <b>Agreed</b>"] == ["s"]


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
