"""wearout repairs: the mean cumulative function, trend and power law of a repair history."""

import argparse
from typing import Any

import numpy as np

from core.arrays import Floats
from core.commands.options.depot_options import add_file_options, project_of
from core.commands.options.number_option import number_option
from core.commands.output import Output
from core.depot.repairs.mean_cumulative import mean_cumulative
from core.depot.repairs.study import RepairFit, study_repairs
from core.depot.results.repairs import RepairResult
from core.depot.settings import OrderSettings
from core.depot.source import repair_reading
from core.errors import InputError
from core.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--at", type=_ages, metavar="T,T", help="ages at which to give the mean cumulative function"
    )
    add("--cost", action="store_true", help="of the cost, not the number of repairs")
    add("--watched-to", type=number_option, metavar="AGE", help="of the units with no End row")
    add_file_options(parser, "repairs")


def _ages(text: str) -> Floats:
    return np.array([number_option(age) for age in text.split(",")])


def run(args: argparse.Namespace, progress: Progress) -> Output:
    project = project_of(args, "repairs", progress).changing(
        OrderSettings, watched_to=args.watched_to
    )
    read = repair_reading(project, progress)
    if args.cost and read.history.cost is None:
        raise InputError(
            "No column holds the cost. Name it with --cost-column.", code="role-missing"
        )
    study = study_repairs(read.history, args.cost, progress)
    result = RepairResult(study, "", read.currency, read.problems)
    ages, tables = study.whole.curve.ages if args.at is None else args.at, result.tables
    tables[1] = (
        tables[1]
        if args.at is None
        else result.mean_table(mean_cumulative(read.history, ages, args.cost))
    )
    groups = {name: _figures(fit, ages, args.cost) for name, fit in study.groups.items()}
    differences = [
        {
            "groups": (first, second),
            "difference": groups[first]["mcf"] - groups[second]["mcf"],
            "se": np.hypot(groups[first]["mcf_se"], groups[second]["mcf_se"]),
            "score": test.score,
            "score_variance": test.variance,
            "chi2": test.chi_square,
            "p": test.p,
        }
        for (first, second), test in study.pairs.items()
    ]
    data = _figures(study.whole, ages, args.cost) | {
        "at": ages,
        "usage_unit": result.unit,
        "groups": [{"name": name} | figures for name, figures in groups.items()],
        "differences": differences,
    }
    return Output(data, [result.sentence, *tables], result.problems)


def _figures(fit: RepairFit, ages: Floats, of_cost: bool) -> dict[str, Any]:
    curve, law, trend = mean_cumulative(fit.history, ages, of_cost), fit.law, fit.trend
    return {
        "systems": fit.history.units,
        "events": fit.history.events,
        "beta": law and law.beta,
        "beta_se": law and law.beta_error,
        "eta": law and law.eta,
        "loglik": law and law.loglik,
        "constant_rate_loglik": law and law.constant_rate_loglik,
        "mtbf": law and law.time_between(fit.oldest),
        "laplace": trend.laplace,
        "laplace_p": trend.laplace_p,
        "trend_p": trend.p,
        "mil_hdbk_189": trend.handbook,
        "mcf": curve.mean,
        "mcf_se": curve.error,
    }
