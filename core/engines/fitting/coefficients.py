"""A model's coefficients on the scales that users know."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.engines.fitting.model import AMBIENT, CONSTANT, RATIO, EngineModel


@dataclass(frozen=True, eq=False)
class Coefficients:
    """Of log temperature, per unit of each term, with standard errors.

    The intercept is for logs of zero, with the candidates at their training means. The last
    layer has none: each engine has its own.
    """

    terms: tuple[int, ...]
    values: Floats
    errors: Floats


def coefficients(model: EngineModel, layer: int) -> Coefficients:
    """The shared terms of a layer, counted from 0."""
    fit = model.layers[layer]
    variables = [model.variables[term] for term in fit.terms]
    to_natural = np.diag([1 / variable.scale for variable in variables])
    shift = np.zeros(len(variables))
    if CONSTANT in fit.terms:
        shift[0] = model.response.centre
        for place, (term, variable) in enumerate(zip(fit.terms, variables, strict=True)):
            if term in (AMBIENT, RATIO):
                to_natural[0, place] = -variable.centre / variable.scale
    whitener = np.array(fit.whitener).reshape(to_natural.shape)
    errors = fit.sigma * np.linalg.norm(to_natural @ whitener, axis=1)
    return Coefficients(fit.terms, to_natural @ np.array(fit.coefficients) + shift, errors)


def thermodynamic_coefficients(model: EngineModel) -> list[float]:
    """The intercept if there is one, then the two exponents. NaN for a term set aside."""
    fit = coefficients(model, 0)
    found = dict(zip(fit.terms, fit.values.tolist(), strict=True))
    terms = (CONSTANT, AMBIENT, RATIO) if model.intercept else (AMBIENT, RATIO)
    return [found.get(term, np.nan) for term in terms]


@dataclass(frozen=True, eq=False)
class OwnEffects:
    """What each engine adds to the shared model, in degrees. One row for each of `engines`.

    `offsets` are from the median engine, with all variables at their training means.
    `effects[e, v]` is per standard deviation of `terms[v]`, and NaN if the engine lacks it. The
    terms that most engines have come first.
    """

    engines: tuple[str, ...]
    offsets: Floats
    terms: tuple[int, ...]
    effects: Floats


def own_effects(model: EngineModel) -> OwnEffects:
    engines = model.layers[-1].engines
    chosen = [term for engine in engines for term in engine.terms[1:]]
    terms = sorted(set(chosen), key=lambda term: (-chosen.count(term), term))
    effects = np.full((len(engines), len(terms)), np.nan)
    for row, engine in enumerate(engines):
        effects[row, [terms.index(term) for term in engine.terms[1:]]] = engine.coefficients[1:]
    offsets = np.array([engine.coefficients[0] for engine in engines])
    offsets -= np.median(offsets) if engines else 0
    names = tuple(engine.name for engine in engines)
    return OwnEffects(names, model.typical * offsets, tuple(terms), model.typical * effects)


def variance_left(model: EngineModel) -> Floats:
    """After each layer, as a share of the variance of log temperature in the training rows."""
    return np.array([(layer.sigma / model.spread) ** 2 for layer in model.layers])
