"""The third layer: each engine's offset and own variables, fitted jointly with the shared terms.

An engine's terms are zero on every other engine's rows. So they are projected out engine by
engine, and the shared terms fitted to what is left (Frisch, Waugh and Lovell).
"""

import math
from collections.abc import Sequence

import numpy as np

from core.arrays import Floats
from core.engines.fitting.least_squares import SINGULAR, independent, merged, solve, triangle
from core.engines.fitting.model import CONSTANT, EngineTerms, FittedLayer, as_matrix
from core.engines.fitting.qr_factors import TARGET, QrFactor
from core.engines.fitting.stepwise import stepwise
from core.progress import Progress

ROWS_PER_OWN_TERM = 20
_MOST_ROUNDS = 4


def engine_layer(
    factors: dict[str, QrFactor],
    fleet: FittedLayer,
    candidates: Sequence[int],
    most: int,
    progress: Progress,
) -> FittedLayer | None:
    """None if the engines have too few rows to spare one each for an offset."""
    shared = [term for term in fleet.terms if term != CONSTANT]
    own: dict[str, list[int]] = {name: [] for name in factors}
    layer = _joint_fit(factors, shared, own, progress)
    # One engine's odd slope pulls the shared one, and the others would each take a variable to
    # undo that. Searching again from the median engine's slope lets them give it back.
    for done in range(_MOST_ROUNDS):
        if layer is None or len(layer.engines) < 2:
            break
        slopes, before = _median_slopes(layer, shared), dict(own)
        for name, factor in factors.items():
            progress(0.65 + 0.1 * done / _MOST_ROUNDS, "Choosing each engine's variables")
            own[name] = _own_variables(factor, shared, slopes, candidates, most)
        if own == before:
            break
        layer = _joint_fit(factors, shared, own, progress)
    return layer


def _median_slopes(layer: FittedLayer, shared: list[int]) -> Floats:
    common = dict(zip(layer.terms, layer.coefficients, strict=True))
    extras = [dict(zip(e.terms, e.coefficients, strict=True)) for e in layer.engines]
    return np.array(
        [common.get(t, 0.0) + np.median([extra.get(t, 0.0) for extra in extras]) for t in shared]
    )


def _own_variables(
    factor: QrFactor, shared: list[int], slopes: Floats, candidates: Sequence[int], most: int
) -> list[int]:
    most = min(most, factor.rows // ROWS_PER_OWN_TERM - 1)
    if most < 1 or not candidates:
        return []
    # The best of many candidates fits a short run of noise well, so BIC alone would give most
    # engines a variable. The extended BIC charges for the size of the search.
    penalty = math.log(factor.rows) + 2 * math.log(len(candidates))
    target = factor.whole[:, TARGET] - factor.whole[:, shared] @ slopes
    return sorted(
        stepwise(factor.whole, target, factor.rows, [CONSTANT], candidates, penalty, most)[0]
    )


def _joint_fit(
    factors: dict[str, QrFactor], shared: list[int], own: dict[str, list[int]], progress: Progress
) -> FittedLayer | None:
    blocks, rests, rows = [], [], 0
    for name, factor in factors.items():
        progress.check()
        terms = (CONSTANT, *own[name])
        part, count = factor.of([*terms, *shared])
        if count:
            upper, size = triangle(part), len(terms)
            whitener = np.linalg.inv(upper[:size, :size]).astype(np.float64)
            blocks.append((name, count, terms, whitener, whitener @ upper[:size, size:]))
            rests.append(upper[size:, size:])
            rows += count
    rest = merged(rests)
    # A shared variable that is fixed for each engine, or is every engine's own, has nothing left.
    kept = independent(rest[:, :TARGET], np.full(len(shared), SINGULAR * math.sqrt(rows)))
    size = len(kept) + sum(len(terms) for _, _, terms, _, _ in blocks)
    if rows - size < 2:
        return None
    fit = solve(rest[:, [*kept, TARGET]])
    engines = tuple(
        EngineTerms(
            name,
            count,
            terms,
            tuple((overlap[:, TARGET] - overlap[:, kept] @ fit.coefficients).tolist()),
            as_matrix(whitener),
            as_matrix(overlap[:, kept]),
        )
        for name, count, terms, whitener, overlap in blocks
    )
    return FittedLayer(
        tuple(shared[place] for place in kept),
        tuple(fit.coefficients.tolist()),
        as_matrix(fit.whitener),
        fit.squares,
        rows,
        size,
        engines,
    )
