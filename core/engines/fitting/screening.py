"""Standardises the variables, and sets aside the columns that cannot help."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Flags, Floats
from core.engines.fitting.least_squares import COLLINEAR, SINGULAR, independent, outside
from core.engines.fitting.model import CONSTANT, FIRST_CANDIDATE, SetAside, Variable
from core.engines.fitting.qr_factors import TEMPERATURE
from core.engines.logs.log import EngineLog
from core.errors import InputError
from core.formatting import percent
from core.progress import Progress

_CONSTANT = "is constant in the training rows"
# Loose enough to see through the rounding of a column logged again in another unit.
_COPY, _LOOSEST_COPY = 1e-3, 0.2
_SAMPLED_ROWS = 2000


def _described(name: str, unit: str, values: Floats) -> Variable:
    mean, low, high = float(values.mean()), float(values.min()), float(values.max())
    spread = float(values.std(ddof=1)) if len(values) > 1 else 0.0
    return Variable(name, unit, mean, spread or 1.0, mean, low, high)


def is_constant(variable: Variable) -> bool:
    return variable.high - variable.low <= 1e-13 * max(abs(variable.low), abs(variable.high))


def standardised(
    log: EngineLog, training: Flags, intercept: bool, forced: Sequence[str], progress: Progress
) -> tuple[Variable, list[Variable], list[SetAside]]:
    """The log of the monitored temperature, the model's variables, and what is set aside."""
    roles = log.roles
    response, *logs = (
        _described(name, "", values[training])
        for name, values in (
            (f"log {roles.response}", np.log(log.temperature)),
            (f"log {roles.ambient}", log.log_ambient),
            (f"log({roles.pressure_out} / {roles.pressure_in})", log.log_ratio),
        )
    )
    if is_constant(response):
        raise InputError(
            f"“{roles.response}” never changes in the training rows, so there is nothing to "
            "model. Choose another column or a longer training period.",
            code="constant-column",
        )
    logs = [replace(v, scale=1.0) if is_constant(v) else v for v in logs]
    if not intercept:
        # Centring would bring an intercept in by the back door.
        response, *logs = (replace(v, centre=0.0) for v in (response, *logs))
    rows = np.sort(log.rows[training])
    candidates, aside, blanks = {}, [], {}
    for done, (name, column) in enumerate(log.candidates.items()):
        progress(0.1 + 0.1 * done / len(log.candidates), "Screening the candidates")
        values = column if len(rows) == len(column) else column[rows]
        if (blank := np.isnan(values)).all():
            aside.append(SetAside(name, "has no numbers in the training rows"))
            continue
        variable = _described(
            name, log.table.column(name).unit, values[~blank] if blank.any() else values
        )
        if is_constant(variable):
            aside.append(SetAside(name, _CONSTANT))
            continue
        candidates[name] = variable
        if blank.any():
            blanks[name] = blank
    for sparse in _too_sparse(blanks, len(rows), forced):
        aside.append(sparse)
        del candidates[sparse.name]
    constant = Variable("Intercept", mean=1.0, low=1.0, high=1.0)
    return replace(response, scale=1.0), [constant, *logs, *candidates.values()], aside


def _too_sparse(blanks: dict[str, Flags], rows: int, forced: Sequence[str]) -> list[SetAside]:
    """The search compares models on the rows that have every candidate: keep half of them."""
    lost, aside = np.zeros(rows, dtype=bool), []
    for name in sorted(blanks, key=lambda name: (name not in forced, blanks[name].sum())):
        if (lost | blanks[name]).mean() <= 0.5:
            lost |= blanks[name]
        else:
            reason = (
                f"is missing in {percent(blanks[name].mean())} of the training rows, which would "
                "leave under half of them complete"
            )
            aside.append(SetAside(name, reason))
    return aside


def rounding_blurs(
    log: EngineLog, rows: Flags, variables: Sequence[Variable], progress: Progress
) -> dict[int, float]:
    """By term: how far rounding could part it from the monitored temperature, were it a copy."""
    at = np.flatnonzero(rows)
    at = at[:: len(at) // _SAMPLED_ROWS + 1]

    def blur(values: Floats) -> float:
        progress.check()
        values = values[np.isfinite(values)]
        steps = np.diff(np.unique(values))
        return float(steps.min() / np.sqrt(12) / values.std()) if len(steps) else 0.0

    own = blur(log.temperature[at])
    blurs = {
        term: 1.5 * np.hypot(own, blur(log.values(term, variables[term].name, at)))
        for term in range(FIRST_CANDIDATE, len(variables))
    }
    return {term: float(np.clip(size, _COPY, _LOOSEST_COPY)) for term, size in blurs.items()}


def distinct_candidates(
    factor: Floats,
    rows: int,
    variables: Sequence[Variable],
    base: Sequence[int],
    forced: Sequence[int],
    response: str,
    blurs: Mapping[int, float],
) -> tuple[list[int], list[SetAside]]:
    """The candidates that are no copy or blend of earlier columns. Forced ones come first.

    `blurs` are the `rounding_blurs`, if a coarsely rounded copy is to be caught too.
    """
    order = [*forced, *(t for t in range(FIRST_CANDIDATE, len(variables)) if t not in forced)]
    centred = outside(factor[:, [CONSTANT]] / np.sqrt(rows), factor)
    lengths = np.linalg.norm(centred, axis=0)
    unit = centred / np.maximum(lengths, 1e-300)

    def gaps(term: int, others: list[int]) -> Floats:
        return np.linalg.norm(outside(unit[:, [term]], unit[:, others]), axis=0)

    kept: list[int] = []
    reasons = {}
    for term in order:
        if lengths[term] <= COLLINEAR * np.sqrt(rows):
            reasons[term] = "is constant in the training rows that have every reading"
        elif gaps(term, [TEMPERATURE])[0] < blurs.get(term, _COPY) and lengths[TEMPERATURE] > 0:
            reasons[term] = f"repeats “{response}” itself, and would hide every fault"
        elif kept and (apart := gaps(term, kept)).min() < COLLINEAR:
            reasons[term] = f"duplicates “{variables[kept[int(apart.argmin())]].name}”"
        else:
            kept.append(term)
    # With fewer rows than columns any column is a blend of others, which says nothing of it.
    tested = kept if rows > len(base) + len(kept) else [t for t in kept if t in forced]
    columns = [*base, *tested]
    least = np.array([SINGULAR if t in base or t in forced else COLLINEAR for t in columns])
    sound = {columns[place] for place in independent(factor[:, columns], least * np.sqrt(rows))}
    for term in set(tested) - sound:
        reasons[term] = "is collinear with earlier columns: too ill-conditioned to fit beside them"
    aside = [SetAside(variables[term].name, reason) for term, reason in sorted(reasons.items())]
    return [term for term in kept if term not in reasons], aside
