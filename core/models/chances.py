"""Very small probabilities in words. They are given as logarithms, so none becomes zero."""

import math

from core.formatting import (
    MISSING,
    in_words,
    number,
    percent,
    rough_percent,
    rounded,
    rounded_down,
    rounded_up,
)

_LOG_10 = math.log(10)
LOG_REMOTE = math.log(1e-5)
"""Below this chance of failure a sentence gives the odds, since nobody can count the nines."""


def tiny_number(log_value: float, digits: int = 3) -> str:
    """exp(log_value), even where that is too small for a float."""
    if math.isnan(log_value):
        return MISSING
    if log_value > -700:
        return number(math.exp(log_value), digits)
    if log_value < -9999 * _LOG_10:
        return "below 1e-9999"
    exponent, rest = divmod(log_value / _LOG_10, 1)
    return f"{number(10**rest, 2)}e{int(exponent)}"


def chance(log_probability: float) -> str:
    """'2.3 %', '1 in 5,800' or '3.1e-14'."""
    if log_probability > math.log(0.9999):
        return "over 99.99\u00a0%"
    if log_probability >= math.log(1e-3):
        return percent(math.exp(log_probability))
    if log_probability >= math.log(1e-9):
        return f"1 in {number(float(f'{math.exp(-log_probability):.2g}'))}"
    return tiny_number(log_probability, 2)


def odds(log_failure: float, at_most: bool = False) -> str:
    """'1 in 1.9 million', or a percentage if the risk is large. `at_most` rounds the risk up."""
    if log_failure > math.log(1e-3):
        return rough_percent(math.exp(log_failure), rounded_up if at_most else rounded)
    one_in = math.exp(min(-log_failure, 700))
    return f"1 in {in_words(rounded_down(one_in, 2) if at_most else one_in)}"


def reliability(log_failure: float, at_least: bool = False) -> str:
    """One minus a chance of failure, with as many nines as it has: never 100 %.

    A lower bound, `at_least`, is rounded down.
    """
    if log_failure > math.log(0.999):
        return "0\u00a0%" if at_least else "under 0.1\u00a0%"
    if log_failure < math.log(1e-10):
        if at_least and math.isfinite(log_failure):
            exponent, rest = divmod(log_failure / _LOG_10, 1)
            log_failure = exponent * _LOG_10 + math.log(math.ceil(10 ** (rest + 1)) / 10) + 1e-9
        return f"1\u00a0−\u00a0{tiny_number(log_failure, 2)}"
    decimals = max(-1 - math.floor(log_failure / _LOG_10 + 1e-6), 1)
    share = -100 * math.expm1(log_failure)
    if at_least:
        share = math.floor(share * 10**decimals) / 10**decimals
    return f"{f'{share:.{decimals}f}'.rstrip('0').rstrip('.')}\u00a0%"


def times(log_ratio: float) -> str:
    """'140 times', '530 billion times': a ratio above 1, to two digits."""
    return f"{in_words(math.exp(min(log_ratio, 700)))} times"


def p_number(p: float) -> str:
    if math.isnan(p):
        return MISSING
    return "<\u00a01e-300" if p < 1e-300 else number(p, 4 if p >= 0.01 else 2)


def p_equals(p: float) -> str:
    """'p = 0.00053' or 'p < 0.0001'. Tables have the smallest in full."""
    return "p\u00a0<\u00a00.0001" if p < 1e-4 else f"p\u00a0=\u00a0{number(p, 2)}"
