"""Cells, lines and columns as the importer's notes and questions name them."""

from collections.abc import Iterable, Sequence

from core.arrays import Ints


def shortened(text: str, most: int = 60) -> str:
    text = " ".join(text[: 4 * most].split())
    return text if len(text) <= most else text[: most - 1] + "…"


def quoted(text: str) -> str:
    return f"“{shortened(text)}”"


def listed(items: Sequence[str], total: int | None = None, most: int = 4) -> str:
    """'a, b and c', or 'a, b, c, d and 12 more'. `total` counts items that are not given, too."""
    shown = list(items[:most])
    if (rest := (len(items) if total is None else total) - len(shown)) > 0:
        shown.append(f"{rest:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted_list(texts: Iterable[str]) -> str:
    every = list(texts)
    return listed([quoted(text) for text in every[:4]], len(every))


def on_lines(lines: Sequence[int] | Ints) -> str:
    """'line 3', 'lines 3, 7 and 9'."""
    word = "line" if len(lines) == 1 else "lines"
    return f"{word} {listed([str(line) for line in lines[:4]], len(lines))}"


def column_letters(index: int) -> str:
    """A spreadsheet's name for the column at an index from 0."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)
