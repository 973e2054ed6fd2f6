"""The manual has its pictures, shows them within the page, and gives every command rightly."""

import argparse
import importlib
import re
import shlex

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument

import resources
from gui.help.manual import ManualWindow, manual_pages
from gui.launcher import COMMANDS
from gui.window import TABS
from tests.manual_pictures import PICTURES


def source(page):
    return (resources.MANUAL / f"{page}.md").read_text(encoding="utf-8")


def test_every_task_and_tab_shows_a_small_picture_that_the_script_draws():
    tasks = [page for page in manual_pages() if page.startswith("task-")]
    assert tasks
    assert {*tasks, *(tab.lower() for tab in TABS)} <= set(PICTURES)
    assert {path.stem for path in resources.MANUAL.glob("*.png")} == set(PICTURES)
    for name in PICTURES:
        assert f"]({name}.png)" in source(name)
        assert (resources.MANUAL / f"{name}.png").stat().st_size < 100_000


@pytest.mark.parametrize("width", [800, 1240])
def test_a_picture_fills_the_page_without_overflowing_it(qtbot, width):
    manual = ManualWindow(None)
    qtbot.addWidget(manual)
    manual.show_page("task-work-orders")
    manual.resize(width, 600)
    qtbot.wait(50)
    text, kind = manual.text, QTextDocument.ResourceType.ImageResource
    shown = text.document().resource(kind, QUrl("task-work-orders.png"))
    assert 0.85 < shown.deviceIndependentSize().width() / text.viewport().width() < 1
    assert text.horizontalScrollBar().maximum() == 0


def test_the_command_line_page_lists_every_command():
    listed = set(re.findall(r"^\| `wearout ([\w-]+)", source("command-line"), re.MULTILINE))
    assert set(COMMANDS) <= listed


def test_the_commands_accept_every_example_in_the_manual():
    text = "\n".join(map(source, manual_pages()))
    examples = re.findall(r"^wearout ([^[\n]+)$", text, re.MULTILINE)  # brackets mark a synopsis
    assert len(examples) > len(COMMANDS)
    for name, *words in map(shlex.split, examples):
        parser = argparse.ArgumentParser(prog=shlex.join([name, *words]), allow_abbrev=False)
        importlib.import_module(COMMANDS[name][0]).add_arguments(parser)
        parser.parse_args([word for word in words if word != "--json"])
