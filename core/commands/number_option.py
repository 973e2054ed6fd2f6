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
