"""An empty 16:9 presentation with the program's layouts. Lengths are in points."""

import pptx
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.presentation import Presentation
from pptx.shapes.base import BaseShape
from pptx.util import Pt

from gui.briefing.fitting import FONT
from gui.palette import LIGHT

WIDTH, HEIGHT, MARGIN = 960.0, 540.0, 36.0
ACROSS = WIDTH - 2 * MARGIN
BODY_TOP, BODY_BOTTOM = 74.0, 508.0
COVER, CONTENT = 0, 1
"""The layouts, by index."""
_PLACES = {
    PP_PLACEHOLDER.TITLE: (MARGIN, 24.0, ACROSS, 46.0),
    PP_PLACEHOLDER.BODY: (MARGIN, BODY_TOP, ACROSS, BODY_BOTTOM - BODY_TOP),
    PP_PLACEHOLDER.OBJECT: (MARGIN, BODY_TOP, ACROSS, BODY_BOTTOM - BODY_TOP),
    PP_PLACEHOLDER.CENTER_TITLE: (MARGIN, 130.0, ACROSS, 150.0),
    PP_PLACEHOLDER.SUBTITLE: (MARGIN, 290.0, ACROSS, 210.0),
    PP_PLACEHOLDER.DATE: (MARGIN, 512.0, 240.0, 26.0),
    PP_PLACEHOLDER.FOOTER: (330.0, 512.0, 300.0, 26.0),
    PP_PLACEHOLDER.SLIDE_NUMBER: (WIDTH - MARGIN - 60, 512.0, 60.0, 26.0),
}


def place(shape: BaseShape, left: float, top: float, width: float, height: float) -> None:
    shape.left, shape.top, shape.width, shape.height = map(Pt, (left, top, width, height))


def empty_presentation() -> Presentation:
    """python-pptx's own template is 4:3, so its master and two of its layouts are laid out anew."""
    made = pptx.Presentation()
    made.slide_width, made.slide_height = Pt(WIDTH), Pt(HEIGHT)
    made.element.sldSz.attrib.pop("type", None)
    for unused in list(made.slide_layouts)[CONTENT + 1 :]:
        made.slide_layouts.remove(unused)
    for holder in (made.slide_master, *made.slide_layouts):
        for shape in holder.placeholders:
            place(shape, *_PLACES[shape.placeholder_format.type])
    theme = made.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    theme.blob = theme.blob.replace(b'"Calibri"', f'"{FONT}"'.encode()).replace(
        b'"4F81BD"', f'"{LIGHT.accent[1:].upper()}"'.encode()
    )
    return made
