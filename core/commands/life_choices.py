"""The options that choose the life behind a forecast."""

import argparse

from core.bayes.averaging.rating import RATED_NOUNS
from core.commands.options.prior_options import positive_pair
from core.errors import InputError
from core.fleet.learning.choices import EXPONENTIAL, LIFE_TITLES, chosen_life, uses_gamma_priors
from core.fleet.settings import AVERAGE, FleetSettings
from core.project.project import Project
from core.wording import listed


def add_life_choices(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the life").add_argument
    lives = listed(list(LIFE_TITLES), len(LIFE_TITLES), last="or")
    add("--life", metavar="NAME", help=f"{lives} (default {AVERAGE})")
    add("--shape-range", metavar="LOW,HIGH", help="what you know of the Weibull shape")
    add("--rated-as", choices=tuple(RATED_NOUNS), help="take --rated-life for an expected life")


def with_life_choices(project: Project, args: argparse.Namespace) -> Project:
    """Refuses an option that the chosen life would leave unused."""
    project = project.changing(FleetSettings, life=args.life, rated_as=args.rated_as)
    if args.shape_range is not None:
        least, most = positive_pair(args.shape_range, "--shape-range", "1.5,4")
        project = project.changing(FleetSettings, least_shape=least, most_shape=most)
    name, stated = chosen_life(project), args.shape_range or args.rated_as
    if args.rated_as and not args.rated_life:
        fault = "--rated-as says what --rated-life means. Give that too."
    elif args.method == "plug-in" and (stated or (args.life and name == AVERAGE)):
        fault = "--method plug-in takes one best fit, with no average, --shape-range or --rated-as."
    elif stated and uses_gamma_priors(project):
        fault = "--shape-range and --rated-as do not go with the barrel study's gamma priors."
    elif (args.shape_prior or args.scale_prior) and not uses_gamma_priors(project):
        fault = f"--life {name} takes no gamma prior. Use --shape-range or --rated-as."
    elif args.shape_range and name == EXPONENTIAL:
        fault = "An exponential life has a shape of 1, so it takes no --shape-range."
    else:
        return project
    raise InputError(fault, code="bad-option")
