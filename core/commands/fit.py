"""`wearout fit`: a life distribution by maximum likelihood."""

import argparse
import math
from typing import Any

from core.commands.options.life_options import add_life_options, life_project, reading_notes
from core.commands.options.number_option import confidence_option, number_option
from core.commands.options.pool_options import add_pool_options, pooled_keys, with_pool_options
from core.commands.output import Output
from core.errors import InputError, Problem
from core.life.bounds.methods import Confidence
from core.life.compound.fit import CompoundFit
from core.life.compound.forms import COMPOUNDS, life_name
from core.life.data import LifeData
from core.life.distributions.families import FAMILIES, Family
from core.likelihood.analysis import LifeAnalysis, chosen_family
from core.likelihood.calculator import calculate
from core.likelihood.comparison import LifeComparison
from core.likelihood.compound import CompoundEstimates, compound_bounds, reduction_problems
from core.likelihood.estimates import Estimates, methods_table, other_line
from core.likelihood.prior_verdict import default_prior_notes
from core.likelihood.ranking import AnyFit, families_table, form_of
from core.likelihood.settings import LikelihoodSettings
from core.likelihood.splitting import mode_data, mode_problems
from core.likelihood.study import chosen_comparison, life_estimates, record_labels
from core.pooling.results import pooled_groups
from core.pooling.study import pooled_study
from core.progress import Progress
from core.project.project import Project
from core.records.mixed_stresses import MIXED_STRESSES, mixed_stress_problems
from core.records.source import life_reading, life_table, role_column
from core.results import ResultTable
from core.wording import listed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_life_options(parser)
    add = parser.add_argument_group("fit").add_argument
    add("--family", default="weibull", help=listed([*FAMILIES, *COMPOUNDS], 8, "or"))
    add("--fixed-shape", type=number_option, metavar="X", help="hold the Weibull shape (Weibayes)")
    add(
        "--bounds",
        choices=("likelihood-ratio", "conditional", "fisher"),
        default="likelihood-ratio",
        help="conditional bounds keep their confidence with few exact failures",
    )
    add("--confidence", type=confidence_option, default=0.95, metavar="C", help="default: 0.95")
    add("--one-sided", action="store_true", help="each bound holds at that confidence on its own")
    add(
        "--b-life",
        type=number_option,
        metavar="PERCENT",
        help="the age by which this share has failed",
    )
    add("--age", type=number_option, metavar="X", help="the reliability at this age")
    add("--further", type=number_option, metavar="X", help="the risk over this usage, from --age")
    add("--methods", action="store_true", help="add rank regression and the other families")
    group = parser.add_argument_group("groups and failure modes")
    add = group.add_mutually_exclusive_group().add_argument
    add("--mode", metavar="NAME", help="fit one failure mode; the others count as running")
    add("--by-mode", action="store_true", help="also fit and compare all the failure modes")
    add("--by", metavar="COLUMN", help="also fit and compare the groups in this column")
    group.add_argument(
        "--other-modes",
        choices=("until-found", "until-last-sound"),
        default="until-found",
        help="how long a unit found failed by one mode counts as free of the others",
    )
    add_pool_options(parser)


def run(args: argparse.Namespace, progress: Progress) -> Output:
    settings = _settings(args)
    family, confidence = chosen_family(settings), Confidence(settings.level, args.one_sided)
    project = with_pool_options(life_project(args, progress).with_settings(settings), args)
    reading = life_reading(project, progress)
    data, assumed = _sample(project, reading.data, args)
    analysis = LifeAnalysis(data)
    fit: AnyFit
    if settings.family in COMPOUNDS:
        fit = analysis.compound(settings.family, progress)
        bounds = compound_bounds(analysis, settings.family, confidence, args.bounds, progress)
        assumed += reduction_problems(fit)
    else:
        fit = analysis.fit(family, progress)
        if args.fixed_shape is None:
            fit.require_maximum()
        bounds = analysis.bounds(family, confidence, args.bounds, progress)
    found = life_estimates(analysis, bounds, progress)
    keys: dict[str, Any] = {
        "family": form_of(fit).name,
        "units": fit.units,
        "failures": fit.failures,
        "loglik": fit.loglik,
        "bounds": bounds.name.replace("\u00a0", " "),
        "misfit": found.misses,
        **_bounded(mean_life=found.mean_life, b10=found.b10),
    }
    if isinstance(found, Estimates):
        keys |= _bounded(shape=found.shape, scale=found.scale)
    if isinstance(fit, CompoundFit):
        keys |= _compound_keys(fit, found)
    elif not family.power_law_hazard or family.name == "exponential":
        keys |= {"mu": math.log(fit.scale), "sigma": 1 / fit.shape}
    pooled = mixed_stress_problems(project)
    text: list[str | ResultTable] = [
        found.sentence(None, MIXED_STRESSES if pooled else ""),
        found.table,
    ]
    problems = [
        *pooled,
        *reading.problems,
        *reading_notes(project, progress),
        *assumed,
        *found.problems,
        *(default_prior_notes(data, found, progress) if isinstance(found, Estimates) else ()),
    ]
    if (args.b_life, args.age, args.further) != (None, None, None):
        share = 0.1 if args.b_life is None else args.b_life / 100
        sums = calculate(data, bounds, share, args.age, args.further, progress)
        keys |= {"age": sums.age, "further": sums.further}
        keys |= _bounded(
            b_life=sums.b_life, reliability=sums.reliability, further_risk=sums.further_risk
        )
        text.append(sums.table)
        problems += sums.problems
    if args.methods and isinstance(fit, CompoundFit):
        text.append(families_table(analysis, True, progress))
    elif args.methods:
        keys["methods"] = _other_methods(analysis, family, progress)
        text += [
            methods_table(analysis, family, "auto", progress),
            families_table(analysis, found.misses, progress),
        ]
    if args.by or args.by_mode:
        comparison = chosen_comparison(project, progress)
        keys |= _comparison_keys(comparison)
        text += [comparison.sentence, *comparison.tables]
        problems += comparison.problems
    if args.pool:
        groups = pooled_groups(pooled_study(project, family, progress), settings.level, progress)
        keys["pooled"] = pooled_keys(groups)
        text[:1] = [groups.sentence, *groups.tables, "With all the units taken as alike:"]
        problems = list(dict.fromkeys([*groups.problems, *problems]))
    return Output(keys, text, problems)


def _settings(args: argparse.Namespace) -> LikelihoodSettings:
    family = life_name(args.family)
    if family in COMPOUNDS and (args.by or args.by_mode or args.pool):
        raise InputError(
            f"Groups and modes are compared under one family. Leave out --family {family}.",
            code="bad-option",
        )
    if args.pool and (args.by or args.by_mode or args.mode):
        raise InputError(
            "--pool cannot be given with --by, --by-mode or --mode.", code="bad-option"
        )
    if args.fixed_shape is not None and family != "weibull":
        raise InputError("--fixed-shape applies only to the Weibull family.", code="bad-option")
    return LikelihoodSettings(
        family=family if args.fixed_shape is None else "weibayes",
        fixed_shape=1.0 if args.fixed_shape is None else args.fixed_shape,
        level=args.confidence,
        split_column=args.by,
        split_as="modes" if args.by_mode else "groups",
        other_modes=args.other_modes,
    )


def _sample(
    project: Project, data: LifeData, args: argparse.Namespace
) -> tuple[LifeData, list[Problem]]:
    """All the records, or those of the one failure mode asked for."""
    if args.by:
        life_table(project).column(args.by)
    if args.mode is None and not args.by_mode:
        return data, []
    if (column := role_column(project, "mode")) is None:
        raise InputError(
            "No column of failure modes was recognised. Name it with --mode-column.",
            code="role-missing",
        )
    if args.by_mode:
        return data, []
    labels = record_labels(project, data, column)
    one = mode_data(data, labels, args.mode, args.other_modes)
    return one, mode_problems(data, labels, args.other_modes)


def _bounded(**figures: tuple[float, float, float]) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for name, (value, *ends) in figures.items():
        keys |= {name: value, f"{name}_bounds": ends}
    return keys


def _compound_keys(fit: CompoundFit, found: Estimates | CompoundEstimates) -> dict[str, Any]:
    """A parameter that the simpler life lacks, or holds fixed, has no bounds."""
    if isinstance(found, Estimates):
        known = {"shape": found.shape, "scale": found.scale}
    else:
        known = found.bounds.parameters
    each = {name: known.get(name) or known.get(name.removesuffix("1")) for name in fit.form.names}
    return {
        "parameters": fit.parameters,
        "parameter_bounds": {name: figures and list(figures[1:]) for name, figures in each.items()},
        "reduces_to": fit.reduces_to,
    }


def _other_methods(analysis: LifeAnalysis, family: Family, progress: Progress) -> dict[str, Any]:
    lines: dict[str, Any] = {}
    for key in ("x-on-y", "y-on-x", "corrected"):
        try:
            lines[key.replace("-", "_")] = vars(other_line(analysis, family, key, "auto", progress))
        except InputError:
            lines[key.replace("-", "_")] = None  # the table's note gives the reason
    return lines


def _comparison_keys(comparison: LifeComparison) -> dict[str, Any]:
    parts = [
        {
            "name": part.name,
            "units": part.units,
            "failures": part.failures,
            "scale": part.fit.scale if part.fit else None,
            "loglik": part.fit.loglik if part.fit else None,
            **_bounded(shape=part.shape, b10=part.b10),
        }
        for part in comparison.parts
    ]
    tests = [
        {"name": test.name, "chi_square": test.statistic, "df": test.degrees, "p": test.p_value}
        for test in comparison.tests
    ]
    combined = _bounded(combined_b10=comparison.combined_b10) if comparison.combined_b10 else {}
    return {"parts": parts, "tests": tests, **combined}
