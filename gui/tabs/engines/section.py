"""The engine analysis in the report and the briefing."""

from core.engines import source
from core.engines.alarms import watch_tables
from core.engines.alarms.sentences import engine_sentence
from core.engines.alarms.watch import Watched
from core.engines.analysis import EngineAnalysis
from core.engines.fitting import model_tables
from core.engines.logs.roles import MEASURED_ROLES, ROLE_TITLES
from core.engines.settings import AlarmSettings, ChartSettings, EngineSettings
from core.formatting import counted, exact, number, percent
from core.progress import Progress
from core.project.project import Project
from gui.plots.figure import Figure
from gui.section import Finding, Section, WhatIf
from gui.tabs.engines import figures, model_figures


def is_used(project: Project) -> bool:
    return source.has_engine_log(project)


def sections(project: Project, progress: Progress) -> list[Section]:
    analysis, charts = source.engine_analysis(project, progress), project.get(ChartSettings)
    model, (first, *others) = analysis.model, analysis.watch.engines
    findings = [Finding(analysis.sentence, _evidence(analysis, first, charts))]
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
        findings.append(Finding(sentence, model_figures.map_figure(model)))
    progress.check()
    subject = figures.ChartSubject(
        analysis, figures.picked_engine(analysis, charts.engine), charts.overlay
    )
    further = [
        *(chart.figure for chart in figures.layer_charts(subject, charts)),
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
    what_if = WhatIf(
        "Drift limit",
        2.0,
        8.0,
        analysis.watch.sigmas,
        lambda project, sigmas: project.changing(AlarmSettings, drift_sigmas=float(sigmas)),
        "sigmas",
    )
    title = "Engines: a later file under the kept model" if analysis.monitoring else "Engines"
    filled = [table for table in tables if len(table)]
    repeat = _repeat(analysis, project.get(EngineSettings))
    return [Section(title, findings, further, filled, analysis.problems, repeat, what_if)]


def _evidence(analysis: EngineAnalysis, engine: Watched, charts: ChartSettings) -> Figure:
    subject = figures.ChartSubject(analysis, engine.engine, charts.overlay)
    return (figures.spike_chart if engine.state == "spike" else figures.drift_chart)(subject).figure


def _repeat(analysis: EngineAnalysis, settings: EngineSettings) -> list[tuple[str, str]]:
    model, alarms = analysis.model, analysis.alarms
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
        ("Widened for autocorrelation", "yes" if alarms.widen else "no"),
    ]
