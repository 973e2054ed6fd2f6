"""Reliability in service, with its sentences and table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from core.errors import Cure, Problem
from core.formatting import (
    counted,
    deserved_digits,
    labelled,
    number,
    percent,
    quantity,
    rounded_down,
    span,
    three_digits,
)
from core.models.chances import LOG_REMOTE, odds, reliability, times, tiny_number
from core.models.regression.calibration import can_calibrate, has_few_failures
from core.models.regression.covariates import spell_conditions
from core.models.regression.fit import Regression
from core.models.risk import Risk, ServiceLife
from core.models.settings import ModelsSettings, ServiceBound
from core.models.study import Study
from core.results import Heading, ResultTable
from core.wording import capitalised


@dataclass(frozen=True, eq=False)
class Mission:
    """What is asked of a unit, and the model that answers. `caveat` leads every such answer."""

    study: Study
    risk: Risk
    conditions: tuple[float, ...]
    life: float
    caveat: str
    problems: tuple[Problem, ...]

    @property
    def text(self) -> str:
        """'87,600 h at 20 kV'."""
        where = spell_conditions(self.study.covariates, self.conditions)
        return self.duration + (f" at {where}" if where else "")

    @property
    def duration(self) -> str:
        unit = self.study.data.usage_unit
        return quantity(self.life, unit) if unit else f"a mission of {number(self.life)}"

    def lead(self, sentence: str) -> str:
        return f"{self.caveat}: {sentence}" if self.caveat else capitalised(sentence)


@dataclass(frozen=True, eq=False)
class Service:
    """Chances of failure are natural logarithms, so that the smallest stay exact.

    `log_failure_bound` is one-sided at `confidence`. The loads are the highest at which the
    estimate and the bound meet `target`; NaN where there is none.
    """

    mission: Mission
    confidence: float
    target: float
    log_failure: float
    log_failure_bound: float
    highest_load: float
    highest_assured_load: float
    extrapolation: str
    problems: tuple[Problem, ...]

    @property
    def failure_probability(self) -> float:
        return math.exp(self.log_failure)

    @property
    def reliability(self) -> float:
        return -math.expm1(self.log_failure)

    @property
    def reliability_bound(self) -> float:
        return -math.expm1(self.log_failure_bound)

    @property
    def bound_method(self) -> ServiceBound:
        """The one in force: with many failures, or inspected ones, nothing is calibrated."""
        risk = self.mission.risk
        simulated = risk.calibrated and any(map(can_calibrate, _with_few_failures(risk)))
        return "calibrated" if simulated else "likelihood-ratio"

    @property
    def target_met(self) -> bool | None:
        """None where the estimate meets it and the bound does not."""
        goal = math.log1p(-self.target)
        return False if self.log_failure > goal else self.log_failure_bound <= goal or None

    @property
    def _reliabilities(self) -> list[object]:
        """An estimate that misses the target is never rounded up to it."""
        estimate = reliability(self.log_failure)
        if self.target_met is False and estimate == reliability(math.log1p(-self.target)):
            estimate = reliability(self.log_failure, at_least=True)
        return [estimate, reliability(self.log_failure_bound, at_least=True)]

    @property
    def sentence(self) -> str:
        estimate, bound = self._reliabilities
        verdict = {
            True: "is met",
            None: "is not yet shown, so test more or ask less",
            False: "is missed, so "
            + "lower the stress or " * (self.highest_load > -math.inf)
            + "replace sooner",
        }[self.target_met]
        found = (
            f"reliability for {self.mission.text} is {estimate}, and at least {bound} with "
            f"{percent(self.confidence)} confidence."
        )
        if self.log_failure < LOG_REMOTE:
            risk = odds(self.log_failure, at_most=self.target_met is False)
            found = (
                f"the risk of failure over {self.mission.text} is {risk}, and at most "
                f"{odds(self.log_failure_bound, at_most=True)} with "
                f"{percent(self.confidence)} confidence."
            )
        if self.mission.caveat:
            return self.mission.lead(found)
        return f"The {reliability(math.log1p(-self.target))} target {verdict}: {found}"

    @property
    def load_sentence(self) -> str:
        stress = self.mission.study.stress
        if stress is None:
            return ""
        goal = f"{reliability(math.log1p(-self.target))} reliability for {self.mission.duration}"
        if math.isnan(self.highest_load):
            return f"No highest “{stress.name}” gives {goal} under this model."
        digits = max(3, deserved_digits(self.highest_assured_load, self.highest_load))
        highest = quantity(rounded_down(self.highest_load, digits), stress.unit, digits)
        best = f"the best estimate is {highest}"
        sure = f"with {percent(self.confidence)} confidence"
        if math.isnan(self.highest_assured_load):
            return f"No stress is shown to give {goal} {sure}; {best}."
        limit = stress.spell(rounded_down(self.highest_assured_load, digits))
        if not stress.values.min() <= self.highest_assured_load <= stress.values.max():
            limit += " (extrapolated)"
        start = "By this model, for" if self.mission.caveat else "For"
        return f"{start} {goal} {sure}, stay at or below {limit}; {best}."

    @property
    def table(self) -> ResultTable:
        mission, stress = self.mission, self.mission.study.stress
        risk = mission.risk
        risks = self.log_failure, self.log_failure_bound
        columns: list[tuple[Heading | str, list[object]]] = [
            ("Figure", ["Estimate", f"{percent(self.confidence)} bound"]),
            ("Reliability", self._reliabilities),
            (Heading("Chance of failure", three_digits), [*map(_cell, risks)]),
        ]
        if risk.strength is not None:
            on_ramp, on_hold = risk.parts(mission.conditions, mission.life)
            columns.append((Heading("On the ramp", three_digits), [_cell(on_ramp), None]))
            columns.append((Heading("Once at load", three_digits), [_cell(on_hold), None]))
        met = [self.target_met is not False, bool(self.target_met)]
        columns.append(("Meets the target", ["Yes" if meets else "No" for meets in met]))
        if stress is not None:
            loads = (rounded_down(v, 4) for v in (self.highest_load, self.highest_assured_load))
            goal = reliability(math.log1p(-self.target))
            columns.append((labelled(f"Highest {stress.words} for {goal}", stress.unit), [*loads]))
        how = ", calibrated by simulation" if self.bound_method == "calibrated" else ""
        note = (
            f"The bounds are one-sided (profile likelihood{how}): the worst that the data support."
        )
        return ResultTable.of_columns(f"Service: {mission.text}", columns, note)

    def lives_table(self, lives: Sequence[ServiceLife]) -> ResultTable:
        unit, ramp = self.mission.study.data.usage_unit, self.mission.risk.strength
        return ResultTable.of_rows(
            "B-lives in service",
            [
                "Life",
                Heading("Share failed", percent),
                *(Heading(labelled(t, unit), three_digits) for t in ("By", "At least", "At most")),
            ],
            [(f"B{number(100 * b.share)}", b.share, b.life, b.low, b.high) for b in lives],
            f"Each bound is one-sided, at {percent(self.confidence)} confidence."
            + (" The shares are of the units that come through the ramp." if ramp else ""),
        )


def _with_few_failures(risk: Risk) -> list[Regression]:
    return [fit for fit in (risk.life, risk.strength) if fit and has_few_failures(fit)]


def bound_problems(risk: Risk) -> list[Problem]:
    """A caveat where failures are few and the bound is not calibrated."""
    for fit in _with_few_failures(risk):
        if risk.calibrated and can_calibrate(fit):
            continue
        where = " on the ramp" if fit is risk.strength else ""
        text = (
            f"With {counted(fit.data.failures, 'failure')}{where}, the likelihood-ratio bound on "
            "reliability is too hopeful more often than its confidence says."
        )
        cure = Cure(
            "Calibrate the bound",
            lambda project: project.changing(ModelsSettings, service_bound="calibrated"),
            ("--service-bound", "calibrated"),
        )
        if fit.varying_scatter:
            text += " Add a margin: it is not calibrated for varying scatter."
        elif not can_calibrate(fit):
            text += " Add a margin: only failures known exactly can be used to calibrate it."
        slight = fit.data.failures >= 10 * fit.parameters
        cures = (cure,) if can_calibrate(fit) else ()
        return [Problem(text, "note" if slight else "warning", code="bound-rough", cures=cures)]
    return []


def _cell(log_probability: float) -> float | str:
    """A number, unless it is too small for a float."""
    return math.exp(log_probability) if log_probability > -700 else tiny_number(log_probability)


def extrapolation_of(mission: Mission) -> tuple[str, bool]:
    """How far the mission lies from the failures seen, and whether that is far."""
    data, life, parts, far = mission.study.data, mission.risk.life, [], False
    nearest = list(mission.conditions)
    for i, (covariate, value) in enumerate(zip(life.covariates, mission.conditions, strict=True)):
        seen = covariate.values[~data.running]
        low, high = float(seen.min()), float(seen.max())
        if not covariate.is_category and not low <= value <= high:
            nearest[i] = low if value < low else high
            at, edge, start, end = (covariate.regressor(v) for v in (value, nearest[i], low, high))
            widths = abs((at - edge) / (end - start))
            far |= widths > 1
            parts.append(
                f"{covariate.spell(value)} lies {'below' if value < low else 'above'} the range "
                f"with failures ({span(low, high, covariate.unit)}) by {number(widths, 2)} times "
                "its width"
            )
    if parts:
        ratio = life.log_scale(mission.conditions) - life.log_scale(nearest)
        factor = times(abs(ratio))
        parts[-1] += f", where the law makes life {factor} {'longer' if ratio > 0 else 'shorter'}"
    if (longer := mission.life / data.oldest_age) > 1:
        far |= longer > 10
        parts.append(f"the mission is {number(longer, 2)} times the longest test")
    if not parts:
        return "No extrapolation: the conditions and the mission lie within those tested.", False
    return f"This extrapolates: {'; '.join(parts)}. The bounds assume the model still holds.", far
