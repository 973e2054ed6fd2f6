"""Gives orders their parts' names: merging spellings, and by keywords where there is only text."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from core.arrays import Ints
from core.progress import SILENT, Progress
from core.tables.levels import Classes, folded, levels_of, spelled
from core.tables.parsing.cells import MISSING_WORDS
from core.tables.table import Column

Pairs = tuple[tuple[str, str], ...]
_MOST_KEYWORDS, _MOST_READ = 40, 20_000
_WORD = re.compile(r"[^\W_]+(?:/[^\W_]+)*")
_NOT_PARTS = """
    a about adjust after again alarm all and are as at auto bad bent blocked blown both bottom break
    broke broken by change changeout check clean cleaning corrective crack cracked damage damaged
    def defect down due elec fab fail failed failure fault faulty fit fitted fix for found
    from front full hand has high hole holed in inner inspect inspection install investigate is
    issue job leak leaking left lhs loose loss lost low lower machine main maint maintenance mech
    mechanical missing mod modify monthly need new no noise noisy not of off on operating out outer
    over overhaul please preventive problem rear refit remove renew repair repaired replace replaced
    replacement report required reseal reset rhs right service side slow spare start stuck svce swap
    system test the tighten to too top unit up upper very weekly weld when will with won work
    working worn hot cold dirty flat seized tripped vibration overheating l/h r/h c/o u/s
"""


def names_in(column: Column, rows: Ints, progress: Progress = SILENT) -> Classes:
    """Cells that differ only in letter case or padding are one name. "NA" and the like are none."""
    levels = levels_of(column, progress)
    texts = [text.strip() for text in spelled(column, levels.first, progress)]
    names = ["" if folded(text) in MISSING_WORDS else text for text in texts]
    return _renamed(Classes(tuple(texts), levels.codes[rows]), names)


def merged(parts: Classes, merges: Pairs) -> Classes:
    name_of = {folded(spelling): name.strip() for spelling, name in merges if name.strip()}
    return _renamed(parts, [name_of.get(folded(name), name) for name in parts.names])


def likely_merges(names: Sequence[str], orders: Iterable[int]) -> Pairs:
    """(Spelling, busiest spelling) of names alike but for punctuation, word order or a plural."""
    alike = defaultdict(list)
    for name, count in zip(names, orders, strict=True):
        stems = _stems(name)
        # The order of numbers tells part numbers apart.
        key = "".join(stems if any(map(str.isdigit, name)) else sorted(stems))
        alike[key or name].append((-count, name))
    ranked = (sorted(group) for group in alike.values())
    return tuple((name, group[0][1]) for group in ranked for _, name in group[1:])


def named_by_keywords(texts: Classes, keywords: Pairs, progress: Progress = SILENT) -> Classes:
    """Each text gets the first name that has one of its words or phrases in it."""
    starting = defaultdict(list)
    for place, (name, listed) in enumerate(keywords):
        for stems in filter(None, map(_stems, (listed or name).split(","))):
            starting[stems[0]].append((stems, place))
    names, choices = [], [*(name.strip() for name, _ in keywords), ""]
    for at, text in enumerate(texts.names):
        if at % 5000 == 0:
            progress.check()
        said = _stems(text)
        fitting = (
            place
            for first, word in enumerate(said)
            for stems, place in starting.get(word, ())
            if said[first : first + len(stems)] == stems
        )
        names.append(choices[min(fitting, default=-1)])
    return _renamed(texts, names)


def common_keywords(texts: Classes) -> Pairs:
    """The commonest words that name no action or fault. The rarer tell more, and lead."""
    step, ignored = len(texts.of_row) // _MOST_READ + 1, set(_stems(_NOT_PARTS))
    orders, spellings = Counter[str](), defaultdict[str, Counter[str]](Counter)
    for code, times in Counter(texts.of_row[::step].tolist()).items():
        for stem, word in {_stem(w): w for w in _WORD.findall(texts.names[code].lower())}.items():
            if code >= 0 and len(stem) > 2 and stem.isalpha() and stem not in ignored:
                orders[stem] += times
                spellings[stem][word] += times
    common = [stem for stem, count in orders.most_common(_MOST_KEYWORDS) if count > 1]
    words = [spellings[stem].most_common(1)[0][0] for stem in reversed(common)]
    return tuple((word.capitalize(), word) for word in words)


def _stem(word: str) -> str:
    return word[:-1] if len(word) > 3 and word[-1] == "s" != word[-2] else word


def _stems(text: str) -> list[str]:
    return [_stem(word) for word in _WORD.findall(text.casefold())]


def _renamed(classes: Classes, names: Sequence[str]) -> Classes:
    """With a new name for each class. Those that then share a name are one, and "" is none."""
    first: dict[str, tuple[int, str]] = {}
    codes = [first.setdefault(folded(n), (len(first), n))[0] if n else -1 for n in names]
    return Classes(
        tuple(name for _, name in first.values()), np.array([*codes, -1])[classes.of_row]
    )
