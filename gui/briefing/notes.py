"""The speaker's notes: all that a slide had no room for, and the method. No Qt."""

from contextlib import suppress

from core.errors import InputError
from core.progress import Progress
from core.project.project import Project
from core.results import ResultTable
from gui.briefing.deck import Slide
from gui.briefing.offer import slides_of
from gui.section import build_sections


def settings_used(tab: str, project: Project, progress: Progress) -> list[str]:
    """What the report lists for repeating the tab's work. A refusal is on the slide already."""
    with suppress(InputError):
        entries = (entry for s in build_sections(tab, project, progress) for entry in s.repeat)
        return [f"{name}: {value}" for name, value in dict.fromkeys(entries)]
    return []


def speakers_notes(slide: Slide, settings: list[str]) -> list[str]:
    """One paragraph each."""
    saved, page = slide.saved, slide.page
    said = [slide.title, *saved.note.splitlines(), slide.sentence, page.aside]
    if not page.trusted:
        said.append("In doubt: do not rely on this answer as it stands.")
    said += [f"{problem.severity.title()}: {problem.message}" for problem in page.problems]
    if not slide.fault:
        said.append(f"Method: {slides_of(saved.tab).method(saved.view)}")
        if isinstance(table := slide.exhibit, ResultTable):
            said.append(table.note)
        said += settings
    said.append(f"From the view “{saved.view}” of Wearout's {saved.tab} tab.")
    return list(dict.fromkeys(filter(None, said)))
