"""The slider that briefing mode puts on a view's slide."""

from core.progress import SILENT
from core.project.settings import SavedSlide
from gui.briefing.deck import build_slide


def slider_of(project, tab, view):
    return build_slide(project, SavedSlide(tab, view), SILENT).slider
