"""The views beside the table: two columns, usage, records and exclusions."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout, QWidget

from core.arrays import Ints
from core.progress import Progress
from core.project.project import Project
from core.records import changes
from core.records.exploring.scatter import ColumnScatter, plotted_columns, scatter_of
from core.records.exploring.usage import FleetUsage, group_column, usage_of
from core.records.overview import KINDS, records_table
from core.records.settings import Exclusion, ExploreSettings
from core.records.source import free_columns, life_data, life_table
from core.results import ResultTable
from gui.document import Document
from gui.plots.figure import Figure
from gui.plots.view import PlotView
from gui.tabs.data.editor import LifeEditor
from gui.tabs.data.figures import gains_figure, point_rows, ranking_figure, scatter_figure
from gui.widgets.controls import Binding, Controls, Options, bind
from gui.widgets.layouts import row, split
from gui.widgets.result_view import ResultView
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


def _lay_out(view: QWidget, top: QWidget, body: QWidget) -> None:
    layout = QVBoxLayout(view)
    layout.setContentsMargins(4, 4, 4, 4)
    layout.addWidget(top)
    layout.addWidget(body, 1)


@dataclass(frozen=True, eq=False)
class _Plotted:
    scatter: ColumnScatter
    figure: Figure
    rows: dict[str, Ints]
    sentence: str


class ScatterView(QWidget):
    """Two columns against each other. A click on a point excludes it, or restores it."""

    def __init__(self, document: Document, editor: LifeEditor) -> None:
        super().__init__()
        self._editor, self.plot = editor, PlotView()
        self._shown: _Plotted | None = None

        def columns(project: Project) -> Options:
            return [*((name, name) for name in life_table(project).names), ("", "Row number")]

        self.choosers = [
            _chooser(document, "Plot", "up", lambda p: plotted_columns(p)[1], columns),
            _chooser(document, "against", "across", lambda p: plotted_columns(p)[0], columns),
        ]
        self._hint = label(role="hint")
        self.plot.point_clicked.connect(self._clicked)
        _lay_out(self, row(*self.choosers, (self._hint, 1)), self.plot)

    @staticmethod
    def work(project: Project, progress: Progress) -> _Plotted:
        scatter = scatter_of(project, progress)
        return _Plotted(scatter, scatter_figure(scatter), point_rows(scatter), scatter.sentence)

    def show_result(self, plotted: _Plotted | None) -> str:
        self._shown = plotted
        self.plot.show_figure(plotted.figure if plotted else None)
        if plotted is None:
            return ""
        hidden = len(plotted.scatter.table) - sum(map(len, plotted.rows.values()))
        lacking = f" Rows that lack a value are not shown ({hidden:,})." if hidden else ""
        self._hint.setText(f"Click a point to exclude it, or to restore it.{lacking}")
        return plotted.sentence

    def _clicked(self, key: str, index: int) -> None:
        if self._shown is None:
            return
        scatter, at = self._shown.scatter, int(self._shown.rows[key][index])
        if key == "excluded":
            self._editor.restore(scatter.table, [at])
            return
        far = scatter.trend is not None and scatter.trend.outliers[at]
        reason = f"far from the trend of {scatter.up.name} against {scatter.across.name}"
        self._editor.exclude(scatter.table, [at], reason=reason if far else "")


class UsageView(QWidget):
    """Units ranked by usage, the usage between inspections, and a summary of each group."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.ranking, self.gains, self.summary = PlotView(), PlotView(), ResultView()

        def columns(project: Project) -> Options:
            return [("", "Nothing"), *((name, name) for name in free_columns(project))]

        self.choosers = [_chooser(document, "Colour by", "group", group_column, columns)]
        plots = row((self.ranking, 5), (self.gains, 3))
        _lay_out(self, row(*self.choosers, None), split((plots, 5), (self.summary, 3)))

    @staticmethod
    def work(project: Project, progress: Progress) -> tuple[FleetUsage, Figure, Figure | None]:
        usage = usage_of(project, progress)
        gains = gains_figure(usage.gains, usage.data.usage_unit) if usage.gains else None
        return usage, ranking_figure(usage), gains

    def show_result(self, result: tuple[FleetUsage, Figure, Figure | None] | None) -> str:
        usage, ranking, gains = result or (None, None, None)
        self.ranking.show_figure(ranking)
        self.gains.show_figure(gains)
        self.gains.setVisible(gains is not None)
        self.summary.show_table(usage.summary if usage else None)
        return usage.sentence if usage else ""


class RecordsView(ResultView):
    """The parsed records, just as every analysis gets them."""

    choosers: tuple[Controls, ...] = ()

    def __init__(self) -> None:
        super().__init__()
        self.setContentsMargins(4, 4, 4, 4)

    @staticmethod
    def work(project: Project, progress: Progress) -> ResultTable:
        return records_table(life_data(project, progress))

    def show_result(self, table: ResultTable | None) -> str:
        self.show_table(table)
        if table is not None:
            # Columns are sized from a sample of rows, which may miss a rare, longer kind.
            kind = [heading.title for heading in table.headings].index("Kind")
            self.grid.setColumnWidth(
                kind, max(map(self.fontMetrics().horizontalAdvance, KINDS)) + 22
            )
        return ""


class ExclusionsView(QWidget):
    def __init__(self, editor: LifeEditor) -> None:
        super().__init__()
        self._editor, self.list = editor, ResultView()
        self._exclusions: tuple[Exclusion, ...] = ()
        self._one = button("Restore", self._restore_current)
        self._all = button("Restore all", lambda: self._restore(self._exclusions))
        self._current = -1
        self.list.row_selected.connect(self._select)
        hint = label("Exclude rows in the Table view, or click a point in Two columns.", "hint")
        _lay_out(self, row((hint, 1), self._one, self._all), self.list)

    def show_exclusions(self, exclusions: tuple[Exclusion, ...], table: ResultTable) -> None:
        changed, self._exclusions = exclusions != self._exclusions, exclusions
        self.list.show_table(table)
        if changed:
            self.list.grid.selectionModel().clear()
        self._select(-1 if changed else self._current)
        self._all.setEnabled(bool(exclusions))

    def _select(self, index: int) -> None:
        self._current = index
        self._one.setEnabled(index >= 0)

    def _restore_current(self) -> None:
        self._restore(self._exclusions[self._current : self._current + 1])

    def _restore(self, restored: tuple[Exclusion, ...]) -> None:
        self._editor.apply("restoring", lambda project, _: changes.restoring(project, restored))
