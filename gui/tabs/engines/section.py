"""The engine analysis in the report."""

from dataclasses import replace

from core.engines import source
from core.engines.alarms import watch_tables
from core.engines.alarms.sentences import alarm_count, engine_sentence
from core.engines.alarms.watch import MOSTLY_OUTSIDE, Watched
from core.engines.analysis import EngineAnalysis
from core.engines.fitting import model_tables
from core.engines.fitting.model import Mark
from core.engines.logs.roles import MEASURED_ROLES, ROLE_TITLES
from core.engines.remaining import sentences as life_sentences
from core.engines.remaining.source import project_life_left
from core.engines.remaining.study import LifeLeft
from core.engines.settings import ChartSettings, EngineSettings
from core.formatting import counted, exact, number, percent, quantity
from core.progress import Progress
from core.project.project import Project
from core.results import ResultTable
from gui.pages.page import Page
from gui.plots.figure import Figure
from gui.section import Decision, Finding, KeyNumber, Section, excerpt
from gui.tabs.engines import chart_sets, figures, model_figures, pages


def is_used(project: Project) -> bool:
    return source.has_engine_log(project)


def sections(project: Project, progress: Progress) -> list[Section]:
    """Life left comes first if an engine may not last. It needs no role that the alarms need."""
    pages.refuse_if_in_doubt(project)
    life = project_life_left(project, progress)
    lives = [_life_section(life, project, progress)] if life and life.outlook.engines else []
    if lives and pages.asked(project):
        return lives
    if life and life.pressing:
        return [*lives, _alarm_section(project, progress, leads=False)]
    return [_alarm_section(project, progress, leads=True), *lives]


def _life_section(life: LifeLeft, project: Project, progress: Progress) -> Section:
    page = pages.life_left(project.changing(ChartSettings, engine=None), progress)
    repeat = [("Look ahead", f"{exact(life.horizon)} {life.outlook.unit}")]
    if life.model:
        repeat.append(("Model", life_sentences.basis_sentence(life.model)))
        repeat.append(("Cap", exact(life.cap) if life.cap else "none"))
    else:
        repeat.append(("Margin", quantity(life.margin, life.degrees)))
    findings, further = [Finding(page.sentence, page.drawn[0])], page.drawn[1:]
    if page.aside:
        findings, further = [*findings, Finding(page.aside, next(iter(further), None))], []
    due = excerpt(page.listed[0], "Engines to watch", range(5))
    decision = Decision(replace(page, tables=[due]), basis=page.aside, acts=life.pressing)
    parts = findings, further, page.listed, life.problems, repeat
    return Section("Engines: life left", *parts, decision=decision)


def _alarm_section(project: Project, progress: Progress, leads: bool) -> Section:
    """Unless it `leads`, it does not say which engine to look at first."""
    analysis, charts = source.engine_analysis(project, progress), project.get(ChartSettings)
    model, (first, *others) = analysis.model, analysis.watch.engines
    opening = f"{engine_sentence(analysis.log, first)} {alarm_count(analysis.watch)}"
    findings = [
        Finding(analysis.sentence if leads else opening, _evidence(analysis, first, charts))
    ]
    findings += [
        Finding(engine_sentence(analysis.log, engine), _evidence(analysis, engine, charts))
        for engine in others[:2]
        if engine.alarmed
    ]
    findings.append(
        Finding(model_tables.layers_sentence(model), model_figures.variance_figure(model))
    )
    if len(engines := model.layers[-1].engines) > 1:
        own = sum(len(engine.terms) > 1 for engine in engines)
        shared = model.layers[1].size - model.layers[0].size
        sentence = (
            f"The whole fleet responds to {counted(shared, 'further sensor')}; "
            f"{counted(own, 'engine')} of {number(len(engines))} also to sensors of their own."
        )
        findings.append(Finding(sentence, model_figures.map_figure(model), appendix=True))
    progress.check()
    subject = figures.ChartSubject(analysis, first.engine, charts.overlay)
    further = [
        *(chart.figure for chart in chart_sets.layer_charts(subject, charts)),
        model_figures.path_figure(model),
        model_figures.quantile_chart(analysis, 2).figure,
        model_figures.fitted_chart(analysis, 2).figure,
        model_figures.autocorrelation_figure(analysis, 2, progress),
    ]
    tables = [
        watch_tables.watch_table(analysis),
        model_tables.variance_table(model),
        model_tables.coefficient_table(model),
        model_tables.path_table(model),
        model_tables.own_terms_table(model),
        model_tables.set_aside_table(model),
        watch_tables.gap_table(analysis),
        watch_tables.alarm_table(analysis),
    ]
    title = "Engines: a later file under the kept model" if analysis.monitoring else "Engines"
    filled = [table for table in tables if len(table)]
    repeat = _repeat(analysis, project.get(EngineSettings))
    parts = findings, further, filled, analysis.problems, repeat
    return Section(title, *parts, decision=_alarm_decision(analysis, findings, tables[0], leads))


def _alarm_decision(
    analysis: EngineAnalysis, findings: list[Finding], ranked: ResultTable, leads: bool
) -> Decision:
    watch = analysis.watch
    alarmed = sum(engine.alarmed for engine in watch.engines)
    page = Page(
        findings[0].sentence if leads else alarm_count(watch),
        [finding.figure for finding in findings[: min(max(alarmed, 1), 2)]],
        [excerpt(ranked, "Engines to watch", (0, 2, 3, 4, 5, 7), alarmed)],
        analysis.problems,
        doubtful=watch.share_unjudged > MOSTLY_OUTSIDE,
    )
    numbers = [
        KeyNumber(f"{alarmed:,} of {len(watch.engines):,}", "engines alarmed"),
        KeyNumber(number(watch.rows.sum()), "readings judged against what the model expects"),
    ]
    basis = model_tables.layers_sentence(analysis.model) if leads else ""
    return Decision(page, numbers=numbers, basis=basis)


def _evidence(analysis: EngineAnalysis, engine: Watched, charts: ChartSettings) -> Figure:
    subject = figures.ChartSubject(analysis, engine.engine, charts.overlay)
    return (figures.spike_chart if engine.state == "spike" else figures.drift_chart)(subject).figure


def _repeat(analysis: EngineAnalysis, settings: EngineSettings) -> list[tuple[str, str]]:
    model, alarms, log = analysis.model, analysis.alarms, analysis.log

    def marks(made: tuple[Mark, ...]) -> str:
        return (
            ", ".join(f"{m.engine or 'all'} from {log.time_text(m.time)}" for m in made) or "none"
        )

    columns = [
        (
            ROLE_TITLES[role].capitalize(),
            f"{name}, in {getattr(model.units, role)}" if role in MEASURED_ROLES else name,
        )
        for role, name in model.roles.named().items()
    ]
    cap = settings.most_variables
    limit = "automatic" if alarms.drift_sigmas is None else "as set"
    return [
        *columns,
        ("Atmosphere, for gauge pressures", f"{exact(model.atmosphere_kpa)} kPa"),
        ("Trained on", f"{model.training} in {model.trained_on or 'the log'}"),
        ("Intercept", "yes" if model.intercept else "no"),
        ("Search", f"stepwise by {model.criterion.upper()}"),
        ("Most variables for the fleet", "no cap" if cap is None else str(cap)),
        ("Most variables for each engine", str(settings.most_per_engine)),
        ("Forced in", ", ".join(settings.forced_in) or "none"),
        ("Kept out", ", ".join(settings.kept_out) or "none"),
        ("Candidates that also have a role", ", ".join(settings.also_candidates) or "none"),
        ("Chance of a false spike", percent(alarms.spike_alpha)),
        ("EWMA weight", exact(alarms.drift_weight)),
        ("Drift limit", f"{number(analysis.watch.sigmas)} sigmas, {limit}"),
        ("Spike limit", f"{number(analysis.watch.spike_limit)} sigmas"),
        ("Limits", "measured" if analysis.scores.noise else "plain" + ", widened" * alarms.widen),
        ("Fit resists wild rows and worn sensors", "yes" if model.resistant else "no"),
        ("Washes and overhauls recorded in", settings.restart_column or "no column"),
        ("New baselines marked", marks(settings.restarts)),
        ("Not trained on", marks(settings.unsound)),
        ("As of", "the last row" if alarms.as_of is None else log.time_text(alarms.as_of)),
    ]
