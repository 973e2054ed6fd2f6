"""Sorts the records into sites and named failure modes, for the averaged life."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Array, Ints, Texts
from core.bayes.averaging.average import LifeEvidence
from core.bayes.averaging.digest import Digest
from core.errors import Problem
from core.fleet.inventory import NO_SITE
from core.formatting import counted, quantity
from core.life.data import LifeData
from core.likelihood.settings import OtherModes
from core.likelihood.splitting import BLANK, mode_problems, one_mode
from core.progress import Progress
from core.recent import Recent
from core.tables.table import Table
from core.wording import quoted_list

MOST_POOLED, MOST_MODES = 100, 6
# Each life is allowed its own steep wear-out, so many rare modes would add up to a false alarm.
FEWEST_OF_A_MODE = 3
RARER_MODES = "(rarer modes)"
# Ages are rounded if they have so many failures each, and lie this share of an early age apart.
_TIED, _COARSE = 2, 0.1


@dataclass(frozen=True)
class RecordSource:
    """The records, and the columns of their table that name sites and failure modes."""

    data: LifeData
    table: Table
    site_column: str | None
    mode_column: str | None
    other_modes: OtherModes

    def labels(self, column: str) -> Texts:
        texts = self.table.texts(column)
        return texts if self.data.rows is None else texts[self.data.rows]


@dataclass(frozen=True, eq=False)
class PartedRecords:
    """`sites` gives each site's group of the lives. It and `modes` are empty for just one."""

    evidence: LifeEvidence
    sites: dict[str, int]
    modes: tuple[str, ...]
    problems: tuple[Problem, ...]

    def groups_of(self, sites: Texts | None) -> Ints | int:
        """A site of which the records say nothing is like that of any unit of the fleet."""
        if sites is None or not self.sites:
            return 0
        return np.fromiter((self.sites.get(site, 0) for site in sites), np.int64, len(sites))


_parted = Recent[PartedRecords](3)


def parted_records(source: RecordSource, progress: Progress) -> PartedRecords:
    return _parted.get(source, lambda: _part(source, progress))


def _part(source: RecordSource, progress: Progress) -> PartedRecords:
    data, problems = _unrounded(source.data)
    lost = data.count * ~data.running
    groups, sites = None, {}
    if source.site_column and lost.any():
        names, codes = _coded(source.labels(source.site_column), NO_SITE)
        pooled = _merged(np.bincount(codes, data.count), 0, MOST_POOLED)
        if len(names) > 1:
            groups, sites = pooled[codes], dict(zip(names, (pooled + 1).tolist(), strict=True))
        if len(names) > MOST_POOLED:
            message = f"Beyond the {MOST_POOLED - 1} largest sites, the rest share one life."
            problems.append(Problem(message, "note", code="sites-share-life"))
    modes, samples = [], [data]
    if source.mode_column and lost.any():
        labels, codes = source.labels(source.mode_column), np.full(len(data), -1)
        names, codes[lost > 0] = _coded(labels[lost > 0], BLANK)
        kept = _merged(np.bincount(codes[lost > 0], lost[lost > 0]), FEWEST_OF_A_MODE, MOST_MODES)
        members = [[names[i] for i in np.flatnonzero(kept == k)] for k in range(kept.max() + 1)]
        if len(members) > 1:
            modes = [own[0] if len(own) == 1 else RARER_MODES for own in members]
            codes[lost > 0] = kept[codes[lost > 0]]
            samples = [one_mode(data, codes == k, source.other_modes) for k in range(len(modes))]
            problems += mode_problems(source.data, labels, source.other_modes)
        if len(rare := members[-1]) > 1:
            message = (
                f"{counted(len(rare), 'failure mode')} with few failures share one life: "
                f"{quoted_list(rare)}."
            )
            problems.append(Problem(message, "note", code="modes-share-life"))
    evidence = LifeEvidence([Digest.of(sample, groups, progress) for sample in samples])
    return PartedRecords(evidence, sites, tuple(modes), tuple(problems))


def _unrounded(data: LifeData) -> tuple[LifeData, list[Problem]]:
    """Coarsely rounded ages of failure as intervals. As ties they would pass for a weak batch."""
    exact = data.exact & (data.count > 0)
    ages, which = np.unique(data.lower[exact], return_inverse=True)
    ties = np.bincount(which, data.count[exact])
    if len(ages) < 3 or ties.sum() < _TIED * len(ages):
        return data, []
    step = float(np.diff(ages).min())
    if step < _COARSE * np.quantile(ages, 0.25, weights=ties, method="inverted_cdf"):
        return data, []
    lower, upper = np.maximum(data.lower - exact * step / 2, 0), data.upper + exact * step / 2
    message = (
        "Many failures share one age, so the ages are taken as rounded to the nearest "
        f"{quantity(step, data.usage_unit)}."
    )
    return replace(data, lower=lower, upper=upper), [Problem(message, "note", code="ages-rounded")]


def _coded(labels: Texts, blank: str) -> tuple[list[str], Ints]:
    """Sorted, so that the order of the rows cannot move the answer."""
    places = {name: place for place, name in enumerate(sorted(set(labels)))}
    codes = np.fromiter(map(places.__getitem__, labels), np.int64, len(labels))
    return [name or blank for name in places], codes


def _merged(sizes: Array, least: float, most: int) -> Ints:
    """A number for each, largest first. The last is shared by those too small or too many."""
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    return np.minimum(ranks, min(int((sizes >= least).sum()), most - 1))
