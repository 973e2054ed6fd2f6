"""A log's residuals under a fitted model. Nothing is refitted here."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from core.arrays import Flags, Floats, Ints
from core.engines.alarms import ewma_kernel
from core.engines.fitting.matrix_kernels import combine
from core.engines.fitting.model import LEAST_SIGMA, EngineModel, EngineTerms, FittedLayer, Noise
from core.engines.fitting.noise import baseline_swing, swing
from core.engines.fitting.training import OUTSIDE_MARGIN
from core.engines.logs.log import EngineLog
from core.engines.settings import AlarmSettings
from core.progress import SILENT, Progress

# In sigmas. Under heavy tails, two or three far rows in a run would otherwise pass for a drift.
_HEAVY_TAIL_CLIP = 3.0


def bonferroni_limit(alpha: float, tests: float, freedom: float) -> float:
    """The value that none of so many t statistics passes, either way, with chance 1 - alpha."""
    return float(-stdtrit(freedom, max(alpha / (2 * tests), 1e-100)))


@dataclass(frozen=True, eq=False)
class Residuals:
    """One layer, by position. NaN marks a row that lacks a reading which the layer uses.

    `logs` is log(observed / expected). `studentized` is externally studentized on training
    rows, and the prediction residual over its standard error on the others. `spikes` marks the
    rows beyond `training_limit` or `monitoring_limit`, whichever applies.
    """

    logs: Floats
    studentized: Floats
    spikes: Flags
    training_limit: float
    monitoring_limit: float


@dataclass(frozen=True, eq=False)
class RowRoles:
    """By position. Of the `training` rows, the later layers were `fitted` on all but the wild.

    A new baseline starts at each of `restarts`; rows that are `settling` set it.
    """

    training: Flags
    fitted: Flags
    settling: Flags
    restarts: Ints


@dataclass(frozen=True, eq=False)
class Scores:
    """`drift` is the EWMA of the last layer's `logs`, and `drift_error` its standard error.

    `new` marks the rows of engines that the model has not seen: their last layer is the fleet
    layer. `outside` marks rows with an input beyond the range of the training rows, and
    `unjudged` those too far beyond to raise an alarm. `noise` is what the errors allow for. Under
    plain limits it is None, and every row is judged.
    """

    roles: RowRoles
    layers: tuple[Residuals, ...]
    drift: Floats
    drift_error: Floats
    outside: Flags
    unjudged: Flags
    new: Flags
    noise: Noise | None

    @property
    def training(self) -> Flags:
        return self.roles.training


class _Predictor:
    """One layer for one engine, on a block that has a row for each of its `terms`."""

    def __init__(self, layer: FittedLayer, own: EngineTerms | None = None) -> None:
        self.layer, shared = layer, len(layer.terms)
        self.terms = [*layer.terms, *(own.terms if own else ())]
        size = len(self.terms)
        # The whitener, and then the coefficients as one more column.
        self.weights = np.zeros((size, size + 1))
        self.weights[:, size] = [*layer.coefficients, *(own.coefficients if own else ())]
        self.weights[:shared, :shared] = layer.whitener
        if own:
            self.weights[shared:, shared:size] = own.whitener
            self.weights[shared:, :shared] = -np.array(own.overlap) @ self.weights[:shared, :shared]

    def score(self, block: Floats, target: Floats, training: Flags) -> tuple[Floats, ...]:
        """Residuals, studentized residuals, and the whitened block."""
        layer, products = self.layer, np.zeros((len(block) + 1, len(target)))
        combine(self.weights, np.ascontiguousarray(block), products)
        whitened, residuals = products[:-1], target - products[-1]
        leverage = np.einsum("ij,ij->j", whitened, whitened)
        # A training row of leverage 1 is fitted exactly whatever it holds, so it tells nothing.
        share = np.where(training, 1 - leverage, 1 + leverage)
        share[share < 1e-10] = np.nan
        left_out = (layer.squares - residuals**2 / share) / (layer.freedom - 1)
        variance = np.where(training, np.maximum(left_out, LEAST_SIGMA**2), layer.sigma**2)
        return residuals, residuals / np.sqrt(variance * share), whitened


def score(
    model: EngineModel,
    log: EngineLog,
    roles: RowRoles,
    alarms: AlarmSettings,
    progress: Progress = SILENT,
) -> Scores:
    """`log` has an engine for each stretch. No row of a later file is a training row."""
    first, fleet, last = model.layers
    training, noise = roles.training, model.noise if alarms.limits == "measured" else None
    fitted = training, roles.fitted, roles.fitted | roles.settling
    weight, allowed = float(alarms.drift_weight), noise or Noise()
    pattern = allowed.lasting, allowed.persistence
    known = {engine.name: engine for engine in last.engines}
    common = [_Predictor(first), _Predictor(fleet)]
    logs, studentized = np.empty((3, len(log))), np.empty((3, len(log)))
    drift, variance = np.empty(len(log)), np.empty(len(log))
    outside, unjudged = np.zeros((2, len(log)), dtype=bool)
    limits = [_limits(layer, int((~training).sum()), alarms) for layer in model.layers]
    clip = _HEAVY_TAIL_CLIP * allowed.scatter if allowed.tail_freedom else limits[-1][1]
    for engine, name in enumerate(log.engines):
        own = known.get(name)
        predictors = [*common, _Predictor(last, own) if own else common[1]]
        terms = sorted({term for predictor in predictors for term in predictor.terms})
        picks = [[terms.index(term) for term in predictor.terms] for predictor in predictors]
        low, high = _standardised_range(model, terms)
        spare = OUTSIDE_MARGIN * (high - low)
        # What the last layer removed is what an unseen engine's own offset may hold.
        offset_variance = 0.0 if own else max((fleet.sigma / last.sigma) ** 2 - 1, 0.0)
        state = np.zeros(ewma_kernel.HEAD + len(predictors[-1].terms))
        for block in log.blocks(engine):
            progress(0.75 + 0.2 * block.start / len(log), "Scoring the rows")
            design = log.design(model.variables, terms, block)
            target = np.log(log.temperature[block]) - model.response.centre
            outside[block] = ((design < low) | (design > high)).any(axis=1)
            if noise:
                unjudged[block] = ((design < low - spare) | (design > high + spare)).any(axis=1)
            for place, predictor in enumerate(predictors):
                logs[place, block], studentized[place, block], whitened = predictor.score(
                    design.T[picks[place]], target, fitted[place][block]
                )
            ewma_kernel.advance(
                np.where(unjudged[block], np.nan, logs[-1, block]),
                whitened,
                training[block] | roles.settling[block],
                weight,
                clip * predictors[-1].layer.sigma,
                offset_variance / allowed.scatter**2,
                float(swing(*pattern, weight)),
                float(baseline_swing(*pattern, own.rows if own else last.rows)),
                state,
                drift[block],
                variance[block],
            )
    layers = []
    for place, pair in enumerate(limits):
        progress.check()
        spikes = np.abs(studentized[place]) > np.where(fitted[place], *pair)
        layers.append(Residuals(logs[place], studentized[place], spikes, *pair))
    new = log.by_row(np.array([bool(known) and name not in known for name in log.engines]))
    error = allowed.scatter * last.sigma * np.sqrt(variance)
    return Scores(roles, tuple(layers), drift, error, outside, unjudged, new, noise)


def _limits(layer: FittedLayer, monitored: int, alarms: AlarmSettings) -> tuple[float, float]:
    # A short later file is judged no more harshly than the training rows were.
    return (
        bonferroni_limit(alarms.spike_alpha, layer.rows, layer.freedom - 1),
        bonferroni_limit(alarms.spike_alpha, max(layer.rows, monitored), layer.freedom),
    )


def _standardised_range(model: EngineModel, terms: list[int]) -> tuple[Floats, Floats]:
    variables = [model.variables[term] for term in terms]
    # With a hair to spare, for a training value that returns by way of another unit.
    return (
        np.array([(v.low - v.centre) / v.scale for v in variables]) - 1e-9,
        np.array([(v.high - v.centre) / v.scale for v in variables]) + 1e-9,
    )
