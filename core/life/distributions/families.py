"""The life families by name."""

from core.errors import InputError
from core.life.distributions.family import Family
from core.life.distributions.loglogistic import LOGLOGISTIC
from core.life.distributions.lognormal import LOGNORMAL
from core.life.distributions.weibull import EXPONENTIAL, WEIBULL

__all__ = [
    "EXPONENTIAL",
    "FAMILIES",
    "LOGLOGISTIC",
    "LOGNORMAL",
    "SHAPED",
    "WEIBULL",
    "Family",
    "family_named",
]

FAMILIES = {family.name: family for family in (WEIBULL, LOGNORMAL, LOGLOGISTIC, EXPONENTIAL)}
SHAPED = {name: family for name, family in FAMILIES.items() if not family.fixed_shape}
"""Those whose shape is learnt from the data. They take a prior, and can be sampled."""


def family_named(name: str | Family) -> Family:
    if isinstance(name, Family):
        return name
    family = FAMILIES.get(name.lower().replace("-", ""))
    if family is None:
        raise InputError(
            f"There is no life family “{name}”. Choose from {', '.join(FAMILIES)}.",
            code="unknown-family",
        )
    return family
