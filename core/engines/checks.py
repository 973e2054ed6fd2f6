"""Known answers for the engine layers, on the synthetic fleet."""

from collections.abc import Iterator

import numpy as np

from core.arrays import Floats
from core.checks import Check
from core.engines import synthetic
from core.engines.analysis import EngineAnalysis, chart_engines, train_engines
from core.engines.fitting.coefficients import thermodynamic_coefficients
from core.engines.fitting.noise_kernel import restricted_sums
from core.engines.logs.guessing import guess_roles
from core.engines.remaining.smoothing_kernel import fading_means
from core.engines.remaining.study import learn_life_left, life_left
from core.engines.settings import AlarmSettings, EngineSettings

_DENSE = "LAPACK's SVD solver on the full design matrix"
_PLANTED = "Planted in the synthetic fleet"


def checks() -> Iterator[Check]:
    table = synthetic.synthetic_fleet()
    trained = train_engines(table, EngineSettings(guess_roles(table)))
    analysis = chart_engines(trained, AlarmSettings(limits="plain"))
    log, scores, model = analysis.log, analysis.scores, analysis.model
    target, training = np.log(log.temperature), scores.training

    first = np.column_stack([np.ones(len(log)), log.log_ambient, log.log_ratio])
    exponents = np.linalg.lstsq(first[training], target[training])[0]
    for place, name in ((1, "ambient temperature"), (2, "pressure ratio")):
        ours = thermodynamic_coefficients(model)[place]
        yield Check(f"Thermodynamic exponent of {name}", ours, exponents[place], _DENSE, 1e-9)

    design = _dense_design(analysis)
    row = int(np.argmax(np.abs(scores.layers[-1].studentized) * training))
    others = training & (np.arange(len(log)) != row)
    inverse = np.linalg.pinv(design[others])
    residuals = target - design @ (inverse @ target[others])
    variance = np.sum(residuals[others] ** 2) / (others.sum() - design.shape[1])
    refitted = residuals[row] / np.sqrt(variance * (1 + np.sum((design[row] @ inverse) ** 2)))
    ours = float(scores.layers[-1].studentized[row])
    source = "A refit with that row left out"
    yield Check("Largest studentized training residual, third layer", ours, refitted, source, 1e-8)

    drifting, spiked = analysis.watch.engines[:2]
    part = log.part(drifting.engine)
    at = part.start + np.flatnonzero(~training[part])
    weights = analysis.alarms.drift_weight * (1 - analysis.alarms.drift_weight) ** (at[-1] - at)
    baseline = weights @ design[at] @ np.linalg.pinv(design[training])
    error = model.layers[-1].sigma * np.sqrt(weights @ weights + baseline @ baseline)
    ours = float(scores.drift_error[at[-1]])
    yield Check("Standard error of the EWMA, with its baseline", ours, error, _DENSE, 1e-8)

    analysis = chart_engines(trained)
    drifting, spiked = analysis.watch.engines[:2]
    alarmed = [engine.name for engine in analysis.watch.engines if engine.alarmed]
    planted = [synthetic.DRIFT.engine, synthetic.SPIKE.engine]
    wrong = len(set(alarmed) ^ set(planted))
    yield Check("Engines missed or falsely in alarm, of 24", wrong, 0, _PLANTED, 0, False)
    yield Check("Size of the drift (°C)", drifting.size, synthetic.DRIFT.degrees, _PLANTED, 0.15)
    flight = float(log.time[spiked.since or 0])
    yield Check("Flight of the spike", flight, synthetic.SPIKE.flight, _PLANTED, 0)
    yield from _kernels()
    yield from _life_left()


def _kernels() -> Iterator[Check]:
    steps = np.arange(12.0)
    values, squares, logs = np.cos(steps**2), np.empty(1), np.empty(1)
    restricted_sums(values, np.array([0.7]), np.array([0.8]), squares, logs)
    inverse = np.linalg.inv(0.7 * 0.8 ** np.abs(steps - steps[:, None]) + 0.3 * np.eye(12))
    dense = values @ inverse @ values - (inverse @ values).sum() ** 2 / inverse.sum()
    source = "The inverse of the full correlation matrix"
    yield Check("Sum of squares of autocorrelated residuals", squares[0], dense, source, 1e-9)
    means = np.empty((12, 1))
    fading_means(values.reshape(12, 1), steps, 4.0, means)
    direct = np.average(values, weights=np.exp(steps / 4))
    yield Check("Fading mean of a sensor", means[-1, 0], direct, "Algebra", 1e-9)


def _life_left() -> Iterator[Check]:
    model = learn_life_left(synthetic.wearing_fleet(30, seed=1, running=False)[0])
    table, left = synthetic.wearing_fleet(100, seed=2, running=True)
    outlook = life_left(model, table).outlook
    held = float(np.mean((outlook.low <= left) & (left <= outlook.high)))
    name = "Share of 100 true lives left within their 90 % intervals"
    yield Check(name, held, 0.9, _PLANTED, 0.08, False)


def _dense_design(analysis: EngineAnalysis) -> Floats:
    """The third layer written out, with a column for each term of each engine."""
    log, variables, last = analysis.log, analysis.model.variables, analysis.model.layers[-1]
    engine = log.by_row(np.arange(len(log.engines)))
    own = [
        log.design(variables, terms.terms, slice(None)) * (engine == place)[:, None]
        for place, terms in enumerate(last.engines)
    ]
    return np.hstack([log.design(variables, last.terms, slice(None)), *own])
