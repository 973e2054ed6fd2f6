"""`wearout fit`: a life distribution by maximum likelihood."""

import argparse

from core.commands.life_options import add_life_options, life_project
from core.commands.output import Output
from core.formatting import number, quantity, span
from core.life.fit import fit_life
from core.life.misfit import few_failures_problems, misfit_problems
from core.life.source import life_reading
from core.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_life_options(parser)
    parser.add_argument(
        "--family", default="weibull", help="weibull (default), lognormal, loglogistic, exponential"
    )


def run(args: argparse.Namespace, progress: Progress) -> Output:
    reading = life_reading(life_project(args, progress), progress)
    fit = fit_life(reading.data, args.family, progress)
    bounds = fit.shape_bounds(progress=progress)
    keys = ("units", "failures", "shape", "scale", "loglik")
    text = (
        f"{fit.family.title}: shape {number(fit.shape)} (95 % likelihood ratio: {span(*bounds)}), "
        f"scale {quantity(fit.scale, reading.data.usage_unit)}."
    )
    return Output(
        {key: getattr(fit, key) for key in keys} | {"shape_bounds": bounds},
        [text],
        [*reading.problems, *misfit_problems(reading.data, fit), *few_failures_problems(fit)],
    )
