"""Writes the slides as PowerPoint. It uses no widget, so a worker may call it.

It loads python-pptx, so import it where it is needed. Lengths are in points.
"""

import copy
import io
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_LINE
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml.xmlchemy import OxmlElement
from pptx.util import Pt
from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QImage, QPainter

from core.errors import InputError
from core.files import write_atomically
from core.progress import Progress
from core.project.origin import origin_of, synthetic_notice
from core.project.project import Project
from core.project.settings import ReportSettings
from core.results import ResultTable
from core.version import VERSION
from core.wording import first_sentence
from gui.briefing import template
from gui.briefing.deck import NO_SLIDES, Slide, build_deck
from gui.briefing.fitting import CELL_PADDING, FittedText, fitted, fitted_table, printable
from gui.briefing.notes import settings_used, speakers_notes
from gui.briefing.template import ACROSS, BODY_BOTTOM, BODY_TOP, MARGIN, place
from gui.palette import LIGHT
from gui.plots.figure import Figure
from gui.plots.page import paint_figure

_PIXELS_A_POINT = 4  # 288 to the inch, which fills a 4K screen
_PLOT_TYPE = 13
_GAP, _INSET = 8.0, 8.0


def write_powerpoint(
    project: Project, path: Path, progress: Progress, default_title: str = ""
) -> list[Slide]:
    """A cover, and then the project's slides, recomputed."""
    if not (deck := build_deck(project, progress)):
        raise InputError(
            NO_SLIDES,
            code="nothing-to-report",
        )
    settings, made = project.get(ReportSettings), template.empty_presentation()
    title = settings.title or default_title or "Equipment life briefing"
    _cover(made.slides.add_slide(made.slide_layouts[template.COVER]), title, project)
    tabs = {slide.saved.tab for slide in deck if not slide.fault}
    used = {tab: settings_used(tab, project, progress) for tab in tabs}
    for at, slide in enumerate(deck):
        progress(at / len(deck), "Drawing the slides")
        sheet = made.slides.add_slide(made.slide_layouts[template.CONTENT])
        _content(sheet, slide)
        _note(sheet, speakers_notes(slide, used.get(slide.saved.tab, [])))
    for sheet in made.slides:
        _margins(sheet, settings.marking, origin_of(project))
    about = made.core_properties
    about.title, about.comments = printable(title)[:255], f"Written by Wearout {VERSION}"
    about.author = about.last_modified_by = printable(settings.author)[:255]
    about.created = about.modified = datetime.now(UTC)
    with write_atomically(path) as file:
        made.save(file)
    return deck


def _write(
    shape: Any,
    text: FittedText,
    colour: str = LIGHT.ink,
    bold: bool = False,
    align: PP_ALIGN = PP_ALIGN.LEFT,
    inset: float = 0,
) -> None:
    frame = shape.text_frame
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    frame.vertical_anchor = MSO_ANCHOR.MIDDLE
    frame.margin_left = frame.margin_right = Pt(inset)
    frame.margin_top = frame.margin_bottom = 0
    _fill(frame.paragraphs[0], text, colour, bold, align)


def _fill(
    paragraph: Any,
    text: FittedText,
    colour: str,
    bold: bool = False,
    align: PP_ALIGN = PP_ALIGN.LEFT,
) -> None:
    paragraph.alignment, paragraph.space_before = align, Pt(0)
    style = paragraph._p.get_or_add_pPr()
    style.attrib.update({"marL": "0", "indent": "0"})
    style.append(OxmlElement("a:buNone"))
    paragraph.text = text.text
    for run in paragraph.runs:
        run.font.size, run.font.bold, run.font.color.rgb = Pt(text.size), bold, _rgb(colour)


def _rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour[1:])


def _box(sheet: Any, name: str, top: float, height: float, width: float = ACROSS) -> Any:
    box = sheet.shapes.add_textbox(*map(Pt, (MARGIN, top, width, height)))
    box.name = name
    return box


def _cover(sheet: Any, title: str, project: Project) -> None:
    _write(sheet.shapes.title, fitted(title, ACROSS, 150, 40, 20, True), LIGHT.accent, True)
    words = project.get(ReportSettings)
    stamp = filter(None, [words.author, date.today().isoformat(), f"Wearout {VERSION}"])
    below = [synthetic_notice(project), words.comments, " · ".join(stamp)]
    lines = [fitted(line, ACROSS, 66, 18, 18).text for line in below if line]
    _write(sheet.placeholders[1], FittedText("\n".join(lines), 18, len(lines)), LIGHT.muted)
    sheet.placeholders[1].text_frame.vertical_anchor = MSO_ANCHOR.TOP
    if words.comments:
        _note(sheet, words.comments.splitlines())


def _note(sheet: Any, paragraphs: list[str]) -> None:
    sheet.notes_slide.notes_text_frame.text = "\n".join(map(printable, paragraphs))


def _margins(sheet: Any, marking: str, origin: str) -> None:
    """The marking above and below, the data's origin, and the slide's number."""
    own = {shape.placeholder_format.type: shape for shape in sheet.slide_layout.placeholders}

    def inherited(kind: PP_PLACEHOLDER) -> Any:
        element = copy.deepcopy(own[kind].element)
        element.nvSpPr.cNvPr.id = 1 + max(shape.shape_id for shape in sheet.shapes)
        sheet.shapes.element.append(element)
        return sheet.shapes[-1]

    inherited(PP_PLACEHOLDER.SLIDE_NUMBER)
    if origin:
        _write(_box(sheet, "Origin", 512, 26, 290), fitted(origin, 290, 26, 12, 8), LIGHT.muted)
    if marking:
        above, below = _box(sheet, "Marking", 3, 20), inherited(PP_PLACEHOLDER.FOOTER)
        for shape in (above, below):
            text = fitted(marking, shape.width.pt, shape.height.pt, 12, 7, True)
            _write(shape, text, bold=True, align=PP_ALIGN.CENTER)


def _content(sheet: Any, slide: Slide) -> None:
    """From the top: the title, the answer, the remark, the exhibit, and the caveat."""
    _write(sheet.shapes.title, fitted(slide.title, ACROSS, 46, 28, 16, True), LIGHT.accent, True)
    top, bottom, exhibit = _answer(sheet, slide), BODY_BOTTOM, slide.exhibit
    if (note := fitted(slide.remark, ACROSS, 60, 16, 12)).text:
        _write(_box(sheet, "Note", top, note.height), note)
        top += note.height + _GAP
    if caveats := slide.caveats:
        more = f" (1 of {len(caveats)}; see the notes)" if len(caveats) > 1 else ""
        said = fitted(f"Warning{more}: {caveats[0]}", ACROSS, 44, 13, 11)
        _write(_box(sheet, "Caveat", bottom - said.height, said.height), said, LIGHT.caution)
        bottom -= said.height + _GAP
    if isinstance(exhibit, Figure):
        _plot(sheet, exhibit, top, bottom - top)
    elif exhibit is not None:
        _table(sheet, exhibit, top, bottom - top)


def _answer(sheet: Any, slide: Slide) -> float:
    """Its first sentence is the largest. Returns where the room below it begins."""
    body, first, trusted = sheet.placeholders[1], first_sentence(slide.sentence), slide.page.trusted
    if not first:
        sheet.shapes.element.remove(body.element)
        return BODY_TOP
    width, room = ACROSS - 2 * _INSET, 120 if slide.exhibit is None else 50
    lead = fitted(first if trusted else f"In doubt: {first}", width, room, 20, 12, True)
    rest = fitted(slide.sentence[len(first) :], width, room + 10, 16, 12)
    colour, height = LIGHT.ink if trusted else LIGHT.caution, lead.height + rest.height + 12
    place(body, MARGIN, BODY_TOP, ACROSS, height)
    _write(body, lead, colour, True, inset=_INSET)
    if rest.text:
        _fill(body.text_frame.add_paragraph(), rest, colour)
    if trusted and not slide.fault:
        body.fill.solid()
        body.fill.fore_color.rgb = _rgb(LIGHT.tint)
    else:
        body.line.color.rgb = _rgb(LIGHT.caution)
        body.line.width, body.line.dash_style = Pt(2), MSO_LINE.DASH
    return BODY_TOP + height + _GAP


def _plot(sheet: Any, figure: Figure, top: float, height: float) -> None:
    size = round(ACROSS * _PIXELS_A_POINT), round(height * _PIXELS_A_POINT)
    image, buffer = QImage(*size, QImage.Format.Format_RGB32), QBuffer()
    image.fill(LIGHT.surface)
    with QPainter(image) as painter:
        paint_figure(painter, figure, QRectF(0, 0, *size), _PIXELS_A_POINT * _PLOT_TYPE / 12)
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    png = io.BytesIO(bytes(buffer.data().data()))
    picture = sheet.shapes.add_picture(png, *map(Pt, (MARGIN, top, ACROSS, height)))
    picture.element.nvPicPr.cNvPr.set("descr", printable(figure.title))


def _table(sheet: Any, table: ResultTable, top: float, height: float) -> None:
    made = fitted_table(table, ACROSS, height - 24)
    caption = f"{table.title} ({made.left_off})" if made.left_off else table.title
    _write(_box(sheet, "Caption", top, 20), fitted(caption, ACROSS, 20, 14, 9, True), bold=True)
    frame = map(Pt, (MARGIN, top + 24, sum(made.widths), sum(made.heights)))
    grid = sheet.shapes.add_table(len(made.rows), len(made.widths), *frame).table
    for column, width in zip(grid.columns, made.widths, strict=True):
        column.width = Pt(width)
    sides = [
        PP_ALIGN.RIGHT if table.is_numeric(c) else PP_ALIGN.LEFT for c in range(len(made.widths))
    ]
    for row, texts, tall in zip(grid.rows, made.rows, made.heights, strict=True):
        row.height = Pt(tall)
        for cell, text, side in zip(row.cells, texts, sides, strict=True):
            cell.margin_left = cell.margin_right = Pt(CELL_PADDING)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            paragraph = cell.text_frame.paragraphs[0]
            run = paragraph.add_run()
            # An empty run would take the template's size, and make its row taller.
            run.text, run.font.size, paragraph.alignment = text or " ", Pt(made.size), side
