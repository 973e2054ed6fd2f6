"""The options that set the prior, for every command that computes a posterior."""

import argparse
from typing import Any

from core.bayes.prior import prior_rates
from core.bayes.settings import PriorSettings
from core.errors import InputError
from core.formatting import typed_number
from core.project.project import Project


def add_prior_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("prior")
    group.add_argument(
        "--rated-life", metavar="X", help="the maker's rated life; without it the prior is weak"
    )
    for name in ("shape", "scale"):
        group.add_argument(f"--{name}-prior", metavar="A,RATE", help=f"a gamma prior on the {name}")


def with_prior_options(project: Project, args: argparse.Namespace) -> Project:
    fields: dict[str, Any] = {}
    if args.rated_life is not None:
        fields["rated_life"] = _positive(args.rated_life, "--rated-life")
    for name in ("shape", "scale"):
        text, flag = getattr(args, f"{name}_prior"), f"--{name}-prior"
        if text is not None:
            alpha, rate = positive_pair(text, flag, "2,1.678")
            fields |= {f"{name}_alpha": alpha, f"{name}_rate": rate}
    project = project.changing(PriorSettings, **fields)
    prior_rates(project.get(PriorSettings))
    return project


def positive_pair(text: str, flag: str, example: str) -> tuple[float, float]:
    if text.count(",") != 1:
        raise InputError(
            f"{flag} takes two numbers, as in {example}, not “{text}”.", code="bad-option"
        )
    first, second = text.split(",")
    return _positive(first, flag), _positive(second, flag)


def _positive(text: str, flag: str) -> float:
    try:
        value = typed_number(text)
    except InputError as refusal:
        raise InputError(f"{flag}: {refusal}", code="bad-option") from None
    if value <= 0:
        raise InputError(f"{flag} must be above zero, not {text.strip()}.", code="bad-option")
    return value
