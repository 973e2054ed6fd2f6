"""All that the plots show of the grid's posterior, worked out ahead in a worker. No Qt."""

from collections.abc import Mapping
from dataclasses import dataclass

from core.arrays import Floats
from core.bayes.grid import GridPosterior, grid_posterior
from core.bayes.marginal import Marginal
from core.bayes.regions import Regions, credible_regions
from core.bayes.settings import IntervalKind, SamplerSettings
from core.bayes.targets import MEAN_LIFE, SCALE, SHAPE
from core.errors import Problem
from core.progress import Progress
from core.project.project import Project
from core.records.source import reading_doubts
from core.sampler.result import grid_marginals
from core.sampler.study import data_and_prior, posterior_problems
from core.sampler.traces import share_curve


@dataclass(frozen=True, eq=False)
class Backdrop:
    """Curves are values and shares, by quantity; `bands` are their parts within each interval."""

    grid: GridPosterior
    kind: IntervalKind
    curves: Mapping[str, Floats]
    bands: Mapping[str, Mapping[int, Floats]]
    logarithmic: Mapping[str, bool]
    regions: Regions
    problems: tuple[Problem, ...]

    @property
    def unit(self) -> str:
        return self.grid.prior.usage_unit

    @property
    def life(self) -> str:
        """The quantity that says how long the units last."""
        return SCALE if self.grid.summary.scale_to_quote else MEAN_LIFE


def backdrop_of(project: Project, progress: Progress) -> Backdrop:
    data, prior = data_and_prior(project, progress)
    grid, kind = grid_posterior(data, prior, progress), project.get(SamplerSettings).interval
    marginals, summary = grid_marginals(grid), grid.summary
    doubts = reading_doubts(project, progress)

    def bands(life: Marginal) -> dict[int, Floats]:
        return {level: share_curve(life, life.interval(level / 100, kind)) for level in (95, 80)}

    return Backdrop(
        grid,
        kind,
        {name: share_curve(marginal) for name, marginal in marginals.items()},
        {
            SHAPE: {95: share_curve(summary.shape, summary.shape_interval(kind))},
            MEAN_LIFE: bands(summary.mean_life),
            SCALE: bands(marginals[SCALE]),
        },
        {name: marginal.plot_range()[2] for name, marginal in marginals.items()},
        credible_regions(data, grid, progress),
        (*posterior_problems(project, progress), *doubts),
    )
