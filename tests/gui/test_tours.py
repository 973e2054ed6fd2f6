import pytest
from PySide6.QtWidgets import QCheckBox, QComboBox

from core.examples import EXAMPLES
from gui.tours.routes import tour_of
from gui.tours.step import PLOT, TourStep


def followed(driver):
    driver.settle()
    driver.window.tour.follow()
    return driver.window.tour


@pytest.mark.parametrize("key", EXAMPLES)
def test_a_tour_points_at_what_is_there_and_its_move_changes_the_answer(driver, key):
    window, steps = driver.window, tour_of(key)
    assert sum(bool(step.move) for step in steps) == 1
    window.start_tour(key)
    for step in steps:
        tour, tab = followed(driver), window.tabs[step.tab]
        assert (window.page_name, tab.spec.title) == (step.tab, step.view)
        assert tour.text.text() == step.text
        assert tour.target is not None, step
        assert tour.ring.isVisible()
        assert not tour.target.visibleRegion().isEmpty(), step
        assert tour.ring.geometry().contains(tour.target.mapTo(window, tour.target.rect().center()))
        if step.move:
            before = tab.answer.text()
            assert step.move in step.text
            if isinstance(tour.target, QCheckBox):
                assert tour.target.text() == step.move
                driver.click(step.target)
            else:
                make = driver.choose if isinstance(tour.target, QComboBox) else driver.type
                make(step.target, step.move)
            assert followed(driver).text.text() == step.after
            assert tour.target is tab.answer
            assert tab.answer.text() not in ("", before)
        driver.click("tour next")
    assert (tour.isVisible(), tour.ring.isVisible()) == (False, False)


def test_a_step_says_so_when_its_view_or_control_is_not_there(driver):
    driver.example("fans")
    gone = TourStep("Likelihood", "Gone", PLOT, "A."), TourStep("Likelihood", "Contours", "x", "B.")
    driver.window.tour.start(gone)
    tour = followed(driver)
    assert "has no view “Gone”" in tour.text.text()
    driver.click("tour next")
    assert "not on show" in followed(driver).text.text()
    assert (tour.target, tour.ring.isVisible()) == (None, False)


def test_another_edit_is_not_the_move_and_another_project_ends_the_tour(driver):
    driver.window.start_tour("barrels-2020")
    tour = followed(driver)
    tour.go(next(at for at, step in enumerate(tour.steps) if step.move))
    followed(driver)
    driver.type("level", "90")
    assert not followed(driver).moved
    driver.example("fans")
    assert (tour.isVisible(), tour.ring.isVisible()) == (False, False)
