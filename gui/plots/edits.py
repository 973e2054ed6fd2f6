"""The user's own titles, scales and ranges for a figure. No Qt.

An edit belongs to the titles that the program gave the figure. It therefore follows the figure
into every export, and never labels another unit's plot, or one in other units.
"""

from dataclasses import replace

from core.project.project import Project
from core.project.settings import AxisEdit, PlotEdit, PlotSettings
from gui.plots.figure import Axis, Figure


def edit_of(figure: Figure, project: Project) -> PlotEdit:
    """One that changes nothing, if the figure has none."""
    plot = figure.title, figure.x.title, figure.y.title
    return next((e for e in project.get(PlotSettings).edits if e.plot == plot), PlotEdit(plot))


def with_edit(project: Project, edit: PlotEdit) -> Project:
    others = tuple(e for e in project.get(PlotSettings).edits if e.plot != edit.plot)
    edits = others if edit == PlotEdit(edit.plot) else (*others, edit)
    return project.changing(PlotSettings, edits=edits)


def edited(figure: Figure, project: Project) -> Figure:
    """The figure as the user wants it seen."""
    edit = edit_of(figure, project)
    if edit == PlotEdit(edit.plot):
        return figure
    x, y = _edited_axis(figure.x, edit.x), _edited_axis(figure.y, edit.y)
    return replace(figure, title=edit.title or figure.title, x=x, y=y)


def _edited_axis(axis: Axis, edit: AxisEdit) -> Axis:
    log = axis.scale == "log" if edit.log is None else edit.log
    low, high = axis.limits
    # An end that the program chose gives way to the user's other end.
    if edit.low is not None:
        low, high = edit.low, None if high is None or high <= edit.low else high
    if edit.high is not None:
        low, high = None if low is None or low >= edit.high else low, edit.high
    low, high = (None if end is None or (log and end <= 0) else end for end in (low, high))
    title = edit.title or axis.title
    return replace(axis, title=title, scale="log" if log else "linear", limits=(low, high))
