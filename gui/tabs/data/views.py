"""The arrangements of the views beside the table: two columns, usage, records and exclusions."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout, QWidget

from core.project.project import Project
from core.records import changes
from core.records.exploring.scatter import plotted_columns
from core.records.exploring.usage import group_column
from core.records.overview import KINDS
from core.records.settings import Exclusion, ExploreSettings
from core.records.source import free_columns, has_life_data, life_table
from gui.document import Document
from gui.pages.arrangements import PlotsOverTables
from gui.pages.page_view import PageView
from gui.tabs.data.editor import LifeEditor
from gui.widgets.controls import Binding, Controls, Options, bind
from gui.widgets.layouts import column, row
from gui.widgets.text import button, label


def _chooser(
    document: Document,
    title: str,
    field: str,
    chosen: Callable[[Project], str],
    options: Callable[[Project], Options],
) -> Controls:
    controls = Controls(document)
    binding = Binding(field, chosen, bind(ExploreSettings, field).put)
    box = controls.choice(title, binding, options, beside=True)
    box.setFixedWidth(140)
    for caption in controls.findChildren(QLabel):
        caption.setWordWrap(False)
    controls.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    return controls


def _follow(controls: Controls, view: PageView, *choosers: Controls) -> None:
    """The choosers follow the project as the tab's `controls` do, while their view is in front."""

    def sync(project: Project) -> None:
        if not view.isHidden() and has_life_data(project):
            for chooser in choosers:
                chooser.sync(project)

    controls.on_sync(sync)


def scatter_view(controls: Controls, editor: LifeEditor, view: PageView) -> QWidget:
    """Two columns against each other. A click on a point excludes it, or restores it."""

    def columns(project: Project) -> Options:
        return [*((name, name) for name in life_table(project).names), ("", "Row number")]

    choosers = [
        _chooser(editor.document, "Plot", "up", lambda p: plotted_columns(p)[1], columns),
        _chooser(editor.document, "against", "across", lambda p: plotted_columns(p)[0], columns),
    ]
    _follow(controls, view, *choosers)
    (plot,) = view.new_plots(1)
    plot.point_clicked.connect(partial(_point_clicked, editor, view))
    view.aside.setProperty("role", "hint")
    return column(row(*choosers, (view.aside, 1000), None), (plot, 1))


def _point_clicked(editor: LifeEditor, view: PageView, key: str, index: int) -> None:
    if view.page is None or view.page.is_blank:
        return
    scatter, rows = view.page.result.own
    at = int(rows[key][index])
    if key == "excluded":
        editor.restore(scatter.table, [at])
        return
    far = scatter.trend is not None and scatter.trend.outliers[at]
    reason = f"far from the trend of {scatter.up.name} against {scatter.across.name}"
    editor.exclude(scatter.table, [at], reason=reason if far else "")


def usage_view(controls: Controls, document: Document, view: PageView) -> QWidget:
    """Units ranked by usage, the usage between inspections, and a summary of each group."""

    def columns(project: Project) -> Options:
        return [("", "Nothing"), *((name, name) for name in free_columns(project))]

    chooser = _chooser(document, "Colour by", "group", group_column, columns)
    _follow(controls, view, chooser)
    ranking, gains = view.new_plots(2)
    body = PlotsOverTables(view, plots=row((ranking, 5), (gains, 3)))
    return column(row(chooser, None), (body, 1))


def records_view(view: PageView) -> QWidget:
    (records,) = view.new_tables(1)

    def widen_kinds() -> None:
        # Columns are sized from a sample of rows, which may miss a rare, longer kind.
        if titles := [heading.title for heading in records.table.headings]:
            widest = max(map(records.fontMetrics().horizontalAdvance, KINDS))
            records.grid.setColumnWidth(titles.index("Kind"), widest + 22)

    view.shown.connect(widen_kinds)
    return records


class ExclusionsView(QWidget):
    def __init__(self, editor: LifeEditor, view: PageView) -> None:
        super().__init__()
        self._editor, self._view, (self._list,) = editor, view, view.new_tables(1)
        self._exclusions: tuple[Exclusion, ...] = ()
        self._one = button("Restore", self._restore_current)
        self._all = button("Restore all", lambda: self._restore(self._exclusions))
        self._current = -1
        view.row_selected.connect(self._select)
        view.shown.connect(self._follow_page)
        hint = label("Exclude rows in the Table view, or click a point in Two columns.", "hint")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row((hint, 1), self._one, self._all))
        layout.addWidget(self._list, 1)
        layout.addStretch()

    def _follow_page(self) -> None:
        exclusions = (self._view.page and self._view.page.result.own) or ()
        changed, self._exclusions = exclusions != self._exclusions, exclusions
        if changed:
            self._list.grid.selectionModel().clear()
        self._select(-1 if changed else self._current)
        self._all.setEnabled(bool(exclusions))

    def _select(self, index: int) -> None:
        self._current = index
        self._one.setEnabled(index >= 0)

    def _restore_current(self) -> None:
        self._restore(self._exclusions[self._current : self._current + 1])

    def _restore(self, restored: tuple[Exclusion, ...]) -> None:
        self._editor.apply("restoring", lambda project, _: changes.restoring(project, restored))
