"""Numbers as the window, the command line and the report print them."""

import math
import re
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from core.errors import InputError

MISSING = "–"
_ASTRONOMICAL = 1e12


def number(value: float, digits: int = 4) -> str:
    """`digits` significant digits with thousands separators; whole digits are never dropped."""
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e12:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{_trim(mantissa)}e{int(exponent)}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return _trim(f"{value:,.{decimals}f}")


def three_digits(value: float) -> str:
    """For a forecast whose whole digits all count, such as the units left of a known number."""
    return number(value, 3)


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def rounded_down(value: float, digits: int = 3) -> float:
    """A life promised as "at least" must not gain by rounding."""
    return _toward(ROUND_FLOOR, value, digits)


def rounded_up(value: float, digits: int = 3) -> float:
    return _toward(ROUND_CEILING, value, digits)


def _toward(way: str, value: float, digits: int) -> float:
    return float(Context(prec=digits, rounding=way).create_decimal(f"{value:.12g}"))


def deserved_digits(low: float, high: float) -> int:
    """The significant digits worth stating of a value known to lie in this range: 2 to 6."""
    size = max(abs(low), abs(high))
    if not (high > low and math.isfinite(size)):
        return 6 if high == low else 2
    return min(2 + max(0, math.ceil(math.log10(0.2 * size / (high - low)))), 6)


def estimate(value: float, digits: int = 3, unit: str = "") -> str:
    """An uncertain figure, whose whole digits are rounded too: '2,910', 'over a trillion'."""
    if _ASTRONOMICAL <= (value := rounded(value, digits)) < math.inf:
        return f"over a trillion\u00a0{unit}" if unit else "over a trillion"
    return quantity(value, unit, digits)


def in_words(value: float) -> str:
    """A ratio or odds, to two digits: '5,800', '1.9 million', '530 billion', 'over a trillion'."""
    value = min(rounded(value, 2), _ASTRONOMICAL)
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if size <= value < _ASTRONOMICAL:
            return quantity(value / size, word, 2)
    return estimate(value, 2)


def estimate_and_range(value: float, low: float, high: float, unit: str = "") -> tuple[str, str]:
    """'2,900 EFC' and '2,200 to 4,000'. Rounding never narrows the range."""
    digits = deserved_digits(low, high)
    ends = (estimate(end, digits) for end in (rounded_down(low, digits), rounded_up(high, digits)))
    return estimate(value, digits, unit), " to ".join(ends)


def _trim(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def quantity(value: float, unit: str, digits: int = 4) -> str:
    return f"{number(value, digits)}\u00a0{unit}" if unit else number(value, digits)


def percent(probability: float) -> str:
    """A probability. One short of certainty is never rounded up to 100 %, nor a risk to 0 %."""
    if math.isnan(probability):
        return MISSING
    share = 100 * probability
    if 99.99 < share < 100:
        return ">\u00a099.99\u00a0%"
    if 99.9 < share < 100:
        return f"{_trim(f'{share:.2f}')}\u00a0%"
    return f"{number(share, 2 if abs(share) < 1 else 3)}\u00a0%"


def rough_percent(share: float, way: Callable[[float, int], float] = rounded) -> str:
    """Two digits, which is all that a forecast can claim, and never rounded up to certainty."""
    return percent(way(share, 2) if share < 0.99 else share)


def span(low: float, high: float, unit: str = "", digits: int = 4) -> str:
    return f"{number(low, digits)} to {quantity(high, unit, digits)}"


def counted(count: float, singular: str, plural: str = "") -> str:
    """'1 unit', '1,703 units'."""
    return f"{number(count)} {singular if count == 1 else plural or singular + 's'}"


def labelled(label: str, unit: str) -> str:
    """An axis title or column heading with its unit."""
    return f"{label} ({unit})" if unit else label


def exact(value: float) -> str:
    """The shortest text that reads back as the same number; blank for NaN."""
    if math.isnan(value):
        return ""
    return str(int(value)) if abs(value) < 1e16 and value == int(value) else repr(float(value))


PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def typed_number(text: str) -> float:
    """Read a number typed by hand, with a decimal point or comma. Ambiguity is refused."""
    cleaned = text.strip().replace("−", "-")
    if re.fullmatch(r"[+-]?\d{1,3}(\s\d{3})+([.,]\d+)?", cleaned):
        cleaned = re.sub(r"\s", "", cleaned)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", cleaned):
        raise InputError(
            f"“{cleaned}” could be {cleaned.replace(',', '')} or {cleaned.replace(',', '.')}. "
            "Type the one you mean.",
            code="ambiguous-number",
        )
    grouped = re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", cleaned)
    cleaned = cleaned.replace(",", "" if grouped else ".")
    if not PLAIN_NUMBER.fullmatch(cleaned) or not math.isfinite(float(cleaned)):
        raise InputError(f"“{text.strip()}” is not a number.", code="not-a-number")
    return float(cleaned)
