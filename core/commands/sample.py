"""`wearout sample`: the posterior of a life."""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from core.bayes.compound_target import SAMPLED
from core.bayes.grid import grid_posterior
from core.bayes.mcmc.draws import save_draws
from core.bayes.prior import prior_for
from core.bayes.sentences import life_sentence, summary_table
from core.bayes.settings import PriorSettings, SamplerSettings
from core.commands.options.life_options import add_life_options, life_project, reading_notes
from core.commands.options.pool_options import (
    PARAMETER_KEYS,
    add_pool_options,
    lives_keys,
    with_pool_options,
)
from core.commands.options.prior_options import add_prior_options, with_prior_options
from core.commands.output import Output
from core.errors import Cure, InputError, Problem
from core.formatting import number
from core.life.compound.forms import life_name
from core.life.data import LifeData
from core.life.distributions.families import SHAPED
from core.progress import Progress
from core.project.project import Project
from core.records.source import life_reading
from core.results import ResultTable
from core.sampler.result import Sample
from core.sampler.sampling import draws_field, has_grid, require_valid, sample_life, sample_subject
from core.sampler.study import data_and_prior, posterior_problems, subject_of
from core.wording import listed

_SUMMARY_KEYS = (
    "p_wear_out",
    "p_below_rated",
    "shape_median",
    "shape_hdi_95",
    "shape_equal_tailed_95",
    "mean_life_mode",
    "mean_life_median",
    "mean_life_hdi_80",
    "mean_life_hdi_95",
    "mean_life_equal_tailed_80",
    "mean_life_equal_tailed_95",
)
_RUN_KEYS = ("draws", "ess", "ess_tail", "rhat", "divergences", "acceptance", "trusted")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_life_options(parser)
    add_prior_options(parser)
    add_pool_options(parser)
    add, default = parser.add_argument_group("sampler").add_argument, SamplerSettings()
    add("--family", default=default.family, help=listed([*SHAPED, *SAMPLED], last="or"))
    add(
        "--method",
        choices=("metropolis", "nuts", "grid"),
        help="default: metropolis, or nuts for --pool or a life in two parts",
    )
    sizes = (
        f"default {default.draws}, or {default.regression_draws} for --pool or a life in two parts"
    )
    add("--draws", type=int, metavar="N", help=f"the total to keep, over all chains ({sizes})")
    for name, text in (
        ("chains", "how many chains"),
        ("warm_up", "steps of each chain that are not kept"),
        ("seed", "of the random numbers"),
    ):
        flag, value = f"--{name.replace('_', '-')}", getattr(default, name)
        add(flag, type=int, default=value, metavar="N", help=f"{text} (default {value})")
    add("--threads", type=int, metavar="N", help="default: one a core; never changes the draws")
    add("--step", type=float, metavar="X", help="Metropolis with this fixed step, from shape 1")
    add(
        "--target-acceptance",
        type=float,
        default=default.target_acceptance,
        metavar="P",
        help="for NUTS; raise it to cure divergences",
    )
    add("--interval", choices=("hdi", "equal-tailed"), default="hdi", help="the kind to print")
    add("--save-draws", type=Path, metavar="FILE", help="write the draws as CSV")


def run(args: argparse.Namespace, progress: Progress) -> Output:
    settings = _settings(args)
    project = with_prior_options(life_project(args, progress), args).with_settings(settings)
    project = with_pool_options(project, args)
    reading = life_reading(project, progress)
    if not has_grid(settings):
        return _subject_output(project, args.save_draws, progress)
    _load_kernels()
    began = time.perf_counter()
    data, prior = data_and_prior(project, progress)
    grid = grid_posterior(data, prior, progress)
    seconds, summary = time.perf_counter() - began, grid.summary
    rows, problems = {"Grid": summary}, [*reading.problems, *reading_notes(project, progress)]
    problems += posterior_problems(project, progress)
    figures: dict[str, Any] = dict.fromkeys(_RUN_KEYS)
    more: list[str | ResultTable] = []
    if settings.method != "grid":
        sample = sample_life(data, prior, settings, progress)
        draws, verdict, summary = sample.draws, sample.verdict, sample.summary or summary
        rows, seconds = {sample.label: summary, **rows}, seconds + draws.seconds
        figures = _run_figures(sample)
        more, problems = [sample.diagnostics_table(), verdict.sentence], problems + sample.problems
        problems += _rounding(draws.total, settings.draws)
        if args.save_draws:
            save_draws(draws, args.save_draws, progress)
    constants = {k: v for k, v in vars(prior).items() if k.endswith(("_alpha", "_rate"))}
    return Output(
        {key: getattr(summary, key) for key in _SUMMARY_KEYS}
        | figures
        | {"family": settings.family, "method": settings.method}
        | {"sampling_seconds": seconds, "prior": constants},
        [
            life_sentence(grid.summary, args.interval, problems),
            f"{reading.sentence}\n{prior.description}".strip(),
            summary_table("Posterior", rows, args.interval),
            *more,
        ],
        problems,
    )


def _subject_output(project: Project, save_to: Path | None, progress: Progress) -> Output:
    settings, subject = project.get(SamplerSettings), subject_of(project, progress)
    sample = sample_subject(subject, settings, progress)
    assert sample.conclusions is not None
    if save_to:
        save_draws(sample.draws, save_to, progress)
    problems = [*life_reading(project).problems, *reading_notes(project, progress)]
    problems += [*subject.problems, *sample.problems]
    problems += _rounding(sample.draws.total, settings.regression_draws)
    if project.get(PriorSettings) != PriorSettings():
        message = f"A rated life and the prior's constants play no part here. {subject.prior}"
        problems.append(Problem(message, code="prior-unused"))
    form = SAMPLED.get(settings.family)
    names = form.names if form else (PARAMETER_KEYS.get(name, name) for name in sample.intervals)
    keys = dict(zip(names, sample.intervals, strict=True))
    text: list[str | ResultTable] = [
        sample.answer,
        sample.conclusions[1],
        sample.diagnostics_table(),
    ]
    return Output(
        _run_figures(sample)
        | {"family": settings.family, "method": "nuts", "sampling_seconds": sample.draws.seconds}
        | {"parameters": {key: sample.diagnostics[name].median for key, name in keys.items()}}
        | {"parameter_intervals": {key: sample.intervals[name] for key, name in keys.items()}}
        | ({"pooled": lives_keys(sample.groups)} if sample.groups else {}),
        [*text, sample.verdict.sentence] if sample.verdict.passed else text,
        list(dict.fromkeys(problems)),
    )


def _run_figures(sample: Sample) -> dict[str, Any]:
    draws, verdict = sample.draws, sample.verdict
    return {
        "draws": draws.total,
        "ess": verdict.ess,
        "ess_tail": min(found.ess_tail for found in sample.diagnostics.values()),
        "rhat": verdict.rhat,
        "divergences": sum(draws.divergences()),
        "acceptance": sum(draws.acceptance_rates()) / draws.chains,
        "trusted": verdict.passed,
    }


def _rounding(total: int, wanted: int) -> list[Problem]:
    kept = f"{number(total)} draws were kept, so that the chains have equal lengths."
    return [Problem(kept, "note", code="draws-rounded")] if total != wanted else []


def _load_kernels() -> None:
    """On made-up records, so that `sampling_seconds` does not count compiling or loading."""
    ages = np.linspace(1.0, 2.0, 1000)
    data = LifeData.of(ages, ages)
    grid_posterior(data, prior_for(data, PriorSettings()))


def _settings(args: argparse.Namespace) -> SamplerSettings:
    usual = SamplerSettings("pooled" if args.pool else "life", life_name(args.family))
    if args.pool and usual.family != "weibull":
        raise InputError("Only Weibull lives are pooled. Leave out --family.", code="bad-option")
    method = args.method or (usual.method if has_grid(usual) else "nuts")
    if method != "nuts" and not has_grid(usual):
        raise InputError(
            "Only NUTS samples this model.",
            code="method-unsuited",
            cures=[Cure("Use NUTS", option=("--method", "nuts"))],
        )
    if args.step is not None and method != "metropolis":
        raise InputError(
            "--step is for --method metropolis. The others choose their own steps.",
            code="bad-option",
        )
    if args.save_draws and method == "grid":
        raise InputError(
            "The grid takes no draws to save. Choose --method metropolis or nuts.",
            code="bad-option",
        )
    settings = replace(
        usual,
        method=method,
        chains=args.chains,
        warm_up=args.warm_up,
        seed=args.seed,
        walk="adapted" if args.step is None else "fixed",
        step=SamplerSettings.step if args.step is None else args.step,
        target_acceptance=args.target_acceptance,
        threads=args.threads,
    )
    if args.draws is not None:
        settings = replace(settings, **{draws_field(settings): args.draws})
    require_valid(settings)
    return settings
