"""What a user can tell the importer, and what the importer asks when a file leaves it in doubt."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from core.errors import Cure, InputError

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".ods")
"""What file dialogs offer. The content of a file decides how it is read, not its name."""

Decimal = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Separator = Literal["comma", "semicolon", "tab", "bar", "space", "none"]


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to the evidence in the file.

    `sheet` is a name, or a number from 1. `table` counts the tables on a sheet from 1, and 0 reads
    them all as one. `header_line` is the line that holds the column names, or 0 if none does.
    `decimal` and `date_order` settle the cells that can be read in more than one way.
    `totals` is for rows that look like sums. `arrangement` says whether a block of bare numbers
    is one list. `names` replaces the column names.
    """

    sheet: str | None = None
    table: int | None = None
    encoding: str | None = None
    separator: Separator | None = None
    header_line: int | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    totals: Literal["keep", "drop"] | None = None
    arrangement: Literal["list", "table"] | None = None
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Alternative:
    """One answer: the option's value, its meaning in words, and the examples as it reads them."""

    value: str | int
    label: str
    sample: tuple[str, ...] = ()


class Ambiguity(InputError):
    """The file can be read in several ways. `option` is the field of `ReadOptions` that decides.

    Its `problem` is the bare `question`, with a cure for each of `readings`. Its text adds their
    options, for a program that prints it.
    """

    def __init__(self, question: str, option: str, readings: Sequence[Alternative]) -> None:
        self.question, self.option, self.readings = question, option, tuple(readings)
        cures = [_cure(option, reading) for reading in self.readings]
        super().__init__(question, code="ambiguous-file", cures=cures)
        ways = (f"{shlex.join(cure.option)} for {cure.label}" for cure in cures)
        self.args = (f"{question} Give {', or '.join(ways)}.",)

    def answered(self, options: ReadOptions, reading: Alternative) -> ReadOptions:
        change: dict[str, Any] = {self.option: reading.value}
        return replace(options, **change)


def _cure(option: str, reading: Alternative) -> Cure:
    label = reading.label + (f" ({'; '.join(reading.sample)})" if reading.sample else "")
    if option == "header_line" and not reading.value:
        return Cure(label, option=("--no-header",))
    return Cure(label, option=(f"--{option.replace('_', '-')}", str(reading.value)))
