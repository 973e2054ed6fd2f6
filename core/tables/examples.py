"""The tables of the built-in examples."""

from dataclasses import replace

import resources
from core.tables.reading import read_table
from core.tables.table import Table


def example_table(file_name: str) -> Table:
    """A file of resources/examples, marked as synthetic or given its credit."""
    table, credit = read_table(resources.EXAMPLES / file_name), resources.CREDITS.get(file_name, "")
    sources = tuple(replace(s, synthetic=not credit, credit=credit) for s in table.sources)
    return replace(table, sources=sources)
