"""What is saved of the prior and of a sampler run."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from core.project.project import Settings

Method = Literal["metropolis", "nuts", "grid"]
IntervalKind = Literal["hdi", "equal-tailed"]
Watch = Literal["full", "brisk", "slow", "steps"]

MOST_CHAINS = 16
MOST_DRAWS = 20_000_000
LEAST_DRAWS = 100
MOST_WARM_UP = 100_000
MOST_SEED = 2**32 - 1
ALPHA_RANGE = (1e-3, 1e6)
STEP_RANGE = (1e-6, 100.0)
START_SHAPE_RANGE = (1e-3, 1e3)
ACCEPTANCE_RANGE = (0.5, 0.999)


@dataclass(frozen=True)
class PriorSettings(Settings):
    """Independent Gamma(alpha, rate) priors on the shape and scale of a life.

    A rate left as None is solved for: the shape's from P(shape < 1) = 1/2, and the scale's from
    P(mean life < rated life) = 1/2. With neither a rated life nor a scale rate, the scale gets
    the weak prior that has no unit.
    """

    SECTION: ClassVar[str] = "prior"
    rated_life: float | None = None
    shape_alpha: float = 2.0
    shape_rate: float | None = None
    scale_alpha: float = 2.0
    scale_rate: float | None = None

    @property
    def gives_constants(self) -> bool:
        """Whether anything but the rated life has been set."""
        return self != PriorSettings(self.rated_life)


@dataclass(frozen=True)
class SamplerSettings(Settings):
    """`draws` is the total kept over all chains, and `warm_up` is for each chain.

    `family` names the life that a project samples, and so the prior that it is given.

    Whatever has no grid runs NUTS, for `regression_draws`. A Metropolis `walk` that is "fixed"
    starts at `start_shape` and `start_scale` (None: the rated life, or else the oldest age) and
    takes Gaussian steps of standard deviation `step` in log shape and log scale.
    `threads` (None: one a core), `watch` and `interval` never change the draws.
    """

    SECTION: ClassVar[str] = "sampler"
    target: Literal["life", "regression", "pooled"] = "life"
    family: str = "weibull"
    method: Method = "metropolis"
    chains: int = 4
    draws: int = 200_000
    regression_draws: int = 4000
    warm_up: int = 1000
    seed: int = 1
    walk: Literal["adapted", "fixed"] = "adapted"
    step: float = 0.15
    start_shape: float = 1.0
    start_scale: float | None = None
    target_acceptance: float = 0.8
    threads: int | None = None
    watch: Watch = "full"
    interval: IntervalKind = "hdi"
