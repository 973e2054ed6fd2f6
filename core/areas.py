"""The one list of the program's areas. It holds names alone, so that launch loads none of them."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from resources import CREDITS

ProjectT = TypeVar("ProjectT")

SYNTHETIC = "Synthetic data"
QUESTIONS = _HOLD, _LAST, _STRESS, _USAGE, _FIRST = (
    "What should we hold in stock?",
    "How long do they last?",
    "What does stress do to life?",
    "What does our usage cost in life?",
    "Which unit needs attention first?",
)
SketchKind = Literal[
    "spares", "budget", "ranking", "contours", "probability",
    "survival", "stress", "wear", "cycles", "drift",
]  # fmt: skip
POSSIBLE, LIKELY, PLAIN, CERTAIN = 0.3, 0.5, 0.8, 0.9
"""Marks on the scale of evidence for a kind of table."""
FULL_LIVES = 0.7
"""The most that lives reach, with both ages and a status."""


def _loaded(name: str) -> Any:
    module, function = name.split(":")
    return getattr(importlib.import_module(module), function)


@dataclass(frozen=True)
class Example:
    """`builder` names a function that adds the example to a project, as "module:function".

    `tour` lists the tabs that have something to show of it; it opens on the first.
    """

    key: str
    title: str
    story: str
    origin: str
    builder: str
    tour: tuple[str, ...]
    question: str
    """Which of the `QUESTIONS` it stands under on the start page, with a `sketch` of its plot."""
    sketch: SketchKind

    def added_to(self, project: ProjectT) -> ProjectT:
        return _loaded(self.builder)(project)


@dataclass(frozen=True, eq=False)
class TableKind:
    """A kind of table, with the `command` and `tab` that answer it and its key in a project.

    `recogniser` and `opener` name functions, as "module:function". `shape` says what the rows are.
    `answers` lists, by section, the settings that are remembered for a table's headings; the
    `shared` section holds rows for other tables too. A kind that headings cannot tell is not
    `by_headings`, and is never remembered. `joins` names the tables, or learnt sections, of a
    project that this one is added to. `settles` labels this kind as an answer to questions about
    lives, by their codes.
    """

    key: str
    title: str
    shape: str
    command: str
    tab: str
    table: str
    recogniser: str
    opener: str
    answers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    shared: str = ""
    by_headings: bool = True
    joins: tuple[str, ...] = ()
    settles: Mapping[str, str] = field(default_factory=dict)

    @property
    def opened_on(self) -> tuple[str, ...]:
        """The tabs that take this kind of table."""
        return (self.tab, "Data") if self.table == "life" else (self.tab,)

    def evidence(self, table: object) -> float:
        return float(_loaded(self.recogniser)(table))

    def opened(self, project: ProjectT, table: object, progress: object) -> ProjectT:
        return _loaded(self.opener)(project, table, progress)


@dataclass(frozen=True)
class Area:
    """A folder of core, and what it gives the program.

    `settings` says that it has a `settings.py`, and `checks` is the heading of its `checks.py`
    on the validation page. `commands` gives the summary of each `core/commands/<name>.py`.
    `tab` is the title of `gui/tabs/<tab>/`, and `place` its position in the window. `link`
    names the function, as "module:function", whose ages a life table may follow. They rest on
    the tables and settings named "<folder>.*", and on the sections `link_settings`. `kinds` are
    the tables that it answers.
    """

    folder: str
    tab: str = ""
    place: int = 0
    settings: bool = False
    checks: str = ""
    commands: Mapping[str, str] = field(default_factory=dict)
    examples: tuple[Example, ...] = ()
    link: str = ""
    kinds: tuple[TableKind, ...] = ()
    link_settings: tuple[str, ...] = ()


_LIFE_ANSWERS = {
    "life": (
        "roles",
        "meanings",
        "settled",
        "usage_unit",
        "failures",
        "failures_assumed",
        "repeats",
        "after_failure",
        "same_usage",
        "marked",
        "rounded",
        "bin_width",
    )
}
_DEPOT_ANSWERS = {"depot_columns": ("roles",)}
_DAMAGE_ANSWERS = {"damage.columns": ("chosen",)}

# In the order of the layers: a folder imports only those before it.
AREAS = (
    Area("tables", checks="Reading files"),
    Area("project", settings=True),
    Area("life"),
    Area("records", tab="Data", place=1, settings=True),
    Area("bayes", settings=True),
    Area(
        "likelihood",
        tab="Likelihood",
        place=2,
        settings=True,
        checks="Life fits",
        commands={"fit": "fit a life distribution by maximum likelihood"},
        kinds=(
            TableKind(
                "lives",
                "lives",
                "the ages of units that failed or still run",
                "fit",
                "Likelihood",
                "life",
                "core.records.opening:lives_evidence",
                "core.records.opening:with_lives",
                _LIFE_ANSWERS,
            ),
        ),
        examples=(
            Example(
                "barrels",
                "Cracked gun barrels",
                "105 tubes inspected in 2014 and 2020. Which crack next, and how many spares?",
                SYNTHETIC,
                "core.likelihood.examples:barrels",
                ("Fleet", "Data", "Likelihood", "Sampler"),
                _HOLD,
                "spares",
            ),
            Example(
                "barrels-2020",
                "Barrels against their rated life",
                "One inspection of 103 tubes. Do they really last the rated 7,500 EFC?",
                SYNTHETIC,
                "core.fleet.examples:barrels_as_studied",
                ("Likelihood", "Sampler"),
                _LAST,
                "contours",
            ),
            Example(
                "wheels",
                "Turbine wheels",
                "432 wheels, each inspected once for cracks. How long do they last?",
                CREDITS["turbine_wheels.csv"],
                "core.likelihood.examples:wheels",
                ("Likelihood", "Sampler"),
                _LAST,
                "survival",
            ),
            Example(
                "fans",
                "Generator fans",
                "70 fans, of which 12 have failed. Do they wear out, or fail at random?",
                CREDITS["generator_fans.csv"],
                "core.likelihood.examples:fans",
                ("Likelihood", "Sampler"),
                _LAST,
                "probability",
            ),
        ),
    ),
    Area(
        "models",
        tab="Models",
        place=6,
        settings=True,
        checks="Stress-life models",
        commands={"compare": "compare stress-life models"},
        kinds=(
            TableKind(
                "stress",
                "a stress test",
                "lives at several levels of a stress",
                "compare",
                "Models",
                "life",
                "core.records.opening:stress_evidence",
                "core.records.opening:with_lives",
                {**_LIFE_ANSWERS, "models": ("stress", "block", "ramp_load", "terms")},
            ),
        ),
        examples=(
            Example(
                "strands",
                "Pressure-vessel strands",
                "975 strands ramped to a load and held there. Which model should we believe?",
                SYNTHETIC,
                "core.models.examples:strands",
                ("Models",),
                _STRESS,
                "probability",
            ),
            Example(
                "fluid",
                "Insulating fluid",
                "Breakdown times at high voltages. How long at the service voltage?",
                CREDITS["insulating_fluid.csv"],
                "core.models.examples:fluid",
                ("Models",),
                _STRESS,
                "stress",
            ),
        ),
    ),
    Area("pooling", place=2, settings=True, checks="Pooled groups"),
    Area(
        "sampler",
        tab="Sampler",
        place=3,
        checks="Posteriors and samplers",
        commands={"sample": "compute the posterior of a Weibull life"},
    ),
    Area(
        "fleet",
        tab="Fleet",
        place=4,
        settings=True,
        checks="Fleet forecasts",
        commands={"forecast": "forecast failures among the running units"},
    ),
    Area(
        "depot",
        tab="Depot",
        place=5,
        settings=True,
        checks="Repairs, demand and stock",
        commands={
            "depot": "forecast each part's demand from work orders, and say what to buy",
            "repairs": "analyse the history of units that are repaired",
            "stock": "find the best stock list for a budget, from demand rates",
        },
        kinds=(
            TableKind(
                "orders",
                "work orders",
                "dated jobs on several parts, each with its own life",
                "depot",
                "Depot",
                "depot.orders",
                "core.depot.opening:orders_evidence",
                "core.depot.opening:with_orders",
                {**_DEPOT_ANSWERS, "orders": ("work", "part_work", "kinds", "merges", "keywords")},
                "depot_columns",
                joins=("depot.parts",),
            ),
            TableKind(
                "repairs",
                "a repair history",
                "successive repairs of the same units, which are not separate lives",
                "repairs",
                "Depot",
                "depot.repairs",
                "core.depot.opening:repairs_evidence",
                "core.depot.opening:with_repairs",
                _DEPOT_ANSWERS,
                "depot_columns",
                settles=dict.fromkeys(
                    ("repeated-serial", "failures-erased"), "Repairs of one unit"
                ),
            ),
            TableKind(
                "parts",
                "a parts list",
                "a price for each part",
                "stock",
                "Depot",
                "depot.parts",
                "core.depot.opening:parts_evidence",
                "core.depot.opening:with_parts",
                _DEPOT_ANSWERS,
                "depot_columns",
                joins=("depot.orders",),
            ),
        ),
        link="core.depot.handing_on:linked_lives",
        link_settings=("orders", "depot_columns"),
        examples=(
            Example(
                "depot",
                "Truck depot",
                "Six years of work orders for 200 parts. What should the budget buy?",
                SYNTHETIC,
                "core.depot.examples:trucks",
                ("Depot",),
                _HOLD,
                "budget",
            ),
        ),
    ),
    Area(
        "damage",
        tab="Damage",
        place=7,
        settings=True,
        checks="Damage",
        commands={"damage": "compute wear, fatigue or other damage, and the life left"},
        link="core.damage.link:linked_ages",
        kinds=(
            TableKind(
                "measured",
                "measurements over time",
                "repeated readings of the same units, in which nothing has failed",
                "damage measured",
                "Damage",
                "damage.readings",
                "core.damage.opening:measured_evidence",
                "core.damage.opening:with_measurements",
                _DAMAGE_ANSWERS,
                "damage.columns",
            ),
            TableKind(
                "cycles",
                "a load history",
                "a load that rises and falls",
                "damage cycles",
                "Damage",
                "damage.history",
                "core.damage.opening:cycles_evidence",
                "core.damage.opening:with_loads",
                _DAMAGE_ANSWERS,
                "damage.columns",
            ),
        ),
        examples=(
            Example(
                "bores",
                "Measured barrel bores",
                "24 bores gauged as they wear, and none worn out yet. Which is first, and when?",
                SYNTHETIC,
                "core.damage.examples:bores",
                ("Damage",),
                _FIRST,
                "wear",
            ),
            Example(
                "booms",
                "Crane boom fatigue",
                "A working day's stress in three booms. Which uses up its fatigue life first?",
                SYNTHETIC,
                "core.damage.examples:booms",
                ("Damage",),
                _FIRST,
                "cycles",
            ),
            Example(
                "absorbers",
                "Helicopter shock absorbers",
                "Seals that leak after any number of flight hours. At how much wear do they fail?",
                SYNTHETIC,
                "core.damage.examples:absorbers",
                ("Damage",),
                _USAGE,
                "survival",
            ),
            Example(
                "frigates",
                "Frigate gas turbines",
                "Hours at six power settings. Whose maintenance interval is too long?",
                "Synthetic hours; rates from Tinga 2013",
                "core.damage.examples:frigates",
                ("Damage",),
                _USAGE,
                "ranking",
            ),
            Example(
                "terrain",
                "Track pads and terrain",
                "800 km over mixed ground. What does it cost in track-pad life?",
                "Tinga 2013, Tables 3 and 4",
                "core.damage.examples:terrain",
                ("Damage",),
                _USAGE,
                "ranking",
            ),
        ),
    ),
    Area(
        "engines",
        tab="Engines",
        place=8,
        settings=True,
        checks="Engines",
        commands={
            "engines": "chart engine residuals",
            "remaining": "give engines their life left, from engines that ran to failure",
        },
        kinds=(
            TableKind(
                "log",
                "an engine log",
                "sensors that are read again and again",
                "engines",
                "Engines",
                "engines.log",
                "core.engines.opening:log_evidence",
                "core.engines.opening:with_log",
                {"engines": ("roles", "units", "settled", "restart_column")},
                joins=("engines.later", "engines.remaining.model"),
            ),
            TableKind(
                "histories",
                "run-to-failure histories",
                "the logs of engines up to their failures",
                "remaining FILE --history",
                "Engines",
                "",
                "core.engines.opening:histories_evidence",
                "core.engines.remaining.source:with_histories",
                by_headings=False,
                joins=("engines.log", "engines.later"),
            ),
        ),
        examples=(
            Example(
                "engines",
                "Jet engine fleet",
                "More than 40 sensors on each engine. Which engine is going wrong, and since when?",
                SYNTHETIC,
                "core.engines.examples:fleet",
                ("Engines",),
                _FIRST,
                "drift",
            ),
            Example(
                "engine-life",
                "Engine life left",
                "Sixty engines ran to failure. How long have the 24 in service got?",
                SYNTHETIC,
                "core.engines.examples:wearing",
                ("Engines",),
                _FIRST,
                "wear",
            ),
        ),
    ),
    Area("opening"),
    Area("commands"),
)
AS_SHOWN = tuple(sorted(AREAS, key=lambda area: area.place))
