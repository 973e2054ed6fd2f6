"""The posterior of one form of life, as weighted draws."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from core.arrays import Floats, Ints
from core.bayes.averaging.digest import Digest
from core.bayes.averaging.forms import LifeForm, ShapeRange, life_through, shapes_at
from core.bayes.averaging.importance import effective_draws, importance_sample
from core.bayes.averaging.odd_sites import odd_sites
from core.life.distributions.families import WEIBULL
from core.life.distributions.model import LifeModel
from core.life.distributions.scaled import with_hazard_times
from core.progress import SILENT, Progress

USUAL_SITE_SPREAD = 0.35
"""The median of the prior on how far the log of the hazard scatters between sites."""
_EFFECTIVE_DRAWS = 600
_FURTHER = (0.1, 0.5)
"""The further usage, as shares of the reference age, over which demands are ranked."""
_BLOCK_CELLS = 400_000


@dataclass(frozen=True, eq=False)
class FormPosterior:
    """Where sites differ, group 0 of `model` is the site of a unit picked at random.

    The sites follow it. `demands` rank the draws by the failures that they expect of the running
    units. `own_shapes` gives, for each site that may have one, the chance that it has.
    """

    model: LifeModel
    groups: int
    weights: Floats
    demands: Floats
    log_evidence: float = 0.0
    own_shapes: Mapping[int, float] = field(default_factory=dict)

    @property
    def effective_draws(self) -> float:
        return effective_draws(self.weights)

    def life(self, draws: Ints) -> LifeModel:
        return self.model.take(draws, np.arange(self.groups))


def demands_of(model: LifeModel, digest: Digest, factors: Floats | None = None) -> Floats:
    """`factors[draw, site]` multiply the hazard."""
    ages, units = np.exp(digest.running.nodes), digest.running.counts
    times = 1.0 if factors is None else np.maximum(factors @ digest.running.weights.T, 0) / units
    demands = np.zeros(len(model))
    for share in _FURTHER:
        added = model.added_hazard(ages, share * np.exp([digest.log_reference]))
        demands -= np.expm1(-times * added) @ units / share
    return demands


def form_posterior(
    form: LifeForm,
    digest: Digest,
    stated: ShapeRange | None,
    random: np.random.Generator,
    progress: Progress = SILENT,
) -> FormPosterior:
    """Some unit must have failed, and some have been seen sound.

    A Weibull life is averaged with one in which the odd sites have shapes of their own.
    """
    with np.errstate(all="ignore"):
        alike = _sampled(form, digest, stated, (), random, progress)
        odd, log_odds = odd_sites(digest) if form.name == "weibull" else ((), 0.0)
        if not odd:
            return alike
        apart = _sampled(form, digest, stated, odd, random, progress)
    evidence = float(np.logaddexp(alike.log_evidence, apart.log_evidence + log_odds))
    chance = -math.expm1(alike.log_evidence - evidence)
    shapes, log_scales = (
        np.vstack(
            [
                np.broadcast_to(one.model.parameters[name], (len(one.weights), one.groups))
                for one in (alike, apart)
            ]
        )
        for name in ("shape", "log_scale")
    )
    return FormPosterior(
        WEIBULL.lives(shapes, log_scales),
        alike.groups,
        np.append((1 - chance) * alike.weights, chance * apart.weights),
        np.append(alike.demands, apart.demands),
        evidence,
        dict.fromkeys(odd, chance),
    )


def _sampled(
    form: LifeForm,
    digest: Digest,
    stated: ShapeRange | None,
    odd: tuple[int, ...],
    random: np.random.Generator,
    progress: Progress,
) -> FormPosterior:
    """A point holds the level, the form's numbers, the odd sites' shapes and the sites' spread."""
    pooled, alone = digest.sites > 1, {site: digest.of_site(site) for site in odd}

    def lives(points: Floats) -> tuple[LifeModel, dict[int, LifeModel]]:
        model, apart = _lives(form, digest, stated, points), {}
        for place, site in enumerate(odd, 1 + form.size):
            shapes, late = shapes_at(points[:, place, None], stated), digest.log_reference
            apart[site] = life_through(WEIBULL, shapes, late, model.hazard(np.array([late])))
        return model, apart

    def weigh(points: Floats) -> tuple[Floats, Floats]:
        progress.check()
        model, apart = lives(points)
        if pooled:
            spreads = USUAL_SITE_SPREAD * np.exp(points[:, -1].clip(-8, 3.5))
            own = {site: (alone[site], apart[site]) for site in odd}
            values, levels = digest.pooled_log_likelihood(model, own, spreads, random)
        else:
            values, levels = digest.log_likelihood(model), np.empty((len(points), 0))
        values -= (points[:, 1:] ** 2 + math.log(2 * math.pi)).sum(axis=1) / 2
        return np.where(values < np.inf, values, -np.inf), levels

    def target(points: Floats) -> tuple[Floats, Floats]:
        blocks = np.array_split(points, math.ceil(len(points) * digest.size / _BLOCK_CELLS))
        values, levels = zip(*map(weigh, blocks), strict=True)
        return np.concatenate(values), np.concatenate(levels)

    size = 1 + form.size + len(odd) + pooled
    centre, spreads = np.zeros(size), np.ones(size)
    centre[0], spreads[0] = math.log(digest.failures), 1.3 / math.sqrt(digest.failures) + 0.1
    spreads[0] += 0.4 * (pooled or len(digest.intervals.cells) > 0)
    sample = importance_sample(target, centre, spreads, _EFFECTIVE_DRAWS, random, progress)
    used = sample.weights > 1e-7
    weights, levels = sample.weights[used] / sample.weights[used].sum(), sample.kept[used]
    model, apart = lives(sample.points[used])
    if not pooled:
        return FormPosterior(model, 1, weights, demands_of(model, digest), sample.log_evidence)
    sites, factors = np.arange(digest.sites), np.exp(levels)
    demands = demands_of(model, digest, factors * ~np.isin(sites, odd))
    for site, own in apart.items():
        demands += demands_of(own, digest, factors * (sites == site))
    anywhere = random.choice(sites, (len(levels), 1), p=digest.units / digest.units.sum())

    def by_group(by_site: Floats) -> Floats:
        return np.hstack([np.take_along_axis(by_site, anywhere, axis=1), by_site])

    if apart:
        each = [apart.get(site, model).parameters for site in range(digest.sites)]
        model = WEIBULL.lives(
            *(by_group(np.hstack([one[name] for one in each])) for name in each[0])
        )
    model = with_hazard_times(model, by_group(levels))
    return FormPosterior(model, 1 + digest.sites, weights, demands, sample.log_evidence)


def _lives(form: LifeForm, digest: Digest, stated: ShapeRange | None, points: Floats) -> LifeModel:
    """A point is about the log of the failures expected in the records, then the form's numbers.

    That count is all but independent of the rest, where the level is not. The two differ by a
    function of the rest alone, so a prior that is flat in one is flat in the other.
    """
    lives = form.lives(points.T[1 : 1 + form.size, :, None], digest, stated)
    counts = digest.reach.counts
    rough = np.full((len(points), 1), -math.log1p(-digest.failures / (counts.sum() + 1)))
    expected = lives(rough).hazard(digest.reach.nodes) @ counts
    return lives(rough * (np.exp(points[:, 0].clip(-300, 300)) / expected)[:, None])
