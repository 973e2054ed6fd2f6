"""The columns of a pandas DataFrame, as the numbers, dates and text that a table holds."""

import datetime
from typing import TYPE_CHECKING, Any

import numpy as np

from core.arrays import Array
from core.formatting import exact
from core.tables.parsing.names import column_names
from core.wording import quoted

if TYPE_CHECKING:
    import pandas as pd

_NUMBERS = {"integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"}
_EXACT_INTEGERS = 2**53


def frame_columns(frame: "pd.DataFrame", notes: list[str]) -> list[tuple[str, Array, str]]:
    """Each column's name, cells and unit, named as a file's would be. `notes` gains what changed.

    The index comes first, unless it is a nameless count of rows.
    """
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    given = [
        ("Index" if level.name is None else level.name, level.to_series())
        for level in levels
        if len(level)
        and (level.name is not None or level.dtype.kind not in "iu")
        and not (level.name in list(frame.columns) and _repeats_column(level, frame))
    ]
    given += list(frame.items())
    titles = [_title(label) for label, _ in given]
    read = [_cells(cells, title, notes) for title, (_, cells) in zip(titles, given, strict=True)]
    named = column_names(titles, [cells.dtype == float for cells, _ in read], notes)
    return [
        (name, cells, own or unit) for (name, unit), (cells, own) in zip(named, read, strict=True)
    ]


def _repeats_column(level: "pd.Index", frame: "pd.DataFrame") -> bool:
    """As it does after `set_index(drop=False)`."""
    return level.tolist() == frame[level.name].to_numpy().tolist()


def _title(label: Any) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(str(part) for part in parts if part is not None)


def _cells(cells: "pd.Series", title: str, notes: list[str]) -> tuple[Array, str]:
    import pandas as pd

    if isinstance(cells.dtype, pd.CategoricalDtype):
        cells = cells.astype(object)
    present = cells.notna().to_numpy()
    known = cells[present]
    kind = pd.api.types.infer_dtype(known)
    if kind in ("datetime64", "datetime", "date"):
        if cells.dtype.kind == "M":
            zoned, known = known.dt.tz is not None, known.dt.tz_localize(None)
        else:
            zoned = any(getattr(cell, "tzinfo", None) for cell in known)
            known = known.map(_without_zone)
        if zoned:
            notes.append(f"The times in {quoted(title)} are kept as local times, without a zone.")
        return _filled(present, known.to_numpy(), "M8[s]", "NaT"), ""
    if kind in ("timedelta64", "timedelta"):
        notes.append(f"The durations in {quoted(title)} are counted in days.")
        return _filled(
            present, pd.to_timedelta(known) / pd.Timedelta(days=1), float, np.nan
        ), "days"
    # Long serial numbers would run together as floats.
    too_long = kind == "integer" and len(known) and max(map(abs, known.tolist())) > _EXACT_INTEGERS
    if kind in _NUMBERS and not too_long:
        return _filled(present, known.to_numpy(), float, np.nan), ""
    texts = [exact(cell) if isinstance(cell, float) else str(cell) for cell in known.tolist()]
    return _filled(present, texts, object, ""), ""


def _without_zone(moment: Any) -> Any:
    return moment.replace(tzinfo=None) if isinstance(moment, datetime.datetime) else moment


def _filled(present: Array, known: Any, dtype: Any, blank: Any) -> Array:
    cells = np.full(len(present), blank, dtype=dtype)
    cells[present] = np.asarray(known, dtype=dtype)
    return cells
