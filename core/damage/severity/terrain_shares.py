"""The Profiles table: each profile's shares of the distance, as a list or as a matrix."""

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.damage.forms import ROUGHNESS, SURFACES
from core.formatting import number
from core.tables.levels import Classes, name_key
from core.tables.roles.reader import RoleReader
from core.wording import listed

_MOST_PROFILES = 1000
_TABLES = {"surface": SURFACES.title, "roughness": ROUGHNESS.title}


def profile_shares(
    cells: RoleReader, surfaces: tuple[str, ...], roughness: tuple[str, ...]
) -> tuple[tuple[str, ...], Floats]:
    """The profiles' names, and shares[profile, roughness, surface] from 0 to 1."""
    if not len(cells):
        return (), np.zeros((0, len(roughness), len(surfaces)))
    profiles = Classes(("Usage",), np.zeros(len(cells), dtype=np.int64))
    if cells.has("profile"):
        profiles = cells.classes("profile")
    if len(profiles) > _MOST_PROFILES:
        cells.report(f"it has over {_MOST_PROFILES:,} profiles. List vehicles in the Fleet table.")
        cells.finish()
    known = {"surface": surfaces, "roughness": roughness}
    in_rows = [role for role in known if role in cells.columns]
    # Each of these arrays has a row for each row of the table, and a column for each of shares.
    codes = {role: cells.looked_up(role, known[role], _TABLES[role])[:, None] for role in in_rows}
    if "share" in cells.columns:
        columns = [cells.table.column(cells.columns["share"]).name]
    else:
        (across,) = known.keys() - in_rows
        columns, codes[across] = _headed_classes(cells, known[across], _TABLES[across])
    given = _percentages(cells, columns, profiles)
    shares = np.zeros((len(profiles), len(roughness), len(surfaces)))
    place = np.broadcast_arrays(profiles.of_row[:, None], codes["roughness"], codes["surface"])
    placed = np.min(place, axis=0) >= 0
    places = np.ravel_multi_index(place, shares.shape, mode="clip")
    cause = "the profile already has this ground. Keep one row for it."
    cells.faults(_repeats(places, placed).sum(axis=1) > 0, in_rows[0], cause)
    shares.flat[places[placed]] = given[placed] / 100
    return profiles.names, shares


def _headed_classes(
    cells: RoleReader, known: tuple[str, ...], where: str
) -> tuple[list[str], Ints]:
    """A matrix's columns of shares, and the class that heads each; -1 where that is at fault."""
    index, columns, codes = {name_key(name): at for at, name in enumerate(known)}, [], []
    for name in (name for name in cells.table.names if name not in cells.columns.values()):
        code = index.get(name_key(name), -1)
        if code < 0 and name_key(name) in ("total", "sum"):
            cells.report("it is taken as a total, and not read.", (name,), "note")
            continue
        if code < 0:
            cure = f"Rename the column {listed(known, last='or')}, or add it there."
            cells.report(
                f"“{name}” is not in the {where} table. {cure}", (name,), code="unknown-name"
            )
        elif code in codes:
            cells.report(f"“{known[code]}” heads two columns. Keep one.", (name,))
            code = -1
        columns.append(name)
        codes.append(code)
    if not columns:
        cells.report(f"it has no shares. Add a column for each class in the {where} table.")
        cells.finish()
    return columns, np.array([codes])


def _percentages(cells: RoleReader, columns: list[str], profiles: Classes) -> Floats:
    """The shares in %, with a fault at every cell of a profile whose shares do not sum to 100."""
    given = np.column_stack([cells.numbers((name,), high=100) for name in columns])
    totals = profiles.total(given.sum(axis=1))
    if _are_fractions(cells, columns, totals):
        cells.report("the shares are read as fractions, so 0.25 is 25\u00a0%.", severity="note")
        given, totals = 100 * given, 100 * totals
    for at in np.flatnonzero(np.abs(totals - 100) > 1e-6):
        gap = totals[at] - 100
        cure = f"{'Take off' if gap > 0 else 'Add'} {number(abs(gap), 7)}\u00a0%."
        if abs(totals[at] - 1) < 1e-6:
            cure = "Type them as percentages: 25, not 0.25."
        cells.shared_fault(
            profiles.of_row == at,
            [(name,) for name in columns],
            f"the shares of “{profiles.names[at]}” sum to {number(totals[at], 9)}\u00a0%, "
            f"not 100\u00a0%. {cure}",
        )
    return given


def _are_fractions(cells: RoleReader, columns: list[str], totals: Floats) -> bool:
    """A spreadsheet holds 25 % as 0.25, and the importer reads the text “25 %” so too."""
    headings = [cells.table.column(name) for name in columns]
    in_percent = any("%" in c.name + c.unit or "percent" in c.name.casefold() for c in headings)
    converted = any("percentages were read as fractions" in note for note in cells.table.notes)
    return (converted or not in_percent) and bool((np.abs(totals - 1) < 0.5).all())


def _repeats(places: Ints, placed: Flags) -> Flags:
    repeated = placed.copy()
    repeated.flat[np.flatnonzero(placed)[np.unique(places[placed], return_index=True)[1]]] = False
    return repeated
