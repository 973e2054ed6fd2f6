"""A rated life that the user takes for an expected mean or B10 life."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.arrays import Floats
from core.life.distributions.model import LOG_LIMIT
from core.life.lives import Lives

RatedAs = Literal["mean", "b10"]
RATED_NOUNS: dict[RatedAs, str] = {"mean": "mean life", "b10": "B10 life"}
# Student's t, so that records which contradict a rating overrule it. These constants put the
# true life within a factor of 2.3 of the rating nine times in ten.
DEGREES, SPREAD = 4, 0.4


@dataclass(frozen=True)
class Rating:
    life: float
    kind: RatedAs

    def gaps(self, lives: Lives) -> Floats:
        """For each draw, the log of its own life of this kind over the rated one."""
        if self.kind == "mean":
            logs = lives.each(lambda model: model.log_mean())
        else:
            logs = lives.each(lambda model: model.log_age_at(-np.log([0.9])))
        return np.minimum(logs[:, 0], LOG_LIMIT) - math.log(self.life)


def log_support(gaps: Floats) -> Floats:
    """What a rating adds to the log weight of a life that lies so far from it."""
    return -(DEGREES + 1) / 2 * np.log1p((gaps / SPREAD) ** 2 / DEGREES)
