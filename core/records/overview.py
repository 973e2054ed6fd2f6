"""The records in words and tables: what was read, and how to read it so again."""

import numpy as np

from core.formatting import counted, labelled, number, quantity
from core.life.data import LifeData
from core.records.exclusions import describe
from core.records.reading import LifeReading, Review
from core.records.roles import ROLES, LifeRoles
from core.records.settings import LifeSettings
from core.results import Heading, ResultTable
from core.tables.roles.status import MEANINGS
from core.tables.table import Column

KINDS = ("Failed at a known age", "Found failed", "Failed between two ages", "Still running")


def _kinds(data: LifeData) -> np.ndarray:
    return np.select([data.exact, data.found_failed, data.interval], [0, 1, 2], 3)


def overview_sentence(review: Review) -> str:
    if review.reading is None:
        return "This table cannot be analysed yet: something in it needs your answer."
    data = review.reading.data
    units, running = counted(data.units, "unit"), data.units - data.failures
    failed = "failed" if data.exact.any() else "found failed"
    oldest = quantity(data.oldest_age, data.usage_unit)
    if not data.failures:
        sentence = f"{units}, none failed, with ages up to {oldest}."
    elif not running:
        sentence = f"{units}, all {failed} and none still running, with ages up to {oldest}."
    else:
        sentence = (
            f"{units}: {number(data.failures)} {failed} and {number(running)} still running, "
            f"with ages up to {oldest}."
        )
    if excluded := int(review.excluded.sum()):
        sentence += f" {counted(excluded, 'row is', 'rows are')} excluded."
    return sentence


def kinds_table(reading: LifeReading) -> ResultTable:
    data = reading.data
    units = np.bincount(_kinds(data), data.count, len(KINDS))
    rows = [(kind, round(size)) for kind, size in zip(KINDS, units.tolist(), strict=True)]
    rows.append(("All units", data.units))
    if data.entry.any():
        rows.append(
            ("Of these, not watched from new", round(float(data.count[data.entry > 0].sum())))
        )
    if len(reading.ramp_rows):
        rows.append(("Rows failed on the ramp, set aside", len(reading.ramp_rows)))
    return ResultTable.of_rows("What was read", ("Kind", "Units"), rows, f"{reading.layout}.")


def _age(value: float) -> str:
    return number(value, 8)


def records_table(data: LifeData) -> ResultTable:
    """The records just as every analysis gets them."""
    unit = data.usage_unit
    columns: list[tuple[Heading | str, np.ndarray]] = []
    if data.rows is not None:
        columns.append(("Row", data.rows + 1))
    if data.serials is not None:
        columns.append(("Serial", data.serials))
    columns += [
        ("Kind", np.array(KINDS, dtype=object)[_kinds(data)]),
        (Heading(labelled("Sound until", unit), _age), data.lower),
        (Heading(labelled("Failed by", unit), _age), np.where(data.running, np.nan, data.upper)),
        ("Units", data.count),
    ]
    if data.entry.any():
        columns.append((Heading(labelled("Watched from", unit), _age), data.entry))
    if data.rates is not None:
        columns.append((labelled("Usage a year", unit), data.rates))
    if data.seen is not None:
        columns.append(("Last seen", Column("", data.seen.astype("M8[D]").astype("M8[s]")).texts()))
    return ResultTable.of_columns("Records", columns)


def exclusions_table(settings: LifeSettings, review: Review) -> ResultTable:
    rows = [
        (describe(exclusion), count, exclusion.reason)
        for exclusion, count in zip(settings.exclusions, review.excluded_counts, strict=True)
    ]
    return ResultTable.of_rows("Exclusions", ("Left out", "Rows", "Reason"), rows)


def settings_to_repeat(settings: LifeSettings, review: Review) -> list[tuple[str, str]]:
    """(name, value) for each choice that the records depend on."""
    reading = review.require_reading()
    entries = [("Layout", reading.layout)]
    entries += [(f"Column “{name}”", ROLES[role]) for role, name in settings.roles]
    for word in review.words:
        if word.meaning:
            name = f"Status “{word.text}”" if word.text else "Blank status"
            entries.append((name, MEANINGS[word.meaning]))
    assumed = " This was assumed." if settings.failures_assumed and reading.reading_matters else ""
    entries.append(("Reading of the ages", reading.sentence + assumed))
    if reading.data.usage_unit:
        entries.append(("Unit of age", reading.data.usage_unit))
    if review.has_repeats:
        inspections = reading.gains is not None
        entries.append(("Rows with one serial", "Inspections" if inspections else "Separate units"))
    if reading.log and settings.after_failure == "replaced":
        entries.append(("Used on after a failure", "The part was replaced"))
    if review.has_same_usage:
        missed = settings.same_usage == "missed"
        taken = "The first inspection missed it" if missed else "It failed at that usage"
        entries.append(("Sound, then failed at one usage", taken))
    roles = LifeRoles(settings.roles)
    if settings.as_of and roles.ages_by_date:
        entries.append(("Records complete up to", settings.as_of))
    if settings.survivor_rate and roles.has("since"):
        entries.append(("Survivors' usage a year", number(settings.survivor_rate)))
    if settings.marked:
        entries.append(("An age with a minus sign or a star", MEANINGS[settings.marked]))
    if settings.rounded:
        width = f", in bins of {number(settings.bin_width)}" if settings.bin_width else ""
        entries.append(("Ages of failures rounded", settings.rounded + width))
    return entries + [(f"Excluded: {describe(e)}", e.reason) for e in settings.exclusions]
