"""Says when the prior conflicts with the data, or decides the answer."""

import math

import numpy as np
from scipy import special

from core.bayes.prior import Prior
from core.bayes.quadrature import Quadrature
from core.errors import Problem
from core.formatting import number, quantity
from core.life.data import LifeData
from core.life.fast.surface import surface_of
from core.life.fit import shared_fit
from core.progress import Progress

_RARE = 1e-3


def prior_problems(
    data: LifeData, prior: Prior, quadrature: Quadrature, progress: Progress
) -> tuple[Problem, ...]:
    fit = shared_fit(data, prior.family, progress)
    highest, best_shape, best_life = fit.loglik, fit.shape, fit.mean_life
    surface, shape = surface_of(data, prior.family), quadrature.shape.median
    low, level, high = quadrature.level_at(np.full(3, math.log(shape)), np.array([-1.0, 0.0, 1.0]))
    scale = math.exp(min(max(quadrature.log_oldest + level / shape, -700), 700))
    problems = []

    shares = [special.gammainc(prior.shape_alpha, prior.shape_rate * shape)]
    if prior.scale_rate is not None:
        shares.append(special.gammainc(prior.scale_alpha, prior.scale_rate * scale))
    # Half a chi-square with two degrees of freedom exceeds x with probability exp(-x).
    loss = (highest if surface.failures else 0.0) - surface.grid([shape], [scale])[0, 0]
    cure = "Check the rated life and the prior's constants, and compare a weaker prior."
    if loss > -math.log(_RARE):
        kind, life = ("mean life", best_life) if best_life < math.inf else ("scale", fit.scale)
        alone = (
            f"Alone, the data give a shape of {number(best_shape, 3)} and a {kind} of "
            f"{quantity(life, data.usage_unit)}, and the prior pulls the answer well away"
            if surface.failures
            else "The prior expects failures by these ages, and there are none"
        )
        problems.append(
            Problem(f"The prior and the data conflict. {alone}. {cure}", code="prior-conflict")
        )
    elif far := [i for i, share in enumerate(shares) if min(share, 1 - share) < _RARE]:
        problems.append(
            Problem(
                f"The prior and the data conflict: the data put the {('shape', 'scale')[far[0]]} "
                f"where the prior gave it less than one chance in 1,000. {cure}",
                code="prior-conflict",
            )
        )

    # The prior's curvature times the posterior's variance is its share of the information.
    weights = {"shape": prior.shape_rate * shape * quadrature.shape.log_spread**2}
    pull = 1 / prior.spread**2 if prior.scale_rate is None else prior.scale_rate * scale / shape**2
    weights["scale"] = pull * ((high - low) / 2) ** 2
    if not surface.failures:
        cause = "no unit has failed, so the data say only that life is not short"
    elif math.isnan(highest):
        cause = "the data alone have no best fit"
    elif led := [name for name, weight in weights.items() if weight > 0.6]:
        cause = f"it says more about the {' and the '.join(led)} than these data do"
    else:
        return tuple(problems)
    advice = "See how the answer moves under a weaker and a stronger prior before relying on it."
    return (
        *problems,
        Problem(f"The prior decides the answer: {cause}. {advice}", code="prior-decides"),
    )
