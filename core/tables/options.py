"""What a user can tell the importer."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to the evidence in the file."""

    names: tuple[str, ...] = ()
