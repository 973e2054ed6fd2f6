"""A mixture: each unit belongs to one of two populations, and nothing tells which."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.life.distributions.model import LifeModel, numbered


def mixed_hazard(share: Floats, hazards: Floats) -> Floats:
    """Of units of which only this share bear these hazards: -log(1 - share + share * exp(-H))."""
    lost = share * np.expm1(-hazards)
    with np.errstate(divide="ignore"):
        mixed = -np.log1p(lost)
        # Where next to none are left, the sum has lost its digits.
        if (late := lost < -0.9999).any():
            p, own = (np.broadcast_to(v, lost.shape)[late] for v in (share, hazards))
            mixed[late] = -np.logaddexp(np.log1p(-p), np.log(p) - own)
    return mixed


@dataclass(frozen=True, eq=False)
class MixedLife(LifeModel):
    """S = share * S(`first`) + (1 - share) * S(`second`)."""

    first: LifeModel
    second: LifeModel
    share: Floats

    @property
    def parameters(self) -> dict[str, Floats]:
        return {**numbered((self.first, self.second)), "share": self.share}

    def hazard(self, log_ages: Floats) -> Floats:
        first, second = self.first.hazard(log_ages), self.second.hazard(log_ages)
        weaker = np.where(first > second, self.share, 1 - self.share)
        return np.minimum(first, second) + mixed_hazard(weaker, np.abs(first - second))

    def hazard_slope(self, log_ages: Floats) -> Floats:
        one, other = self._survivors(log_ages)
        return one * self.first.hazard_slope(log_ages) + other * self.second.hazard_slope(log_ages)

    def log_density(self, log_ages: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.logaddexp(
                np.log(self.share) + self.first.log_density(log_ages),
                np.log1p(-self.share) + self.second.log_density(log_ages),
            )

    def gradients(self, log_ages: Floats) -> tuple[Floats, Floats]:
        parts = self.first, self.second
        each = [part.gradients(log_ages) for part in parts]

        def blended(kind: int, logs: list[Floats], whole: Floats) -> Floats:
            one, other = (np.exp(log - whole) for log in logs)
            # A part that has died out may have an infinite gradient, and no say.
            with np.errstate(invalid="ignore"):
                first = np.where(one > 0, self.share * one * each[0][kind], 0.0)
                second = np.where(other > 0, (1 - self.share) * other * each[1][kind], 0.0)
            return np.array([*first, *second, one - other])

        return (
            blended(0, [p.log_survival(log_ages) for p in parts], self.log_survival(log_ages)),
            blended(1, [p.log_density(log_ages) for p in parts], self.log_density(log_ages)),
        )

    def knots(self) -> Floats:
        return np.sort(np.hstack([self.first.knots(), self.second.knots()]))

    def log_age_at(self, hazards: Floats) -> Floats:
        ends = self.first.log_age_at(hazards), self.second.log_age_at(hazards)
        return self.log_age_between(hazards, np.minimum(*ends), np.maximum(*ends))

    def restricted_mean(self, ages: Floats) -> Floats:
        first, second = self.first.restricted_mean(ages), self.second.restricted_mean(ages)
        return self.share * first + (1 - self.share) * second

    def log_mean(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.logaddexp(
                np.log(self.share) + self.first.log_mean(),
                np.log1p(-self.share) + self.second.log_mean(),
            )

    def _survivors(self, log_ages: Floats) -> tuple[Floats, Floats]:
        """Each population's share of the survivors."""
        lead = np.clip(self.second.hazard(log_ages) - self.first.hazard(log_ages), -700, 700)
        one, other = self.share * np.exp(lead), 1 - self.share
        # At the clip, what is left of a population would still be multiplied by a huge rate.
        one, other = one / (one + other), other / (one + other)
        return np.where(one < 1e-280, 0.0, one), np.where(other < 1e-280, 0.0, other)
