"""Whether a pilot phase's data agree with the planning values."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError, Problem
from core.formatting import number, percent
from core.life.maximum import shape_bounds
from core.models.chances import chance, p_equals
from core.models.comparison import SIGNIFICANCE, chi_square_tail
from core.models.planning.plans import PlanningValues, planning_values, require_entered
from core.models.regression.estimates import sensitivity_name, sensitivity_sign, shape_name
from core.models.regression.fit import Regression, exp, fit_regression
from core.models.settings import PlannerSettings
from core.models.study import Study, fit_ramp, read_study
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.link import table_digest
from core.records.source import has_life_data, life_table
from core.results import ResultTable
from core.wording import listed

_LEVEL = 1 - SIGNIFICANCE
_AGAINST_ITSELF = (
    "The planning values were fitted to these very data, which can only agree with them. Open the "
    "pilot's results as new data: the plan is kept for them."
)
_NO_DEVIANCE = 1e-3
_Row = tuple[str, float, float, float, float]


@dataclass(frozen=True, eq=False)
class PilotTest:
    """A likelihood-ratio test of all the planning values that the pilot can estimate."""

    statistic: float
    df: int | None
    p: float
    sentence: str
    table: ResultTable
    problems: tuple[Problem, ...] = ()


def pilot_against_plan(project: Project, progress: Progress = SILENT) -> PilotTest:
    """Test the project's life data, under the planner's law and family, against its values."""
    if not has_life_data(project):
        raise InputError("To test a pilot phase, open its results in the Data tab.", code="no-data")
    settings, study = project.get(PlannerSettings), read_study(project, progress)
    if settings.fitted_to == table_digest(life_table(project)):
        raise InputError(_AGAINST_ITSELF, code="pilot-is-the-plan")
    require_entered(settings, "sensitivity")
    values, unit = planning_values(settings), study.data.usage_unit
    if study.stress is None:
        raise InputError(
            "To test the pilot data, choose their stress column under Compare.", code="role-missing"
        )
    problems = []
    if unit and settings.time_unit and unit != settings.time_unit:
        text = f"The pilot's times are in “{unit}” and the plan's in “{settings.time_unit}”."
        problems.append(
            Problem(
                f"{text} They are compared as they stand, so make them agree.", code="unit-mismatch"
            )
        )
    if study.stress.law == values.law.law == "arrhenius" and study.stress.unit != values.law.unit:
        raise InputError(
            f"The pilot's temperatures are in {study.stress.unit} and the plan's in "
            f"{values.law.unit}. Give the plan in {study.stress.unit}.",
            code="unit-mismatch",
        )
    if study.data.running.all():
        return _without_failures(study, values, tuple(problems))
    statistic, df, rows = _hold_part(study, values, settings, progress)
    if df > 1 and statistic < _NO_DEVIANCE:
        raise InputError(_AGAINST_ITSELF, code="pilot-is-the-plan")
    if study.ramp is not None and values.ramp_shape is not None:
        try:
            ramp = fit_ramp(study, progress)
        except InputError as refusal:
            problems.append(
                replace(
                    refusal.problem,
                    message=f"The ramp's planning values are not tested. {refusal}",
                    severity="note",
                    code="ramp-untested",
                )
            )
        else:
            statistic += _deviance(ramp, [math.log(values.ramp_scale)], values.ramp_shape)
            df += 2
            rows.append(_shape_row("Ramp shape", values.ramp_shape, ramp, progress))
            rows.append(_life_row("Ramp scale", values.ramp_scale, ramp, (), progress))
    p = chi_square_tail(statistic, df)
    outside = [name for name, planned, _, low, high in rows if not low <= planned <= high]
    if p >= SIGNIFICANCE and outside:
        sentence = (
            f"The pilot data agree with the planning values as a whole ({p_equals(p)}), but check "
            f"{listed(outside)}."
        )
    elif p >= SIGNIFICANCE:
        sentence = (
            f"The pilot data agree with the planning values ({p_equals(p)}): the plan can stand."
        )
    else:
        sentence = f"The pilot data contradict the planning values ({p_equals(p)}): plan again."
    table = ResultTable.of_rows(
        "The pilot against the planning values",
        ["Parameter", "Planned", "Pilot", "From", "To", "Remark"],
        [(*row, "Outside" if row[0] in outside else "") for row in rows],
        f"All together: χ² = {number(statistic)} on {df} df. {percent(_LEVEL)} profile bounds.",
    )
    return PilotTest(statistic, df, p, sentence, table, tuple(problems))


def _hold_part(
    study: Study, values: PlanningValues, settings: PlannerSettings, progress: Progress
) -> tuple[float, int, list[_Row]]:
    stress = replace(values.law, name=study.covariates[0].name, values=study.covariates[0].values)
    rows: list[_Row] = []
    conditions: tuple[float, ...]
    if np.ptp(stress.values) == 0:
        # One level says nothing of the slope, but still tests the life and the shape there.
        at, fit = float(stress.values[0]), fit_regression(study.data, (), values.family, progress)
        planned, conditions = values.log_scale(at).tolist(), ()
    else:
        sensitivity, reference = require_entered(settings, "sensitivity", "reference_stress")
        at, fit = (
            reference,
            fit_regression(study.data, [stress], values.family, progress),
        )
        planned, conditions = [values.intercept, values.slope], (at,)
        row = sensitivity_sign(stress.law) * fit.likelihood.coefficient_rows()[1]
        found = fit.value(row), *fit.bounds(row, _LEVEL, progress)
        rows.append((sensitivity_name(stress.law), sensitivity, *found))
    if not values.family.fixed_shape:
        rows.append(_shape_row(shape_name(values.family), values.shape, fit, progress))
    life = float(exp(values.log_scale(at)[0]))
    rows.append(_life_row(f"Scale at {stress.spell(at)}", life, fit, conditions, progress))
    return _deviance(fit, planned, values.shape), fit.parameters, rows


def _deviance(fit: Regression, coefficients: list[float], shape: float) -> float:
    planned = fit.likelihood.evaluate(fit.likelihood.theta_of(np.array(coefficients), shape))[0]
    return max(2 * (fit.loglik - planned), 0.0) if math.isfinite(planned) else math.inf


def _shape_row(name: str, planned: float, fit: Regression, progress: Progress) -> _Row:
    return name, planned, fit.shape, *shape_bounds(fit.likelihood, fit.maximum, _LEVEL, progress)


def _life_row(
    name: str, planned: float, fit: Regression, conditions: tuple[float, ...], progress: Progress
) -> _Row:
    row = fit.location_row(conditions)
    value, low, high = exp(np.array([fit.value(row), *fit.bounds(row, _LEVEL, progress)])).tolist()
    return name, planned, value, low, high


def _without_failures(
    study: Study, values: PlanningValues, problems: tuple[Problem, ...]
) -> PilotTest:
    """With nothing to fit, p is the exact chance of seeing no failure at load."""
    data, log_scale = study.data, values.log_scale(study.covariates[0].values)
    with np.errstate(divide="ignore"):
        end, start = (values.shape * (np.log(age) - log_scale) for age in (data.lower, data.entry))
    with np.errstate(invalid="ignore"):
        lost = values.family.log_survival(end) - values.family.log_survival(start)
    log_p = float(data.count @ np.where(np.isnan(lost), -np.inf, lost))
    verdict = "they can stand" if log_p >= math.log(SIGNIFICANCE) else "they look too pessimistic"
    sentence = (
        f"No pilot unit failed at load, to which the planning values give a chance of "
        f"{chance(log_p)}: {verdict}."
    )
    table = ResultTable.of_rows(
        "The pilot against the planning values",
        ["Figure", "Value"],
        [("Units at load", f"{data.units:,}"), ("Chance that none fails", chance(log_p))],
    )
    return PilotTest(math.nan, None, math.exp(log_p), sentence, table, problems)
