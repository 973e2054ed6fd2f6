"""`--pool` and its companions, for `fit` and `sample`."""

import argparse
from typing import Any

from core.bayes.targets import SHAPE
from core.commands.options.term_option import term_option
from core.errors import InputError
from core.likelihood.settings import LikelihoodSettings
from core.pooling.lives import GroupLives
from core.pooling.posterior import FLEET, SPREAD
from core.pooling.results import PooledGroups
from core.pooling.settings import PoolingSettings
from core.project.project import Project
from core.records.source import life_table

PARAMETER_KEYS = {SHAPE: "shape", SPREAD: "tau", FLEET: "log_scale"}


def add_pool_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("partly pooled groups").add_argument
    add("--pool", metavar="COLUMN", help="give each group a life, drawn toward the others")
    add(
        "--term",
        action="append",
        default=[],
        metavar="COLUMN[:LAW[:UNIT]]",
        help="a stress or other term beside the groups (may be repeated)",
    )
    add(
        "--own-shape",
        action="append",
        default=[],
        metavar="GROUP",
        help="give this group a shape of its own (may be repeated)",
    )


def with_pool_options(project: Project, args: argparse.Namespace) -> Project:
    if args.pool is None:
        if args.term or args.own_shape:
            raise InputError("--term and --own-shape need --pool COLUMN.", code="bad-option")
        return project
    terms = tuple(term_option(project, text) for text in args.term)
    project = project.with_settings(PoolingSettings(True, terms, tuple(args.own_shape)))
    column = life_table(project).column(args.pool).name
    return project.changing(LikelihoodSettings, split_column=column, split_as="groups")


def lives_keys(lives: GroupLives) -> dict[str, Any]:
    study, fit = lives.study, lives.study.fit
    fleet, *each = ({"b10": row[0], "b10_bounds": row[1:]} for row in lives.b10.tolist())
    groups = zip(study.names, study.units, study.failures, each, strict=True)
    terms = zip(fit.alike.covariates, fit.conditions, strict=True)
    return {
        "column": study.column,
        "at": {c.name: c.levels[int(value)] if c.is_category else value for c, value in terms},
        **fleet,
        "groups": [
            {"name": name, "units": round(units), "failures": round(failures), **life}
            for name, units, failures, life in groups
        ],
    }


def pooled_keys(found: PooledGroups) -> dict[str, Any]:
    keys, fit = lives_keys(found.lives), found.lives.study.fit
    for group, scale, shape in zip(keys["groups"], fit.scales[1:], fit.shapes, strict=True):
        group |= {"scale": scale, "shape": shape}
    mu, *slopes = fit.coefficients.tolist()
    return {
        "loglik": fit.loglik,
        "shape": fit.shape,
        "mu": mu,
        "slopes": slopes,
        "tau": fit.tau,
        "tau_bounds": list(found.tau[1:]),
        "loglik_tau_0": fit.floor,
        "p": fit.p_alike,
        "scale": fit.scales[0],
        **keys,
    }
