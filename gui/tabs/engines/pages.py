"""What each view of the tab shows. Built in a worker, and only for the view in front."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from core.engines import source
from core.engines.alarms import watch_tables
from core.engines.alarms.sentences import alarm_count
from core.engines.alarms.watch import MOSTLY_OUTSIDE
from core.engines.analysis import EngineAnalysis
from core.engines.fitting import model_tables
from core.engines.logs.questions import open_question, rival_question
from core.engines.remaining import sentences as life_sentences
from core.engines.remaining import tables as life_tables
from core.engines.remaining.source import has_learnt, has_life_left, project_life_left
from core.engines.retraining import with_buttons
from core.engines.settings import LOG_TABLE, ChartSettings, EngineSettings
from core.errors import InputError, Problem
from core.progress import Progress
from core.project.project import Project
from gui.pages.page import Page
from gui.plots.figure import Figure
from gui.tabs.engines import chart_sets, figures, life_figures, model_figures
from gui.tabs.engines.chart import Chart

MULTIPLES = 9
"""Small multiples on one page."""
MODEL_VIEWS = {"layers": 0, "checks": 4, "fit": 7, "map": 9}
"""What the Model view can show, and the place of each one's first figure."""
_LIFE_ALONE = Problem(
    "Only the alarms need this. Life left can be learnt without it, from engines that failed.",
    "note",
    code="life-left-needs-no-roles",
)
_ONLY_FOR_ALARMS = ("role-missing", "unit-unknown")
_LEARN = (
    "To see how long each engine has left, click “Learn from failed engines” and open the logs of "
    "engines that ran to failure."
)


@dataclass(frozen=True, eq=False)
class Charted:
    """A page's result. `charts` are those of its figures in which a row can be clicked."""

    analysis: EngineAnalysis
    charts: Sequence[Chart]
    first: int


@dataclass(frozen=True, eq=False)
class ChartRequest:
    """`first` is the rank, from 0, of the first small multiple."""

    analysis: EngineAnalysis
    charts: ChartSettings
    first: int
    progress: Progress
    project: Project

    @property
    def subject(self) -> figures.ChartSubject:
        engine = figures.picked_engine(self.analysis, self.charts.engine)
        return figures.ChartSubject(self.analysis, engine, self.charts.overlay)


def engine_page(
    build: Callable[[ChartRequest], Page], project: Project, progress: Progress, first: int = 0
) -> Page:
    """A view with no answer of its own gives the alarms. An open question comes first."""
    if question := asked(project):
        return question
    analysis = source.engine_analysis(project, progress)
    first = min(first, (len(analysis.log.engines) - 1) // MULTIPLES * MULTIPLES)
    page = build(ChartRequest(analysis, project.get(ChartSettings), first, progress, project))
    return replace(
        page,
        sentence=page.sentence or analysis.sentence,
        problems=with_buttons([*analysis.problems, *page.problems]),
        doubtful=page.doubtful or analysis.watch.share_unjudged > MOSTLY_OUTSIDE,
        result=Charted(analysis, page.result or (), first),
    )


def asked(project: Project) -> Page | None:
    """The page of what the user must say before the log can be charted, if anything."""
    if source.is_monitoring(project):
        return None
    question = open_question(project.tables[LOG_TABLE], project.get(EngineSettings))
    if question is None:
        return None
    alone = [_LIFE_ALONE] * (question.code in _ONLY_FOR_ALARMS)
    if question.cures:
        return Page(problems=[question, *alone], result=question)
    return Page(question.message, problems=alone, result=question)


def refuse_if_in_doubt(project: Project) -> None:
    """No figure holds while the order of the rows, or their engines, is an open question."""
    if not source.is_monitoring(project) and (
        doubt := rival_question(project.tables[LOG_TABLE], project.get(EngineSettings))
    ):
        raise InputError.of(doubt)


def _charted(charts: Sequence[Chart], *further: Figure) -> Page:
    return Page(figures=[*(chart.figure for chart in charts), *further], result=charts)


def watch_list(request: ChartRequest) -> Page:
    analysis, life, problems = request.analysis, None, []
    try:
        life = project_life_left(request.project, request.progress)
    except InputError as refusal:
        problems.append(replace(refusal.problem, severity="warning"))
    order = watch_tables.by_urgency(analysis, life)
    engine = figures.picked_engine(analysis, request.charts.engine, order[0])
    subject = figures.ChartSubject(analysis, engine, request.charts.overlay)
    further = (
        watch_tables.alarm_table(analysis),
        watch_tables.gap_table(analysis),
        model_tables.set_aside_table(analysis.model),
    )
    page = replace(
        _charted([figures.drift_chart(subject), figures.spike_chart(subject)]),
        tables=[watch_tables.watch_table(analysis, life), *further],
        problems=problems,
        selected=[line.engine for line in order].index(engine),
    )
    if life and life.pressing:
        return replace(
            page,
            sentence=life_sentences.answer(life),
            problems=life.problems,
            doubtful=life.doubtful,
            aside=alarm_count(analysis.watch),
        )
    return page


def layers(request: ChartRequest) -> Page:
    stack = chart_sets.layer_charts(request.subject, request.charts)
    return _charted(chart_sets.stacked(stack, request.analysis.log.degrees))


def each_engine(request: ChartRequest) -> Page:
    ranks = slice(request.first, request.first + MULTIPLES)
    charts = chart_sets.small_multiples(request.analysis, request.charts, ranks)
    page = _charted(
        [chart_sets.pared(c, False, n >= len(charts) - 3) for n, c in enumerate(charts)]
    )
    engines = request.analysis.watch.engines
    if len(engines) > 1 and (alarmed := sum(engine.alarmed for engine in engines)):
        lead = f"{alarmed:,} of the {len(engines):,} engines alarmed."
        return replace(page, sentence=f"{lead} {request.analysis.sentence}")
    return page


def diagnostics(request: ChartRequest) -> Page:
    analysis, layer = request.analysis, request.charts.layer - 1
    return _charted(
        [
            model_figures.quantile_chart(analysis, layer),
            model_figures.fitted_chart(analysis, layer),
        ],
        model_figures.autocorrelation_figure(analysis, layer, request.progress),
    )


def fit(request: ChartRequest) -> Page:
    fitted = request.analysis.model
    return Page(
        figures=[model_figures.variance_figure(fitted), model_figures.path_figure(fitted)],
        tables=[
            model_tables.coefficient_table(fitted),
            model_tables.path_table(fitted),
            model_tables.variance_table(fitted),
            model_tables.own_terms_table(fitted),
        ],
    )


def variable_map(request: ChartRequest) -> Page:
    return Page(figures=[model_figures.map_figure(request.analysis.model)])


def model(request: ChartRequest) -> Page:
    shown = request.charts.model_view
    page = {"layers": layers, "checks": diagnostics, "fit": fit, "map": variable_map}[shown](
        request
    )
    sentence = model_tables.layers_sentence(request.analysis.model)
    return replace(page, sentence=sentence, figures=[*[None] * MODEL_VIEWS[shown], *page.figures])


def life_left(project: Project, progress: Progress) -> Page:
    if not has_learnt(project) and has_life_left(project) and (question := asked(project)):
        return question
    if has_learnt(project):
        refuse_if_in_doubt(project)
    if (life := project_life_left(project, progress)) is None:
        return Page(aside=f"{_LEARN} With none, give a margin, and each drift is projected to it.")
    outlook, sentence = life.outlook, life_sentences.answer(life)
    if not outlook.engines:
        return Page(sentence, problems=life.problems, aside=_LEARN)
    order, name = outlook.by_urgency().tolist(), project.get(ChartSettings).engine
    place = outlook.engines.index(name) if name in outlook.engines else order[0]
    tables, aside = [life_tables.life_table(life), life_tables.removal_table(life)], ""
    if life.model:
        tables += [
            life_tables.accuracy_table(life.model, life.cap),
            life_tables.column_table(life.model),
        ]
        aside = life_sentences.accuracy_sentence(life.model, life.cap)
    ranking = life_figures.ranking_figure(life, place) if len(order) > 1 else None
    return Page(
        sentence,
        [ranking, life_figures.engine_figure(life, place)],
        tables,
        life.problems,
        aside,
        doubtful=life.doubtful,
        selected=order.index(place),
        result=life,
    )


def columns(request: ChartRequest) -> Page:
    """The view is an editor, which follows the project."""
    return Page(f"Check each column's use: the alarms rest on it. {request.analysis.sentence}")
