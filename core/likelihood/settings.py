"""What the Likelihood tab saves."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from core.project.project import Settings

OtherModes = Literal["until-found", "until-last-sound"]


@dataclass(frozen=True)
class LikelihoodSettings(Settings):
    """`family` names a family or a compound life, or is "weibayes": a Weibull of `fixed_shape`.

    The calculator gives the age by which `share_failed` has failed, the reliability at `age`,
    and the risk over `further` usage from there; left as None, both come from the data.
    `split_column` holds groups or failure modes, as `split_as` says. `other_modes` is how long
    a unit found failed by one mode counts as free of the others.
    """

    SECTION: ClassVar[str] = "likelihood"

    family: str = "weibull"
    fixed_shape: float = 2.0
    level: float = 0.95
    one_sided: bool = False
    bounds: Literal["auto", "conditional", "likelihood-ratio", "fisher", "bayesian"] = "auto"
    points: Literal["auto", "median-ranks", "exact-median-ranks", "kaplan-meier", "turnbull"] = (
        "auto"
    )
    second_line: Literal["none", "x-on-y", "y-on-x", "corrected"] = "none"
    share_failed: float = 0.1
    age: float | None = None
    further: float | None = None
    split_column: str | None = None
    split_as: Literal["auto", "groups", "modes"] = "auto"
    other_modes: OtherModes = "until-found"
