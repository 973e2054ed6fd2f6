"""`wearout engines`: fit the layers to an engine log and rank the engines."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from core.commands.options.engine_options import (
    add_engine_options,
    alarm_settings,
    engine_settings,
    with_restart_column,
)
from core.commands.options.table_options import add_table_options, refuse_other_kinds, table_from
from core.commands.output import Output
from core.commands.remaining import life_data, life_text
from core.engines.alarms import watch_tables
from core.engines.alarms.caveats import unscored_rows
from core.engines.analysis import EngineAnalysis, analyse_engines, monitor_engines
from core.engines.fitting import model_tables
from core.engines.fitting.coefficients import (
    coefficients,
    thermodynamic_coefficients,
    variance_left,
)
from core.engines.fitting.model import LAYER_NAMES
from core.engines.logs.roles import MEASURED_ROLES
from core.engines.remaining.study import projected_life_left
from core.errors import InputError, Problem
from core.export import save_table
from core.formatting import counted, number
from core.progress import Progress
from core.results import ResultTable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the engine log")
    add_engine_options(parser)
    group = parser.add_argument_group("results")
    group.add_argument("--layers", action="store_true", help="print the later layers' tables too")
    for flag, text in (
        ("--monitor", "score this later file under the model trained on the log"),
        ("--watch-list", "save the watch list as CSV or xlsx"),
        ("--unusable", "save the list of missing and impossible readings as CSV or xlsx"),
    ):
        group.add_argument(flag, type=Path, metavar="FILE", help=text)
    add_table_options(parser)


def run(args: argparse.Namespace, progress: Progress) -> Output:
    inputs = {path.resolve() for path in (args.file, args.monitor) if path}
    for path in (args.watch_list, args.unusable):
        if path and path.resolve() in inputs:
            raise InputError(
                f"“{path.name}” is an input. Save the results under another name.",
                code="would-overwrite-input",
            )
    table = table_from(args.file, args, progress)
    if not any(getattr(args, role) for role in MEASURED_ROLES):
        refuse_other_kinds(table, ["log"], args, progress)
    settings, notes = engine_settings(table, args)
    later = [table_from(args.monitor, args, progress)] if args.monitor else []
    settings = with_restart_column(settings, [table, *later], args)
    alarms = alarm_settings(table, settings.roles, args)
    trained = shown = analyse_engines(table, settings, alarms, progress)
    problems = [*(Problem(note, "note", code="import-note") for note in notes), *trained.problems]
    data = {**_model_data(trained), **_log_data(trained)}
    if args.monitor:
        # The later file says which marks are still idle.
        problems = [problem for problem in problems if problem.code != "mark-without-rows"]
        shown = monitor_engines(trained.model, later[0], alarms, progress, settings)
        data["monitor"] = _log_data(shown)
        problems += [
            replace(problem, message=f"{args.monitor.name}: {problem.message}")
            for problem in shown.problems
            if problem not in problems
        ]
    life, projected = None, []
    if args.margin:
        life = projected_life_left(shown, args.margin, args.horizon, progress)
        data["projection"], projected = life_data(life), life_text(life)
        problems += life.problems
    watch_list = watch_tables.watch_table(shown, life)
    if args.watch_list:
        save_table(watch_list, args.watch_list, progress)
    if args.unusable:
        save_table(watch_tables.gap_table(shown), args.unusable, progress)
    text = [shown.sentence, watch_list, *projected, *_model_text(trained, args.layers)]
    for analysis in dict.fromkeys((trained, shown)):
        if analysis.log.gaps:
            where = args.monitor if analysis.monitoring else args.file
            text += [f"In {where.name}:", watch_tables.gap_table(analysis)]
    return Output(data, text, problems)


def _model_text(analysis: EngineAnalysis, every_layer: bool) -> list[str | ResultTable]:
    model, first = analysis.model, _layer_data(analysis, 0)
    text: list[str | ResultTable] = [
        f"Trained on {model.training}. First layer: sigma {number(first['sigma'], 6)}, with "
        f"{counted(first['flagged'], 'training row')} beyond the Bonferroni limit of "
        f"{number(first['bonferroni_limit'])}.",
        model_tables.coefficient_table(model, (0, 1, 2) if every_layer else (0,)),
        model_tables.variance_table(model),
    ]
    if every_layer:
        text += [model_tables.path_table(model), model_tables.own_terms_table(model)]
        text += [model_tables.set_aside_table(model)] * bool(model.set_aside)
    return text


def _layer_data(analysis: EngineAnalysis, layer: int) -> dict[str, Any]:
    model, training = analysis.model, analysis.scores.training
    fit, residuals = coefficients(model, layer), analysis.scores.layers[layer]
    return {
        "name": LAYER_NAMES[layer].lower(),
        "terms": [model.variables[term].name for term in fit.terms],
        "coefficients": fit.values,
        "standard_errors": fit.errors,
        "sigma": model.layers[layer].sigma,
        "training_rows": model.layers[layer].rows,
        "variance_left": variance_left(model)[layer],
        "flagged": int(residuals.spikes[training].sum()),
        "max_abs_studentized": np.fmax.reduce(np.abs(residuals.studentized[training])),
        "bonferroni_limit": residuals.training_limit,
    }


def _model_data(analysis: EngineAnalysis) -> dict[str, Any]:
    model, layers = analysis.model, [_layer_data(analysis, layer) for layer in range(3)]
    roles = analysis.scores.roles
    first = ("sigma", "flagged", "max_abs_studentized", "bonferroni_limit")
    return {
        "coefficients": thermodynamic_coefficients(model),
        **{key: layers[0][key] for key in first},
        "layers": layers,
        "engine_variables": {
            engine.name: [model.variables[term].name for term in engine.terms[1:]]
            for engine in model.layers[-1].engines
        },
        "set_aside": {column.name: column.reason for column in model.set_aside},
        "autocorrelation": model.autocorrelation[0],
        "rows_left_out_of_fit": analysis.log.rows[roles.training & ~roles.fitted] + 1,
    }


def _log_data(analysis: EngineAnalysis) -> dict[str, Any]:
    log, scores = analysis.log, analysis.scores
    return {
        "rows": len(log.table),
        "rows_not_judged": int(unscored_rows(log, scores).sum()),
        "rows_outside_range": int(scores.outside.sum()),
        "unusable": [
            {"column": gap.column, "cause": gap.cause, "rows": gap.rows + 1} for gap in log.gaps
        ],
        "drift_sigmas": analysis.watch.sigmas,
        "spike_limit": analysis.watch.spike_limit,
        "limits": "measured" if scores.noise else "plain",
        "watch_list": [
            {
                "engine": engine.name,
                "alarm": engine.state,
                "direction": engine.direction,
                "size": engine.size,
                "first_alarm": watch_tables.time_cell(log, engine.first_alarm),
                "since": watch_tables.time_cell(log, engine.since),
                "strength": engine.strength,
                "spikes": engine.spikes,
                "rows": engine.rows,
                "rows_outside_range": engine.outside,
                "new": engine.new,
                "baseline_from": watch_tables.time_cell(log, engine.restart),
            }
            for engine in analysis.watch.engines
        ],
    }
