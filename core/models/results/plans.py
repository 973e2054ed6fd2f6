"""Simulated test plans, with their sentences and tables."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.errors import Problem
from core.formatting import counted, labelled, number, percent, quantity, span
from core.models.chances import odds, tiny_number
from core.models.planning.plans import LifeTestPlan, PlanningValues
from core.models.regression.estimates import sensitivity_name, sensitivity_sign, shape_name
from core.models.settings import PlannerSettings
from core.results import Heading, ResultTable

_SHARES = (0.05, 0.5, 0.95)
_LOST_RUNS_THAT_MATTER = 0.05


@dataclass(frozen=True, eq=False)
class Outcome:
    """One plan's expected counts by level (exact), and its estimates in each simulated run.

    `log_risks` are estimates of the log chance of failing on hold in service. A run with no
    estimate has NaN, and is left out of the ranges.
    """

    plan: LifeTestPlan
    expected_on_ramp: Floats
    expected_on_hold: Floats
    failures: Ints
    sensitivities: Floats
    shapes: Floats
    log_risks: Floats

    @property
    def lost(self) -> int:
        """How many runs gave no estimate."""
        return int(np.isnan(self.shapes).sum())

    @property
    def usable(self) -> bool:
        return len(self.shapes) - self.lost >= 10

    def spread(self, estimates: Floats) -> tuple[float, float, float]:
        """The 5 % point, the median and the 95 % point."""
        if not self.usable:
            return math.nan, math.nan, math.nan
        low, median, high = np.nanquantile(estimates, _SHARES).tolist()
        return low, median, high

    def width(self, estimates: Floats) -> float:
        low, _, high = self.spread(estimates)
        return high - low


@dataclass(frozen=True, eq=False)
class Simulation:
    settings: PlannerSettings
    values: PlanningValues
    mission: float
    outcomes: tuple[Outcome, ...]

    @property
    def sensitivity(self) -> float:
        return sensitivity_sign(self.settings.law) * self.values.slope

    @property
    def true_log_risk(self) -> float:
        z = self.values.z(self.values.service_stress, self.mission)
        return float(self.values.family.log_failure(z)[0])

    @property
    def sentence(self) -> str:
        name = {"power": "the stress exponent rho", "arrhenius": "the activation energy"}.get(
            self.settings.law, "the slope"
        )
        parts: list[str] = []
        for outcome in self.outcomes:
            failures = number(float(f"{outcome.expected_on_hold.sum():.3g}"), 2)
            low, _, high = outcome.spread(outcome.sensitivities)
            what = "" if parts else " failures at load"
            if not outcome.usable:
                gives = "almost never gives an estimate"
            else:
                gives = f"puts {'it' if parts else name} at {span(low, high, digits=3)}"
                gives += "" if parts else " in nine tests out of ten"
                if outcome.lost > _LOST_RUNS_THAT_MATTER * len(outcome.shapes):
                    gives += (
                        f", but gives no estimate in {percent(outcome.lost / len(outcome.shapes))}"
                    )
            parts.append(f"{outcome.plan.name} expects {failures}{what} and {gives}.")
        return " ".join(parts)

    @property
    def service_sentence(self) -> str:
        """Which plan better settles the risk in service."""
        runs = self.settings.runs
        sound = [o for o in self.outcomes if o.usable and o.lost <= _LOST_RUNS_THAT_MATTER * runs]
        if not sound:
            return "No plan can be relied on to give an estimate of the risk in service."
        best, *others = sorted(sound, key=lambda o: o.width(o.log_risks))
        low, _, high = best.spread(best.log_risks)
        found = f"{odds(low)} to {odds(high)}, nine times out of ten"
        # Twice the simulation error of a ratio of two 90 % ranges of near-normal estimates.
        noise = 2.6 / math.sqrt(runs)
        if others and others[0].width(others[0].log_risks) <= (1 + noise) * (high - low):
            name = best.plan.name
            return f"Either plan will do: they settle the risk in service alike ({name}: {found})."
        if len(self.outcomes) == 1:
            return f"{best.plan.name} will put the risk in service at {found}."
        return f"Choose {best.plan.name}: it settles the risk in service better, at {found}."

    @property
    def problems(self) -> tuple[Problem, ...]:
        problems = []
        for outcome in self.outcomes:
            name, runs = outcome.plan.name, len(outcome.shapes)
            if not outcome.plan.has_several_levels:
                text = f"{name} has a single stress level, so it cannot estimate the law. Add one."
                problems.append(Problem(text, code="single-stress"))
            elif outcome.lost:
                problems.append(
                    Problem(
                        f"{name} gave no estimate in {outcome.lost:,} of {runs:,} runs, for lack "
                        "of failures at two levels. Its ranges describe the other runs only. More "
                        "units, a longer test or higher stresses would help.",
                        "warning" if outcome.lost > 0.01 * runs else "note",
                        code="plan-runs-failed",
                    )
                )
        return tuple(problems)

    @property
    def failures_table(self) -> ResultTable:
        def expected(title: str) -> Heading:
            return Heading(title, lambda value: number(value, 3))

        rows: list[tuple[object, ...]] = []
        for o in self.outcomes:
            counts = (o.plan.units, o.expected_on_ramp, o.expected_on_hold)
            columns = (o.plan.stresses.tolist(), *(c.tolist() for c in counts))
            rows += [(o.plan.name, *row) for row in zip(*columns, strict=True)]
            rows.append((o.plan.name, "All", *(c.sum().item() for c in counts)))
        stress = labelled("Stress", self.values.law.unit)
        headings = "Plan", stress, "Units", expected("On the ramp"), expected("At load")
        return ResultTable.of_rows("Expected failures", headings, rows)

    @property
    def precision_table(self) -> ResultTable:
        s, family, outcomes = self.settings, self.values.family, self.outcomes

        def ranges(estimates: str, spell: Callable[[float, int], str] = number) -> list[str]:
            return [
                "No estimate" if math.isnan(low) else f"{spell(low, 3)} to {spell(high, 3)}"
                for low, _, high in (o.spread(getattr(o, estimates)) for o in outcomes)
            ]

        failures = (np.quantile(o.failures, _SHARES, method="inverted_cdf") for o in outcomes)
        columns: list[tuple[str, list[object]]] = [
            ("Plan", ["Planning value", *(o.plan.name for o in outcomes)]),
            (sensitivity_name(s.law), [number(self.sensitivity), *ranges("sensitivities")]),
        ]
        if not family.fixed_shape:
            columns.append((shape_name(family), [number(self.values.shape), *ranges("shapes")]))
        risks = ranges("log_risks", tiny_number)
        columns += [
            ("Risk in service", [tiny_number(self.true_log_risk), *risks]),
            ("Failures at load", [None, *(span(low, high) for low, _, high in failures)]),
            ("Runs with no estimate", [None, *(o.lost for o in outcomes)]),
        ]
        service = f"{quantity(self.mission, s.time_unit)} at "
        service += self.values.law.spell(self.values.service_stress)
        return ResultTable.of_columns(
            "Precision: the middle 90 % of the estimates",
            columns,
            f"{counted(s.runs, 'simulated test')}, seed {s.seed}. "
            f"The risk is that of failing on hold within {service}.",
        )
