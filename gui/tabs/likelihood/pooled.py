"""The page of partly pooled groups: each one's life and interval beside the fleet's."""

from dataclasses import replace

import numpy as np

from core.errors import Cure, InputError, Problem
from core.formatting import counted, labelled, quantity, span
from core.likelihood.analysis import chosen_family
from core.likelihood.settings import LikelihoodSettings
from core.likelihood.study import splits_by_mode
from core.pooling.lives import GroupLives
from core.pooling.results import PooledGroups, pooled_groups
from core.pooling.settings import PoolingSettings
from core.pooling.study import can_pool, pooled_study, pooling_cure
from core.progress import Progress
from core.project.project import Project
from core.wording import capitalised, shortened
from gui.pages.page import Page
from gui.plots.figure import Axis, Figure, Guide, Layer, Line, Points, Span

_MOST_DRAWN = 26


def may_pool(project: Project) -> bool:
    """Whether the view is of groups, under a family that can be pooled."""
    return not splits_by_mode(project) and can_pool(chosen_family(project.get(LikelihoodSettings)))


def is_pooled(project: Project) -> bool:
    return project.get(PoolingSettings).pooled and may_pool(project)


def chosen_groups(project: Project, progress: Progress) -> PooledGroups:
    settings = project.get(LikelihoodSettings)
    try:
        study = pooled_study(project, chosen_family(settings), progress)
    except InputError as refusal:
        if refusal.problem.code != "no-maximum":
            raise
        apart = pooling_cure("Fit the groups apart", pooled=False)
        raise InputError.of(replace(refusal.problem, cures=(apart,))) from refusal
    return pooled_groups(study, settings.level, progress)


def pooled_page(project: Project, progress: Progress) -> Page:
    found = chosen_groups(project, progress)
    problems = list(found.problems)
    if len(found.lives.order) > _MOST_DRAWN:
        text = (
            f"The plot shows the {_MOST_DRAWN // 2} shortest-lived groups and the "
            f"{_MOST_DRAWN // 2} longest. The table covers all."
        )
        problems.append(Problem(text, "note", code="parts-not-plotted"))
    return Page(found.sentence, [lives_figure(found.lives)], found.tables, problems, result=found)


def pooling_offer(project: Project) -> list[Problem]:
    """For the page of groups that are fitted apart."""
    if splits_by_mode(project):
        return []
    text = "Each group is fitted apart. Pooled, even one with few failures gets a Weibull life."

    def pool(changed: Project) -> Project:
        family = {} if may_pool(changed) else {"family": "weibull"}
        return changed.changing(LikelihoodSettings, **family).changing(PoolingSettings, pooled=True)

    return [Problem(text, "note", code="groups-apart", cures=(Cure("Pool the groups", pool),))]


def lives_figure(lives: GroupLives) -> Figure:
    study, unit, order = lives.study, lives.study.usage_unit, np.array(lives.order)
    if len(order) > _MOST_DRAWN:
        order = np.delete(order, slice(_MOST_DRAWN // 2, -_MOST_DRAWN // 2))
    shown = np.clip(lives.b10, 1e-300, 1e300)
    fleet, (life, low, high), rows = shown[0], shown[1 + order].T, -np.arange(len(order))
    gaps, percent = np.full(len(order), np.nan), lives.confidence.percent
    ends = np.column_stack([low, high, gaps]).ravel()
    layers: list[Layer] = [
        Span(fleet[1], fleet[2], colour="muted", name=f"Fleet, {percent} interval"),
        Guide(x=fleet[0], colour="ink", name="Fleet"),
        Line(ends, np.repeat(rows, 3), name=f"{percent} interval"),
    ]

    def marks(picked: np.ndarray, name: str, hollow: bool) -> Points:
        def describe(index: int) -> str:
            at, group = picked[index], order[picked[index]]
            return (
                f"{study.names[group]}: {quantity(life[at], unit, 3)}\n"
                f"{percent}: {span(low[at], high[at], unit, 3)}\n"
                f"{counted(study.failures[group], 'failure')} in "
                f"{counted(study.units[group], 'unit')}"
            )

        return Points(life[picked], rows[picked], "circle", 9, hollow, describe=describe, name=name)

    failed = study.failures[order] > 0
    for name, which in (("Has failures", failed), ("None failed", ~failed)):
        if which.any():
            layers.append(marks(np.flatnonzero(which), name, which is not failed))
    ticks = [(float(at), shortened(study.names[g], 22)) for at, g in zip(rows, order, strict=True)]
    return Figure(
        f"Age by which one in ten fails{lives.where}",
        Axis(labelled("B10 life", unit), "log" if high.max() > 8 * low.min() else "linear"),
        Axis(capitalised(study.column), limits=(0.3 - len(order), 0.7), ticks=ticks),
        layers,
        aspect=max(0.4, 0.03 * len(order)),
    )
