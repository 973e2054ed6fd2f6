"""Reliability at service conditions for a mission, and how far that lies from the test."""

import math
from dataclasses import dataclass

import numpy as np

from core.errors import InputError, Problem
from core.formatting import labelled, number, percent, quantity, span, three_digits
from core.likelihood.analysis import analysis_of
from core.models.chances import reliability, times, tiny_number
from core.models.columns import chosen_columns
from core.models.ladder import fit_ladder
from core.models.regression.covariates import Covariate, spell_conditions
from core.models.regression.fit import Regression, exp, fit_regression
from core.models.risk import Risk, highest_load
from core.models.settings import ModelsSettings, Term
from core.models.study import Study, fit_ramp, project_law
from core.models.verdict import doubts_about_law, law_caveat
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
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
    def sentence(self) -> str:
        return self.mission.lead(
            f"reliability for {self.mission.text} is {reliability(self.log_failure)}, and at least "
            f"{reliability(self.log_failure_bound, at_least=True)} "
            f"with {percent(self.confidence)} confidence."
        )

    @property
    def load_sentence(self) -> str:
        stress = self.mission.study.stress
        if stress is None:
            return ""
        goal = f"{reliability(math.log1p(-self.target))} reliability for {self.mission.duration}"
        if math.isnan(self.highest_load):
            return f"No highest “{stress.name}” gives {goal} under this model."
        best = f"the best estimate is {quantity(_rounded_down(self.highest_load), stress.unit)}"
        sure = f"with {percent(self.confidence)} confidence"
        if math.isnan(self.highest_assured_load):
            return self.mission.lead(f"no stress is shown to give {goal} {sure}; {best}.")
        limit = stress.spell(_rounded_down(self.highest_assured_load))
        if not stress.values.min() <= self.highest_assured_load <= stress.values.max():
            limit += " (extrapolated)"
        return self.mission.lead(f"for {goal} {sure}, stay at or below {limit}; {best}.")

    @property
    def table(self) -> ResultTable:
        mission, stress = self.mission, self.mission.study.stress
        risk, unit = mission.risk, mission.study.data.usage_unit
        risks = self.log_failure, self.log_failure_bound
        columns: list[tuple[Heading | str, list[object]]] = [
            ("Figure", ["Estimate", f"{percent(self.confidence)} bound"]),
            ("Reliability", [reliability(risks[0]), reliability(risks[1], at_least=True)]),
            (Heading("Chance of failure", three_digits), [*map(_cell, risks)]),
        ]
        if risk.strength is not None:
            on_ramp, on_hold = risk.parts(mission.conditions, mission.life)
            columns.append((Heading("On the ramp", three_digits), [_cell(on_ramp), None]))
            columns.append((Heading("Once at load", three_digits), [_cell(on_hold), None]))
        median = risk.life.log_scale(mission.conditions)
        median += risk.life.sigma * float(risk.life.family.quantile(0.5))
        columns.append(
            (Heading(labelled("Median life", unit), three_digits), [float(exp(median)), None])
        )
        if stress is not None:
            loads = map(_rounded_down, (self.highest_load, self.highest_assured_load))
            goal = reliability(math.log1p(-self.target))
            columns.append((labelled(f"Highest {stress.words} for {goal}", stress.unit), [*loads]))
        note = "The bounds are one-sided (profile likelihood): the worst that the data support."
        return ResultTable.of_columns(f"Service: {mission.text}", columns, note)


def _cell(log_probability: float) -> float | str:
    """A number, unless it is too small for a float."""
    return math.exp(log_probability) if log_probability > -700 else tiny_number(log_probability)


def _rounded_down(load: float) -> float:
    """To four digits, and never above the limit that it states."""
    if not 1e-300 < abs(load) < math.inf:
        return load
    step = 10.0 ** (math.floor(math.log10(abs(load))) - 3)
    return math.floor(load / step) * step


def mission_of(project: Project, progress: Progress = SILENT) -> Mission:
    """The service conditions in the settings. Any left blank is taken from the test, and said."""
    settings, (study, life) = project.get(ModelsSettings), project_law(project, progress)
    terms, problems, caveat = chosen_columns(project).terms, [], ""
    pairs = list(zip(study.covariates, terms, strict=True))
    conditions = tuple(_condition(covariate, term) for covariate, term in pairs)
    unset = [
        covariate.spell(value)
        for (covariate, term), value in zip(pairs, conditions, strict=True)
        if (term.service_level if covariate.is_category else term.service) is None
    ]
    if (duration := settings.mission_life) is None:
        duration = study.data.oldest_age
        unset.append(f"a mission of {quantity(duration, study.data.usage_unit)}")
    if not 0 < duration < math.inf:
        raise InputError("The mission life must be above zero.", code="bad-setting")
    if unset:
        text = f"Taken from the test until you enter service conditions: {', '.join(unset)}."
        problems.append(Problem(text, "note", code="service-assumed"))
    if study.covariates:
        ladder = fit_ladder(study, life.family, progress)
        problems += doubts_about_law(ladder, progress)
        caveat = law_caveat(ladder)
    else:
        problems += analysis_of(study.data).misfit(life.family, progress)
    strength = None
    if study.ramp is not None:
        try:
            strength = fit_ramp(study, progress)
        except InputError as refusal:
            problems.append(
                Problem(f"The risk on the ramp is left out. {refusal}", code="ramp-left-out")
            )
    if strength is None and study.ramp_rows is not None and len(study.ramp_rows):
        caveat += ", and leaving out the ramp" if caveat else "Leaving out failures on the ramp"
    return Mission(study, Risk(life, strength), conditions, duration, caveat, tuple(problems))


def _condition(covariate: Covariate, term: Term) -> float:
    if not covariate.is_category:
        value = float(covariate.values.min()) if term.service is None else term.service
        if not covariate.allows(np.float64(value)):
            raise InputError(f"In service: {covariate.why_not(value)}", code="bad-service")
        if (
            abs(covariate.regressor(value))
            > 1e6 * np.abs(covariate.columns(covariate.values)).max()
        ):
            raise InputError(
                f"{covariate.spell(value)} in service is too far from anything tested to compute "
                "with. Check the value and its unit.",
                code="bad-service",
            )
        return value
    if term.service_level is None:
        return 0.0
    if term.service_level not in covariate.levels:
        raise InputError(
            f"No tested unit has {covariate.name} “{term.service_level}”. "
            f"Choose from {', '.join(covariate.levels)}.",
            code="unknown-name",
        )
    return float(covariate.levels.index(term.service_level))


def require_confidence(confidence: float) -> None:
    if not 0.6 <= confidence <= 0.9999:
        raise InputError(
            "The confidence must be from 0.6 to 0.9999 (60 % to 99.99 %).", code="bad-level"
        )


_loads: Recent[tuple[float, float]] = Recent()


def service_reliability(project: Project, progress: Progress = SILENT) -> Service:
    """S_R * S_H at the project's service conditions, its lower bound and the highest load."""
    settings, mission = project.get(ModelsSettings), mission_of(project, progress)
    risk, conditions, study = mission.risk, mission.conditions, mission.study
    confidence, target, loads = settings.confidence, settings.target_reliability, (math.nan,) * 2
    require_confidence(confidence)
    if not 0 < target < 1:
        raise InputError(
            "The target reliability must lie between 0 and 1 (0 % and 100 %).", code="bad-setting"
        )
    progress(0.2, "Bounding the reliability")
    estimate = risk.estimate(conditions, mission.life)
    bound = max(risk.bound(conditions, mission.life, confidence, progress), estimate)
    extrapolation, far = _extrapolation(mission)
    problems = [
        Problem(extrapolation, "warning" if far else "note", code="extrapolation"),
        *mission.problems,
    ]
    problems[:0] = _by_the_full_model(mission, confidence, progress)
    if study.stress is not None:
        progress(0.4, "Finding the highest load")
        asked = conditions[1:], mission.life, target, confidence
        loads = _loads.get((risk.life, *asked), lambda: highest_load(risk, *asked, progress))
        if _life_rises_with_stress(risk.life):
            text = (
                f"In this fit life rises with “{study.stress.name}”, so there is no highest safe "
                "value. Check that the column is a stress."
            )
            problems.append(Problem(text, code="life-rises-with-stress"))
    return Service(
        mission, confidence, target, estimate, bound, *loads, extrapolation, tuple(problems)
    )


def _by_the_full_model(mission: Mission, confidence: float, progress: Progress) -> list[Problem]:
    """Where the law is rejected, a tested level can still answer for itself."""
    study, family = mission.study, mission.risk.life.family
    if not study.covariates or not (ladder := fit_ladder(study, family, progress)).law_rejected:
        return []
    level = next((v for v in ladder.levels if v.conditions == mission.conditions), None)
    if level is None or level.reason:
        return []
    own = fit_regression(study.data.take(level.records), (), family, progress)
    risk, asked = Risk(own, mission.risk.strength), (mission.conditions, mission.life)
    bound = reliability(risk.bound(*asked, confidence, progress), at_least=True)
    text = (
        f"Use this instead: the units tested at {level.name}, fitted by themselves, give a "
        f"reliability of {reliability(risk.estimate(*asked))}, and at least {bound}."
    )
    return [Problem(text, code="use-tested-level")]


def _life_rises_with_stress(life: Regression) -> bool:
    return bool((life.coefficients[1] > 0) != (life.covariates[0].law == "arrhenius"))


def _extrapolation(mission: Mission) -> tuple[str, bool]:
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
