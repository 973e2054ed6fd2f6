"""The type of an option that takes a number."""

import argparse

from core.errors import InputError
from core.formatting import typed_number


def number_option(text: str) -> float:
    """Read as in the window. argparse keeps the reason only of its own kind of error."""
    try:
        return typed_number(text)
    except InputError as refusal:
        raise argparse.ArgumentTypeError(str(refusal).rstrip(".")) from None


def confidence_option(text: str) -> float:
    """As 0.95, 95 or 95%. No confidence is as low as 1 %, so the forms cannot be confused."""
    value = number_option(text.removesuffix("%"))
    return value / 100 if value > 1 or text.endswith("%") else value
