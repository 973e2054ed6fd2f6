"""The names that headings go by in repair histories, work orders and lists of parts."""

import re

from core.tables.levels import levels_of
from core.tables.roles import concepts
from core.tables.roles.concepts import MEASURING, NUMBERING
from core.tables.roles.values import holds_dates, holds_numbers
from core.tables.roles.words import (
    PART,
    WHOLE,
    Concept,
    Names,
    as_written,
    in_english,
    mentioning,
    phrase,
    vocabulary,
    with_unit,
)
from core.tables.table import Column

MOST_LABELS = 40
_LABELLING = NUMBERING | vocabulary("name, code, ref")
NAMING = in_english(_LABELLING)

ASSET = Names(
    "asset|equipment|equip|eqp|equnr|machine|vehicle|aircraft|tail|rego?|registration|"
    "plant item, "
    "truck|bus|car|van|lorry|loco|locomotive|train|wagon|ship|vessel|hull|crane|loader|excavator|"
    "tractor|forklift|turbine|compressor|generator|press|robot|rig|anlage|maschine|"
    "fahrzeug|gerät|équipement|véhicule|equipo|máquina|vehículo, unit|tag, fleet|system|sys",
    NAMING,
)
ASSET_GROUP = Names(
    "(asset|equipment|machine|vehicle) (type|class|model|group)|model|class", NAMING
)
_OTHER_DATES = mentioning("due|next|install|installed|commissioned|built|purchase|warranty|service")
_DATE = mentioning("date|day|when|raised|reported|opened|created|completed|timestamp")
_NOT_SPENT = mentioning("estimated?|est|planned|budget|unit|per|each|centre|center|code|type")
_SPENT = mentioning("costs?|spend|spent|expense|kosten|coût|costo|coste")

# Repair histories.
EVENT_LABEL = Names("event|event type|status|type|state|action|record|record type")
EVENTS = Names("events|repairs")
AGE_IN_THOUSANDS = mentioning("kilo(hours|miles)|khours|meter|smu")

# Work orders.
POSITION = Names("position|pos|slot|side", NAMING)
PART_NAME = Names(
    "part|partno|partnumber|pn|p n|nsn|niin|sku|matnr|"
    "stock item|spare|ersatzteil|teil|artikel|pièce|pieza|repuesto, "
    "material|article|component|comp|lru|bauteil|composant|componente, item, "
    "(part|material|item|component) (description|desc|type), "
    "(sub ?)?assembly|sub ?system|module|(func|functional) (location|loc)|major system",
    in_english(_LABELLING, vocabulary("replaced, failed, removed, fitted, used, issued, changed")),
)
PART_NUMBER = Names(
    "part|partno|partnumber|pn|p n|nsn|niin|sku|matnr|mpn|stock item|spare|article|artikel|lru|"
    "component|teil|teilenummer|sachnummer|pièce|pieza|(part|component) (type|description)",
    NAMING,
)
DESCRIPTION = mentioning(
    "description|desc|(short|long)? ?text|summary|details?|narrative|work (done|performed)|"
    "problem|symptom|task|beschreibung|descripción"
)
REMARKS = mentioning("comments?|notes?|remarks?")
_KIND = Names(
    "((work|order|job|maintenance|maint|wo|pm|event|activity|removal) ?)+"
    "(type|kind|class|category)|"
    "(type|kind) of (work|maintenance)|(removal )?reason( for removal)?|auftragsart, "
    "kind|action|activity|event|work",
    NAMING,
)
QUANTITY_USED = Names(
    "(qty|quantity|units|parts) (used|issued|replaced|consumed)|issued|used|menge"
)
METER = Names(
    "((hour|hours|km) ?)?(meter|metre)( reading)?( hours)?|odo|odometer( reading| km| miles)?|"
    "smu|smr|hobbs|mileage|km|miles|"
    "(engine|machine|operating|airframe|asset|flight|run|running) (hours|hrs)"
)
TIME_DOWN = Names("(hours|days) (down|lost|out of service)|down (hours|days)|ausfallzeit")

# Lists of assets.
TYPE = Names("type")
RETIRED = mentioning("retired?|retirement|disposed|disposal|sold|scrapped|decommissioned")
PLANNED_USAGE = mentioning("planned|plan|future|forecast|next")
USAGE = Names("(past |annual |yearly )?(usage|utili[sz]ation)", in_english(MEASURING - {"usage"}))

# Lists of parts.
LEAD_TIME = Names(
    "lead ?time|leadtime|lead|lt|delivery time|resupply( time)?|turnaround|tat|lieferzeit|délai",
    with_unit,
    within=True,
)
PRICE = Names("(unit )?price|unit cost|cost each|preis|prix|precio, cost", as_written, within=True)
DEMAND_RATE = Names(
    "demands?|consumption|bedarf, usage|use|used|issues|removals|failures|rate", with_unit, True
)
ON_HAND = Names(
    "(qty |quantity |stock )?(on ?hand|in stock)( qty| quantity)?|soh|qoh|"
    "(current )?stock( level)?|inventory|held|balance|bestand"
)
ON_ORDER = Names("(qty |quantity )?(on ?order|ordered|due in|dues in|in transit|open orders?)")
OWED = Names("(qty |quantity )?(owed|back ?order(s|ed)?|due out|dues out|reserved|committed)")
CRITICALITY = mentioning("criticality|critical|essentiality|importance|priority")


def _among_words(names: str) -> Concept:
    """Of a column of names, not of amounts, whose heading has one of these with other words."""
    named = mentioning(names)
    return lambda column: (
        PART * bool(named(column) and column.kind == "text" and not holds_numbers(column))
    )


def event_date(column: Column) -> float:
    """Any dates may be the events'. A heading that speaks of other dates scores least."""
    if not holds_dates(column):
        return 0.0
    return PART / 2 if _OTHER_DATES(column) else WHOLE if _DATE(column) else PART


def money_spent(column: Column) -> float:
    return 0.0 if _NOT_SPENT(column) else _SPENT(column)


def speaks_of_repairs(text: str) -> bool:
    return bool(re.search(r"repair|replacement|breakdown|call ?out|repara|répar", phrase(text)))


def labels_of(column: Column) -> list[str]:
    """The column's distinct cells as plain words, if they are few enough to be labels."""
    if column.kind != "text" or len(levels := levels_of(column)) > MOST_LABELS:
        return []
    return [phrase(text) for text in levels.by_text]


def currency_in(column: Column) -> str:
    """The currency that a heading names, if any."""
    found = re.search(r"[$€£¥₹]|\b(USD|EUR|GBP|AUD|CAD|CHF|JPY|SEK|NOK|DKK|INR)\b", column.name)
    return column.unit or (found[0] if found else "")


def kind_of_work(column: Column) -> float:
    return _KIND(column) and _KIND(column) * bool(labels_of(column) or column.kind == "number")


def _recurring_label(column: Column) -> float:
    """A bare ID or serial that never recurs numbers the orders or the parts, not the assets."""
    named = max(concepts.SERIAL(column), concepts.IDENTIFIER(column))
    return named and named * (len(levels_of(column)) < len(column.values))


ASSET_CONCEPTS = (
    ASSET,
    concepts.EQUIPMENT,
    _recurring_label,
    _among_words("asset|equipment|machine|vehicle|aircraft"),
)
PART_CONCEPTS = (
    PART_NAME,
    Names("stock (no|nr|number|code|id)"),
    _among_words("parts?|component|spares?"),
)
