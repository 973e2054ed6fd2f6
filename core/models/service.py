"""Reliability at service conditions for a mission, and how far that lies from the test."""

import math
from dataclasses import replace

import numpy as np

from core.errors import InputError, Problem
from core.formatting import quantity
from core.likelihood.analysis import analysis_of
from core.models.chances import reliability
from core.models.columns import chosen_columns
from core.models.ladder import fit_ladder
from core.models.regression.covariates import Covariate
from core.models.regression.fit import Regression, fit_regression
from core.models.results.caveats import law_caveat, law_problems
from core.models.results.scatter import PAST_CROSSING, scatter_problems
from core.models.results.service import Mission, Service, bound_problems, extrapolation_of
from core.models.risk import USUAL_SHARES, Risk, ServiceLife, highest_load, service_life
from core.models.settings import ModelsSettings, Term
from core.models.study import fit_ramp, project_law
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent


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
        problems += law_problems(ladder, progress)
        caveat = law_caveat(ladder)
    else:
        problems += analysis_of(study.data).misfit(life.family, progress)
    strength = None
    if study.ramp is not None:
        try:
            strength = fit_ramp(study, progress)
        except InputError as refusal:
            problems.append(
                replace(
                    refusal.problem,
                    message=f"The risk on the ramp is left out. {refusal}",
                    severity="warning",
                    code="ramp-left-out",
                )
            )
    if strength is None and study.ramp_rows is not None and len(study.ramp_rows):
        caveat += ", and leaving out the ramp" if caveat else "Leaving out failures on the ramp"
    risk = Risk(life, strength, settings.service_bound == "calibrated")
    return Mission(study, risk, conditions, duration, caveat, tuple(problems))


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
    extrapolation, far = extrapolation_of(mission)
    doubts = scatter_problems(mission)
    if not mission.caveat and any(doubt.code == PAST_CROSSING for doubt in doubts):
        mission = replace(mission, caveat="By a model whose curves cross, as real lives cannot")
    problems = [
        *doubts,
        Problem(extrapolation, "warning" if far else "note", code="extrapolation"),
        *mission.problems,
        *bound_problems(risk),
    ]
    problems[:0] = _by_the_full_model(mission, confidence, progress)
    if study.stress is not None:
        progress(0.4, "Finding the highest load")
        asked = conditions[1:], mission.life, target, confidence
        loads = _loads.get(
            (risk.life, risk.calibrated, *asked), lambda: highest_load(risk, *asked, progress)
        )
        if _life_rises_with_stress(risk.life):
            text = (
                f"In this fit life rises with “{study.stress.name}”, so there is no highest safe "
                "value. Check that the column is a stress."
            )
            problems.append(Problem(text, code="life-rises-with-stress"))
    return Service(
        mission, confidence, target, estimate, bound, *loads, extrapolation, tuple(problems)
    )


def service_lives(service: Service, progress: Progress = SILENT) -> list[ServiceLife]:
    """The usual B-lives, and the one at which the target reliability is reached."""
    mission, shares = service.mission, {*USUAL_SHARES, float(f"{1 - service.target:.6g}")}
    return [
        service_life(mission.risk, mission.conditions, share, service.confidence, progress)
        for share in sorted(shares)
    ]


def _by_the_full_model(mission: Mission, confidence: float, progress: Progress) -> list[Problem]:
    """Where the law is rejected, a tested level can still answer for itself."""
    study, family = mission.study, mission.risk.life.family
    if not study.covariates or not (ladder := fit_ladder(study, family, progress)).law_rejected:
        return []
    level = next((v for v in ladder.levels if v.conditions == mission.conditions), None)
    if level is None or level.reason:
        return []
    own = fit_regression(study.data.take(level.records), (), family, progress)
    risk, asked = replace(mission.risk, life=own), (mission.conditions, mission.life)
    bound = reliability(risk.bound(*asked, confidence, progress), at_least=True)
    text = (
        f"Use this instead: the units tested at {level.name}, fitted by themselves, give a "
        f"reliability of {reliability(risk.estimate(*asked))}, and at least {bound}."
    )
    return [Problem(text, code="use-tested-level")]


def _life_rises_with_stress(life: Regression) -> bool:
    return bool((life.coefficients[1] > 0) != (life.covariates[0].law == "arrhenius"))
