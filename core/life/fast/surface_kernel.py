"""The Weibull log-likelihood, arranged so that most of the work is done once for each shape.

With y = log(age / oldest age), b the shape and the level a = b * log(scale / oldest age),

    log L = r log b + (b - 1) sum(y) - r (a + log oldest) - exp(E(b) - a) + sum g(D(b) - a)

where the first three terms belong to the r exact failures, E is the log of the exposure
sum(count * (exp(b y) - exp(b y_entry))), and each unit that failed within an interval has
D = log(exp(b y_upper) - exp(b y_lower)) and g(z) = log(1 - exp(-exp(z))). It is concave in a.

No other family separates so. Their terms are records, each evaluated at z = b y - a.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.jit import kernel
from core.life.distributions.standard_kernel import log_record
from core.life.fast.exp_log import exp_parts, log_failure, quick_exp, quick_log

ORDER = 12
"""How many weighted ages stand in for all those of one bin."""
BY_EXPOSURE = -1
"""In place of a family's code: the Weibull, by the formula above."""


class Terms(NamedTuple):
    """Each array has a column for each term, and rows for y, the count and, if needed, a width.

    `plain` is exposure from new and `late` exposure from a later entry; their y is measured from
    `top`. `found` is failure by an age and `between` failure within an interval. A width is
    the log of the later age over the earlier. They hold for shapes up to `steepest`.

    Where `family` is a family's code, only `between` has terms. They are all the records, with
    widths as `log_record` takes them, and an entry age is a running unit with a negative count.
    """

    plain: Floats
    late: Floats
    found: Floats
    between: Floats
    top: float
    exact_count: float
    exact_sum: float
    log_oldest: float
    steepest: float
    family: int


@kernel(uncounted=True)
def census(
    lower: Floats, upper: Floats, entry: Floats, count: Floats
) -> tuple[int, int, int, int, float, float]:
    """The number of terms of each kind, the oldest age, and the oldest age survived."""
    plain = late = found = between = 0
    oldest = survived = 0.0
    for i in range(len(lower)):
        low, high, start = max(lower[i], entry[i]), upper[i], entry[i]
        if count[i] > 0:
            exposed, inexact = low > start, (low < high) & (high < math.inf)
            plain += exposed & (start == 0)
            late += exposed & (start > 0)
            found += inexact & (low == 0)
            between += inexact & (low > 0)
            oldest = max(oldest, high if inexact else low)
            survived = max(survived, low if exposed else 0.0)
    return plain, late, found, between, oldest, survived


@kernel(inline=True, uncounted=True)
def _log_ratio(age: float, oldest: float) -> float:
    ratio = age / oldest
    return math.log(ratio) if ratio > 1e-300 else math.log(age) - math.log(oldest)


@kernel(uncounted=True)
def fill_terms(
    lower: Floats, upper: Floats, entry: Floats, count: Floats, oldest: float, terms: Terms
) -> tuple[float, float, float]:
    """Fills the arrays. Gives the count of exact failures, their sum of y, and all failures."""
    plain, late, found, between = terms.plain, terms.late, terms.found, terms.between
    p = q = f = w = 0
    exact_count = exact_sum = inexact_count = 0.0
    for i in range(len(lower)):
        low, high, start, times = max(lower[i], entry[i]), upper[i], entry[i], count[i]
        if not times > 0:
            continue
        if low > start:
            y = _log_ratio(low, oldest)
            exact = times * (low == high)
            exact_count += exact
            exact_sum += exact * y
            if start == 0:
                plain[0, p], plain[1, p] = y - terms.top, times
                p += 1
            else:
                late[0, q], late[1, q] = y - terms.top, times
                late[2, q] = min(math.log1p((low - start) / start), 1500.0)
                q += 1
        if (low < high) & (high < math.inf):
            inexact_count += times
            if low == 0:
                found[0, f], found[1, f] = _log_ratio(high, oldest), times
                f += 1
            else:
                between[0, w], between[1, w] = _log_ratio(high, oldest), times
                between[2, w] = min(math.log1p((high - low) / low), 1500.0)
                w += 1
    return exact_count, exact_sum, exact_count + inexact_count


@kernel(uncounted=True)
def bin_moments(columns: Floats, low: float, width: float, moments: Floats) -> None:
    """Adds each count times the powers of its place in its bin, from -1 to 1, to `moments`."""
    last, per_width = len(moments) - 1, 1.0 / width
    for i in range(columns.shape[1]):
        place = (columns[0, i] - low) * per_width
        j = np.uint64(max(min(int(place), last), 0))
        x = 2.0 * (place - j) - 1.0
        even, square = columns[1, i], x * x
        for k in range(0, ORDER, 2):
            moments[j, k] += even
            moments[j, k + 1] += even * x
            even *= square


@kernel(inline=True, reorder=True, uncounted=True)
def at_shape(terms: Terms, shape: float, work: Floats) -> tuple[float, float]:
    """E and dE/db. Puts each inexact failure's D, dD/db and count in the three rows of `work`."""
    if terms.family != BY_EXPOSURE:
        return -math.inf, 0.0
    plain, late, found, between = terms.plain, terms.late, terms.found, terms.between
    total = slope = 0.0
    for i in range(plain.shape[1]):
        term = plain[1, i] * quick_exp(shape * plain[0, i])
        total += term
        slope += term * plain[0, i]
    for i in range(late.shape[1]):
        term = late[1, i] * quick_exp(shape * late[0, i])
        share, rest = _share_since(shape * late[2, i])
        total += term * share
        slope += term * (share * late[0, i] + rest * late[2, i])
    first = found.shape[1]
    for i in range(first):
        work[0, i], work[1, i], work[2, i] = shape * found[0, i], found[0, i], found[1, i]
    offsets, slopes, counts = work[0, first:], work[1, first:], work[2, first:]
    for i in range(between.shape[1]):
        share, rest = _share_since(shape * between[2, i])
        offsets[i] = shape * between[0, i] + quick_log(share)
        slopes[i] = between[0, i] + between[2, i] * rest / share
        counts[i] = between[1, i]
    if not total > 0.0:
        return -math.inf, 0.0
    return shape * terms.top + math.log(total), terms.top + slope / total


@kernel(inline=True, uncounted=True)
def _share_since(gap: float) -> tuple[float, float]:
    """1 - exp(-gap) and exp(-gap), kept apart from sums that may be regrouped."""
    s, p = exp_parts(-gap)
    return max((1.0 - s) - s * p, 1e-300), s + s * p


@kernel(reorder=True, uncounted=True)
def _inexact(work: Floats, size: int, level: float) -> tuple[float, float, float]:
    value = by_level = by_shape = 0.0
    for i in range(size):
        term, slope = log_failure(work[0, i] - level)
        value += work[2, i] * term
        by_level -= work[2, i] * slope
        by_shape += work[2, i] * slope * work[1, i]
    return value, by_level, by_shape


@kernel(uncounted=True)
def _by_record(
    family: int, records: Floats, shape: float, level: float
) -> tuple[float, float, float]:
    value = by_level = by_shape = 0.0
    for i in range(records.shape[1]):
        y, count = records[0, i], records[1, i]
        term, by_z, by_width, _, _, _ = log_record(family, shape * y - level, shape, records[2, i])
        value += count * term
        by_level -= count * by_z
        by_shape += count * (by_z * y + by_width)
    return value, by_level, by_shape


@kernel(inline=True, uncounted=True)
def at_level(
    terms: Terms, shape: float, log_shape: float, exposure: float, work: Floats, level: float
) -> tuple[float, float, float, float]:
    """After `at_shape`: the log-likelihood, its derivative by a, and two parts of that by b.

    The derivative by b is the third figure less the fourth times dE/db.
    """
    size, exact = terms.found.shape[1] + terms.between.shape[1], terms.exact_count
    if terms.family != BY_EXPOSURE:
        value, by_level, by_shape = _by_record(terms.family, terms.between, shape, level)
        value += exact * (log_shape - terms.log_oldest) - terms.exact_sum
        return value, by_level, by_shape + exact / shape, 0.0
    hazard = quick_exp(exposure - level)
    value, by_level, by_shape = _inexact(work, size, level)
    value += exact * (log_shape - level - terms.log_oldest) + (shape - 1.0) * terms.exact_sum
    by_shape += exact / shape + terms.exact_sum
    return value - hazard, by_level - exact + hazard, by_shape, hazard
