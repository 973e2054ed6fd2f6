"""A wash, an overhaul or an engine change starts a new baseline: a stretch with its own offset."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from core.arrays import Flags, Ints
from core.engines.fitting.model import CONSTANT, EngineModel, EngineTerms, as_matrix
from core.engines.fitting.wild_rows import WILD
from core.engines.logs.log import EngineLog
from core.progress import Progress

BASELINE_ROWS = 20


@dataclass(frozen=True, eq=False)
class Stretches:
    """`log` takes each stretch for an engine. `restarts` are the positions of new baselines."""

    log: EngineLog
    restarts: Ints


def stretches_of(log: EngineLog, restarts: Ints, later: bool) -> Stretches:
    """The stretch that runs on from one file to the next has the engine's own name: the last
    in the training log, and the first in a `later` one."""
    if not len(restarts):
        return Stretches(log, restarts)
    starts, names = np.union1d(log.starts, restarts), []
    for start, end in pairwise(starts.tolist()):
        name = log.engines[log.engine_at(start)]
        if later and start in restarts:
            name += f" from {log.when(start)}"
        elif not later and end not in log.starts:
            name += f" before {log.when(end)}"
        names.append(name)
    return Stretches(replace(log, engines=tuple(names), starts=starts), restarts)


def with_baselines(
    model: EngineModel, log: EngineLog, stretches: Stretches, fitted: Flags, progress: Progress
) -> tuple[EngineModel, Flags]:
    """With an offset for each new stretch that training gave none worth the name, and the
    positions that set those. A stretch keeps the slopes of the one before."""
    last, settling, split = model.layers[-1], np.zeros(len(log), dtype=bool), stretches.log
    if not last.engines or not len(stretches.restarts):
        return model, settling
    known = {engine.name: engine for engine in last.engines}
    wanted = min(BASELINE_ROWS, int(np.median([engine.rows for engine in last.engines])))
    for start in stretches.restarts:
        progress.check()
        place, engine = split.engine_at(start), log.engine_at(start)
        name, part = split.engines[place], split.part(place)
        if name in known and (known[name].rows >= wanted or fitted[part].all()):
            continue
        before = known.get(log.engines[engine] if start in log.starts else split.engines[place - 1])
        terms, slopes = (before.terms[1:], before.coefficients[1:]) if before else ((), ())
        at = np.arange(part.start, min(part.stop, part.start + 10 * wanted))
        design = log.design(model.variables, [*last.terms, *terms], at)
        residuals = np.log(log.temperature[at]) - model.response.centre
        residuals -= design @ np.array([*last.coefficients, *slopes])
        usable = np.flatnonzero(np.isfinite(residuals))[:wanted]
        if not len(usable):
            continue
        settling[part.start : at[usable[-1]] + 1] = True
        middle = np.sort(residuals[usable])[len(usable) // 2]
        usable = usable[np.abs(residuals[usable] - middle) <= WILD * last.sigma]
        whitener = np.zeros((1 + len(terms),) * 2)
        overlap = np.zeros((1 + len(terms), len(last.terms)))
        whitener[0, 0], overlap[0] = len(usable) ** -0.5, design[usable, : len(last.terms)].mean(0)
        known[name] = EngineTerms(
            name,
            len(usable),
            (CONSTANT, *terms),
            (float(residuals[usable].mean()), *slopes),
            as_matrix(whitener),
            as_matrix(overlap),
        )
    layers = (*model.layers[:-1], replace(last, engines=tuple(known.values())))
    return replace(model, layers=layers), settling
