"""A fitted model as result tables."""

from functools import partial

import numpy as np
from scipy.special import stdtrit

from core.engines.fitting.coefficients import coefficients, own_effects, variance_left
from core.engines.fitting.model import CONSTANT, LAYER_NAMES, EngineModel
from core.engines.logs.units import AS_GIVEN
from core.formatting import labelled, number, percent, quantity
from core.results import Heading, ResultTable

_SIX, _THREE = partial(number, digits=6), partial(number, digits=3)
_ACTIONS = {"force": "Force in", "add": "Add", "drop": "Drop"}


def degrees_of(model: EngineModel) -> str:
    return "degrees" if model.units.response == AS_GIVEN else str(model.units.response)


def scatter(model: EngineModel) -> list[float]:
    """Standard deviations in degrees: of the raw value, then of each layer's residuals."""
    return [model.typical * s for s in (model.spread, *(layer.sigma for layer in model.layers))]


def layers_sentence(model: EngineModel) -> str:
    raw, *_, last = scatter(model)
    return (
        f"Thermodynamics, the other sensors and each engine's own habits cut the scatter in "
        f"{model.roles.response} from {quantity(raw, degrees_of(model), 2)} to "
        f"{quantity(last, degrees_of(model), 2)}."
    )


def variance_table(model: EngineModel) -> ResultTable:
    left = variance_left(model)
    removed = -np.diff(left, prepend=1.0)
    return ResultTable.of_columns(
        "Variance removed by each layer",
        [
            ("Layer", LAYER_NAMES),
            ("Terms", [layer.size for layer in model.layers]),
            ("Training rows", [layer.rows for layer in model.layers]),
            (Heading("Removed", percent), removed),
            (Heading("Left", percent), left),
            (Heading(labelled("Scatter", degrees_of(model)), _THREE), scatter(model)[1:]),
            (Heading("Sigma of log", _SIX), [layer.sigma for layer in model.layers]),
        ],
        "Shares of the variance of log temperature in the training rows.",
    )


def coefficient_table(model: EngineModel, layers: tuple[int, ...] = (0, 1, 2)) -> ResultTable:
    rows = []
    for layer in layers:
        fit, reach = coefficients(model, layer), stdtrit(model.layers[layer].freedom, 0.975)
        for term, value, error in zip(fit.terms, fit.values, fit.errors, strict=True):
            variable = model.variables[term]
            effect = None if term == CONSTANT else model.typical * value * variable.scale
            name = labelled(variable.name, variable.unit)
            rows.append((LAYER_NAMES[layer], name, value, reach * error, effect))
    headings: list[Heading | str] = [
        "Layer",
        "Term",
        Heading("Coefficient", _SIX),
        Heading("± (95 %)", _THREE),
        Heading(f"{degrees_of(model)} per SD", _THREE),
    ]
    note = (
        "Of log temperature, per unit of the term; SD is its standard deviation in training. "
        "The t intervals do not allow for the search."
    )
    return ResultTable.of_rows("Coefficients", headings, rows, note)


def path_table(model: EngineModel) -> ResultTable:
    rows = [
        (
            place,
            f"{_ACTIONS[step.action]} {model.variables[step.term].name}"
            if step.action in _ACTIONS
            else "Thermodynamic layer",
            step.criterion - model.path[0].criterion,
            model.typical * step.sigma,
        )
        for place, step in enumerate(model.path)
    ]
    headings: list[Heading | str] = [
        "Step",
        "Move",
        Heading(f"Change in {model.criterion.upper()}"),
        Heading(labelled("Scatter", degrees_of(model)), _THREE),
    ]
    return ResultTable.of_rows("Selection path", headings, rows)


def own_terms_table(model: EngineModel) -> ResultTable:
    own, degrees = own_effects(model), degrees_of(model)
    texts = [
        "; ".join(
            f"{model.variables[term].name}: {'+' * bool(effect > 0)}{_THREE(effect)}"
            for term, effect in zip(own.terms, effects, strict=True)
            if np.isfinite(effect)
        )
        for effects in own.effects
    ]
    return ResultTable.of_columns(
        "Each engine's own terms",
        [
            ("Engine", own.engines),
            ("Training rows", [engine.rows for engine in model.layers[-1].engines]),
            (Heading(labelled("Offset", degrees), _THREE), own.offsets),
            (f"Own variables ({degrees} per SD)", texts),
        ],
        "Offsets are from the median engine. Own variables add to the shared coefficients.",
    )


def set_aside_table(model: EngineModel) -> ResultTable:
    rows = [(column.name, f"It {column.reason}.") for column in model.set_aside]
    return ResultTable.of_rows("Columns set aside", ["Column", "Why"], rows)
