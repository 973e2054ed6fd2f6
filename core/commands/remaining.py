"""`wearout remaining`: each running engine's life left, from engines that ran to failure."""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import Any

from core.commands.options.engine_options import (
    POSITIVE,
    add_time_options,
    as_of,
    column_named,
    columns_named,
)
from core.commands.options.table_options import add_table_options, refuse_other_kinds, table_from
from core.commands.output import Output
from core.engines.logs.roles import EngineRoles
from core.engines.remaining import sentences, tables
from core.engines.remaining.learning import validation
from core.engines.remaining.outlook import removals
from core.engines.remaining.reading import engine_and_time
from core.engines.remaining.study import LifeLeft, learn_life_left, life_left
from core.engines.settings import RemainingSettings
from core.errors import InputError, Problem
from core.export import save_table
from core.progress import Progress
from core.results import ResultTable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the log of the running engines")
    add = parser.add_argument
    add("--history", type=Path, metavar="FILE", help="logs of engines, each ending in failure")
    add("--cap", type=POSITIVE, metavar="N", help="estimate the lesser of N and the life left")
    add_time_options(add)
    add("--save", type=Path, metavar="FILE", help="save the list as CSV or xlsx")
    add = parser.add_argument_group("columns, by name or by number from 1").add_argument
    add("--engine", metavar="C", help="the engine")
    add("--time", metavar="C", help="the cycle, hours or date")
    add("--conditions", metavar="C,C", help="the operating conditions; by default they are found")
    add("--keep-out", metavar="C,C", help="columns not to use")
    add_table_options(parser)


def run(args: argparse.Namespace, progress: Progress) -> Output:
    if args.history is None:
        raise InputError(
            "Give --history, the logs of engines that ran to failure. Without any, "
            "“wearout engines FILE --margin DEGREES” projects each drift to a margin.",
            code="bad-option",
        )
    if args.save and args.save.resolve() in (args.file.resolve(), args.history.resolve()):
        raise InputError(
            f"“{args.save.name}” is an input. Save the results under another name.",
            code="would-overwrite-input",
        )
    running, histories = (table_from(path, args, progress) for path in (args.file, args.history))
    if not args.engine:
        # Life left can be learnt from a single measurement.
        refuse_other_kinds(histories, ["log", "measured"], args, progress)
    if not {name.casefold() for name in running.names} <= set(map(str.casefold, histories.names)):
        refuse_other_kinds(running, ["log", "measured"], args, progress)
    given = EngineRoles(*(t and column_named(histories, t) for t in (args.engine, args.time)))
    conditions = None if args.conditions is None else columns_named(histories, args.conditions)
    kept_out = columns_named(histories, args.keep_out)
    model = learn_life_left(histories, running, given, conditions, kept_out, progress)
    roles, settings = (
        engine_and_time(running, model.roles),
        RemainingSettings(args.horizon, args.cap),
    )
    life = life_left(model, running, settings, roles, as_of(running, roles.time, args), progress)
    if args.save:
        save_table(tables.life_table(life), args.save, progress)
    found, figures = model.conditions, validation(model, args.cap).figures()
    data = {
        **life_data(life),
        "cap": args.cap,
        "histories": model.histories,
        "regimes": len(found.centres),
        "conditions": found.named(found.drivers),
        "sensors": found.named(found.sensors) if any(model.blends) else [],
        "set_aside": {column.name: column.reason for column in model.set_aside},
        "cross_validation": dict(zip(("rmse", "coverage", "width"), figures, strict=True)),
    }
    text = [
        *life_text(life),
        f"{sentences.basis_sentence(model)} {sentences.accuracy_sentence(model, args.cap)}",
        tables.accuracy_table(model, args.cap),
    ]
    taken = (
        f"Taking “{roles.engine}” as the engine"
        if roles.engine
        else "Taking the log as one engine's",
        f"“{roles.time}” as the time" if roles.time else "the rows as in order of time",
    )
    note = f"{taken[0]}, {taken[1]}, and each history as ending in failure."
    return Output(data, text, [Problem(note, "note", code="import-note"), *life.problems])


def life_text(life: LifeLeft) -> list[str | ResultTable]:
    listed = [tables.life_table(life), tables.removal_table(life)] * bool(life.outlook.engines)
    return [sentences.answer(life), *listed]


def life_data(life: LifeLeft) -> dict[str, Any]:
    """Engines are in their natural order, each with its rank by urgency."""
    outlook, due = life.outlook, asdict(removals(life.outlook, life.horizon))
    estimates, lasting = outlook.estimates(life.cap), 1 - outlook.gone_by(life.horizon)
    ranks = outlook.by_urgency().argsort() + 1
    return {
        "engines": [
            {
                "engine": name,
                "estimate": estimates[place],
                "interval": [outlook.low[place], outlook.high[place]],
                "chance_of_lasting": lasting[place],
                "rank": ranks[place],
            }
            for place, name in enumerate(outlook.engines)
        ],
        "unit": outlook.unit,
        "horizon": life.horizon,
        "removals": [
            {"until": end, "expected": expected, "total": total, "interval": [low, high]}
            for end, expected, total, low, high in zip(*due.values(), strict=True)
        ],
    }
