import json

import pptx
import pytest
from pptx.enum.shapes import MSO_SHAPE_TYPE

from core.errors import InputError
from core.examples import EXAMPLES
from core.progress import SILENT, Cancelled, Progress
from core.project.project import Project
from core.project.settings import BriefingSettings, ReportSettings, SavedSlide
from core.project.storage import save_project
from core.results import ResultTable
from gui.briefing.fitting import fitted_table
from gui.briefing.powerpoint import write_powerpoint

pytestmark = pytest.mark.usefixtures("qapp")


def example(key, *slides):
    project = EXAMPLES[key].added_to(Project()).changing(ReportSettings, marking="OFFICIAL")
    return project.changing(BriefingSettings, slides=slides) if slides else project


def texts(sheet):
    return [shape.text_frame.text for shape in sheet.shapes if shape.has_text_frame]


def assert_nothing_overlaps(made):
    for sheet in made.slides:
        boxes = [(s.left, s.top, s.left + s.width, s.top + s.height) for s in sheet.shapes]
        for at, (left, top, right, bottom) in enumerate(boxes):
            assert 0 <= left < right <= made.slide_width
            assert 0 <= top < bottom <= made.slide_height
            for other in boxes[:at]:
                across = min(right, other[2]) - max(left, other[0])
                assert across <= 0 or min(bottom, other[3]) <= max(top, other[1])


def test_slides_have_real_titles_tables_plots_labels_and_notes(tmp_path):
    deck = write_powerpoint(example("frigates"), tmp_path / "a.pptx", SILENT, "Frigates")
    made = pptx.Presentation(tmp_path / "a.pptx")
    assert made.slide_width * 9 == made.slide_height * 16
    assert [s.shapes.title.text for s in made.slides] == ["Frigates", *(s.title for s in deck)]
    for sheet in made.slides:
        assert texts(sheet).count("OFFICIAL") == 2
        assert any(text.startswith("Synthetic data") for text in texts(sheet))
    _, plotted, listed = made.slides
    assert plotted.placeholders[1].text.replace("\n", " ") == deck[0].sentence
    (picture,) = (s for s in plotted.shapes if s.shape_type == MSO_SHAPE_TYPE.PICTURE)
    assert picture.image.size[0] / picture.width.inches > 250
    assert "Method: " in plotted.notes_slide.notes_text_frame.text
    (grid,), table = (s.table for s in listed.shapes if s.has_table), deck[1].exhibit
    assert [cell.text for cell in grid.rows[1].cells] == [
        table.text(0, c) for c in range(len(table.headings))
    ]
    assert_nothing_overlaps(made)


def test_users_text_stays_text(tmp_path):
    odd, long = "<a:t>&amp; =1+1 \x00\x1b\ud800\uffff\x0b", "word " * 2000 + "W" * 3000 + " end"
    slides = (
        SavedSlide("Likelihood", "Contours", odd),
        SavedSlide("Fleet", "Spares", long, note=long),
    )
    project = example("fans", *slides).changing(ReportSettings, title=long, marking=odd)
    write_powerpoint(project, tmp_path / "a.pptx", SILENT)
    made = pptx.Presentation(tmp_path / "a.pptx")
    _, first, second = made.slides
    assert first.shapes.title.text == "<a:t>&amp; =1+1 " + "\ufffd" * 4
    assert second.shapes.title.text.endswith("word…")
    assert long in second.notes_slide.notes_text_frame.text
    assert_nothing_overlaps(made)


def test_an_answer_in_doubt_says_so_on_each_of_its_slides(tmp_path):
    slides = (
        SavedSlide("Likelihood", "Probability plot", shows=kind) for kind in ("plot", "table")
    )
    write_powerpoint(example("fluid", *slides), tmp_path / "a.pptx", SILENT)
    _, *sheets = pptx.Presentation(tmp_path / "a.pptx").slides
    assert [sheet.placeholders[1].text[:9] for sheet in sheets] == ["In doubt:"] * 2


def test_a_table_too_large_says_what_is_left_off():
    columns = [(f"Heading {c}", ["x" * 500] * 40) for c in range(30)]
    made = fitted_table(ResultTable.of_columns("Wide", columns), 888, 300)
    assert sum(made.widths) <= 888.001
    assert sum(made.heights) <= 300
    kept = len(made.rows) - 1, len(made.widths)
    assert made.left_off == "first {} of 40 rows and {} of 30 columns".format(*kept)


def test_a_cancelled_or_empty_export_leaves_the_old_file(tmp_path):
    (path := tmp_path / "a.pptx").write_text("old")
    (cancelled := Progress()).cancel()
    with pytest.raises(Cancelled):
        write_powerpoint(example("frigates"), path, cancelled)
    with pytest.raises(InputError, match="no slides"):
        write_powerpoint(Project(), path, SILENT)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_command_writes_the_saved_slides_and_names_one_that_is_lost(command, tmp_path):
    slides = SavedSlide("Damage", "Terrain", "Pads"), SavedSlide("Fleet", "Gone")
    save_project(example("terrain", *slides), tmp_path / "a.wearout")
    arguments = "report", tmp_path / "a.wearout", "--out", tmp_path / "a.pptx", "--json"
    code, out, err = command(*arguments)
    assert (code, json.loads(out)["sections"]) == (0, ["Pads", "Fleet: Gone"])
    assert "no view “Gone”" in err
    command(*arguments, "--sections", "Damage")
    assert len(pptx.Presentation(tmp_path / "a.pptx").slides) == 2
