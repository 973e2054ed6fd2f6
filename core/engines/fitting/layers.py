"""Fits the three layers. Each keeps the terms before it, and refits them all."""

import math
from collections.abc import Sequence

import numpy as np

from core.arrays import Flags, Floats
from core.engines.fitting.engine_layer import engine_layer
from core.engines.fitting.least_squares import SINGULAR, independent, merged, solve
from core.engines.fitting.model import (
    AMBIENT,
    CONSTANT,
    FIRST_CANDIDATE,
    RATIO,
    EngineModel,
    FittedLayer,
    SetAside,
    Step,
    Variable,
    as_matrix,
)
from core.engines.fitting.qr_factors import TARGET, QrFactor, engine_factors, pooled
from core.engines.fitting.screening import (
    distinct_candidates,
    is_constant,
    rounding_blurs,
    standardised,
)
from core.engines.fitting.stepwise import step, stepwise
from core.engines.fitting.training import training_text
from core.engines.logs.log import EngineLog
from core.engines.settings import EngineSettings
from core.errors import InputError
from core.formatting import counted
from core.progress import SILENT, Progress

ROWS_PER_FLEET_TERM = 10


def fit_layers(
    log: EngineLog,
    training: Flags,
    settings: EngineSettings,
    progress: Progress = SILENT,
    sound: Flags | None = None,
    unwanted: Sequence[SetAside] = (),
) -> EngineModel:
    """A layer is fitted on the training rows that have the readings it uses.

    The later layers take only the `sound` ones. The first is ordinary least squares on all.
    """
    sound = training if sound is None else sound
    wanted = [CONSTANT, AMBIENT, RATIO] if settings.intercept else [AMBIENT, RATIO]
    _check_rows(int(sound.sum()), len(wanted))
    response, variables, aside = standardised(
        log, sound, settings.intercept, settings.forced_in, progress
    )
    factors = every = engine_factors(log, sound, variables, response, progress)
    if not np.array_equal(sound, training):
        every = engine_factors(log, training, variables[:FIRST_CANDIDATE], response, progress)
    base, idle = _thermodynamic_terms(factors, variables, wanted, progress)
    whole = merged([factor.whole for factor in factors])
    complete = sum(factor.rows for factor in factors)
    forced = [
        term
        for term in range(FIRST_CANDIDATE, len(variables))
        if variables[term].name in settings.forced_in
    ]
    blurs = rounding_blurs(log, sound, variables, progress) if settings.resistant else {}
    candidates, copies = distinct_candidates(
        whole, complete, variables, base, forced, str(log.roles.response), blurs
    )
    # Screened like any other, since being a copy is the better reason to give.
    named_terms = {variables[term].name: term for term in candidates}
    copies += [column for column in unwanted if column.name in named_terms]
    candidates = [t for name, t in named_terms.items() if all(c.name != name for c in unwanted)]
    forced = [term for term in forced if term in candidates]
    added, path = _fleet_search(whole, complete, base, forced, candidates, settings, progress)
    fleet = _shared_layer(factors, [*base, *added], progress)
    named = dict(zip(log.engines, factors, strict=True))
    own = engine_layer(named, fleet, candidates, settings.most_per_engine, progress)
    return EngineModel(
        trained_on=", ".join(source.name for source in log.table.sources),
        training=training_text(log, settings),
        roles=log.roles,
        units=log.units,
        atmosphere_kpa=float(settings.atmosphere_kpa),
        headers=tuple((column.name, column.unit) for column in log.table.columns),
        intercept=settings.intercept,
        criterion=settings.criterion,
        response=response,
        spread=float(np.log(log.temperature[training]).std(ddof=1)),
        variables=tuple(variables),
        layers=(_shared_layer(every, base, progress), fleet, own or fleet),
        path=tuple(path),
        set_aside=(*idle, *aside, *copies),
        resistant=settings.resistant,
    )


def _check_rows(rows: int, size: int) -> None:
    # One to estimate the scatter, and one to leave out.
    if rows < size + 2:
        raise InputError(
            f"Training has {counted(rows, 'usable row')}, and a model of {size} terms needs at "
            f"least {size + 2}. Lengthen the training period, or fit fewer terms.",
            code="short-training",
        )


def _thermodynamic_terms(
    factors: Sequence[QrFactor],
    variables: Sequence[Variable],
    wanted: list[int],
    progress: Progress,
) -> tuple[list[int], list[SetAside]]:
    factor, rows = pooled(factors, wanted, progress)
    least = np.full(len(wanted), SINGULAR * math.sqrt(rows))
    base = [wanted[place] for place in independent(factor[:, :TARGET], least)]
    aside = [
        SetAside(
            variables[term].name,
            "is constant in the training rows"
            if is_constant(variables[term])
            else "is collinear with the other thermodynamic term",
        )
        for term in wanted
        if term not in base
    ]
    return base, aside


def _fleet_search(
    factor: Floats,
    rows: int,
    base: list[int],
    forced: list[int],
    candidates: list[int],
    settings: EngineSettings,
    progress: Progress,
) -> tuple[list[int], list[Step]]:
    cap = len(candidates) if settings.most_variables is None else settings.most_variables
    if len(forced) > cap:
        raise InputError(
            f"The fleet layer is capped at {counted(cap, 'variable')}, fewer than the "
            f"{len(forced)} forced in. Raise the cap, or force fewer in.",
            code="bad-setting",
        )
    if forced:
        _check_rows(rows, len(base) + len(forced))
    # A term that varies only in rows with gaps is constant in the rows searched here.
    least = np.full(len(base), SINGULAR * math.sqrt(rows))
    fixed = [base[place] for place in independent(factor[:, base], least)]
    penalty = math.log(rows) if settings.criterion == "bic" else 2.0
    path = []
    for action, term in (("start", CONSTANT), *(("force", term) for term in forced)):
        fixed += [term] if action == "force" else []
        squares = solve(factor[:, [*fixed, TARGET]]).squares
        path.append(step(action, term, squares, rows, len(fixed), penalty))
    free = [term for term in candidates if term not in forced]
    most = min(cap, rows // ROWS_PER_FLEET_TERM) - len(forced)
    chosen, moves = stepwise(factor, factor[:, TARGET], rows, fixed, free, penalty, most, progress)
    return [*forced, *chosen], [*path, *moves]


def _shared_layer(factors: Sequence[QrFactor], terms: list[int], progress: Progress) -> FittedLayer:
    factor, rows = pooled(factors, terms, progress)
    _check_rows(rows, len(terms))
    fit = solve(factor)
    return FittedLayer(
        tuple(terms),
        tuple(fit.coefficients.tolist()),
        as_matrix(fit.whitener),
        fit.squares,
        rows,
        len(terms),
    )
