import json
import re
from collections import Counter
from dataclasses import replace

import pytest

from core.damage.settings import FatigueSettings, MeasuredSettings
from core.engines.settings import ChartSettings
from core.errors import Problem
from core.examples import EXAMPLES
from core.fleet.settings import FleetSettings
from core.progress import SILENT
from core.project.acknowledged import with_acknowledged
from core.project.project import Project
from core.project.settings import ReportSettings
from core.project.storage import save_project
from core.records.source import with_life_table
from core.results import ResultTable
from core.tables.reading import read_table
from gui.pages.page import Page
from gui.plots.edits import edit_of, with_edit
from gui.report.brief import brief_of, decision_first
from gui.report.content import build_report
from gui.report.pdf import PAGE_HEIGHT, ReportPages, page_picture, write_pdf
from gui.section import TABS, Decision, Finding, Section
from tests.gui.test_report import pdf_pages, plain


def example(key):
    return EXAMPLES[key].added_to(Project())


def only(project, *tabs):
    return project.changing(ReportSettings, left_out=tuple(t for t in TABS if t not in tabs))


def repeated(texts):
    sentences = Counter(s for text in texts for s in re.split(r"(?<=[.?]) (?=\S)", text))
    return [sentence for sentence, times in sentences.items() if times > 1]


def deciding(sentence, problems=(), acts=True):
    decision = Decision(Page(sentence, problems=problems), acts=acts)
    return Section("A section", [Finding(sentence)], problems=problems, decision=decision)


def with_brief(placed):
    report = build_report(example("frigates"), SILENT)
    placed = decision_first([*placed, ("Damage", report.main[0])])
    return replace(report, brief=brief_of(placed, []), main=[section for _, section in placed])


@pytest.mark.parametrize("key", EXAMPLES)
def test_an_example_s_brief_is_one_page_and_repeats_no_sentence(key, command, tmp_path, qapp):
    save_project(example(key), tmp_path / "a.wearout")
    code, out, _ = command(
        "report", tmp_path / "a.wearout", "--brief", "--out", tmp_path / "a.pdf", "--json"
    )
    assert code == 0
    (page,) = pdf_pages(tmp_path / "a.pdf")
    told = json.loads(out)["brief"]
    assert plain(told[0]) in plain(page)
    assert page.count("How far to trust it") == 1
    assert "in doubt" not in page
    assert ("ynthetic data" in page) == ("Synthetic" in EXAMPLES[key].origin)
    assert repeated(told) == repeated([page]) == []


@pytest.mark.parametrize("tab", ["Data", "Likelihood", "Sampler", "Fleet"])
def test_any_one_tab_makes_a_brief(tab):
    brief = build_report(only(example("fans"), tab), SILENT).brief
    assert brief.answer.text
    assert brief.figures
    assert brief.acts == (tab == "Fleet")
    assert repeated(brief.texts) == []


def test_the_numbers_and_units_to_watch_are_the_forecast_s():
    project = only(example("barrels"), "Fleet")
    report, doubled = (
        build_report(project.changing(FleetSettings, usage_factor=f), SILENT) for f in (1.0, 2.0)
    )
    forecast = next(f.sentence for f in report.main[0].findings if f.sentence.startswith("Expect"))
    soon, later, units = (number.value for number in report.brief.numbers)
    assert forecast.startswith(f"Expect {later} failures")
    assert (float(soon) < float(doubled.brief.numbers[0].value), units) == (True, "92")
    assert report.brief.watch.text(0, 0) == report.main[0].tables[1].text(0, 0) == "156"


def test_with_no_failures_the_brief_quotes_no_life_that_the_prior_made(tmp_path):
    rows = "".join(f"P{n},{100 + 37 * n},running\n" for n in range(20))
    (tmp_path / "a.csv").write_text("serial,hours,status\n" + rows)
    project = with_life_table(Project(), read_table(tmp_path / "a.csv"))
    brief = build_report(only(project, "Likelihood", "Fleet"), SILENT).brief
    assert brief.answer.text.startswith("No unit has failed")
    assert not any([brief.acts, brief.steps, brief.reasons, brief.numbers])
    assert not build_report(only(project, "Likelihood"), SILENT).brief.answer.trusted


def test_a_crowded_brief_keeps_all_its_advice_within_the_page(tmp_path, qapp):
    advice = [f"Replace {'the long-named port-side pump ' * 6}number {n} now." for n in range(24)]
    warnings = [Problem(f"Doubt {n} is {'very ' * 200}long.", code="a") for n in range(40)]
    report = with_brief([("Fleet", deciding(text, warnings)) for text in advice])
    report = replace(report, title="Long " * 40, comments="Line\n" * 300 + "Last line")
    write_pdf(report, False, tmp_path / "a.pdf", SILENT)
    (page,) = pdf_pages(tmp_path / "a.pdf")
    assert all(plain(text) in plain(page) for text in advice)
    assert "Service Frigate 2" in page
    assert f"has {40 - page.count('Warning: Doubt')} more warnings" in page
    image = page_picture(ReportPages(report, False, SILENT), 0, PAGE_HEIGHT // 4)
    above_the_footer = [(x, y) for x in range(image.width()) for y in range(796, 803)]
    assert {image.pixelColor(*at).name() for at in above_the_footer} == {"#ffffff"}
    write_pdf(report, True, tmp_path / "a.pdf", SILENT)
    whole = plain("".join(pdf_pages(tmp_path / "a.pdf")))
    assert "Lastline" in whole
    assert plain(warnings[0].message) in whole


@pytest.mark.parametrize(
    ("tab", "mark"), [("Fleet", "What to do: in doubt"), ("Damage", "(In doubt) Hold 3 spares.")]
)
def test_advice_in_doubt_looks_it_and_says_why_first(tab, mark, tmp_path, qapp):
    problems = [Problem(f"Slight {n}.", code="a") for n in range(9)]
    doubted = deciding("Hold 3 spares.", [*problems, Problem("It misfits.", code="misfit")])
    report = with_brief([(tab, deciding("Grease it."))] * (tab == "Damage") + [(tab, doubted)])
    write_pdf(report, False, tmp_path / "a.pdf", SILENT)
    (page,) = pdf_pages(tmp_path / "a.pdf")
    assert mark in page
    assert page.lower().count("in doubt") == 1
    assert page.index("Warning: It misfits.") < page.index("Slight 0")


def test_a_chapter_in_doubt_is_marked_even_if_it_holds_only_a_table(tmp_path, qapp):
    doubted = deciding("Hold 3 spares.", [Problem("It misfits.", code="misfit")])
    table = ResultTable.of_columns("Spares", [("Spares", [3])])
    report = with_brief([("Fleet", replace(doubted, tables=[table]))])
    write_pdf(report, True, tmp_path / "a.pdf", SILENT)
    assert "A section: in doubt" in pdf_pages(tmp_path / "a.pdf")[1]


def test_an_acknowledged_warning_goes_to_the_appendix_and_a_plot_keeps_its_edit(tmp_path, qapp):
    project = example("absorbers")
    brief = build_report(project, SILENT).brief
    project = with_edit(project, replace(edit_of(brief.figures[0], project), title="Our seals"))
    report = build_report(with_acknowledged(project, brief.warnings[0]), SILENT)
    write_pdf(report, True, tmp_path / "a.pdf", SILENT)
    first, *rest = pdf_pages(tmp_path / "a.pdf")
    main, _, appendix = " ".join([first, *rest]).partition("Appendix")
    assert "1 acknowledged warning" in first
    assert not re.search("look for another cause|No check raised", main)
    assert appendix.count("look for another cause") == 1
    assert (first.count("Our seals"), " ".join(rest).count("Our seals")) == (1, 0)


def test_a_warning_off_the_page_is_not_passed_over(tmp_path, qapp):
    misfit = deciding("It lasts 9 h.", [Problem("It misfits.", code="misfit")], acts=False)
    write_pdf(with_brief([("Likelihood", misfit)]), False, tmp_path / "a.pdf", SILENT)
    (page,) = pdf_pages(tmp_path / "a.pdf")
    assert "The full report has 1 warning." in page
    assert not re.search("No check raised|It lasts 9 h", page)


@pytest.mark.parametrize(
    ("key", "kind", "clicked", "named"),
    [
        ("engines", ChartSettings, {"engine": "E09"}, "E17"),
        ("engine-life", ChartSettings, {"engine": "E09"}, "E24"),
        ("booms", FatigueSettings, {"shown": "Yard crane"}, "Dock crane"),
        ("bores", MeasuredSettings, {"shown": "212"}, "201"),
    ],
)
def test_the_unit_drawn_is_the_one_named_not_the_one_last_clicked(key, kind, clicked, named):
    report = build_report(example(key).changing(kind, **clicked), SILENT)

    def words(figures):
        return " ".join(w for f in figures for w in (f.title, *(one.name for one in f.layers)))

    assert named in report.brief.answer.text
    assert named in words(report.brief.figures)
    drawn = [f for s in report.sections for f in (*s.figures, *(f.figure for f in s.findings)) if f]
    assert next(iter(clicked.values())) not in words(drawn)
