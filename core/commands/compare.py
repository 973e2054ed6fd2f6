"""`wearout compare`: stress-life models, compared by AIC and likelihood ratio."""

import argparse
import math
from dataclasses import asdict, replace
from typing import Any, get_args

from core.commands.options.life_options import add_life_options, life_project, reading_notes
from core.commands.options.number_option import confidence_option, number_option
from core.commands.options.term_option import term_option
from core.commands.output import Output
from core.errors import InputError
from core.formatting import typed_number
from core.life.compound.forms import COMPOUNDS
from core.life.distributions.families import family_named
from core.models.blocks import block_effect, block_warning
from core.models.columns import chosen_columns
from core.models.comparison import RatioTest, Standing, standings, tests_table
from core.models.regression.estimates import estimates, estimates_table, fit_title, scatter_line
from core.models.regression.fit import Regression
from core.models.service import require_confidence, service_lives, service_reliability
from core.models.settings import (
    Law,
    ModelsSettings,
    RampFit,
    Scatter,
    ServiceBound,
    TemperatureUnit,
)
from core.models.verdict import ModelComparison, compare_models
from core.progress import Progress
from core.project.project import Project
from core.records.source import excluding, life_table
from core.results import ResultTable

_USUAL = ModelsSettings()
_SCORE_KEYS = (
    *("name", "title", "scored_on", "observations", "parameters", "loglik", "aic", "aicc", "bic"),
    *("ramp_loglik", "hold_loglik", "reason"),
)


def _positive(text: str) -> float:
    if (value := number_option(text)) <= 0:
        raise argparse.ArgumentTypeError("must be above zero")
    return value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_life_options(parser)
    add = parser.add_argument_group("the model").add_argument
    add("--stress", metavar="COLUMN", help="the main stress (guessed if not given)")
    add("--no-stress", action="store_true", help="guess no stress, and rank the life families")
    add(
        "--family", default="weibull", help="weibull (default), lognormal, loglogistic, exponential"
    )
    add("--law", choices=get_args(Law), help="how the stress acts on life (default: power)")
    add(
        "--scatter",
        choices=get_args(Scatter),
        default=_USUAL.scatter,
        help="whether the scatter of life varies with the stress (default: constant)",
    )
    add("--temperature-unit", choices=get_args(TemperatureUnit), help="of an Arrhenius stress")
    add(
        "--term",
        action="append",
        default=[],
        metavar="COLUMN[:LAW[:UNIT]]",
        help="a further term; LAW may also be category (may be repeated)",
    )
    add(
        "--reference-strength",
        type=_positive,
        metavar="X",
        help="the stress at which life is t_ref",
    )
    add("--test", metavar="MODEL,MODEL", help="a likelihood-ratio test of these two, by name")
    add(
        "--confidence",
        type=confidence_option,
        default=_USUAL.confidence,
        metavar="C",
        help="default: 0.95",
    )
    add = parser.add_argument_group("blocks and the ramp").add_argument
    add("--block", metavar="COLUMN", help="the blocks to test (guessed if not given)")
    add("--drop-block", action="append", default=[], metavar="VALUE", help="leave this block out")
    add("--ramp-load", metavar="COLUMN", help="the load reached (guessed if not given)")
    add("--ramp-fit", choices=get_args(RampFit), default=_USUAL.ramp_fit, help="default: censored")
    add(
        "--left-censor-time",
        type=_positive,
        default=_USUAL.left_censor_time,
        metavar="T",
        help="for the left-censored model (default: 1)",
    )
    add = parser.add_argument_group("reliability in service").add_argument
    add("--service-stress", type=number_option, metavar="X", help="the main stress in service")
    add("--service", action="append", default=[], metavar="COLUMN=VALUE", help="of a further term")
    add("--mission-life", type=_positive, metavar="T", help="how long a unit must last")
    add("--target-reliability", type=number_option, metavar="R", help="for the highest load (0.99)")
    add(
        "--service-bound",
        choices=get_args(ServiceBound),
        default=_USUAL.service_bound,
        help="default: calibrated by simulation, where failures are few",
    )


def run(args: argparse.Namespace, progress: Progress) -> Output:
    project = _configured(life_project(args, progress), args)
    settings, comparison = project.get(ModelsSettings), compare_models(project, progress)
    study, problems = comparison.study, [*comparison.problems, *reading_notes(project, progress)]
    data = _comparison_data(comparison) | {"family": settings.family, "scatter": settings.scatter}
    text: list[str | ResultTable] = [comparison.sentence, comparison.table]
    if comparison.valid_tests:
        text.append(tests_table(comparison.valid_tests))
    if args.test:
        first, comma, second = args.test.partition(",")
        if not comma:
            raise InputError("--test needs two model names, such as law,full.", code="bad-option")
        test = comparison.test(first.strip(), second.strip())
        data["test"] = _test_data(test)
        text.append(test.sentence)
    law = comparison.fits.get("law" if study.covariates else settings.family)
    data |= dict.fromkeys(("coefficients", "standard_errors", "sigma", "estimates", "blocks"))
    data["scatter_coefficients"] = scatter_line(law) if law and law.varying_scatter else None
    if law is not None:
        found = estimates(law, settings.reference_strength, settings.confidence, progress)
        data["coefficients"], data["standard_errors"] = law.coefficients, law.standard_errors
        data["sigma"], data["estimates"] = _sigma(law), [asdict(e) for e in found]
        text.append(estimates_table(found, settings.confidence, fit_title(law)))
    if law is not None and chosen_columns(project).block:
        try:
            blocks = block_effect(project, progress)
        except InputError as refusal:
            problems.append(
                replace(
                    refusal.problem,
                    message=f"The blocks are not tested. {refusal}",
                    severity="warning",
                    code="blocks-untested",
                )
            )
        else:
            apart = blocks.apart.level if blocks.apart else None
            data["blocks"] = {"column": blocks.column, "p": blocks.p, "apart": apart}
            text += [blocks.sentence, blocks.table]
            problems += [*blocks.problems, *block_warning(project, progress)]
    asked = args.service_stress, args.mission_life, args.target_reliability
    if args.service or any(value is not None for value in asked):
        service = service_reliability(project, progress)
        lives = service_lives(service, progress)
        data["service"] = {
            "target_met": service.target_met,
            "b_lives": [asdict(life) for life in lives],
            "reliability": service.reliability,
            "reliability_bound": service.reliability_bound,
            "bound_method": service.bound_method,
            "failure_probability": service.failure_probability,
            "failure_probability_bound": math.exp(service.log_failure_bound),
            "log_failure_probability": service.log_failure,
            "highest_load": service.highest_load,
            "highest_assured_load": service.highest_assured_load,
            "sentence": service.sentence,
        }
        text += [service.sentence, service.table, service.lives_table(lives)]
        problems += service.problems
    return Output(data, text, list(dict.fromkeys(problems)))


def _configured(project: Project, args: argparse.Namespace) -> Project:
    table = life_table(project)

    def named(column: str | None) -> str | None:
        return None if column is None else table.column(column).name

    if args.no_stress and args.stress:
        raise InputError("Give --stress or --no-stress, not both.", code="bad-option")
    require_confidence(args.confidence)
    target = args.target_reliability
    settings = replace(
        _USUAL,
        stress="" if args.no_stress else named(args.stress),
        law=args.law or ("power" if args.stress else None),
        temperature_unit=args.temperature_unit,
        family=family_named(args.family).name,  # type: ignore[arg-type]
        scatter=args.scatter,
        terms=tuple(term_option(project, text) for text in args.term),
        block=named(args.block),
        ramp_load=named(args.ramp_load),
        ramp_fit=args.ramp_fit,
        left_censor_time=args.left_censor_time,
        reference_strength=args.reference_strength,
        confidence=args.confidence,
        service_stress=args.service_stress,
        mission_life=args.mission_life,
        target_reliability=_USUAL.target_reliability if target is None else target,
        service_bound=args.service_bound,
    )
    project = project.with_settings(settings)
    if args.scatter == "varying" and chosen_columns(project).stress is None:
        raise InputError("--scatter varying needs a stress to vary with.", code="bad-option")
    for option in args.service:
        project = _with_service_value(project, option)
    for value in args.drop_block:
        if not (block := chosen_columns(project).block):
            raise InputError(
                "--drop-block needs a column of blocks. Name it with --block.", code="bad-option"
            )
        project = excluding(project, block, value, "block dropped on the command line")
    return project


def _with_service_value(project: Project, option: str) -> Project:
    name, equals, value = option.partition("=")
    terms, column = list(chosen_columns(project).further), life_table(project).column(name).name
    at = next((i for i, term in enumerate(terms) if term.column == column), None)
    if not equals or at is None:
        raise InputError(
            f"--service needs COLUMN=VALUE for a column given as --term: “{option}”.",
            code="bad-option",
        )
    if terms[at].law == "category":
        terms[at] = replace(terms[at], service_level=value.strip())
    else:
        terms[at] = replace(terms[at], service=typed_number(value))
    return project.changing(ModelsSettings, terms=tuple(terms))


def _comparison_data(comparison: ModelComparison) -> dict[str, Any]:
    """`models` and `tests` leave the compound lives to `lives`, which ranks them with the rest."""
    models = []
    for standing in standings([s for s in comparison.scores if s.name not in COMPOUNDS]):
        fit = comparison.fits.get(standing.score.name)
        models.append(
            _standing_data(standing)
            | {"coefficients": fit and fit.coefficients, "sigma": fit and _sigma(fit)}
        )
    tests = [test for test in comparison.valid_tests if test.second.name not in COMPOUNDS]
    ladder = comparison.ladder
    against_full = ladder.test("law", "full") if ladder else None
    return {
        "models": models,
        "lr_p": against_full and against_full.p,
        "lr_df": against_full and against_full.df,
        "law_rejected": ladder.law_rejected if ladder and ladder.check else None,
        "tests": [_test_data(test) for test in tests],
        "lives": _lives_data(comparison) if comparison.compounds else None,
        "ranking": [_standing_data(standing) for standing in standings(comparison.ranked)],
        "recommended": comparison.recommended,
        "use": comparison.use,
        "sentence": comparison.sentence,
    }


def _sigma(fit: Regression) -> float | None:
    return None if fit.varying_scatter else fit.sigma


def _standing_data(standing: Standing) -> dict[str, Any]:
    figures = {key: getattr(standing.score, key) for key in _SCORE_KEYS}
    return figures | {"aic_difference": standing.aic_difference, "weight": standing.weight}


def _lives_data(comparison: ModelComparison) -> list[dict[str, Any]]:
    reduced = {fit.form.name: fit.reduces_to for fit in comparison.compounds}
    tests = {t.second.name: t.p for t in comparison.valid_tests if t.first.name == "weibull"}
    return [
        _standing_data(standing)
        | {"reduces_to": reduced.get(standing.score.name)}
        | {"p_against_weibull": tests.get(standing.score.name)}
        for standing in standings(comparison.scores)
    ]


def _test_data(test: RatioTest) -> dict[str, Any]:
    pair = {"first": test.first.name, "second": test.second.name, "scored_on": test.first.scored_on}
    return pair | {key: getattr(test, key) for key in ("statistic", "df", "p", "invalid")}
