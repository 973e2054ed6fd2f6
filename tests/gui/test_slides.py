"""The list of slides, and briefing mode."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from core.errors import Problem
from core.examples import EXAMPLES
from core.progress import SILENT
from core.project.acknowledged import with_acknowledged
from core.project.project import Project
from core.project.settings import BriefingSettings, SavedSlide
from core.project.storage import open_project, save_project
from gui.briefing.deck import build_deck, build_slide
from gui.briefing.dialog import SlidesDialog
from gui.briefing.notes import speakers_notes
from gui.briefing.offer import slides_of
from gui.plots.edits import edit_of, with_edit
from gui.section import TABS

EXAMPLE_FOR = {
    "Data": "barrels",
    "Likelihood": "fans",
    "Sampler": "fans",
    "Fleet": "barrels",
    "Depot": "depot",
    "Models": "fluid",
    "Damage": "frigates",
    "Engines": "engines",
}


def example(key, *slides):
    project = EXAMPLES[key].added_to(Project())
    return project.changing(BriefingSettings, slides=slides) if slides else project


def saved(driver):
    return driver.document.project.get(BriefingSettings).slides


def press(driver, key):
    QTest.keyClick(driver.window.briefing, key)
    driver.settle()


def present(driver):
    driver.window.toggle_briefing()
    driver.settle()
    return driver.window.briefing


@pytest.mark.parametrize(
    ("name", "key"),
    [(name, EXAMPLE_FOR[name]) for name in TABS],
)
def test_every_view_has_a_slide_that_says_what_the_window_says(driver, name, key):
    tab, project = driver.example(key, name), driver.document.project
    offer = slides_of(name)
    assert set(offer.views) == set(tab.pages) - {"Which tool?"}
    assert {slide.view for slide in offer.usual(project)} <= set(offer.views)
    for view in offer.views:
        slide = build_slide(project, SavedSlide(name, view), SILENT)
        if not offer.can_show(project, view):
            assert slide.fault
            continue
        tab.open_view(view)
        driver.settle()
        # Diagnostics lead with the verdict on a run, which the window has not yet made.
        said = slide.page.sentence
        assert (
            said[-len(tab.answer.text()) :] if view == "Diagnostics" else said
        ) == tab.answer.text(), view
        assert slide.page.trusted == tab.frame.doubt.isHidden(), view
        warnings = {p.message for p in tab.messages.problems if p.severity == "warning"}
        assert warnings <= set(slide.caveats), view


@pytest.mark.parametrize(
    ("key", "first"),
    [("barrels", "Spares to hold"), ("depot", "What to buy"), ("fluid", "Reliability in service")],
)
def test_the_usual_slides_put_the_decision_first_and_all_show_something(key, first):
    deck = build_deck(example(key), SILENT)
    assert deck[0].title == first
    assert all(slide.exhibit is not None and slide.sentence for slide in deck)


def test_a_slide_that_cannot_be_built_says_why_and_leaves_the_others():
    views = ("Fleet", "Gone"), ("Gone", "Gone"), ("Engines", "Watch list"), ("Models", "Ramp")
    last = SavedSlide("Likelihood", "Contours", place=40)
    *lost, kept = build_deck(example("fans", *(SavedSlide(*view) for view in views), last), SILENT)
    assert all(slide.sentence.startswith("This slide cannot be shown.") for slide in lost)
    assert "no view “Gone”" in lost[0].sentence
    assert (kept.fault, kept.exhibit) == (None, None)
    assert "plot chosen for this slide is not there" in kept.caveats[0]


def test_a_slide_follows_plot_edits_and_acknowledged_warnings():
    project, service = example("strands"), SavedSlide("Models", "Service")
    before = build_slide(project, service, SILENT)
    warning = next(p for p in before.page.problems if p.message == before.caveats[0])
    project = with_edit(project, replace(edit_of(before.exhibit, project), title="Mine"))
    after = build_slide(with_acknowledged(project, warning), service, SILENT)
    assert (after.exhibit.title, after.caveats) == ("Mine", before.caveats[1:])
    assert f"Warning: {warning.message}" in speakers_notes(after, [])


def test_slides_are_added_edited_saved_and_undone(driver, tmp_path):
    driver.example("fans", "Likelihood")
    usual = tuple(slide.saved for slide in build_deck(driver.document.project, SILENT))
    driver.view("Survival and hazard")
    driver.click("Add to briefing")
    assert saved(driver) == (*usual, SavedSlide("Likelihood", "Survival and hazard"))
    driver.click("Slides…")
    dialog = driver.window.findChild(SlidesDialog)
    dialog.list.setCurrentRow(len(usual))
    driver.settle()
    driver.type("slide_title", "<b>Fans</b>")
    driver.type("slide_note", "Ask the depot")
    driver.choose("slide_shows", "Table")
    driver.click("Move up")
    mine = SavedSlide(
        "Likelihood", "Survival and hazard", "<b>Fans</b>", "table", 0, "Ask the depot"
    )
    assert saved(driver) == (*usual[:-1], mine, usual[-1])
    assert dialog.preview.heading.text() == "<b>Fans</b>"
    dialog.list.setCurrentRow(0)
    driver.click("Remove")
    assert saved(driver) == (*usual[1:-1], mine, usual[-1])
    save_project(driver.document.project, tmp_path / "a.wearout")
    assert open_project(tmp_path / "a.wearout").get(BriefingSettings).slides == saved(driver)
    driver.click("Close")
    for _ in range(6):
        assert saved(driver) is not None
        driver.document.undo()
    assert saved(driver) is None


def test_a_closed_list_starts_no_work(driver):
    driver.open(example("terrain", SavedSlide("Damage", "Terrain")), "Damage")
    driver.click("Slides…")
    dialog = driver.window.findChild(SlidesDialog)
    dialog.reject()
    driver.document.change(
        "a title", BriefingSettings, slides=(SavedSlide("Damage", "Terrain", "A"),)
    )
    assert driver.window.jobs.job((dialog, "preview")) is None


def test_a_briefing_starts_from_the_view_and_returns_to_the_slides(driver):
    slides = SavedSlide("Fleet", "Forecast"), SavedSlide("Likelihood", "Probability plot")
    window = driver.window
    driver.open(example("fans", *slides), "Likelihood")
    driver.view("Probability plot")
    assert present(driver).position.text() == "2 of 2"
    assert window.isFullScreen()
    window.show_problem(Problem("The report was saved.", "note", code="report-saved"))
    assert not window.messages.isVisible()
    press(driver, Qt.Key_Left)
    press(driver, Qt.Key_Escape)
    assert not window.isFullScreen()
    assert (window.page_name, window.tabs["Fleet"].spec.title) == ("Fleet", "Forecast")
    driver.tab("Likelihood")
    driver.view("Calculator")
    briefing = present(driver)
    assert (briefing.slide.saved.view, briefing.position.text()) == ("Calculator", "1 of 3")
    assert saved(driver) == slides


def test_a_slider_moves_the_slide_and_leaves_the_project_alone(driver):
    driver.open(example("barrels-2020", SavedSlide("Likelihood", "Contours")), "Likelihood")
    project, briefing = driver.document.project, present(driver)
    first = briefing.view.sentence.text()
    assert "7,500" in first
    press(driver, Qt.Key_Down)
    moved = briefing.slide.slider.value
    assert moved < 7500
    assert f"{moved:,.0f}" in briefing.view.sentence.text()
    assert f"{moved:,.0f}" in briefing.supposing.text()
    assert driver.document.project is project
    driver.click("Reset")
    assert (briefing.view.sentence.text(), briefing.supposing.text()) == (first, "")


def test_an_answer_in_doubt_looks_it(driver):
    slides = SavedSlide("Likelihood", "Probability plot"), SavedSlide("Models", "Service")
    driver.open(example("fluid", *slides), "Models")
    driver.view("Service")
    view = present(driver).view
    assert not view.doubt.isVisible()
    press(driver, Qt.Key_Left)
    assert view.doubt.isVisible()
    assert view.sentence.property("role") == "doubted answer"
    assert "voltage" in view.caveat.toolTip()
