"""The built-in examples."""

import importlib
from dataclasses import dataclass, replace

import resources
from core.project.project import Project
from core.tables.table import Table


@dataclass(frozen=True)
class Example:
    """`builder` names a function that adds the example to a project, as "module:function".

    `tour` lists the tabs whose findings its guided tour shows; it opens on the first.
    """

    key: str
    title: str
    story: str
    origin: str
    builder: str
    tour: tuple[str, ...]

    def added_to(self, project: Project) -> Project:
        module, function = self.builder.split(":")
        return getattr(importlib.import_module(module), function)(project)


SYNTHETIC = "Synthetic data"
_NELSON = "Real data: Nelson 1982, as in R survival"
_MEEKER = "Real data: Meeker & Escobar 1998, as in R survival"
_TINGA = "Tinga 2013, Table 1; the damage per hour at setting 4 is assumed"

EXAMPLES = {
    example.key: example
    for example in (
        Example(
            "barrels",
            "Cracked gun barrels",
            "105 tubes inspected in 2014 and 2020. Which crack next, and how many spares?",
            SYNTHETIC,
            "core.likelihood.examples:barrels",
            ("Fleet", "Data", "Likelihood", "Sampler"),
        ),
        Example(
            "barrels-2020",
            "Barrels against their rated life",
            "One inspection of 103 tubes. Do they really last the rated 7,500 EFC?",
            SYNTHETIC,
            "core.likelihood.examples:barrels_2020",
            ("Likelihood", "Sampler"),
        ),
        Example(
            "wheels",
            "Turbine wheels",
            "432 wheels, each inspected once for cracks. How long do they last?",
            _NELSON,
            "core.likelihood.examples:wheels",
            ("Likelihood", "Sampler"),
        ),
        Example(
            "fans",
            "Generator fans",
            "70 fans, of which 12 have failed. Do they wear out, or fail at random?",
            _NELSON,
            "core.likelihood.examples:fans",
            ("Likelihood", "Sampler"),
        ),
        Example(
            "strands",
            "Pressure-vessel strands",
            "975 strands ramped to a load and held there. Which model should we believe?",
            SYNTHETIC,
            "core.models.examples:strands",
            ("Models",),
        ),
        Example(
            "fluid",
            "Insulating fluid",
            "Breakdown times at high voltages. How long at the service voltage?",
            _MEEKER,
            "core.models.examples:fluid",
            ("Models",),
        ),
        Example(
            "absorbers",
            "Helicopter shock absorbers",
            "Seals that leak at any age. Does wear predict it better than flight hours?",
            SYNTHETIC,
            "core.damage.examples:absorbers",
            ("Damage",),
        ),
        Example(
            "frigates",
            "Frigate gas turbines",
            "Hours at six power settings. Whose maintenance interval is too long?",
            "Synthetic hours; rates from Tinga 2013",
            "core.damage.examples:frigates",
            ("Damage",),
        ),
        Example(
            "terrain",
            "Track pads and terrain",
            "800 km over mixed ground. What does it cost in track-pad life?",
            "Tinga 2013, Tables 3 and 4",
            "core.damage.examples:terrain",
            ("Damage",),
        ),
        Example(
            "engines",
            "Jet engine fleet",
            "More than 40 sensors on each engine. Which engine is going wrong, and since when?",
            SYNTHETIC,
            "core.engines.examples:fleet",
            ("Engines",),
        ),
    )
}

_CREDITS = {
    "turbine_wheels.csv": _NELSON,
    "generator_fans.csv": _NELSON,
    "insulating_fluid.csv": _MEEKER,
    "turbine_damage_rates.csv": _TINGA,
}


def example_table(file_name: str) -> Table:
    """A file of resources/examples, marked as synthetic or given its credit."""
    from core.tables.reading import read_table

    table, credit = read_table(resources.EXAMPLES / file_name), _CREDITS.get(file_name, "")
    sources = tuple(replace(s, synthetic=not credit, credit=credit) for s in table.sources)
    return replace(table, sources=sources)
