"""How much the importer takes. Beyond these it refuses before the memory is spent."""

from core.errors import InputError

ROWS = 5_000_000
COLUMNS = 2_000
CELLS = 120_000_000
FILE_BYTES = 2_000_000_000
LINE_CHARACTERS = 4_000_000
UNPACKED_BYTES = 2_000_000_000
SHEET_CELLS = 60_000_000
"""From A1 to the last cell in use, empty or not: the workbook library holds them all."""

SPARSE_CELLS = 5_000_000
"""The same, for an xlsx sheet with less than one cell in a hundred filled."""

_CURE = "Split the file, or remove what is not needed."


def check_size(rows: int, columns: int) -> None:
    for count, most, what in (
        (rows, ROWS, "rows"),
        (columns, COLUMNS, "columns"),
        (rows * columns, CELLS, "cells"),
    ):
        if count > most:
            raise InputError(
                f"The table has more than the {most:,} {what} Wearout reads. {_CURE}",
                code="too-large",
            )


def check_bytes(size: int, most: int, verb: str) -> None:
    if size > most:
        raise InputError(
            f"The file {verb} {size / 1e6:,.0f} MB, and Wearout reads {most / 1e6:,.0f} MB at "
            f"most. {_CURE}",
            code="too-large",
        )


def check_spread(sheet: str, rows: int, columns: int, filled: int) -> None:
    """A large rectangle that is all but empty would cost gigabytes for nothing."""
    if rows * columns > max(SPARSE_CELLS, 100 * filled):
        raise InputError(
            f"The sheet “{sheet}” reaches row {rows:,} and column {columns:,}, but only "
            f"{filled:,} of its cells are filled. Delete any stray cell far from the table.",
            code="too-large",
        )


def check_sheet(sheet: str, rows: int, columns: int) -> None:
    if rows * columns > SHEET_CELLS or rows > ROWS or columns > COLUMNS:
        raise InputError(
            f"The sheet “{sheet}” reaches row {rows:,} and column {columns:,}. Wearout reads "
            f"sheets of up to {COLUMNS:,} columns and {SHEET_CELLS:,} cells, counting empty ones. "
            "Delete any stray cell far from the table, or save the sheet as CSV.",
            code="too-large",
        )
