"""Ridge regression on random tanh terms, with its penalties chosen by cross-validation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.engines.fitting.model import as_matrix
from core.engines.remaining.model import Scorer
from core.progress import Progress

_TERMS, _GAIN = 300, 1.4
_BLOCK_ROWS = 4096


@dataclass(frozen=True, eq=False)
class RidgeFit:
    """`held_out` is each row's score from the fit without its fold, and `error` their RMSE."""

    scorer: Scorer
    held_out: Floats
    error: float


def fit_ridge(
    features: Floats,
    target: Floats,
    fold: Ints,
    penalties: Sequence[tuple[float, float]],
    progress: Progress,
) -> RidgeFit:
    """With the best pair of `penalties`, which are per row: on the features, and on the tanh terms.

    Each fold's cross-products are formed once, and taken from the whole to leave it out.
    """
    # NumPy never changes this generator's stream, so the same histories give the same model.
    random, size = np.random.RandomState(0), features.shape[1]
    mixing = random.standard_normal((size, _TERMS)) * _GAIN / np.sqrt(size)
    shifts = random.standard_normal(_TERMS)
    means, scales = features.mean(axis=0), np.maximum(features.std(axis=0), 1e-9)
    parts, grams, sums = [], [], []
    for place in range(fold.max() + 1):
        progress.check()
        parts.append(terms := _terms((features[fold == place] - means) / scales, mixing, shifts))
        grams.append(terms.T @ terms)
        sums.append(terms.T @ target[fold == place])
    gram, total = np.sum(grams, axis=0), np.sum(sums, axis=0)
    tried = []
    for pair in penalties:
        ridge = np.diag(len(target) * np.repeat([*pair, 0.0], [size, _TERMS, 1]))
        held_out = np.empty(len(target))
        for place, terms in enumerate(parts):
            progress.check()
            weights = np.linalg.solve(gram - grams[place] + ridge, total - sums[place])
            held_out[fold == place] = terms @ weights
        tried.append((float(np.sqrt(np.mean((held_out - target) ** 2))), held_out, ridge))
    error, held_out, ridge = min(tried, key=lambda trial: trial[0])
    scorer = Scorer(
        means=tuple(means.tolist()),
        scales=tuple(scales.tolist()),
        lowest=tuple(features.min(axis=0).tolist()),
        highest=tuple(features.max(axis=0).tolist()),
        mixing=as_matrix(mixing),
        shifts=tuple(shifts.tolist()),
        weights=tuple(np.linalg.solve(gram + ridge, total).tolist()),
    )
    return RidgeFit(scorer, held_out, error)


def scores(scorer: Scorer, features: Floats, progress: Progress) -> Floats:
    scaled = (features - np.array(scorer.means)) / np.array(scorer.scales)
    mixing, shifts, weights = map(np.array, (scorer.mixing, scorer.shifts, scorer.weights))
    made = np.empty(len(scaled))
    for start in range(0, len(scaled), _BLOCK_ROWS):
        progress.check()
        block = slice(start, start + _BLOCK_ROWS)
        made[block] = _terms(scaled[block], mixing, shifts) @ weights
    return made


def _terms(scaled: Floats, mixing: Floats, shifts: Floats) -> Floats:
    return np.column_stack([scaled, np.tanh(scaled @ mixing + shifts), np.ones(len(scaled))])
