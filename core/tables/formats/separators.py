"""What parts the cells of a text file."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

from core.tables.options import Alternative, Ambiguity, Separator
from core.tables.parsing.cells import UNITS, VALUE, kind_of
from core.wording import quoted

if TYPE_CHECKING:
    from _csv import Reader

MARKS: dict[Separator, str] = {
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "space": " ",
    "none": "",
}
WIDE_SPACE = "  "
"""Columns lined up with spaces, whose cells may hold single spaces."""

_SPACED_CELL = re.compile(r'"([^"]*)"(?!\S)|(\S+(?: [(\[][^()\[\]]*[)\]](?!\S))?)')
_MARKED = re.compile(r"\s*[\d.]+(?: \(?[^\W\d]+\)?)?\s*")
"""A number that may have a word after it, as a survivor's age has in 737 S."""
_OTHER_MARK = re.compile(r"[\t;|,]|\d +[-+]?\d")


@dataclass(frozen=True)
class Dialect:
    """`mark` parts the cells ("" if there is one to a line), and most lines have `width` cells."""

    mark: str
    width: int


def split_line(line: str, mark: str) -> list[str]:
    """The cells of one line. A quotation mark that encloses no cell is kept as text."""
    if mark == WIDE_SPACE:
        return re.split(r"\s{2,}|\t", line.strip())
    if mark == " ":
        line = _unbroken(line)
        if '"' in line or "(" in line or "[" in line:
            return [inside or bare for inside, bare in _SPACED_CELL.findall(line)]
        return line.split()
    if '"' in line:
        try:
            return next(records([unpadded(line, mark)], mark))
        except csv.Error:
            pass
    return line.split(mark) if mark else [line]


def records(lines: list[str], mark: str) -> "Reader":
    return csv.reader(lines, delimiter=mark or "\0", skipinitialspace=True, strict=True)


def unpadded(text: str, mark: str) -> str:
    """Without spaces after a closing quotation mark, which the csv module refuses."""
    return re.sub(rf'" +(?=[{re.escape(mark)}\n]|\Z)', '"', text) if '" ' in text else text


def unescaped(line: str, mark: str) -> str:
    """With \\" inside quotation marks as "", if the line can be read only in that way."""
    if '\\"' not in line or not mark:
        return line

    def reads_with(inside: str) -> bool:
        cell = rf'(?: *"(?:{inside})*+"|[^"{re.escape(mark)}]*+)'
        return bool(re.fullmatch(rf"{cell}(?:{re.escape(mark)}{cell})*", line))

    escaped = not reads_with('[^"]|""') and reads_with(r'\\"|[^"]')
    return line.replace('\\"', '""') if escaped else line


def dialect_of(head: list[str], wanted: Separator | None) -> Dialect:
    """The mark that parts most of the first lines alike, and leaves the cleanest cells."""
    lines = [_unbroken(line[:20_000]) for line in head if line.strip()]
    lines = [line for n, line in enumerate(lines) if not _is_comment(lines, n)] or lines
    if wanted == "none" or not lines:
        return Dialect("", 1)
    marks = [MARKS[wanted]] if wanted else ["\t", ";", "|", ",", " "]
    scored = [_scored(lines, mark) for mark in marks + [WIDE_SPACE] * (" " in marks)]
    score, best = max(scored, key=lambda pair: pair[0])
    if wanted:
        return best
    if _is_one_column(lines, best) or score <= 0:
        return Dialect("", 1)
    return best


def _unbroken(line: str) -> str:
    """A no-break space between digits groups thousands, as an apostrophe does."""
    return line if line.isascii() else re.sub(r"(?<=\d)[\u00a0\u202f\u2009](?=\d)", "'", line)


def _is_comment(lines: list[str], index: int) -> bool:
    """The last line that opens with # may be the header."""
    line, last = lines[index], not "".join(lines[index + 1 : index + 2]).startswith("#")
    return line.startswith("```") or (line.startswith("#") and (":" in line or not last))


def _scored(lines: list[str], mark: str) -> tuple[float, Dialect]:
    rows = [split_line(line, mark) for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0.0, Dialect(mark, 1)
    width, alike = max(widths.most_common(), key=lambda pair: pair[::-1])
    cells = [cell.strip() for row in rows if len(row) > 1 for cell in row[:30]]
    words = [cell for cell in cells if kind_of(cell) != VALUE]
    unclean = sum(bool(_OTHER_MARK.search(word)) or word.count('"') % 2 for word in words)
    # Lines that end early are common, so they count for something.
    score = (alike + widths.total()) / (2 * len(rows)) * (1 - 0.8 * unclean / len(cells))
    if mark.startswith(" "):
        # Spaces occur within cells too, so any other mark that does nearly as well is preferred.
        alone = not unclean and not any(re.search(r"\t|, | ,", line) for line in lines)
        score *= (0.95 if alone else 0.45) * (len(words) < len(cells) or mark == WIDE_SPACE)
    return score, Dialect(mark, width)


def _is_one_column(lines: list[str], rival: Dialect) -> bool:
    """Whether the rival's mark occurs only in titles, or within values such as 12,5 and 1 200."""
    mark = rival.mark
    whole = [kind_of(line.strip().strip('"')) == VALUE for line in lines]
    if not any(whole):
        return False
    if mark == " " and len(lines[0].split()) == 1 and all(map(_MARKED.fullmatch, lines[1:])):
        return True
    first = whole.index(True)
    body = lines[first:]
    parted = [line for line in body if len(split_line(line, mark)) > 1]
    within = [line for line in parted if kind_of(line.strip()) == VALUE and line.strip()[-1] != ","]
    above = split_line(lines[first - 1], mark) if first else []
    if any(kind_of(cell.strip()) == VALUE for cell in above[1:]) and len(within) < len(body) / 2:
        return not parted and first <= len(body) / 2
    if not parted:
        return True
    if len(within) < 0.8 * len(parted):
        return len(parted) < 0.2 * len(body) and len(above) < 2
    if mark not in (",", " ") or len(above) == 1:
        return len(above) == 1
    if any(re.search(r"[^\W\d]{2}|:", line) for line in within):
        return mark == " "
    named_unit = len(above) == 2 and re.search(f", {UNITS}$", lines[first - 1].strip(), re.I)
    if mark == "," and len(above) > 1 and not named_unit:
        return False
    if mark == " " and len(above) > 1 and len(parted) == len(body):
        if len(above) != rival.width:
            return True
        if any(re.match(r"\s*\d{3}", line) for line in within):
            return False
    if len(parted) < len(body) and all(re.search(rf"{mark}\d{{3}}\b", line) for line in within):
        return True
    if len(parted) == len(body) and all(re.fullmatch(r"[\d.]+,[01]\s*", s) for s in within):
        return False
    name: Separator = "comma" if mark == "," else "space"
    examples = [line.strip() for line in within[:3]]
    raise Ambiguity(
        f"Is {quoted(examples[0])} one number, or does the {name} part columns?",
        "separator",
        [
            Alternative("none", "one number on each line", tuple(examples)),
            Alternative(name, "columns", tuple(" | ".join(split_line(s, mark)) for s in examples)),
        ],
    )
